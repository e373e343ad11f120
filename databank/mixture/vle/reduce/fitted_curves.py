"""A reduced set's smooth curves, from its own Barker series."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.ge_models import legendre
from databank.mixture.records import MixtureSet
from databank.mixture.vle.prepare.batch import VleBatch, pure_liquids
from databank.mixture.vle.prepare.vapor_pressures import vapor_pressure
from databank.mixture.vle.reduce.fitting import VleFit
from databank.numerics.arrays import Floats, both
from databank.numerics.legendre import excess_terms
from databank.settings import Settings
from databank.vapor.bubble_point import bubble_points

OWN_PSAT_UNCERTAINTY = 0.002  # ours
MARGIN = 0.05  # of x1, beyond the outermost points
ROUNDS = 20


@dataclass(frozen=True)
class SmoothCurves:
    """An isotherm or an isobar. A set along isopleths gives the isotherm at its mean T."""

    x1: Floats
    y1: Floats
    t_k: Floats
    p_pa: Floats
    ln_gamma: Floats  # (2, points)


def series_details(batch: VleBatch, series: VleFit) -> Iterator[dict[str, Any]]:
    """What `Reduction.details` keeps of each set's series."""
    x1 = series.state.held.x1
    for index, (case, rows) in enumerate(zip(batch.cases, batch.layout.slices(), strict=True)):
        size, free = len(series.model.names), series.free[:, index]
        n = free[:size].sum()
        yield {
            "series": series.parameters[:n, index],
            "t_slopes": series.parameters[size:, index][free[size:]],
            "covariance": series.covariance[index, :n, :n],
            "x_range": (x1[rows].min(), x1[rows].max()),
            "t_ref_k": case.t_ref or case.data.conditions.t_k,
            "psat_uncertainty": [
                max(each.borrowed, OWN_PSAT_UNCERTAINTY) for each in case.vapor_pressures
            ],
        }


def smoothed_g(data: MixtureSet, x1: Floats) -> tuple[Floats, Floats, Floats]:
    """g = GE/RT, its standard error, and the temperature there; NaN outside the set's range."""
    assert data.reduction and data.reduced
    details = data.reduction.details
    a, spread = (np.array(details[name], dtype=float) for name in ("series", "covariance"))
    low, high = np.array(details["x_range"], dtype=float)
    x1 = np.where((x1 >= low - MARGIN) & (x1 <= high + MARGIN), x1, np.nan)
    basis = excess_terms(x1, len(a))
    from_psat = (both(x1).T * details["psat_uncertainty"]) ** 2
    variance = np.einsum("in,ij,jn->n", basis, spread, basis) + from_psat.sum(axis=1)
    return (a[:, None] * basis).sum(axis=0), np.sqrt(np.abs(variance)), _temperature(data, x1)


def smooth_curves(data: MixtureSet, x1: Floats, settings: Settings) -> SmoothCurves:
    """Bubble points at `x1`; NotEvaluable if they lie where a vapor pressure cannot be had."""
    assert data.reduction and data.reduced
    a = np.array(data.reduction.details["series"], dtype=float)
    ln_gamma = legendre(len(a)).ln_gamma(x1, a)
    held = data.conditions.p_pa if data.conditions.mode == "isobaric" else None
    t, least_p = _temperature(data, x1), held or data.points.p_pa[data.reduced.used].min()
    with np.errstate(all="ignore"):
        for _ in range(ROUNDS):
            pure = [vapor_pressure(data, i, t, np.full(len(t), least_p), settings) for i in (0, 1)]
            liquids = pure_liquids(data, None, t, np.array([each.values for each in pure]), [])
            found = bubble_points(liquids, x1, lambda _: ln_gamma)
            miss = np.log(found.p / (held or found.p))
            if not (np.abs(miss) >= 1e-6).any():
                break
            slope = (both(found.y1) * [each.slope for each in pure]).sum(axis=0)
            t = t - np.nan_to_num(np.clip(miss / slope, -20, 20))
    lost = np.where(np.abs(miss) < 1e-3, 0.0, np.nan)
    return SmoothCurves(x1, found.y1 + lost, t + lost, (held or found.p) + lost, ln_gamma)


def _temperature(data: MixtureSet, x1: Floats) -> Floats:
    assert data.reduction and data.reduced
    if t_ref := data.reduction.details["t_ref_k"]:
        return np.where(np.isnan(x1), np.nan, t_ref)
    known = np.flatnonzero(np.isfinite(data.reduced.x1_calc))
    if not known.size:
        return np.full(len(x1), np.nan)
    known = known[np.argsort(data.reduced.x1_calc[known], kind="stable")]
    return np.interp(x1, data.reduced.x1_calc[known], data.points.t_k[known])
