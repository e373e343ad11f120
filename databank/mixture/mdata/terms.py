"""The function GE(T, P, x). The form is this project's, not TRL's.

    GE = x1x2 Σ constant · factor(T, P) · Pk(x1 − x2)

A constant's name is its factor's letter and k. The function is linear in its constants, so each
property is the constants times that property's basis.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.numerics.arrays import Floats
from databank.numerics.legendre import excess_terms, legendre_terms
from databank.quantities.constants import ATMOSPHERE, R

P0 = ATMOSPHERE
ORDERS = 16
COMPLEX_STEP = 1e-20


@dataclass(frozen=True)
class Factor:
    """`prior` is the size that a constant of order 0 usually has (ours), in SI units."""

    of: Callable[[Any, Any, Any], Any]  # T, P − P0 and T0
    orders: int
    prior: float


FACTORS = {
    # GE at T0
    "g": Factor(lambda t, dp, t0: t / t0, ORDERS, 8000.0),
    # HE at T0, and its first and second derivatives in T
    "h": Factor(lambda t, dp, t0: 1 - t / t0, ORDERS, 4000.0),
    "c": Factor(lambda t, dp, t0: t - t0 - t * np.log(t / t0), 10, 16.0),
    "d": Factor(lambda t, dp, t0: t * t0 * np.log(t / t0) - (t**2 - t0**2) / 2, 8, 0.15),
    # VE at T0 and P0, and its derivatives: in T, twice in T, in P, in both, and twice in P
    "v": Factor(lambda t, dp, t0: dp, 12, 4e-6),
    "w": Factor(lambda t, dp, t0: dp * (t - t0), 6, 2e-8),
    "u": Factor(lambda t, dp, t0: dp * (t - t0) ** 2 / 2, 2, 3e-10),
    "k": Factor(lambda t, dp, t0: dp**2 / 2, 3, 4e-14),
    "m": Factor(lambda t, dp, t0: dp**2 * (t - t0) / 2, 2, 4e-16),
    "n": Factor(lambda t, dp, t0: dp**3 / 6, 2, 1e-21),
}


def names_of(letters: str) -> list[str]:
    return [
        f"{c}{k}" for c, factor in FACTORS.items() if c in letters for k in range(factor.orders)
    ]


def order_of(name: str) -> int:
    return int(name[1:])


def stability_terms(x1: Floats, n: int) -> Floats:
    """x1x2 d²(x1x2 Pk)/dx1², with P″ taken out by Legendre's equation."""
    (value, slope), k = legendre_terms(x1, n), np.arange(n)[:, None]
    return -x1 * (1 - x1) * ((2 + k * (k + 1)) * value + (2 * x1 - 1) * slope)


def priors(names: Sequence[str]) -> Floats:
    """Higher orders are smaller."""
    return np.array([FACTORS[name[0]].prior / (1 + order_of(name)) ** 1.5 for name in names])


@dataclass(frozen=True)
class Basis:
    """What one unit of each constant adds to each property, shape (constants, points)."""

    names: Sequence[str]
    t0: float
    t: Floats
    p: Floats
    x1: Floats

    @cached_property
    def ge(self) -> Floats:
        return self._factors(self.t, self.p) * self._shape

    @cached_property
    def he(self) -> Floats:
        """HE = GE − T ∂GE/∂T."""
        ge = self._factors(self.t + 1j * COMPLEX_STEP, self.p)
        return (ge.real - self.t * ge.imag / COMPLEX_STEP) * self._shape

    @cached_property
    def ve(self) -> Floats:
        """VE = ∂GE/∂P."""
        return self._factors(self.t, self.p + 1j * COMPLEX_STEP).imag / COMPLEX_STEP * self._shape

    @cached_property
    def ln_gamma(self) -> Floats:
        """ln γ1 = g + x2 g′ and ln γ2 = g − x1 g′, g = GE/RT; shape (constants, 2, points)."""
        shapes = ln_gamma_terms(legendre_terms, self.x1, max(self._orders) + 1)[self._orders]
        return shapes * (self._factors(self.t, self.p) / (R * self.t))[:, None]

    @cached_property
    def stability(self) -> Floats:
        """x1x2 g″: the liquid is stable against small changes where this is above −1."""
        shapes = stability_terms(self.x1, max(self._orders) + 1)[self._orders]
        return shapes * self._factors(self.t, self.p) / (R * self.t)

    @cached_property
    def _orders(self) -> list[int]:
        return [order_of(name) for name in self.names]

    @cached_property
    def _shape(self) -> Floats:
        return excess_terms(self.x1, max(self._orders) + 1)[self._orders]

    def _factors(self, t: Any, p: Any) -> Floats:
        letters = [name[0] for name in self.names]
        values = {letter: FACTORS[letter].of(t, p - P0, self.t0) for letter in set(letters)}
        return np.array([values[letter] for letter in letters])
