"""The one interface of every vapor model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from databank.numerics.arrays import Floats, Ints, PointArrays


@dataclass(frozen=True)
class Vapor(PointArrays):
    """A binary's equation of state, with its coefficients worked out at each point's temperature.

    Every field is an array with points along its last axis. So the vapors of many sets, whatever
    their compounds, can be joined and evaluated in one call.
    """

    t: Floats
    poynting: ClassVar[bool] = True

    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        """ln φ of both components, shape (2, points); NaN where there is no vapor root."""
        raise NotImplementedError

    def ln_phi_pure(self, p: Floats) -> Floats:
        """ln φ of each pure vapor at its own pressure; `p` has shape (2, points)."""
        return _ln_phi_pure(self, p)


@dataclass(frozen=True)
class IdealGas(Vapor):
    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        return np.zeros((2, len(self.t)))


@dataclass(frozen=True)
class Raoult(IdealGas):
    """Φ = 1: an ideal vapor, and no Poynting factor."""

    poynting: ClassVar[bool] = False


@dataclass(frozen=True)
class Vapors(PointArrays):
    """The vapors of a batch of sets, grouped by equation."""

    equations: tuple[Vapor, ...]
    equation: Ints  # of each point
    row: Ints  # of each point, in its equation's arrays

    @classmethod
    def of(cls, vapors: Sequence[Vapor]) -> Self:
        kinds = list(dict.fromkeys(type(vapor) for vapor in vapors))
        joined = tuple(kind.join([v for v in vapors if type(v) is kind]) for kind in kinds)
        equation = np.repeat([kinds.index(type(v)) for v in vapors], [len(v.t) for v in vapors])
        row = np.zeros_like(equation)
        for index, vapor in enumerate(joined):
            row[equation == index] = np.arange(len(vapor.t))
        return cls(joined, equation, row)

    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        ln_phi = np.empty((2, len(p)))
        for index, vapor in enumerate(self.equations):
            rows = np.flatnonzero(self.equation == index)
            if rows.size:
                ln_phi[:, rows] = vapor.take(self.row[rows]).ln_phi(p[rows], y1[rows])
        return ln_phi

    def ln_phi_pure(self, p: Floats) -> Floats:
        return _ln_phi_pure(self, p)


def _ln_phi_pure(vapor: Vapor | Vapors, p: Floats) -> Floats:
    """Both components in one call, side by side."""
    n = p.shape[1]
    place = np.arange(2 * n)
    ln_phi = vapor.take(place % max(n, 1)).ln_phi(p.ravel(), 1.0 * (place < n))
    return np.array([ln_phi[0, :n], ln_phi[1, n:]])
