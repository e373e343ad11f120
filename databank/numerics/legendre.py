"""The Legendre series of a binary:  Q = x1x2 Σ ak Pk(z),  z = x1 − x2."""

import numpy as np

from databank.numerics.arrays import Floats


def legendre_values(x1: Floats, n: int) -> Floats:
    """Pk(z) for k below n, shape (n, points), by Bonnet's recursion."""
    z, value = 2 * x1 - 1, np.empty((n, *x1.shape))
    value[0], value[1:2] = 1, z
    for k in range(2, n):
        value[k] = (value[k - 1] * z * (2 * k - 1) - value[k - 2] * (k - 1)) / k
    return value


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
