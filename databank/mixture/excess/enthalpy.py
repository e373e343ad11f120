"""A binary's calorimetric HE at any composition and temperature, from its own sets alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.excess.curves import GRID, Curve
from databank.numerics.arrays import Floats
from databank.settings.excess import ExcessSettings

MAX_P = 2e7  # Pa: below it, pressure moves a liquid's HE by some tens of J/mol at most
MIN_SPAN = 9.0  # K between two sets that give a slope
MAX_HEAT_CAPACITY = 25.0  # J/(mol K): a steeper slope means a bad set


@dataclass(frozen=True)
class Enthalpy:
    """HE = at_t0 + slope · (T − t0), on `GRID`, from the sets between `t_min` and `t_max`."""

    t0: float
    at_t0: Floats
    slope: Floats
    t_min: float
    t_max: float
    spread: Floats  # of the sets about the line

    def __call__(self, x1: Floats, t: Floats) -> Floats:
        shape = GRID * (1 - GRID)
        value, slope = (np.interp(x1, GRID, each / shape) for each in (self.at_t0, self.slope))
        return x1 * (1 - x1) * (value + slope * (t - self.t0))

    def outside(self, t: Floats) -> Floats:
        return np.maximum(0.0, np.maximum(self.t_min - t, t - self.t_max))


def sound_curves(curves: Sequence[Curve], limits: ExcessSettings) -> list[Curve]:
    """The HE curves of two liquids that cover the range, and are not plainly bad."""
    return [
        each
        for each in curves
        if each.gap <= limits.witness_gap
        and each.scatter <= limits.witness_scatter * each.scale(limits)
        and each.largest < limits.he_impossible
        and each.p <= MAX_P
        and not each.not_liquid()
    ]


def enthalpy_near(curves: Sequence[Curve], t: float, limits: ExcessSettings) -> Enthalpy | None:
    """A straight line in T through the curves near `t`, by medians, so that a bad set is outvoted.

    The slope is the median of the slopes between pairs of sets (Theil and Sen's estimator).
    """
    nearest = min((abs(each.t - t) for each in curves), default=np.inf)
    if nearest > limits.he_reach:
        return None
    near = [each for each in curves if abs(each.t - t) <= nearest + limits.he_reach / 2]
    ts, values = np.array([each.t for each in near]), np.array([each(GRID) for each in near])
    warm, cool = np.nonzero(ts[:, None] - ts >= MIN_SPAN)
    slopes = (values[warm] - values[cool]) / (ts[warm] - ts[cool])[:, None]
    slopes = slopes[np.abs(slopes).max(axis=1) <= MAX_HEAT_CAPACITY]
    slope = np.median(slopes, axis=0) if len(slopes) else np.zeros(len(GRID))
    t0 = float(np.median(ts))
    carried = values - slope * (ts[:, None] - t0)
    at_t0 = np.median(carried, axis=0)
    spread = 1.5 * np.median(np.abs(carried - at_t0), axis=0)
    return Enthalpy(t0, at_t0, slope, float(ts.min()), float(ts.max()), spread)
