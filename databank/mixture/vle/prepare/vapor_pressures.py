"""The vapor pressures that reduce a set: the authors' own where they give them, else CDATA's.

The authors' values fix the level, and CDATA's curve carries them to other temperatures.
"""

from dataclasses import dataclass

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Floats, filled
from databank.numerics.curves import T_DRIFT
from databank.pure.compound import PureCompound
from databank.pure.equations.stated import stated_equation
from databank.pure.own_points import usable_by_own_paper
from databank.quantities.temperature_scales import change_scale
from databank.records import Points
from databank.settings import Settings

STEP_K = 0.01
TYPICAL_SLOPE = 12.0  # T d ln Ps/dT: ours, only to carry an end point across an isotherm's drift
CARRY_K = 100.0  # ours: this far from the authors' value, CDATA's whole uncertainty holds
WINDOW_K = 15.0  # the width over which the authors' departure from CDATA is averaged
UNSTATED_UNCERTAINTY = 0.02


@dataclass(frozen=True)
class OwnValues:
    t: Floats
    p: Floats
    origin: str


@dataclass(frozen=True)
class VaporPressure:
    """One component's, at each temperature asked for."""

    values: Floats
    slope: Floats  # d ln Ps/dT
    own: OwnValues | None
    uncertainty: float  # CDATA's, relative; NaN where it has no value
    borrowed: float  # the part of that which the values inherit
    note: str


def vapor_pressure(
    data: MixtureSet, index: int, t: Floats, p: Floats, settings: Settings
) -> VaporPressure:
    compound = data.components[index]
    own, subject = own_values(data, index, t, settings), f"Vapor pressure of {compound.name}"
    if own and (text := _equation_text(data, index)):
        return _by_equation(text, own, compound, _as_reported(data, t))
    asked = np.concatenate([t, t - STEP_K, own.t if own else []])
    estimate = compound.estimate("psat", asked, smooth=True)
    n, found = len(t), estimate.values
    here, colder, at_own = found[:n], found[n : 2 * n], found[2 * n :]
    known = bool((found > 0).all())
    beyond = float(estimate.extrapolated[:n].max())
    at_own_t = own is not None and np.ptp(np.concatenate([t, own.t])) <= 2 * T_DRIFT.span

    if own and at_own_t and not known:
        slope = TYPICAL_SLOPE / t
        values = own.p.mean() * np.exp(slope * (t - own.t.mean()))
        return VaporPressure(values, slope, own, np.nan, 0.0, f"{subject}: {own.origin}.")

    uncertainty = float(filled(estimate.uncertainty[:n], UNSTATED_UNCERTAINTY).max())
    carried = np.abs(t[:, None] - own.t).min(axis=1).max() / CARRY_K if own else 1.0
    borrowed = uncertainty * min(carried, 1.0)
    doubtful = borrowed > settings.reduction.max_psat_uncertainty
    if not known or (doubtful and (here / p).max() > settings.reduction.involatile):
        span = " to ".join(dict.fromkeys(f"{each:.0f}" for each in (t.min(), t.max())))
        raise NotEvaluable(
            f"no vapor pressure: CDATA has no sound one for {compound.name} at {span} K;"
            " ingest some, or state the authors' own"
        )
    source = "; ".join(estimate.sources) + (
        f", extrapolated by {beyond:.0f} K" if beyond >= 0.5 else ""
    )
    values, slope = here, np.log(here / colder) / STEP_K
    if own:
        values = here * np.exp(_local_mean(t, own.t, np.log(own.p / at_own)))
        source = own.origin if at_own_t else f"{own.origin}, carried along the curve of {source}"
    return VaporPressure(values, slope, own, uncertainty, borrowed, f"{subject}: {source}.")


def own_values(data: MixtureSet, index: int, t: Floats, settings: Settings) -> OwnValues | None:
    """A stated equation or value, else the set's end points, else the paper's pure sets."""
    held, points = data.conditions, data.points
    if text := _equation_text(data, index):
        return OwnValues(
            t, stated_equation(text)(_as_reported(data, t)), "the authors' stated equation"
        )
    if held.t_k and (stated := (held.psat1_pa, held.psat2_pa)[index]):
        return OwnValues(np.array([held.t_k]), np.array([stated]), "the authors' stated value")
    tc = data.components[index].constant("Tc") or np.inf
    composition = np.where(np.isnan(points.x1), points.y1, points.x1)
    ends = (
        usable_by_own_paper(points)
        & (composition == 1 - index)
        & (points.t_k < tc)
        & (points.p_pa > 0)
    )
    if ends.any():
        return OwnValues(points.t_k[ends], points.p_pa[ends], "the authors' end point")

    pure = [each.points for each in data.own_pure_sets[index] if each.kind == "psat"]
    if not pure:
        return None
    joined = Points.join(pure)
    own_t, own_p, sound = joined.t_k, joined.p_pa, usable_by_own_paper(joined)
    away = np.maximum(t.min() - own_t, own_t - t.max())
    sound &= (own_t < tc) & (own_p > 0)
    for reach in (T_DRIFT.span if held.t_k else -np.inf, settings.reduction.own_psat_reach):
        if (near := sound & (away <= reach)).any():
            return OwnValues(own_t[near], own_p[near], "the same paper's pure data")
    return None


def without_paper(compound: PureCompound, mrl: int) -> PureCompound:
    """CDATA as it would be without this paper, which cannot confirm itself."""
    return compound.without_paper(mrl)


def _equation_text(data: MixtureSet, index: int) -> str | None:
    return (data.conditions.psat1_equation, data.conditions.psat2_equation)[index]


def _as_reported(data: MixtureSet, t: Floats) -> Floats:
    """The authors' equation is on their own temperature scale."""
    reported = change_scale(t, "ITS-90", data.conditions.scale or "ITS-90")
    return np.where(np.isnan(reported), t, reported)


def _by_equation(text: str, own: OwnValues, compound: PureCompound, t: Floats) -> VaporPressure:
    equation = stated_equation(text)
    with np.errstate(all="ignore"):
        slope = np.log(own.p / equation(t - STEP_K)) / STEP_K
    if not (np.isfinite(slope) & (slope > 0)).all():
        raise NotEvaluable(
            f"no vapor pressure: the stated equation of {compound.name} gives none at some of the "
            "set's temperatures; check its constants and units"
        )
    low, high = equation.limits or (0.0, np.inf)
    beyond = max(low - t.min(), t.max() - high)
    note = f"Vapor pressure of {compound.name}: {own.origin}, {text}"
    note += f", extrapolated by {beyond:.0f} K." if beyond >= 0.5 else "."
    uncertainty = float(compound.estimate("psat", t, smooth=True).uncertainty.max())
    return VaporPressure(own.p, slope, own, uncertainty, 0.0, note)


def _local_mean(t: Floats, own_t: Floats, departure: Floats) -> Floats:
    distance = ((t[:, None] - own_t) / WINDOW_K) ** 2
    weight = np.exp(distance.min(axis=1, keepdims=True) - distance)
    mean: Floats = (weight * departure).sum(axis=1) / weight.sum(axis=1)
    return mean
