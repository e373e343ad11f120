"""The robust fit of a gap's curve to liquids, for many sets or many binaries at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.mixture.lle.dome import SIZES, Dome, free_constants
from databank.mixture.lle.liquids import POOR, RICH
from databank.mixture.trend.curves import Trends, Values, trend_terms
from databank.numerics.arrays import Flags, Floats, Ints, Ragged
from databank.numerics.least_squares import Problem, Residuals, Solution, least_squares

# Ours: the prior size of each term of a liquid's branch, and of consolute temperatures.
TREND_SIZES = np.array([*[[10, 0.8, 0.2, 0.03, 0.005, 0.3, 0.05]] * 2, [10, 0, 0, 0, 0, 1, 0.2]])
DOME_SIZES = np.array([[size] for size in SIZES.values()], dtype=float)
ROBUST = 2.0  # standard errors beyond which a miss counts by its size, not its square
STEP = 1e-6


@dataclass(frozen=True)
class Weighed(Values):
    """Liquids with their errors. Those of one group, a paper's branch, share an offset."""

    scatter: Floats
    group: Ints
    shared: Floats  # the standard error of that offset

    @classmethod
    def evenly(cls, values: Values, error: float) -> "Weighed":
        """Each liquid is a group of its own."""
        errors = np.full(len(values), error)
        return cls(**vars(values), scatter=errors, group=np.arange(len(values)), shared=errors)


def fit_domes(parts: Sequence[Weighed], starts: Sequence[Dome]) -> list[tuple[Dome, float]]:
    """Each part's dome, and its cost."""
    if not parts:
        return []
    values, layout = _joined(parts)
    start = np.array([each.constants for each in starts]).T / DOME_SIZES
    free = np.array([free_constants(each) for each in parts]).T
    found = _robust_fit(_dome_misses(values, layout, starts), start, values, layout, free)
    constants = (found.parameters * DOME_SIZES).T
    return [
        (replace(each, constants=own), cost)
        for each, own, cost in zip(starts, constants, found.cost, strict=True)
    ]


def linearised(parts: Sequence[Values], domes: Sequence[Dome]) -> tuple[Floats, Floats, Ragged]:
    """The basis and the target of the linear fit that stands for each dome near its constants."""
    values, layout = Values.join(parts), Ragged.of([len(each) for each in parts])
    misses = _dome_misses(values, layout, domes)(np.arange(len(values)))
    at = layout.spread(np.array([each.constants for each in domes]).T / DOME_SIZES)
    here = misses(at)
    basis = np.array([misses(at + STEP * step[:, None]) - here for step in np.eye(len(at))]) / STEP
    return basis, (basis * at).sum(axis=0) - here, layout


def fit_branches(parts: Sequence[Weighed], starts: Sequence[Trends]) -> list[tuple[Trends, float]]:
    """Each part's two branches, apart from one another, and their cost."""
    if not parts:
        return []
    values, layout = _joined(parts)
    t0, p0 = layout.spread(np.array([(each.t0_k, each.p0_pa) for each in starts]).T)
    sizes = TREND_SIZES[POOR, :5]  # the binary's curve has no term in P
    terms = trend_terms(values.t_k / t0, values.p_pa - p0)[:5] * sizes[:, None]
    basis = np.vstack([terms * (values.branch == branch) for branch in (POOR, RICH)])
    start = np.nan_to_num([(each.constants[:2, :5] / sizes).ravel() for each in starts]).T

    def misses(rows: Ints) -> Residuals:
        measured, own = values.value[rows], basis[:, rows]
        return lambda parameters: measured - (parameters * own).sum(axis=0)

    found = _robust_fit(misses, start, values, layout)
    results = []
    for each, parameters, cost in zip(starts, found.parameters.T, found.cost, strict=True):
        constants = 0 * each.constants  # a branch that was not measured stays NaN
        constants[:2, :5] += parameters.reshape(2, -1) * sizes
        results.append((replace(each, constants=constants), cost))
    return results


def _joined(parts: Sequence[Weighed]) -> tuple[Weighed, Ragged]:
    values, layout = Weighed.join(parts), Ragged.of([len(each) for each in parts])
    return replace(values, group=values.group + layout.spread(layout.starts)), layout


def _dome_misses(values: Values, layout: Ragged, domes: Sequence[Dome]) -> Problem:
    origin = layout.spread(np.array([(each.t0_k, each.p0_pa) for each in domes]).T)

    def problem(rows: Ints) -> Residuals:
        own, (t0, p0) = values.take(rows), origin[:, rows]
        return lambda parameters: Dome(t0, p0, parameters * DOME_SIZES).misses(own)

    return problem


def _robust_fit(
    misses: Problem, start: Floats, values: Weighed, layout: Ragged, free: Flags | None = None
) -> Solution:
    """The parameters have priors of size 1, each of which is one more row of its set."""
    size = len(start)
    longer = Ragged(layout.counts + size)
    place = np.arange(longer.counts.sum()) - longer.spread(longer.starts)
    source = longer.spread(layout.starts) + place - size

    def problem(rows: Ints) -> Residuals:
        priors, points = np.flatnonzero(place[rows] < size), np.flatnonzero(place[rows] >= size)
        chosen, which = source[rows[points]], place[rows[priors]]
        own, missed = values.take(chosen), misses(chosen)
        count = np.bincount(own.group)[own.group]

        def residuals(parameters: Floats) -> Floats:
            miss = missed(parameters[:, points])
            offset = np.bincount(own.group, miss)[own.group] / count
            found = np.empty(len(rows))
            found[priors] = parameters[which, priors]
            # The two parts are orthogonal but for the softening, so one row can hold both.
            found[points] = _softened((miss - offset) / own.scatter)
            found[points] += _softened(offset / own.shared) / np.sqrt(count)
            return found

        return residuals

    return least_squares(problem, start, longer, free=free, rough=True)


def _softened(z: Floats) -> Floats:
    """Its square is the soft L1 loss."""
    return z * np.sqrt(2 / (1 + np.sqrt(1 + (z / ROBUST) ** 2)))
