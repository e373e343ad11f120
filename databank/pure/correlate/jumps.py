"""The jumps where the look-up passes from one correlation to another.

A jump that the two uncertainties do not cover shows that they are too small, and they are raised
about it until they do. The rule is ours.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from databank.pure.compound import REACH_K, Correlation, Property, PureCompound, knots
from databank.pure.median import median

STEP_K = 1e-6
MAX_ROUNDS = 4
COVERAGE = 2.0  # a jump within this many combined standard uncertainties is covered


@dataclass(frozen=True)
class Jump:
    t_k: float
    sides: tuple[Correlation, Correlation]  # the colder first
    jump: float  # in the logarithm of the value
    uncertainty: float  # of both sides together

    @property
    def excess(self) -> float:
        """The jump over what the uncertainties cover."""
        return abs(self.jump) / (COVERAGE * self.uncertainty)

    def __str__(self) -> str:
        colder, warmer = (side.title for side in self.sides)
        return (
            f"jumps by {100 * np.expm1(self.jump):+.2g} % at {self.t_k:.1f} K ({colder} → {warmer})"
        )


def jumps(compound: PureCompound, name: Property) -> Iterator[Jump]:
    own = [each for each in compound.correlations if each.property == name]
    if len({tuple(each.constants.values()) for each in own}) < 2:  # regions often share one curve
        return
    edges = np.array(
        sorted({t for c in own for t in (c.t_min_k, c.t_max_k, *(c.preferred_k or ()))})
    )
    t = np.array([edges - STEP_K, edges + STEP_K])
    ranks = np.full(t.shape, -1)
    for correlation, rows in compound.serving(name, t):
        ranks[rows] = correlation.rank
    by_rank = {each.rank: each for each in own}
    for edge in np.flatnonzero((ranks[0] != ranks[1]) & (ranks.min(axis=0) >= 0)).tolist():
        colder, warmer = (by_rank[rank] for rank in ranks[:, edge].tolist())
        at, tc = t[:, edge, None], compound.constant("Tc") or np.inf
        jump = float(np.log(warmer(at[1])[0] / colder(at[0])[0]))
        u = np.hypot(colder.uncertainty_at(at[0], tc), warmer.uncertainty_at(at[1], tc))
        yield Jump(float(edges[edge]), (colder, warmer), jump, float(u[0]))


def covered(compound: PureCompound, name: Property) -> tuple[PureCompound, list[Jump]]:
    """The compound with uncertainties that cover its jumps, and the jumps that they did not."""
    found: dict[float, Jump] = {}
    # Raising one uncertainty can hand the look-up to an estimate, and so make a new jump.
    for _ in range(MAX_ROUNDS):
        if not (uncovered := [each for each in jumps(compound, name) if each.excess > 1]):
            break
        compound = _widened(compound, uncovered)
        found |= {each.t_k: each for each in uncovered}
    return compound, list(found.values())


def _widened(compound: PureCompound, uncovered: list[Jump]) -> PureCompound:
    correlations, tc = [], compound.constant("Tc") or np.inf
    for each in compound.correlations:
        if own := [found for found in uncovered if any(side is each for side in found.sides)]:
            t = knots(each)
            u = before = each.uncertainty_within(t)
            for found in own:
                at = np.clip([found.t_k], each.t_min_k, each.t_max_k)
                needed = 1.05 * found.excess * each.uncertainty_at(np.array([found.t_k]), tc)
                away = np.maximum(np.abs(t - at) - (t[1] - t[0]), 0)
                u = np.maximum(u, needed / (1 + (away / REACH_K) ** 2))
            typical = (each.uncertainty or 0.0) * median(u / before)
            each = replace(each, uncertainty=typical, uncertainties=tuple(u.round(7).tolist()))
        correlations.append(each)
    return replace(compound, correlations=tuple(correlations))
