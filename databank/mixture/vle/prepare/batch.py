"""VLE sets made ready for the kernels: γi = yi P φi/(xi fi), Smith et al. 1982, eq. 1.

fi = Psi φi,sat exp[Vi (P − Psi)/RT] is the fugacity of the pure liquid.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.lle.known_gap import known_gap_of
from databank.mixture.records import MixtureSet
from databank.mixture.screening import require_in_scope
from databank.mixture.vle.prepare.miscibility import flat_range
from databank.mixture.vle.prepare.vapor_pressures import VaporPressure, vapor_pressure
from databank.numerics.arrays import Flags, Floats, Ints, PointArrays, Ragged, both, filled
from databank.numerics.curves import MIN_COMPOSITIONS
from databank.settings import Settings
from databank.vapor.bubble_point import PureLiquids, liquid_volumes
from databank.vapor.interface import Vapor, Vapors
from databank.vapor.models import build_vapor

LONG_SET = 1000  # points


@dataclass(frozen=True)
class VlePoints(PointArrays):
    """Mixture points, in order of composition: the pure ends serve only as vapor pressures."""

    row: Ints  # in the set's own points
    t: Floats
    p: Floats
    x1: Floats  # NaN in a set of dew points
    y1: Floats
    psat: Floats  # (2, points)
    psat_slope: Floats  # d ln Ps/dT
    volume: Floats  # Vi/RT, of the Poynting factor
    fugacity: Floats  # of the pure liquids, at the point's T and P
    coldness: Floats  # T_ref/T − 1 where T varies apart from x; else zero
    epsilon: Floats  # the Gibbs-Duhem term of an isobar; zero until HE is brought in
    he: Floats  # the measured HE behind it


@dataclass(frozen=True)
class VleCase:
    """One set under one vapor model."""

    data: MixtureSet
    points: VlePoints
    vapor: Vapor
    vapor_pressures: tuple[VaporPressure, VaporPressure]
    t_ref: float | None  # set where T varies apart from x, as along isopleths
    gap: tuple[float, float] | None  # of two liquids; the points inside it are left out
    notes: tuple[str, ...]

    @property
    def set_id(self) -> int:
        return self.data.set_id

    @property
    def dew(self) -> bool:
        return bool(np.isnan(self.points.x1[0]))

    @property
    def isobaric(self) -> bool:
        return self.data.conditions.mode == "isobaric"


@dataclass(frozen=True)
class VleBatch:
    cases: tuple[VleCase, ...]
    layout: Ragged
    points: VlePoints
    vapors: Vapors

    @classmethod
    def of(cls, cases: Sequence[VleCase]) -> Self:
        return cls(
            tuple(cases),
            Ragged.of([len(case.points.t) for case in cases]),
            VlePoints.join([case.points for case in cases]),
            Vapors.of([case.vapor for case in cases]),
        )

    def take(self, sets: Ints, keep: Flags | None = None) -> tuple["VleBatch", Ints]:
        """Some sets, with only the points to `keep`; and where those points stand here."""
        layout, rows = self.layout.take(sets)
        if keep is not None:
            layout, rows = Ragged(layout.count(keep[rows])), rows[keep[rows]]
        cases = tuple(self.cases[index] for index in sets.tolist())
        return VleBatch(cases, layout, self.points.take(rows), self.vapors.take(rows)), rows

    def with_points(self, **changes: Floats) -> "VleBatch":
        return replace(self, points=replace(self.points, **changes))  # type: ignore[arg-type]

    @cached_property
    def isobaric(self) -> Flags:
        return np.array([case.isobaric for case in self.cases])

    @cached_property
    def ln_gamma(self) -> Floats:
        """The measured ln γ, shape (2, points); NaN where x or y is missing."""
        points = self.points
        y = both(np.where((points.y1 > 0) & (points.y1 < 1), points.y1, np.nan))
        with np.errstate(all="ignore"):  # a wrong unit can leave no fugacity at all
            ideal = np.log(y * points.p / (both(points.x1) * points.fugacity))
        return ideal + self.vapors.ln_phi(points.p, filled(points.y1, 0.5))


def batches(cases: Iterable[VleCase]) -> Iterator[VleBatch]:
    """Dew points, isopleths and long sets take more work, so each kind is a batch of its own."""
    kinds: dict[tuple[bool, bool, bool], list[VleCase]] = {}
    for case in cases:
        kind = case.dew, case.t_ref is None, len(case.points.t) > LONG_SET
        kinds.setdefault(kind, []).append(case)
    return map(VleBatch.of, kinds.values())


def prepared(data: MixtureSet, settings: Settings) -> VleCase:
    """The set under its matched vapor model, prepared once for all the stages of a run."""
    if "vle" not in data.prepared:
        data.prepared["vle"] = prepare(data, settings)
    case: VleCase = data.prepared["vle"]
    return case if case.data is data else replace(case, data=data)


def prepare(data: MixtureSet, settings: Settings, vapor_model: str | None = None) -> VleCase:
    """A set under its matched vapor model or another; NotEvaluable if it cannot be reduced."""
    assert data.match
    model = vapor_model or data.match.vapor_model
    # The match may have tried this very model, and the costly part does not wait on the LLE.
    tried, case = data.prepared.get("whole vle", (None, None))
    if tried != (model, settings.reduction):
        case = _whole(data, settings, model)
        data.prepared["whole vle"] = (model, settings.reduction), case
    return _without_gap(replace(case, data=data), settings)


def _whole(data: MixtureSet, settings: Settings, vapor_model: str) -> VleCase:
    require_in_scope(data)
    rows, notes = _mixture_rows(data, settings)
    t, p = data.points.t_k[rows], data.points.p_pa[rows]
    x1, y1 = data.points.x1[rows], data.points.y1[rows]
    first, second = (vapor_pressure(data, index, t, p, settings) for index in (0, 1))
    psat, slope = np.array([first.values, second.values]), np.array([first.slope, second.slope])
    liquids = pure_liquids(data, vapor_model, t, psat, notes)
    vapor, volume, fugacity = liquids.vapor, liquids.volume, liquids.fugacity(p)
    ideal_y = x1 * fugacity[0] / (x1 * fugacity[0] + (1 - x1) * fugacity[1])
    if not np.isfinite(fugacity + vapor.ln_phi(p, np.where(np.isnan(y1), ideal_y, y1))).all():
        raise NotEvaluable(
            "no vapor root: the vapor model fails at these pressures; check their unit, or "
            "choose another model"
        )
    if (data.conditions.psat1_pa or data.conditions.psat2_pa) and not data.conditions.t_k:
        notes.append("The stated vapor pressures are not used, as the set is no isotherm.")
    varies = data.conditions.mode not in ("isothermal", "isobaric")
    t_ref = round(float(1 / np.mean(1 / t)), 2) if varies else None
    coldness = t_ref / t - 1 if t_ref else np.zeros(len(t))
    none = np.zeros(len(t))
    points = VlePoints(rows, t, p, x1, y1, psat, slope, volume, fugacity, coldness, none, none)
    said = first.note, second.note, *notes
    return VleCase(data, points, vapor, (first, second), t_ref, None, said)


def _without_gap(case: VleCase, settings: Settings) -> VleCase:
    points, limits, gap = case.points, settings.reduction, None
    x1 = points.x1
    if case.t_ref is None:
        gap = flat_range(x1, points.y1, points.p, points.psat, points.psat_slope, points.t, limits)
    outside = (x1 <= gap[0]) | (x1 >= gap[1]) if gap else np.ones(len(x1), dtype=bool)
    if (known := known_gap_of(case.data)) and (inside := known.inside[points.row]).any():
        gap, outside = gap or (x1[inside].min(), x1[inside].max()), outside & ~inside
    if not gap:
        return case
    if outside.sum() < limits.min_points:
        raise NotEvaluable("two liquids: nearly all points lie inside a miscibility gap")
    return replace(case, points=points.take(outside), vapor=case.vapor.take(outside), gap=gap)


def pure_liquids(
    data: MixtureSet, vapor_model: str | None, t: Floats, psat: Floats, notes: list[str]
) -> PureLiquids:
    assert data.match
    model = vapor_model or data.match.vapor_model
    vapor = build_vapor(model, data.components, data.binary_overrides, t)
    if not vapor.poynting:
        return PureLiquids(vapor, psat, np.zeros(psat.shape))
    volume = liquid_volumes(data.components, t, smooth=True)
    for compound, row in zip(data.components, volume, strict=True):
        if np.isnan(row).any():
            row[:] = 0
            notes.append(
                f"No liquid density of {compound.name}: its Poynting factor is taken as 1."
            )
    return PureLiquids(vapor, psat, volume)


def _mixture_rows(data: MixtureSet, settings: Settings) -> tuple[Ints, list[str]]:
    """The bubble points of a set or, if it has too few of those, its dew points."""
    points, least, notes = data.points, settings.reduction.min_points, []
    sound = points.usable & np.isfinite(points.t_k + points.p_pa)
    bubble = sound & (points.x1 > 0) & (points.x1 < 1)
    dew = sound & np.isnan(points.x1) & (points.y1 > 0) & (points.y1 < 1)
    use_dew = bubble.sum() < min(least, dew.sum())
    chosen, composition = (dew, points.y1) if use_dew else (bubble, points.x1)
    if others := (bubble if use_dew else dew).sum():
        notes.append(f"{others} {'bubble' if use_dew else 'dew'} points are left out of the fits.")

    for compound in data.components:
        tc = compound.constant("Tc") or np.inf
        below = chosen & (points.t_k < tc)
        if above := int(chosen.sum() - below.sum()):
            if below.sum() < max(least, above):
                raise NotEvaluable(
                    f"supercritical component: {compound.name} has no vapor pressure above its "
                    f"critical temperature, {tc:.1f} K"
                )
            chosen = below
            notes.append(f"{above} points lie above Tc of {compound.name}, and are left out.")

    n_compositions = len(set(composition[chosen].tolist()))
    if chosen.sum() < least or n_compositions < MIN_COMPOSITIONS:
        raise NotEvaluable(
            f"too few points: {chosen.sum()} usable mixture points at {n_compositions} "
            f"compositions, where {least} at {MIN_COMPOSITIONS} are needed"
        )
    rows = np.flatnonzero(chosen)
    keys = (points.y1[rows], points.p_pa[rows], points.t_k[rows], composition[rows])
    return rows[np.lexsort(keys)], notes
