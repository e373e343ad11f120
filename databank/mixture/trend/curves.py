"""A set's values along T, and the polynomial that smooths each of its branches."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np

from databank.numerics.arrays import Floats, Ints, PointArrays
from databank.quantities.constants import ATMOSPHERE
from databank.records import Points

N_BRANCHES = 3
P_SCALE = 1e7  # Pa
WILD = 20.0  # only a slip gives a larger θ or π, and its powers would swamp the fit
TERMS = ("a0", "a1", "a2", "a3", "a4", "b1", "b2")
EQUATION = "Σ ak θ^k + b1 π + b2 π², θ = 10 (T0/T − 1), π = (P − P0)/(10 MPa)"


@dataclass(frozen=True)
class Values(PointArrays):
    """One row for each value that a set gives, in the binary's order of components.

    A branch is one curve in T: one of the two liquids, or one end of the binary.
    """

    row: Ints  # in the set's points
    branch: Ints
    t_k: Floats
    p_pa: Floats
    value: Floats

    @classmethod
    def of(cls, points: Points, row: Ints, branch: Ints, value: Floats) -> Self:
        """In an order that does not depend on the table's. A missing pressure is 1 atm."""
        p = np.nan_to_num(points.p_pa[row], nan=ATMOSPHERE)
        found = cls(row, branch, points.t_k[row], p, value)
        return found.take(np.lexsort((p, value, found.t_k)))

    def __len__(self) -> int:
        return len(self.row)

    @property
    def branches(self) -> list[int]:
        return sorted(set(self.branch.tolist()))


class Curve(Protocol):
    def misses(self, values: Values) -> Floats:
        """Measured − calculated."""


@dataclass(frozen=True)
class Trends:
    """The `EQUATION` of each branch; NaN for a branch that was not measured."""

    t0_k: float
    p0_pa: float
    constants: Floats  # (branches, terms)

    @classmethod
    def stored(cls, fields: Mapping[str, Any]) -> Self:
        return cls(fields["t0_k"], fields["p0_pa"], np.array(fields["constants"], dtype=float))

    def __call__(self, branch: Ints | int, t: Floats, p: Floats | None = None) -> Floats:
        terms = trend_terms(t / self.t0_k, np.zeros(len(t)) if p is None else p - self.p0_pa)
        found: Floats = (terms.T * self.constants[branch]).sum(axis=1)
        return found

    def misses(self, values: Values) -> Floats:
        return values.value - self(values.branch, values.t_k, values.p_pa)


def trend_terms(t_ratio: Floats, p_above: Floats) -> Floats:
    """The terms of `EQUATION` at T/T0 and P − P0, shape (terms, points)."""
    theta, pi = np.clip([10 * (1 / t_ratio - 1), p_above / P_SCALE], -WILD, WILD)
    square = theta * theta
    return np.array([np.ones(len(pi)), theta, square, square * theta, square**2, pi, pi * pi])
