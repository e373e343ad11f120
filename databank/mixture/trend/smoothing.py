"""Smoothness in T: each set's curve, its scatter and its outliers. The procedure is ours.

Every term has a prior size, so a set of any length gets a curve, and a short one a plain curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.trend.curves import N_BRANCHES, TERMS, Curve, Trends, Values, trend_terms
from databank.numerics.arrays import Flags, Floats, Ints, Ragged
from databank.numerics.least_squares import normal_equations
from databank.numerics.priors import Normal, Posterior
from databank.settings.other_equilibria import TrendSettings

USUAL_WEIGHT = 0.5  # the usual scatter counts as this many points
SCATTER_ROUNDS = 4
FEWEST_WITH_OUTLIER = 5
MOST_OUTLIERS = 0.21  # of a branch's points


@dataclass(frozen=True)
class Smoothed:
    """One set and its curve."""

    values: Values
    curve: Curve
    outliers: Flags
    scatter: Floats  # of each branch; NaN for one that the set lacks
    freedom: float  # how many values are left to test the curve


@dataclass(frozen=True)
class LinearFits:
    parameters: Floats  # (terms, sets)
    scatter: Floats
    freedom: Floats
    outliers: Flags  # by point


def fit_trends(
    sets: Sequence[Values], kept: Sequence[Flags], sizes: Floats, limits: TrendSettings
) -> list[Smoothed]:
    """`sizes` are the priors, (branches, terms); `kept` marks points that are never outliers."""
    if not sets:
        return []
    values, by_set = Values.join(sets), Ragged.of([len(each) for each in sets])
    t0, p0 = by_set.mean(values.t_k), by_set.min(values.p_pa)
    curve_no = by_set.spread(np.arange(len(sets))) * N_BRANCHES + values.branch
    order = np.argsort(curve_no, kind="stable")
    curves, counts = np.unique(curve_no, return_counts=True)
    layout, size = Ragged(counts), sizes[curves % N_BRANCHES].T
    terms = trend_terms(values.t_k / by_set.spread(t0), values.p_pa - by_set.spread(p0))
    level = layout.mean(values.value[order])
    protected = np.concatenate([flags[each.row] for flags, each in zip(kept, sets, strict=True)])
    fits = fit_linear(
        terms[:, order] * layout.spread(size),
        values.value[order] - layout.spread(level),
        protected[order],
        layout,
        limits,
    )

    results = np.full((len(sets) * N_BRANCHES, len(TERMS) + 2), np.nan)
    results[curves] = np.vstack([fits.parameters * size, fits.scatter, fits.freedom]).T
    results[curves, 0] += level
    outliers = fits.outliers[np.argsort(order)]
    return [
        Smoothed(each, Trends(t, p, own[:, :-2]), outliers[rows], own[:, -2], np.nansum(own[:, -1]))
        for each, t, p, own, rows in zip(
            sets, t0, p0, results.reshape(len(sets), N_BRANCHES, -1), by_set.slices(), strict=True
        )
    ]


def fit_linear(
    basis: Floats, target: Floats, kept: Flags, layout: Ragged, limits: TrendSettings
) -> LinearFits:
    """Fit parameters of prior size 1, leaving out the worst outlier of each set until none is left.

    A point is judged by the curve and the scatter of the others.
    """
    used, usual = np.ones(len(target), dtype=bool), USUAL_WEIGHT * limits.usual_scatter**2
    while True:
        fit, variance, freedom = _fit(
            basis * used, target * used, layout.count(used), layout, usual
        )
        miss = (target - (layout.spread(fit.parameters) * basis).sum(axis=0)) * used
        covariance = np.repeat(fit.covariance, layout.counts, axis=0)
        leverage = np.einsum("in,nij,jn->n", basis, covariance, basis) / layout.spread(variance)
        unexplained = np.maximum(1 - leverage, 1e-6)
        own_share = miss**2 / unexplained
        others = np.maximum(layout.spread(layout.sum(miss**2)) - own_share, 0) + usual
        surprise = own_share / others * layout.spread(np.maximum(freedom - 1, 0) + USUAL_WEIGHT)

        room = layout.count(~used) + 1 <= MOST_OUTLIERS * layout.counts
        room &= (layout.counts >= FEWEST_WITH_OUTLIER) & (freedom > 1.5)
        surprise *= (
            layout.spread(room) & ~kept & (np.abs(miss) > limits.outlier_floor * unexplained)
        )
        worst = surprise == layout.spread(layout.max(surprise))
        if not (found := worst & (surprise > limits.outlier_limit**2)).any():
            return LinearFits(fit.parameters, np.sqrt(variance), freedom, ~used)
        used &= ~found


def _fit(
    basis: Floats, target: Floats, counts: Ints, layout: Ragged, usual: float
) -> tuple[Posterior, Floats, Floats]:
    """The fit, the variance of a point, and the degrees of freedom left. Each needs the others."""
    matrix, right = normal_equations(basis[:, None], target[None], layout)
    squares, variance = layout.sum(target**2), np.full(len(layout), usual / USUAL_WEIGHT)
    for _ in range(SCATTER_ROUNDS):
        weighed_by = variance
        normal = Normal(matrix / variance[:, None, None], (right / variance).T, squares / variance)
        fit = normal.posterior(np.ones(right.shape))
        misfit, spent = normal.misfit(fit)
        freedom = np.maximum(counts - spent, 0)
        variance = (misfit * variance + usual) / (freedom + USUAL_WEIGHT)
    return fit, weighed_by, freedom
