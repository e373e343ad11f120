"""Vapor-liquid equilibrium: reduction, tests and rating."""
