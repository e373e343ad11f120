"""The Legendre series of a binary:  Q = x1x2 Σ ak Pk(z),  z = x1 − x2."""

import numpy as np
from numpy.polynomial import legendre

from databank.numerics.arrays import Floats


def legendre_values(x1: Floats, n: int) -> Floats:
    """Pk(z) for k below n, shape (n, points)."""
    return np.asarray(legendre.legvander(2 * x1 - 1, n - 1).T, dtype=np.float64)


def legendre_terms(x1: Floats, n: int) -> tuple[Floats, Floats]:
    """Pk(z) and dPk/dx1."""
    z, value = 2 * x1 - 1, legendre_values(x1, n)
    slope = np.zeros(value.shape)
    for k in range(1, n):
        slope[k] = z * slope[k - 1] + 2 * k * value[k - 1]
    return value, slope


def excess_terms(x1: Floats, n: int) -> Floats:
    """x1x2 Pk(z): each term's share of an excess property."""
    return x1 * (1 - x1) * legendre_values(x1, n)
