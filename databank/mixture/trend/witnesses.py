"""What another set says of a set's values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np

from databank.mixture.records import MixtureSet
from databank.mixture.trend.curves import N_BRANCHES, Curve, Values
from databank.numerics.arrays import Floats
from databank.settings.other_equilibria import TrendSettings

# Values to their misses and to the witness's standard error there; NaN where it cannot speak.
Testimony = Callable[[Values], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Witness:
    """A set of any kind that can speak on the values of the kind being judged."""

    data: MixtureSet
    on: Testimony


@dataclass(frozen=True)
class Difference:
    """On one branch, a set less one witness."""

    witness: MixtureSet
    branch: int
    size: float
    error: float  # the witness's own


@dataclass(frozen=True, eq=False)
class Subject:
    """A reduced set that is being judged."""

    data: MixtureSet
    values: Values
    curve: Curve
    alone: Floats  # each branch's standard error, before any other set is heard
    reach: Floats  # K by which each branch's curve may be carried beyond its points
    like_p: float

    @cached_property
    def ranges(self) -> Floats:
        """The lowest and highest T and P of each branch, shape (4, branches)."""
        found = np.full((4, N_BRANCHES), np.nan)
        for branch in self.values.branches:
            rows = self.values.branch == branch
            t, p = self.values.t_k[rows], self.values.p_pa[rows]
            found[:, branch] = t.min(), t.max(), p.min(), p.max()
        return found

    def on(self, values: Values) -> tuple[Floats, Floats]:
        t_low, t_high, p_low, p_high = self.ranges[:, values.branch]
        outside = np.maximum(t_low - values.t_k, values.t_k - t_high)
        covered = outside <= self.reach[values.branch]
        covered &= np.maximum(p_low - values.p_pa, values.p_pa - p_high) <= self.like_p
        misses = self.curve.misses(values) if covered.any() else np.nan
        return np.where(covered, misses, np.nan), self.alone[values.branch]

    @property
    def witness(self) -> Witness:
        return Witness(self.data, self.on)


def error_alone(paper_error: Floats | float, scatter: Floats, limits: TrendSettings) -> Floats:
    """Papers that scatter more also lie further from one another."""
    return np.hypot(paper_error, limits.scatter_share * scatter)


def differences(values: Values, witness: Witness) -> list[Difference]:
    """The median miss on each branch that the witness covers."""
    misses, errors = witness.on(values)
    covered = np.isfinite(misses + errors)
    found = []
    for branch in sorted(set(values.branch[covered].tolist())):
        rows = covered & (values.branch == branch)
        size, error = (median(each[rows].tolist()) for each in (misses, errors))
        found.append(Difference(witness.data, branch, size, error))
    return found


def mutual_differences(first: Subject, second: Subject) -> tuple[list[Difference], ...]:
    """Each of two sets less the other. The longer set gives the curve, being the surer of it."""
    if len(first.values) > len(second.values):
        return mutual_differences(second, first)[::-1]
    found = differences(first.values, second.witness)
    return found, [Difference(first.data, d.branch, -d.size, first.alone[d.branch]) for d in found]


def are_independent(first: MixtureSet, second: MixtureSet) -> bool:
    """One laboratory repeats its own errors."""
    return first.mrl != second.mrl and not first.author_keys & second.author_keys
