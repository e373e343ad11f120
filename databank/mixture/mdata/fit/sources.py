"""A rated set as rows of the fit, in the binary's order of components."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.excess.curves import curve_of
from databank.mixture.excess.properties import HE, PROPERTY_OF
from databank.mixture.gamma_infinite.dilutions import dilutions_of
from databank.mixture.lle.liquids import CONSOLUTE_POINTS, liquids_of, ln_ratio
from databank.mixture.mdata.records import Measured
from databank.mixture.records import Binary, MixtureSet
from databank.numerics.arrays import Floats, Ints, PointArrays, Ragged, both
from databank.quantities.constants import ATMOSPHERE
from databank.records import LETTERS
from databank.settings import Settings
from databank.vapor.bubble_point import PureLiquids, liquid_volumes
from databank.vapor.models import build_vapor

# What a row's value is.
LN_P, LN_VOLATILITY, ENTHALPY, VOLUME, LN_GAMMA, LN_SOLUBILITY = range(6)
# The rest are ours.
PSAT_UNCERTAINTY = 0.01  # where CDATA states none
Y_RANGE = 0.002  # nearer than this to 0 or 1, y is lost in its rounding
NEAR_CONSOLUTE = 4.0  # the factor on the scatter of liquids whose gap no analytic GE can follow


@dataclass(frozen=True)
class Rows(PointArrays):
    """The fields of one kind of measurement are zero for the others."""

    role: Ints
    t: Floats
    p: Floats
    x1: Floats
    value: Floats
    scatter: Floats  # a first guess of the random error
    ln_ideal: Floats  # ln(xi fi/φi), shape (2, rows): P = Σ γi exp(ln_ideal)
    psat_offset: Floats  # ln(the set's Ps/CDATA's), shape (2, rows); NaN if CDATA has none
    psat_doubt: Floats  # CDATA's uncertainty, where the set has no Ps of its own
    gap: Floats  # ln(x1/x2) of the other liquid, roughly, less that of this one

    @classmethod
    def of(cls, role: int, t: Any, p: Any, x1: Floats, value: Floats, scatter: Any) -> Self:
        zero, zeros = np.zeros(len(x1)), np.zeros((2, len(x1)))
        roles = np.full(len(x1), role)
        return cls(roles, t + zero, p + zero, x1, value, scatter + zero, zeros, zeros, zeros, zero)


@dataclass(frozen=True, eq=False)
class Source:
    data: MixtureSet
    measured: Measured
    rows: Rows
    error: float  # the standard error of the whole set, in the unit of its values
    scale: float = 1.0  # what its deviations are relative to
    least_scale: float = 1.0  # the same, but not below the floor of a nearly ideal mixture


@dataclass(frozen=True)
class Gathered:
    """Each set's rows, or why it has none, by set_id; and the vapor model of the VLE rows."""

    sources: Mapping[int, Source | str]
    vapor_model: str | None


def gather(binary: Binary, settings: Settings) -> Gathered:
    """Sets that are described by an equation of state alone have their own correlation."""
    found: dict[int, Source | str] = {}
    vle = []
    for data in binary.sets:
        if data.is_phi_phi:
            continue
        if not (data.outcome and data.outcome.rating):
            found[data.set_id] = "not evaluated"
        elif not data.is_reduced:
            found[data.set_id] = refusal(data, settings) or "it could not be reduced"
        elif data.kind in READERS:
            found[data.set_id] = READERS[data.kind](data, settings)
        elif data.kind == "vle":
            vle.append(data)
        else:
            found[data.set_id] = "a check on the correlation, and not fitted"
    good = [data for data in vle if not refusal(data, settings)]
    models = Counter(data.match.vapor_model for data in good or vle if data.match)
    model = max(models, key=models.__getitem__, default=None)
    if model:
        found.update(_vle_sources(binary, vle, model, settings))
    return Gathered(found, model)


def refusal(data: MixtureSet, settings: Settings) -> str | None:
    """Why a rated set may not enter the fit."""
    letter, worst = _letter(data), settings.mdata.min_rating
    if letter > worst:
        return f"rated {letter}: MDATA takes {worst} or better"
    return None if data.weight > 0 else "given no weight by the evaluator"


