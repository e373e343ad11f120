"""Ours: how well a set's derived values are known. It serves only to round them.

A measured value is as uncertain as its authors state, or as its scatter about the fit shows, if
that is more. The uncertainties of γ and GE follow to first order.
"""

from dataclasses import dataclass

import numpy as np

from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Flags, Floats, both
from databank.quantities.constants import R

# The least that is believed: Smith et al. 1982 (appendix) for T and the mole fractions.
LEAST_T_K, LEAST_FRACTION = 0.02, 0.0005
LEAST_RELATIVE_P, LEAST_RELATIVE_EXCESS = 0.0005, 0.001
TROUTON = 10.5  # d ln P/d ln T near the boiling point


@dataclass(frozen=True)
class VlePrecision:
    t_k: Floats
    p_pa: Floats
    fraction: Floats  # of the phase that the fit calculates
    gamma: Floats  # (2, points)
    ge_j_mol: Floats


def vle_precision(data: MixtureSet) -> VlePrecision:
    assert data.reduced
    points, reduced, used = data.points, data.reduced, data.reduced.used

    def believed(stated: Floats, residuals: Floats, least: float) -> Floats:
        return np.fmax(stated, max(_rms(residuals[used]), least))

    with np.errstate(all="ignore"):
        u_t = believed(points.u_t_k, reduced.t_calc_k - points.t_k, LEAST_T_K)
        misfit = reduced.p_calc_pa / points.p_pa - 1
        u_ln_p = believed(points.u_p_pa / points.p_pa, misfit, LEAST_RELATIVE_P)
        u_y = believed(points.u_y1, reduced.y1_calc - points.y1, LEAST_FRACTION)
        x = both(np.where(np.isnan(points.x1), reduced.x1_calc, points.x1))
        y = both(np.where(np.isnan(points.y1), reduced.y1_calc, points.y1))
        u_y = np.fmax(u_y, y[0] * y[1] * u_ln_p)  # a y from the fit is no better than the fit
        level = np.hypot(u_ln_p, TROUTON * np.fmax(points.u_t_k, LEAST_T_K) / points.t_k)
        u_ln_gamma = np.hypot(level, u_y / np.maximum(y, u_y))
        lever = np.nan_to_num(x[0] / y[0] - x[1] / y[1], posinf=0, neginf=0)
        u_ge = R * points.t_k * np.hypot(level, lever * u_y)
    gamma = np.array([reduced.gamma1, reduced.gamma2])
    return VlePrecision(u_t, u_ln_p * points.p_pa, u_y, u_ln_gamma * gamma, u_ge)


def excess_precision(data: MixtureSet) -> float:
    assert data.reduced
    excess, used = data.reduced.excess, data.reduced.used
    scatter = _rms((excess - data.reduced.excess_calc)[used])
    return max(scatter, LEAST_RELATIVE_EXCESS * _rms(excess[used]))


def relative_scatter(calculated: Floats, measured: Floats, used: Flags) -> float:
    with np.errstate(all="ignore"):
        return max(_rms((calculated / measured - 1)[used]), LEAST_RELATIVE_P)


def _rms(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(known**2))) if known.size else 0.0
