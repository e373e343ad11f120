"""The pure boiling points that Herington's and Wisniak's tests take."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.vle.prepare.batch import VleBatch
from databank.numerics.arrays import Floats, PointArrays
from databank.pure.compound import PureCompound
from databank.quantities.constants import R

NODES = 200
REACH = 1.15  # in T, beyond the range of CDATA's correlations


@dataclass(frozen=True)
class Boiling(PointArrays):
    """At each point's pressure, shape (2, points); NaN where CDATA's curve does not reach it."""

    t: Floats
    entropy: Floats  # of vaporisation, by Clausius-Clapeyron


def boiling_points(batch: VleBatch) -> Boiling:
    t, entropy = np.full((2, 2, len(batch.points.t)), np.nan)
    compounds = {each.identity.key: each for case in batch.cases for each in case.data.components}
    curves = {key: _curve(each) for key, each in compounds.items()}
    inverse_t, excess = -1 / batch.points.t, np.log(batch.points.p / batch.points.psat)
    for case, rows in zip(batch.cases, batch.layout.slices(), strict=True):
        for i, compound in enumerate(case.data.components):
            if (curve := curves[compound.identity.key]) is not None:
                inverse, ln_psat, slope = curve
                # From the level of the vapor pressures that reduce the set.
                ln_p = (
                    np.interp(inverse_t[rows], inverse, ln_psat, np.nan, np.nan) + excess[i, rows]
                )
                t[i, rows] = -1 / np.interp(ln_p, ln_psat, inverse, np.nan, np.nan)
                entropy[i, rows] = R / t[i, rows] * np.interp(ln_p, ln_psat, slope)
    return Boiling(t, entropy)


def _curve(compound: PureCompound) -> Floats | None:
    """−1/T, ln Ps and the slope of one on the other, which is nearly constant."""
    ends = [
        t for c in compound.correlations if c.property == "psat" for t in (c.t_min_k, c.t_max_k)
    ]
    if not ends:
        return None
    top = min(REACH * max(ends), compound.constant("Tc") or np.inf)
    t = np.linspace(max(min(ends) / REACH, top / 4), top, NODES)
    psat = compound.estimate("psat", t).values
    # Where two correlations meet, the curve may step back.
    rising = (psat > 0) & (psat == np.fmax.accumulate(psat))
    if rising.sum() < NODES // 2:
        return None
    inverse, ln_psat = -1 / t[rising], np.log(psat[rising])
    return np.array([inverse, ln_psat, np.gradient(ln_psat, inverse)])
