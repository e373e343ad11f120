"""Many bracketed roots at once.

SciPy's `find_root` does the same, but importing it takes longer than a whole table does, and it
gives up at a NaN, which here marks a state beyond a critical point.
"""

from collections.abc import Callable

import numpy as np

from databank.numerics.arrays import Floats

MAX_STEPS = 18
TOLERANCE = 1e-9  # in the function
NARROWEST = 1e-5  # of a bracket, relative: the function has a step in it
MOST_HALVINGS = 8  # towards a NaN


def root(
    rising: Callable[[Floats], Floats], low: Floats, high: Floats, at_low: Floats, at_high: Floats
) -> Floats:
    """False position, with Anderson and Björck's scaling of the end that stays.

    A NaN counts as above zero, and is approached by halves. The caller checks what is returned,
    which is no root where the function has none.
    """
    was_below = np.full(len(low), np.nan)
    for step in range(MAX_STEPS):
        with np.errstate(all="ignore"):
            share = np.clip(at_low / (at_low - at_high), 0, 1)
            middle = low + (high - low) * np.where(np.isnan(share), 0.5, share)
            value = rising(middle)
            hopeless = ~(at_low <= 0) | (at_high < 0) | (np.isnan(share) & (step >= MOST_HALVINGS))
            closed = np.abs(high - low) <= NARROWEST * np.abs(middle)
            if ((np.abs(value) < TOLERANCE) | closed | hopeless).all():
                break
            below = value < 0
            scale = 1 - value / np.where(below, at_low, at_high)
        scale = np.where(below == was_below, np.where(scale > 0, scale, 0.5), 1.0)
        low, at_low = np.where(below, middle, low), np.where(below, value, scale * at_low)
        high, at_high = np.where(below, high, middle), np.where(below, scale * at_high, value)
        was_below = below.astype(float)
    return middle
