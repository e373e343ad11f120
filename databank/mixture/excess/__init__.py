"""Heats of mixing and excess volumes: reduction, tests and rating."""
