"""The pure boiling points that Herington's and Wisniak's tests take."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.vle.batch import VleBatch
from databank.numerics.arrays import Floats, PointArrays
from databank.quantities.constants import R

NODES = 80
REACH = (0.55, 1.7)  # of the set's own temperatures


@dataclass(frozen=True)
class Boiling(PointArrays):
    """At each point's pressure, shape (2, points); NaN where CDATA's curve does not reach it."""

    t: Floats
    entropy: Floats  # of vaporisation, by Clausius-Clapeyron


def boiling_points(batch: VleBatch) -> Boiling:
    t, entropy = np.full((2, 2, len(batch.points.t)), np.nan)
    for case, rows in zip(batch.cases, batch.layout.slices(), strict=True):
        own_t, ln_p = batch.points.t[rows], np.log(batch.points.p[rows])
        for i, compound in enumerate(case.data.components):
            top = min(REACH[1] * own_t.max(), compound.constant("Tc") or np.inf)
            grid = np.linspace(REACH[0] * own_t.min(), 0.999 * top, NODES)
            psat = compound.estimate("psat", grid, smooth=True).values
            grid, ln_psat = grid[psat > 0], np.log(psat[psat > 0])
            if len(grid) < NODES // 2 or (np.diff(ln_psat) <= 0).any():
                continue
            # At the level of the vapor pressures that reduce the set.
            level = np.interp(-1 / own_t, -1 / grid, ln_psat) - np.log(batch.points.psat[i, rows])
            inverse = np.interp(ln_p + level.mean(), ln_psat, -1 / grid, left=np.nan, right=np.nan)
            t[i, rows] = -1 / inverse
            entropy[i, rows] = (
                -R * inverse * np.interp(inverse, -1 / grid, np.gradient(ln_psat, -1 / grid))
            )
    return Boiling(t, entropy)
