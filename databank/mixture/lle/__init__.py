"""Liquid-liquid equilibrium."""
