"""The evaluation of binary mixture data."""
