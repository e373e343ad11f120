"""The series of one HE or VE curve, with its order chosen by the data.

    Q = x1x2 Σ ak Pk(z) / (1 − skew · z),    z = x1 − x2

With no skew this is Redlich and Kister's family. The divisor (after Myers and Scott 1963,
recalled) follows the steep dilute end of an alcohol or of water with far fewer terms.
"""

from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints, Ragged
from databank.numerics.least_squares import normal_equations
from databank.numerics.legendre import excess_terms
from databank.settings.excess import ExcessSettings

SKEWS = (0.0, 0.6, -0.6, 0.85, -0.85, 0.96, -0.96)
SKEW_COST = 1.5  # in constants: it is the best of several tries
TERM_COST = 1.3  # without it, the best of so many tries fits noise, and hides scatter
RIDGE = 1e-11
RESOLUTION = 1e-4  # of the largest value: no term is added for less
MAX_OUTLIERS = 3
DILUTE = 0.12


@dataclass(frozen=True)
class SeriesFits:
    """By set, but for `calculated` and `leverage`, which are by point."""

    coefficients: Floats  # (sets, terms); zero beyond a set's own `terms`
    standard_errors: Floats
    terms: Ints
    skew: Floats
    freedom: Floats
    scatter: Floats  # the standard deviation of a point
    calculated: Floats
    leverage: Floats  # the variance of `calculated`, over that of a point


def fit_series(
    x1: Floats, values: Floats, used: Flags, layout: Ragged, max_terms: int
) -> SeriesFits:
    """The terms and skew of least RSS/(n − constants)² (generalised cross-validation)."""
    z, orders = 2 * x1 - 1, np.arange(1, max_terms + 1)
    plain = excess_terms(x1, max_terms)
    n, target = layout.sum(used), values * used
    total = layout.sum(target**2)
    floor = n * (RESOLUTION * layout.max(np.abs(target))) ** 2
    room = np.minimum(np.ceil(2 * n / 3), _compositions(x1, used, layout) - 1)

    inverses, projections, scores = [], [], []
    for skew in SKEWS:
        basis = plain * (used / (1 - skew * z))
        normal, right = normal_equations(basis[:, None], target[None], layout)
        normal += RIDGE * normal[:, :1, :1] * np.eye(max_terms)
        # The inverse Cholesky factor makes the terms orthonormal: one solve gives every order.
        inverses.append(np.linalg.inv(np.linalg.cholesky(normal)))
        projections.append(np.einsum("sij,sj->si", inverses[-1], np.ascontiguousarray(right.T)))
        rss = np.maximum(total[:, None] - np.cumsum(projections[-1] ** 2, axis=1), floor[:, None])
        constants = orders + SKEW_COST * bool(skew)
        score = rss * TERM_COST**constants / np.maximum(n[:, None] - constants, 0.5) ** 2
        scores.append(np.where((constants <= room[:, None]) | (constants == 1), score, np.inf))

    which, order = np.divmod(np.concatenate(scores, axis=1).argmin(axis=1), max_terms)
    sets, skews = np.arange(len(layout)), np.array(SKEWS)[which]
    inverse = np.array(inverses)[which, sets] * (orders <= order[:, None] + 1)[:, :, None]
    coefficients = np.einsum("sij,si->sj", inverse, np.array(projections)[which, sets])
    basis = plain / (1 - layout.spread(skews) * z)
    calculated = (layout.spread(coefficients.T) * basis).sum(axis=0)
    leverage = sum((layout.spread(row.T) * basis).sum(0) ** 2 for row in inverse.swapaxes(0, 1))
    freedom = np.maximum(n - order - 1 - (skews != 0), 1)
    scatter = np.sqrt(layout.sum(used * (calculated - values) ** 2) / freedom)
    errors = scatter[:, None] * np.sqrt((inverse**2).sum(axis=1))
    return SeriesFits(
        coefficients, errors, order + 1, skews, freedom, scatter, calculated, np.asarray(leverage)
    )


def find_outliers(
    x1: Floats, values: Floats, kept: Flags, floor: Floats, layout: Ragged, limits: ExcessSettings
) -> Flags:
    """Points far off the series through the others. x1 rises; `floor` is each set's least scale.

    The worst points are taken out in turn, and all up to the last significant one are outliers,
    so that two bad points do not hide each other.
    """
    used, outliers = np.ones(len(x1), dtype=bool), np.zeros(len(x1), dtype=bool)
    fit = fit_series(x1, values, used, layout, limits.max_terms)
    for turn in range(1, MAX_OUTLIERS + 1):
        studentised = np.abs(fit.calculated - values) / np.sqrt(np.maximum(1 - fit.leverage, 1e-3))
        suspicion = np.where(used & ~kept, studentised, 0.0)
        may_lose = (layout.counts >= 5 * turn + 2) & (layout.max(suspicion) > 0)
        order = np.lexsort((-suspicion, layout.spread(np.arange(len(layout)))))
        worst = order[layout.starts]
        used[worst[may_lose]] = False
        fit = fit_series(x1, values, used, layout, limits.max_terms)
        miss = np.abs(fit.calculated - values)[worst]
        # A scatter known from few points is itself uncertain, as in Student's t.
        error = fit.scatter * np.sqrt(1 + fit.leverage[worst]) * (1 + 2 / fit.freedom)
        scale = np.maximum(layout.max(np.abs(values) * used), floor)
        limit = np.maximum(limits.outlier_limit * error, limits.outlier_floor * scale)
        outliers |= ~used & layout.spread(may_lose & (miss > limit))
    return outliers & ~_steep_ends(x1, values, fit.calculated, layout)


def _steep_ends(x1: Floats, values: Floats, calculated: Floats, layout: Ragged) -> Flags:
    """Dilute last points that lie between the series and their neighbour.

    A liquid that associates gives such a point, and the others cannot foretell it.
    """
    steep = np.zeros(len(x1), dtype=bool)
    for end, inward in ((layout.starts, 1), (layout.starts + layout.counts - 1, -1)):
        sign = np.sign(values[end + inward])
        series, own, next_in = (
            sign * v for v in (calculated[end], values[end], values[end + inward])
        )
        steep[end] = (series < own) & (own < next_in) & (np.minimum(x1, 1 - x1)[end] <= DILUTE)
    return steep


def _compositions(x1: Floats, used: Flags, layout: Ragged) -> Floats:
    """How many different compositions each set has: repeats give no more room for terms."""
    owner = layout.spread(np.arange(len(layout)))
    distinct = np.unique((owner + 1j * np.round(x1, 3))[used])
    return np.bincount(distinct.real.astype(int), minlength=len(layout)).astype(np.float64)
