"""Models of the form g = x1x2 q(x1). With z = x1 − x2."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from databank.ge_models.model import NO_SIZES, GeModel, partial_molar
from databank.numerics.arrays import Floats, weighted_sum
from databank.numerics.legendre import legendre_terms

# x1 and the number of terms to each term of q and of dq/dx1, shape (terms, points).
Terms = Callable[[Floats, int], tuple[Floats, Floats]]


def redlich_kister_terms(x1: Floats, n: int) -> tuple[Floats, Floats]:
    """q = Σ Ak z^k."""
    value = np.vander(2 * x1 - 1, n, increasing=True).T
    return value, 2 * np.arange(n)[:, None] * np.roll(value, 1, axis=0)


def margules_terms(x1: Floats, n: int) -> tuple[Floats, Floats]:
    """q = A12 x2 + A21 x1, less C x1x2 with three terms, less (C12 x2 + C21 x1) x1x2 with four."""
    x2, one = 1 - x1, np.ones_like(x1)
    terms = [(x2, -one), (x1, one)]
    if n == 3:
        terms += [(-x1 * x2, x1 - x2)]
    if n == 4:
        terms += [(-x1 * x2**2, x2 * (2 * x1 - x2)), (-(x1**2) * x2, x1 * (x1 - 2 * x2))]
    value, slope = np.array(terms).transpose(1, 0, 2)
    return value, slope


def times_x1x2(x1: Floats, q: Floats, q_slope: Floats) -> tuple[Floats, Floats]:
    product = x1 * (1 - x1)
    return product * q, (1 - 2 * x1) * q + product * q_slope


def ln_gamma_terms(terms: Terms, x1: Floats, n: int) -> Floats:
    """Each term's share of ln γ, shape (terms, 2, points)."""
    return partial_molar(x1, *times_x1x2(x1, *terms(x1, n)))


@dataclass(frozen=True)
class Series(GeModel):
    """Linear in its parameters, so a fit works out the terms once."""

    terms: Terms = legendre_terms

    def at(self, x1: Floats, sizes: Floats = NO_SIZES) -> Callable[[Floats], Floats]:
        basis = ln_gamma_terms(self.terms, x1, len(self.names))
        return lambda a: weighted_sum(np.reshape(a, (len(basis), 1, -1)), basis)


def series(terms: Terms, *names: str, formula: str) -> Series:
    def energy(x1: Floats, a: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        a = np.reshape(a, (len(names), -1))
        q, q_slope = (weighted_sum(a, each) for each in terms(x1, len(names)))
        return times_x1x2(x1, q, q_slope)

    return Series(names, energy, ((0.0,) * len(names),), formula=formula, terms=terms)


def van_laar(x1: Floats, a: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """q = A12 A21/(A12 x1 + A21 x2). Constants of unlike sign would make a pole."""
    mean = np.where(a[0] * a[1] > 0, a[0] * x1 + a[1] * (1 - x1), np.nan)
    q = a[0] * a[1] / mean
    return times_x1x2(x1, q, -q * (a[0] - a[1]) / mean)


def pade(x1: Floats, a: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """q = Σ ak z^k/(1 + b1 z). The last parameter is artanh b1, so there is no pole in range."""
    a = np.reshape(a, (len(a), -1))
    z, b = 2 * x1 - 1, np.tanh(a[-1])
    top, by_z = a[-2], np.zeros(1)
    for each in a[-3::-1]:  # Horner's rule
        top, by_z = top * z + each, by_z * z + top
    bottom = 1 + b * z
    q = top / bottom
    return times_x1x2(x1, q, 2 * (by_z - b * q) / bottom)
