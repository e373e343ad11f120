"""Swapped components and wrong units: reread the table each way, and fit k12 alone.

A reading is judged by how well it fits, by how usual its k12 is, and by its pure ends. A gas's
dilute solutions fit in any unit of pressure, so there only k12 can tell. All limits are ours.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.supercritical.cases import Batch, Case, prepare
from databank.mixture.supercritical.fitting import BOUNDARY, TIE_LINE, Fitted
from databank.mixture.supercritical.peng_robinson import saturation_pressure
from databank.mixture.supercritical.set_fits import fit_k12
from databank.numerics.arrays import Floats
from databank.pure.molecule.chemical_class import class_of
from databank.quantities.constants import ICE_POINT
from databank.quantities.units import unit
from databank.records import Cause, Finding, Points
from databank.settings.supercritical import SupercriticalSettings

UNITS = ("Pa", "mbar", "kPa", "MPa", "bar", "mmHg", "psia")
DISTINCT = 0.2  # in ln P
HIGHEST_P = 1e9
# What k12 usually is, and how far that leaves ln(Henry's constant) in doubt.
USUAL_K12, USUAL_DOUBT = 0.06, 0.35
AQUEOUS_K12, AQUEOUS_DOUBT = 0.0, 1.5
USUAL_MISFIT = 3.0  # of a sound set under k12 alone, in the usual errors
FULL_SET = 5  # more points add no evidence, as the model's misfit is common to them
END_DOUBT = 0.1  # in ln P


@dataclass(frozen=True)
class Rereading:
    case: Case
    cause: Cause
    message: str


def gross_faults(
    cases: Sequence[Case], batch: Batch, fitted: Fitted, settings: SupercriticalSettings
) -> dict[int, Finding]:
    """`fitted` is k12 alone, on the tables as they stand."""
    as_read = _surprise(cases, batch, fitted)
    suspects = [
        (index, rereading)
        for index in np.flatnonzero(as_read > settings.gross_gain)
        for rereading in _rereadings(cases[index], settings)
    ]
    if not suspects:
        return {}
    reread = [each.case for _, each in suspects]
    others = Batch.of_cases(reread)
    fits = fit_k12(others, [case.varies_in_t for case in reread], steps=3)
    surprise, found = _surprise(reread, others, fits), {}
    for position in np.argsort(-surprise, kind="stable"):
        index, each = suspects[position]
        if surprise[position] < min(as_read[index] - settings.gross_gain, settings.gross_limit):
            found[each.case.set_id] = Finding(each.case.set_id, None, each.cause, each.message)
    return found


def _surprise(cases: Sequence[Case], batch: Batch, fitted: Fitted) -> Floats:
    """Roughly −2 ln(probability), and near zero for a sound set."""
    layout, points = batch.layout, batch.points
    misfits = np.log1p((fitted.residuals.values / USUAL_MISFIT) ** 2)
    misfit = layout.mean(misfits[BOUNDARY] + misfits[TIE_LINE] / 2)
    b, q = layout.mean(points.b), layout.mean(points.q)
    leverage = 1.1 * np.sqrt(q[0] * q[1] * b[0] / b[1])  # ∂ln(Henry's constant)/∂k12
    aqueous = np.array([class_of(case.compounds[1]) == "water" for case in cases])
    departure = leverage * (fitted.parameters[0, 0] - np.where(aqueous, AQUEOUS_K12, USUAL_K12))
    unusual = 8 * np.log1p((departure / np.where(aqueous, AQUEOUS_DOUBT, USUAL_DOUBT)) ** 2 / 7)
    ends = np.array([_end_surprise(case) for case in cases])
    return np.minimum(layout.counts - 1, FULL_SET) * misfit + unusual + ends


def _end_surprise(case: Case) -> float:
    if not len((ends := case.ends).t):
        return 0.0
    solvent = ends.state[1] < 0
    psat = saturation_pressure(*(np.where(solvent, each[1], each[0]) for each in (ends.b, ends.q)))
    # A pure gas has no vapor pressure, but tables do print such rows.
    departure = np.nan_to_num(np.abs(ends.state[0] - np.log(psat)), nan=3 * END_DOUBT)
    return float(2 * np.log1p((departure / END_DOUBT) ** 2).mean())


def _rereadings(case: Case, settings: SupercriticalSettings) -> Iterator[Rereading]:
    for points, cause, message in _other_tables(case):
        try:
            other = prepare(replace(case.data, points=points), settings)
        except NotEvaluable:
            continue
        # Nothing boils below the solvent's vapor pressure, but for a rare azeotrope.
        measured = other.points
        least = np.nan_to_num(np.log(saturation_pressure(measured.b[1], measured.q[1]) / 2))
        if np.median(measured.state[0] - least) > 0 and measured.state[0].max() < np.log(HIGHEST_P):
            yield Rereading(other, cause, message)


def _other_tables(case: Case) -> Iterator[tuple[Points, Cause, str]]:
    points, other = case.data.points, case.data.components[1].name
    x1, y1 = points.x1, points.y1
    swap: Cause = "swapped_components"
    message = f"the components appear swapped: the compositions fit {other}"
    yield replace(points, x1=1 - x1, y1=1 - y1), swap, message
    if case.points.has_both.any():
        yield replace(points, y1=1 - y1), swap, f"y appears to be that of {other}"
        yield replace(points, x1=1 - x1), swap, f"x appears to be that of {other}"
        yield replace(points, x1=y1, y1=x1), swap, "the x and y columns appear swapped"
    reported = case.data.conditions.p_unit or "kPa"
    for name in UNITS:
        factor = unit(name, "pressure").factor / unit(reported, "pressure").factor
        if abs(np.log(factor)) > DISTINCT:
            scaled = replace(points, p_pa=points.p_pa * factor, value=points.value * factor)
            yield scaled, "wrong_unit", f"the pressures fit {name}, not {reported}"
    if case.points.t.min() > 1.5 * ICE_POINT:
        message = "the temperatures fit K, not °C"
        yield replace(points, t_k=points.t_k - ICE_POINT), "wrong_unit", message
