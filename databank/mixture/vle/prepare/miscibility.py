"""Points inside a miscibility gap: x is then an overall composition, and P, T and y are flat."""

import numpy as np

from databank.numerics.arrays import Floats
from databank.settings.reduction import ReductionSettings

LEAST_EXCESS_PRESSURE = 1.4  # over Raoult's law: a symmetric liquid splits at 1.65
ROUNDING = 1e-9


def flat_range(
    x1: Floats,
    y1: Floats,
    p: Floats,
    psat: Floats,
    slope: Floats,
    t: Floats,
    settings: ReductionSettings,
) -> tuple[float, float] | None:
    """The widest range of x1 over which nothing else moves, if it is wide enough to be a split."""
    excess = p / (x1 * psat[0] + (1 - x1) * psat[1])
    if not excess.max() > LEAST_EXCESS_PRESSURE:
        return None
    order = np.argsort(x1, kind="stable")
    x, excess = x1[order], excess[order]
    level = (np.log(p) - slope.mean() * t)[order]  # ln P at one temperature
    y = np.where((y1 > 0) & (y1 < 1), y1, np.nan)[order]
    x_ratio, y_ratio = np.log(x / (1 - x)), np.log(y / (1 - y))
    best = None
    # P must at least be back at its level where the narrowest gap would end.
    ends = np.minimum(x.searchsorted(x + settings.flat_span - ROUNDING), len(x) - 1)
    hopeful = np.abs(level[np.maximum(ends, np.arange(len(x)))] - level) <= settings.flat_p
    for first in np.flatnonzero(hopeful & (x + settings.flat_span - ROUNDING <= x[-1])).tolist():
        rest = slice(first, None)
        span, count = x[rest] - x[first], np.arange(1, len(x) - first + 1)
        p_moves, y_moves = _range_so_far(level[rest]), _range_so_far(y_ratio[rest])
        with_y = (y_moves <= settings.flat_y * (x_ratio[rest] - x_ratio[first])) & (count >= 3)
        # Without y, an azeotrope is flat too: ask for more.
        without_y = np.isnan(y_moves) & (p_moves <= settings.flat_p / 2) & (count >= 4)
        flat = (p_moves <= settings.flat_p) & (
            (with_y & (span >= settings.flat_span)) | (without_y & (span >= 2 * settings.flat_span))
        )
        flat &= np.maximum.accumulate(excess[rest]) > LEAST_EXCESS_PRESSURE
        if flat.any() and (best is None or span[flat].max() > best[1] - best[0]):
            best = float(x[first]), float(x[rest][flat].max())
    return best


def _range_so_far(values: Floats) -> Floats:
    return np.maximum.accumulate(values) - np.minimum.accumulate(values)