def _letter(data: MixtureSet) -> str:
    assert data.outcome
    assert data.outcome.rating
    return data.outcome.rating


def _set_error(data: MixtureSet, by_letter: Sequence[float]) -> float:
    """The rating's expected error, unless there is none or the evaluator gave the letter."""
    assert data.outcome
    if "rating" in data.overrides or not data.outcome.expected_error:
        return by_letter[LETTERS.index(_letter(data))]
    return data.outcome.expected_error


def _scatter_factor(data: MixtureSet, settings: Settings) -> float:
    return settings.mdata.letter_factors[LETTERS.index(_letter(data))]


def _excess_source(data: MixtureSet, settings: Settings) -> Source | str:
    curve, limits = curve_of(data), settings.mdata
    if reason := curve.not_liquid(limits.max_reduced_t):
        return f"not two liquids: {reason}"
    scale = max(curve.largest, curve.quantity.floor(settings.excess))
    scatter = limits.excess_error * _scatter_factor(data, settings) * scale
    is_he = curve.quantity is HE
    rows = Rows.of(
        ENTHALPY if is_he else VOLUME, curve.t, curve.p, curve.x1, curve.measured, scatter
    )
    error = _set_error(data, limits.excess_set_errors) * scale
    return Source(data, "he" if is_he else "ve", rows, error, curve.largest or scale, scale)


def _dilution_source(data: MixtureSet, settings: Settings) -> Source | str:
    assert data.reduction
    found, scatter = dilutions_of(data), data.reduction.details["scatter"]
    x1 = np.full(len(found.t_k), float(found.solute))
    rows = Rows.of(LN_GAMMA, found.t_k, ATMOSPHERE, x1, found.ln_gamma, scatter)
    return Source(data, "gamma_infinite", rows, _set_error(data, settings.mdata.other_set_errors))


def _two_liquid_source(data: MixtureSet, settings: Settings) -> Source | str:
    assert data.reduction
    if data.variety == CONSOLUTE_POINTS:
        return "a consolute point, which no analytic GE gives: it serves the cloud curve"
    found = liquids_of(data)
    found = found.take(~(found.p_pa > settings.lle.max_p))
    if not found.x1.size:
        return "its liquids are under too high a pressure"
    own = ln_ratio(found.x1)
    # The other liquid is the correlation's own, so a guess will do.
    guess = 1.5 + np.maximum(np.where(found.rich, own, -own), 0.0)
    width = np.where(np.isnan(found.x1_other), guess, np.abs(ln_ratio(found.x1_other) - own))
    scatter = data.reduction.details["scatter"] * np.where(found.near_consolute, NEAR_CONSOLUTE, 1)
    p = np.nan_to_num(found.p_pa, nan=ATMOSPHERE)
    rows = Rows.of(LN_SOLUBILITY, found.t_k, p, found.x1, own, scatter)
    rows = replace(rows, gap=np.where(found.rich, -1, 1) * np.maximum(width, 0.3))
    return Source(data, "lle", rows, _set_error(data, settings.mdata.other_set_errors))


READERS: dict[str, Callable[[MixtureSet, Settings], Source | str]] = {
    **dict.fromkeys(PROPERTY_OF, _excess_source),
    "gamma_infinite": _dilution_source,
    "lle": _two_liquid_source,
}


