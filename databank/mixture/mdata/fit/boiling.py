"""The rows of liquids that boil: ln P (Barker's method), and ln(y1/y2) where y is sound."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.lle.liquids import Liquids, ln_ratio
from databank.mixture.mdata.fit.sources import LN_P, Rows, Source, scatter_factor, set_error
from databank.mixture.mdata.fit.vapor_model import forced_vapor, vapor_without_vle
from databank.mixture.records import Binary, MixtureSet
from databank.numerics.arrays import Floats, PointArrays, Ragged, both
from databank.settings import Settings
from databank.vapor.bubble_point import PureLiquids, liquid_volumes
from databank.vapor.models import build_vapor

# Ours.
PSAT_UNCERTAINTY = 0.01  # where CDATA states none
Y_RANGE = 0.002  # nearer than this to 0 or 1, y is lost in its rounding
THREE_PHASE_ERROR = 0.008  # in ln P, of a whole set, with that of CDATA's vapor pressures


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


def vle_sources(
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
        taken.scatter[:] *= scatter_factor(data, settings)
        yield data.set_id, Source(data, "vle", taken, set_error(data, limits.vle_set_errors))


def three_phase_rows(binary: Binary, liquids: Liquids, settings: Settings) -> Rows:
    """ln P over each tie line. Solubilities fix only the ratios of activities; this is their level.

    Each component's activity is taken in the liquid that is rich in it, where it is best known.
    """
    found = liquids.take(liquids.rich & np.isfinite(liquids.x1_other + liquids.p_pa))
    t, p, x1, poor = found.t_k, found.p_pa, found.x1, found.x1_other
    rows = Rows.of(LN_P, t, p, x1, np.log(p), THREE_PHASE_ERROR * np.sqrt(len(t)))
    if not t.size:
        return rows
    psat = np.array([each.estimate("psat", t).values for each in binary.compounds])
    y1 = psat[0] / psat.sum(axis=0)
    model = vapor_without_vle(binary.compounds, float(t.mean()), forced_vapor(binary, settings))
    ln_ideal = _Boiling(t, p, x1, y1, y1, psat).ln_ideal(binary, model)
    ln_ideal[1] += np.log((1 - poor) / (1 - x1))
    rows = replace(rows, ln_ideal=ln_ideal, gap=ln_ratio(poor) - ln_ratio(x1))
    return rows.take(np.isfinite(ln_ideal.sum(axis=0)))
