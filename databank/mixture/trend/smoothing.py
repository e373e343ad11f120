"""Smoothness in T: each set's curve, its scatter and its outliers. The procedure is ours.

Every term has a prior size, so a set of any length gets a curve, and a short one a plain curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.trend.curves import N_BRANCHES, TERMS, Curve, Trends, Values, trend_terms
from databank.numerics.arrays import Flags, Floats, Ragged
from databank.numerics.least_squares import normal_equations
from databank.numerics.priors import Normal
from databank.settings.other_equilibria import TrendSettings

USUAL_WEIGHT = 0.5  # the usual scatter counts as this many points
SCATTER_ROUNDS = 3
FEWEST_WITH_OUTLIER, LEAST_FREEDOM = 5, 1.5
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
    outliers: Flags  # by point, as are the next two
    misses: Floats
    leverage: Floats  # the variance of the curve there, over that of a point


def fit_trends(
    sets: Sequence[Values], kept: Sequence[Flags], sizes: Floats, limits: TrendSettings
) -> list[Smoothed]:
    """`sizes` are the priors, (branches, terms); `kept` marks points that are never outliers.

    >>> from databank.settings import Settings
    >>> t, value = np.linspace(290, 340, 6), np.array([3.0, 2.9, 2.8, 3.3, 2.6, 2.5])
    >>> line = Values(np.arange(6), np.zeros(6, dtype=int), t, np.full(6, 1e5), value)
    >>> sizes, kept = np.tile([10, 1, 0.1, 0, 0, 0, 0], (3, 1)), np.zeros(6, dtype=bool)
    >>> (found,) = fit_trends([line], [kept], sizes, Settings().gamma_infinite)
    >>> t[found.outliers].tolist()
    [320.0]
    """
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
    used = np.ones(len(target), dtype=bool)
    while True:
        fit = _fit(basis, target, used, layout, limits.usual_scatter)
        room = layout.count(~used) + 1 <= MOST_OUTLIERS * layout.counts
        room &= (layout.counts >= FEWEST_WITH_OUTLIER) & (fit.freedom > LEAST_FREEDOM)
        share = fit.misses**2 / np.maximum(1 - fit.leverage, 1e-6)
        share *= layout.spread(room) & used & ~kept
        worst = (share > 0) & (share == layout.spread(layout.max(share)))

        others = _fit(basis, target, used & ~worst, layout, limits.usual_scatter)
        error = layout.spread(others.scatter) * np.sqrt(1 + np.abs(others.leverage))
        limit = np.maximum(limits.outlier_limit * error, limits.outlier_floor)
        if not (found := worst & (np.abs(others.misses) > limit)).any():
            return fit
        used = used & ~found


def _fit(basis: Floats, target: Floats, used: Flags, layout: Ragged, usual: float) -> LinearFits:
    """The scatter weighs the points against the priors, and follows from the fit: so in rounds."""
    matrix, right = normal_equations((basis * used)[:, None], (target * used)[None], layout)
    squares, variance = layout.sum(used * target**2), np.full(len(layout), usual**2)
    for _ in range(SCATTER_ROUNDS):
        normal = Normal(matrix / variance[:, None, None], (right / variance).T, squares / variance)
        fit = normal.posterior(np.ones(right.shape))
        inverse = fit.covariance / variance[:, None, None]
        misfit, spent = normal.misfit(fit)
        freedom = np.maximum(layout.count(used) - spent, 0)
        variance = (misfit * variance + USUAL_WEIGHT * usual**2) / (freedom + USUAL_WEIGHT)
    misses = target - (layout.spread(fit.parameters) * basis).sum(axis=0)
    leverage = np.einsum("in,nij,jn->n", basis, np.repeat(inverse, layout.counts, axis=0), basis)
    return LinearFits(fit.parameters, np.sqrt(variance), freedom, ~used, misses, leverage)
