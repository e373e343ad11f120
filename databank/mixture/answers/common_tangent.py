"""Where a liquid splits:  g = Σ xi ln(xi γi)  lies above the common tangent of two liquids.

Equal activities alone do not prove a split, so the stable liquids are first found on a grid, as
those whose tangent lies nowhere above g. Newton's method then makes the activities equal.
"""

from collections.abc import Callable

import numpy as np

from databank.numerics.arrays import Floats, Ints

# T and x1 to ln γ, shape (2, points). A column of T gives (temperatures, 2, compositions).
LnGamma = Callable[[Floats, Floats], Floats]

# In u = ln(x1/x2): steps of 0.025 in x1 at the middle, and out to 1e-11 at the ends.
GRID = 0.8 * np.sinh(np.linspace(-4.15, 4.15, 71))
FARTHEST = 34.0  # beyond it, 1 − x1 is lost to rounding
DEPTH = 1e-9  # in G/RT: a liquid less far below a tangent is on it
STEP, MAX_STEPS, TOLERANCE = 1e-5, 25, 1e-9


def fraction(u: Floats) -> Floats:
    """x1, from ln(x1/x2)."""
    return 1 / (1 + np.exp(-u))


def two_liquids(ln_gamma: LnGamma, t: Floats) -> Floats:
    """x1 of the two liquids at each temperature, shape (2, points); NaN where there is one.

    Should the function have several gaps, these are the outer ends of them all.

    Margules's equation with A = 3 has the gap that ln(x1/x2) = A (x1 − x2) gives:

    >>> def margules(t, x1):
    ...     return np.stack([3 * (1 - x1) ** 2 + 0 * t, 3 * x1**2 + 0 * t], axis=-2)
    >>> two_liquids(margules, np.array([300.0])).round(4).tolist()
    [[0.0707], [0.9293]]
    """
    found = np.full((2, len(t)), np.nan)
    with np.errstate(all="ignore"):
        rows, outside = _bracket(ln_gamma, t)
        if rows.size:
            ends = fraction(_equal_activities(ln_gamma, t[rows], outside))
            np.fmin.at(found[0], rows, ends[0])
            np.fmax.at(found[1], rows, ends[1])
    return found


def _ln_fractions(u: Floats) -> Floats:
    return -np.logaddexp(0, np.array([-u, u]))


def _bracket(ln_gamma: LnGamma, t: Floats) -> tuple[Ints, Floats]:
    """Each gap's row of `t`, and u of the stable liquids of the grid on either side of it."""
    ln_x = _ln_fractions(GRID)
    ln_activity = ln_x + ln_gamma(t[:, None], fraction(GRID))
    falling = np.diff(ln_activity[:, 0] - ln_activity[:, 1]) < 0
    rows = np.flatnonzero(falling.any(axis=1))
    ln_activity, x = ln_activity[rows], np.exp(ln_x)
    g, tangents = (x * ln_activity).sum(axis=1), ln_activity.transpose(0, 2, 1) @ x
    unstable = (tangents - g[:, None]).max(axis=2, initial=0) > DEPTH
    unstable[:, [0, -1]] = False
    edges = np.diff(unstable.astype(int))
    (gap, before), (_, last) = np.nonzero(edges > 0), np.nonzero(edges < 0)
    return rows[gap], GRID[[before, last + 1]]


def _equal_activities(ln_gamma: LnGamma, t: Floats, outside: Floats) -> Floats:
    """From outside the gap, which keeps Newton's method off the trivial solution."""
    u, t = outside, np.tile(t, 4)
    for _ in range(MAX_STEPS):
        trial = np.concatenate([*u, *(u + STEP)])
        ln_activity = (_ln_fractions(trial) + ln_gamma(t, fraction(trial))).reshape(2, 2, 2, -1)
        here, slope = ln_activity[:, 0], (ln_activity[:, 1] - ln_activity[:, 0]) / STEP
        miss = here[:, 0] - here[:, 1]
        determinant = slope[0, 0] * slope[1, 1] - slope[0, 1] * slope[1, 0]
        step = (miss[1] * slope[0, ::-1] - miss[0] * slope[1, ::-1]) / determinant
        longest = np.minimum(2.0, (u[1] - u[0]) / 4)
        u = np.clip(u + np.clip(step, -longest, longest), -FARTHEST, FARTHEST)
        if not (np.abs(miss) > TOLERANCE).any():
            break
    sound = (np.abs(miss).max(axis=0) < 1e-4) & (u[1] - u[0] > 0.01 * (outside[1] - outside[0]))
    return np.where(sound, u, outside)
