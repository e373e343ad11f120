"""Least squares for many sets at once."""
