"""Azeotropes."""
