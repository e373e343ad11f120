"""MDATA: one function GE(T, P, x) for each binary, fitted to its well-rated sets."""