@dataclass(frozen=True)
class _Boiling(PointArrays):
    """The points of VLE sets that their reductions used."""

    t: Floats
    p: Floats
    x1: Floats
    y1: Floats  # NaN unless it is measured and sound
    y1_calc: Floats
    psat: Floats

    @classmethod
    def of(cls, data: MixtureSet) -> Self:
        points, reduced, order = data.points, data.reduced, data.order
        assert reduced
        dew, causes = np.isnan(points.x1), {each.cause for each in data.findings}
        x1 = order.fraction(np.where(dew, reduced.x1_calc, points.x1))
        y1_calc = np.where(np.isnan(reduced.y1_calc), points.y1, reduced.y1_calc)
        sound = ~dew & (np.abs(points.y1 - 0.5) < 0.5 - Y_RANGE)
        sound &= not (data.y_calculated or "vapor_composition_bias" in causes)
        y1 = np.where(sound, points.y1, np.nan)
        used = reduced.used & (x1 > 0) & (x1 < 1) & np.isfinite(y1_calc)
        for each in data.findings:
            if each.cause == "outlier":
                used &= points.point_no != each.point_no
        psat = np.array([reduced.psat1_pa, reduced.psat2_pa])[order.pair]
        found = cls(points.t_k, points.p_pa, x1, order.fraction(y1), order.fraction(y1_calc), psat)
        rows = np.flatnonzero(used)
        return found.take(rows[np.argsort(x1[rows], kind="stable")])

    def ln_ideal(self, binary: Binary, model: str) -> Floats:
        """φ is held at the vapor of the set's own fit, which the joint fit hardly moves."""
        try:
            vapor = build_vapor(model, binary.compounds, binary.overrides, self.t)
        except NotEvaluable:
            return np.full(self.psat.shape, np.nan)
        with np.errstate(all="ignore"):
            volumes = np.nan_to_num(liquid_volumes(binary.compounds, self.t, smooth=False))
            fugacity = PureLiquids(vapor, self.psat, vapor.poynting * volumes).fugacity(self.p)
            return np.log(both(self.x1) * fugacity) - vapor.ln_phi(self.p, self.y1_calc)


def _vle_sources(
    binary: Binary, sets: Sequence[MixtureSet], model: str, settings: Settings
) -> Iterator[tuple[int, Source | str]]:
    """With the vapor model that answers will use, unless that has no root at a set's points."""
    parts, limits = [_Boiling.of(data) for data in sets], settings.mdata
    points = _Boiling.join(parts)
    t, p, x1, y1 = points.t, points.p, points.x1, points.y1
    if not t.size:
        yield from ((data.set_id, "its own fit gives no vapor composition") for data in sets)
        return
    ln_ideal = points.ln_ideal(binary, model)
    cdata = [each.estimate("psat", t) for each in binary.compounds]
    psat = np.array([each.values for each in cdata])
    offset = np.log(points.psat / np.where(psat > 0, psat, np.nan))
    doubt = np.nan_to_num([each.uncertainty for each in cdata], nan=PSAT_UNCERTAINTY)
    doubt *= np.abs(offset) < 1e-9

    # d ln P/dx1 is about (y1 − x1)/x1x2: steep where the volatile component is dilute.
    of_x = limits.x_error / (x1 * (1 - x1))
    of_p = np.hypot(limits.p_error, of_x * (points.y1_calc - x1))
    # An analysis is closer near the pure ends: its error goes about as √(4y1y2).
    of_y = 2 * np.hypot(limits.y_error / np.sqrt(y1 * (1 - y1)), of_x * np.sqrt(x1 * (1 - x1)))
    pressures = Rows(
        np.full(len(t), LN_P), t, p, x1, np.log(p), of_p, ln_ideal, offset, doubt, np.zeros(len(t))
    )
    vapors = replace(pressures, role=pressures.role + 1, value=ln_ratio(y1), scatter=of_y)
    rows = Rows.join([pressures, vapors])

    slices = Ragged.of([len(each.t) for each in parts]).slices()
    for data, part, at in zip(sets, parts, slices, strict=True):
        assert data.match
        if np.isnan(ln_ideal[:, at]).any() and data.match.vapor_model != model:
            own = part.ln_ideal(binary, data.match.vapor_model)
            rows.ln_ideal[:, at] = rows.ln_ideal[:, len(t) :][:, at] = own
        sound = at.start + np.flatnonzero(np.isfinite(rows.ln_ideal[:, at].sum(axis=0)))
        if not sound.size:
            yield data.set_id, "its own fit gives no vapor composition"
            continue
        taken = rows.take(np.concatenate([sound, len(t) + sound[np.isfinite(y1[sound])]]))
        taken.scatter[:] *= _scatter_factor(data, settings)
        yield data.set_id, Source(data, "vle", taken, _set_error(data, limits.vle_set_errors))
