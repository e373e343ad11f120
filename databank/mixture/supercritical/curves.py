"""A φ-φ set's fitted curve, for drawing."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.records import MixtureSet
from databank.mixture.supercritical.boundary import LN_P, Fluid, fraction
from databank.mixture.supercritical.cases import gas_and_solvent, gas_first
from databank.mixture.supercritical.equilibria import spaced
from databank.mixture.supercritical.fitting import powers
from databank.mixture.supercritical.isotherm import trace
from databank.mixture.supercritical.mixing_rules import RULES
from databank.mixture.supercritical.peng_robinson import pure_constants
from databank.mixture.supercritical.set_fits import unnamed
from databank.numerics.arrays import Floats

POINTS = 80
HEADROOM = 1.3  # the curve stops this far above the set's highest pressure


@dataclass(frozen=True)
class FittedIsotherm:
    """Tie lines from the pure solvent onwards. Component 1 is the source's."""

    t_k: float
    p_pa: Floats
    x1: Floats
    y1: Floats
    critical: bool  # the last is the critical point


def fitted_isotherm(data: MixtureSet, t: float | None = None) -> FittedIsotherm:
    """The first fit of a reduced φ-φ set, at `t` or at the set's mean temperature.

    Draw a set that is no isotherm by its calculated points, or at some of its temperatures.
    """
    assert data.reduced
    used, first, order = data.reduced.used, data.fits[0], gas_first(data.components)
    t = t or float(np.nanmean(data.points.t_k[used] if used.any() else data.points.t_k))
    rule, at = RULES[first.model], np.array([t])
    terms = powers(first.parameters.get("t_ref_k", t) / at - 1, 3)
    b, q, _ = pure_constants(gas_and_solvent(data.components), at)
    fluid = Fluid(rule.mixing, b, q, unnamed(rule, first.parameters).T @ terms)
    highest = np.fmax(data.points.p_pa, data.reduced.p_calc_pa)
    (curve,) = trace(fluid, HEADROOM * float(np.nan_to_num(highest, nan=1.0).max()))
    state = spaced(fluid, curve, POINTS)
    x1, y1 = order.fraction(fraction(state[1:]))
    return FittedIsotherm(t, np.exp(state[LN_P]), x1, y1, curve.critical)
