"""The composition of a saturated liquid, and its derivatives in the Legendre constants.

A liquid x is saturated when the other liquid, x″, just touches its tangent to g = ΔGmix/RT:

    D = Σ x″i ln(a″i/ai) = 0,    −dD/d ln(x1/x2) = (x″1 − x1)(1 + x1x2 g″)

D is least at x″, so x″ can be held fixed in the derivatives.
"""

from functools import cache

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.mixture.lle.liquids import fraction
from databank.mixture.mdata.terms import ORDERS, stability_terms
from databank.numerics.arrays import Flags, Floats, Ints, both, each_times
from databank.numerics.legendre import excess_terms, legendre_terms

TRIALS = np.sinh(np.linspace(-3.6, 3.6, 145))  # ln(x1/x2)
TANGENT_STEPS = 4
CLEAR = 0.7  # of the measured gap: the nearest that the other liquid is sought if GE has no gap


def saturated(series: Floats, measured: Floats, gap: Floats) -> tuple[Floats, Floats]:
    """ln(x1/x2) of each measured liquid by GE, and its derivatives, shape (orders, liquids).

    `gap` is about how far the other liquid lies, in ln(x1/x2). One Newton step is taken from GE's
    own liquid on the grid. Were it always taken from the measured one, a flat g would seem to fit
    every paper at once; but that is all there is while GE has no gap.
    """
    x, terms = _grid()
    g, rows = each_times(series.T, terms) + (x * np.log(x)).sum(axis=0), np.arange(len(gap))
    own, other, found = _common_tangent(g, measured, gap)
    start = np.where(found, TRIALS[own], measured)
    x1 = fraction(start)
    ln_gamma = ln_gamma_terms(legendre_terms, x1, ORDERS)
    ln_activity = np.log(both(x1)) + np.einsum("kn,kin->in", series, ln_gamma)
    distance = g - each_times(ln_activity.T, x)
    clear = np.where(_beyond(measured + CLEAR * gap, gap), distance, np.inf)
    other = np.where(found, other, clear.argmin(axis=1))

    # The limits keep the step sound near a consolute point, and while the gap is far out.
    width = np.sign(gap) * np.maximum(np.abs(x[0, other] - x1), 0.02)
    stability = 1 + (series * stability_terms(x1, ORDERS)).sum(axis=0)
    slope = width * np.clip(stability, np.where(found, 0.2, 0.7) * width**2, 2.0)
    derivatives = terms[:, other] - np.einsum("in,kin->kn", x[:, other], ln_gamma)
    return start + distance[rows, other] / slope, derivatives / slope


def _common_tangent(g: Floats, measured: Floats, gap: Floats) -> tuple[Ints, Ints, Flags]:
    """The places of the two liquids in `TRIALS`, and whether a gap parts them."""
    x1, rows = _grid()[0][0], np.arange(len(gap))
    far = _beyond(measured + gap / 2, gap)
    sides = np.where(far, np.inf, g), np.where(far, g, np.inf)
    own, other = (side.argmin(axis=1) for side in sides)
    for _ in range(TANGENT_STEPS):
        slope = (g[rows, other] - g[rows, own]) / (x1[other] - x1[own])
        tangent = slope[:, None] * x1
        own, other = ((side - tangent).argmin(axis=1) for side in sides)
    inward = np.sign(gap).astype(np.int64)
    return own, other, ~far[rows, own + inward] & far[rows, other - inward]


def _beyond(limit: Floats, gap: Floats) -> Flags:
    limit = np.clip(limit, TRIALS[2], TRIALS[-3])
    return np.asarray(np.sign(gap)[:, None] * (TRIALS - limit[:, None]) >= 0)


@cache
def _grid() -> tuple[Floats, Floats]:
    x1 = fraction(TRIALS)
    return both(x1), excess_terms(x1, ORDERS)
