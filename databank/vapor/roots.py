"""The vapor root of an equation of state. Where there is none, it is NaN."""

from collections.abc import Callable

import numpy as np

from databank.numerics.arrays import Floats

MAX_STEPS = 60
TOLERANCE = 1e-9  # of a Newton step: the error that remains is its square


def largest_root(c2: Floats, c1: Floats, c0: Floats) -> Floats:
    """The largest real root of z³ + c2 z² + c1 z + c0, by Cardano's and Viète's formulas."""
    q = (c2 * c2 - 3 * c1) / 9
    r = (c2 * (2 * c2 * c2 - 9 * c1) + 27 * c0) / 54
    excess, root_q = r * r - q * q * q, np.sqrt(np.abs(q))
    outer = -np.copysign(np.cbrt(np.abs(r) + np.sqrt(np.abs(excess))), r)
    of_three = 2 * root_q * np.cos(np.arccos(np.clip(-r / (q * root_q), -1, 1)) / 3)
    z = np.where(excess < 0, of_three, outer + q / outer) - c2 / 3
    polished: Floats = z - (((z + c2) * z + c1) * z + c0) / ((3 * z + 2 * c2) * z + c1)
    return polished


def vapor_density(
    isotherm: Callable[[Floats], tuple[Floats, Floats]], ideal: Floats, max_step: Floats
) -> Floats:
    """The lowest density at which `isotherm`, which gives P/RT and its slope, reaches `ideal`.

    Newton's method climbs from the dilute side, in steps too short to leap to the liquid branch.
    A point stops when it has converged, so that its neighbours do not change its digits.
    """
    density = np.minimum(ideal, max_step)
    moving = np.ones(density.shape, dtype=bool)
    for _ in range(MAX_STEPS):
        value, slope = isotherm(density)
        step = np.where(slope > 0, np.minimum((ideal - value) / slope, max_step), np.nan)
        density = np.where(moving, density + step, density)
        moving &= np.abs(step) > TOLERANCE * density
        if not moving.any():
            break
    return np.where(moving, np.nan, density)
