"""Swapped components, wrong units and wrong compounds: reread the table, and fit it crudely.

A reading is judged by how well it fits, by how usual its k12 is, and by its pure ends. A gas's
dilute solutions fit in any unit of pressure, so there only k12 can tell. All limits are ours.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.mixture.supercritical.boundary import LIQUID, LN_P
from databank.mixture.supercritical.cases import Batch, Case, Measured, usual_errors
from databank.mixture.supercritical.fitting import BOUNDARY, TIE_LINE, Fitted, fit
from databank.mixture.supercritical.mixing_rules import K_L
from databank.mixture.supercritical.peng_robinson import pure_constants, saturation_pressure
from databank.mixture.supercritical.set_fits import fit_k12, priors_of
from databank.numerics.arrays import Floats
from databank.pure.molecule.chemical_class import class_of
from databank.quantities.constants import ICE_POINT
from databank.quantities.units import unit
from databank.records import Cause, Finding
from databank.settings.supercritical import SupercriticalSettings

UNITS = ("Pa", "mbar", "kPa", "MPa", "bar", "mmHg", "psia")
DISTINCT, DISTINCT_FOR_DEW = 0.2, 3.0  # in ln P: dew points say little of k12
USUAL_HIGHEST_P, HIGHEST_P = 3e7, 1e9
# The usual k12, and how far that leaves ln(Henry's constant) in doubt.
USUAL, HYDROXYL, AQUEOUS = (0.06, 0.3), (0.07, 0.45), (-0.05, 2.5)
FLUORINATED, FLUORINATED_POLAR = (0.15, 0.7), (0.03, 0.9)
IMPOSSIBLE = 8.0  # times that doubt
USUAL_MISFIT = 4.5  # of a sound set under so few constants, in the usual errors
FULL_SET = 5  # more points add no evidence, as the model's misfit is common to them
USUAL_L12 = 0.04
MORE_CONSTANTS = 14.0  # what the freer rules' constants cost, in −2 ln(probability)
END_DOUBT = 0.1  # in ln P


@dataclass(frozen=True)
class Rereading:
    case: Case
    cause: Cause
    message: str


def gross_faults(
    cases: Sequence[Case], batch: Batch, fits: Sequence[Fitted], settings: SupercriticalSettings
) -> dict[int, Finding]:
    """`fits` are of the tables as they stand, in the order of `RULES`."""
    alone, with_l12, *freer = fits
    oddness = _oddness(cases, batch, alone)
    misfits = [_misfit(batch, alone), _misfit_with_l12(batch, with_l12)]
    misfits += [_misfit(batch, each) + MORE_CONSTANTS for each in freer]
    as_read = np.min(misfits, axis=0) + _improbability(cases, batch, oddness)
    found = {
        case.set_id: _wrong_compound(case, k12)
        for case, k12, odd in zip(cases, alone.parameters[0, 0], oddness, strict=True)
        if odd > IMPOSSIBLE and not case.points.is_dew.all()
    }
    needed = np.minimum(as_read - settings.gross_gain, as_read * settings.gross_share)
    suspects = [
        (index, rereading)
        for index in np.flatnonzero(needed > 0).tolist()
        for rereading in _rereadings(cases[index], settings)
    ]
    if suspects:
        limits = needed[[index for index, _ in suspects]]
        surprise = _surprise([each.case for _, each in suspects], limits)
        for position in np.argsort(-surprise, kind="stable"):
            if surprise[position] < limits[position]:
                each = suspects[position][1]
                found[each.case.set_id] = Finding(each.case.set_id, None, each.cause, each.message)
    return found


def _surprise(cases: Sequence[Case], limits: Floats) -> Floats:
    """l12 is fitted too, but only for the readings that it could bring within their limits."""
    batch, varies = Batch.of_cases(cases), np.array([case.varies_in_t for case in cases])
    alone = fit_k12(batch, varies, rough=True)
    misfit = _misfit(batch, alone)
    improbability = _improbability(cases, batch, _oddness(cases, batch, alone))
    if (hopeful := np.flatnonzero(improbability + misfit / 3 < limits)).size:
        part, rows = batch.take(hopeful)
        start, priors = alone.parameters[..., hopeful], priors_of(K_L, varies[hopeful])
        fitted = fit(K_L, part, start, priors, state=alone.residuals.state[:, rows], steps=4)
        misfit[hopeful] = np.minimum(misfit[hopeful], _misfit_with_l12(part, fitted))
    return misfit + improbability


def _wrong_compound(case: Case, k12: float) -> Finding:
    gas, solvent = (each.name for each in case.compounds)
    message = (
        f"the table needs k12 = {k12:.2f}, far from any usual value for {gas} in {solvent}: "
        "check the compounds, their critical constants, and the units"
    )
    return Finding(case.set_id, None, "wrong_compound", message)


def _misfit(batch: Batch, fitted: Fitted) -> Floats:
    """Roughly −2 ln(probability), and near zero for a sound set."""
    misfits = np.log1p((fitted.residuals.values / USUAL_MISFIT) ** 2)
    mean = batch.layout.mean(misfits[BOUNDARY] + misfits[TIE_LINE] / 2)
    return np.minimum(batch.layout.counts - 1, FULL_SET) * mean


def _misfit_with_l12(batch: Batch, fitted: Fitted) -> Floats:
    return _misfit(batch, fitted) + 1 + _student(fitted.parameters[0, 1] / USUAL_L12)


def _student(z: Floats) -> Floats:
    """−2 ln(probability), with seven degrees of freedom."""
    return 8 * np.log1p(z**2 / 7)


def _oddness(cases: Sequence[Case], batch: Batch, fitted: Fitted) -> Floats:
    """How far k12 lies from the usual, in multiples of the doubt."""
    b, q = batch.layout.mean(batch.points.b), batch.layout.mean(batch.points.q)
    leverage = 1.1 * np.sqrt(q[0] * q[1] * b[0] / b[1])  # ∂ln(Henry's constant)/∂k12
    usual, doubt = np.array([_usual(case) for case in cases]).T
    return leverage * np.abs(fitted.parameters[0, 0] - usual) / doubt


def _usual(case: Case) -> tuple[float, float]:
    classes = {class_of(each) for each in case.compounds}
    if "water" in classes:
        return AQUEOUS
    if any("F" in (each.identity.formula or "") for each in case.compounds):
        return FLUORINATED if classes <= {"halide", "nonpolar"} else FLUORINATED_POLAR
    estimated = case.compounds[1].constants["Tc"].is_estimate
    return HYDROXYL if estimated or classes & {"methanol", "alcohol", "phenol", "acid"} else USUAL


def _improbability(cases: Sequence[Case], batch: Batch, oddness: Floats) -> Floats:
    """Of k12, of the highest pressure, and of the pure ends."""
    high = np.maximum(batch.layout.max(batch.points.state[LN_P]) - np.log(USUAL_HIGHEST_P), 0)
    return _student(oddness) + 4 * high + np.array([_of_ends(case.ends) for case in cases])


def _of_ends(ends: Measured) -> float:
    if not len(ends.t):
        return 0.0
    psat = saturation_pressure(ends.b, ends.q)
    psat = np.where(ends.state[LIQUID] > 0, psat[0], psat[1])
    # A gas has no vapor pressure, but tables do print such rows.
    departure = np.nan_to_num(np.abs(ends.state[LN_P] - np.log(psat)), nan=3 * END_DOUBT)
    return float(2 * np.log1p((departure / END_DOUBT) ** 2).mean())


def _rereadings(case: Case, settings: SupercriticalSettings) -> Iterator[Rereading]:
    """A few points of each are enough."""
    count = len(case.points.t)
    chosen = np.unique(np.linspace(0, count - 1, FULL_SET + 1).round().astype(np.int64))
    both = Measured.join([case.points.take(chosen), case.ends])
    mixed = np.arange(len(both.t)) < len(chosen)
    for table, cause, message in _other_tables(case, both):
        points = table.take(mixed)
        # Nothing boils below the solvent's vapor pressure, but for a rare azeotrope.
        lowest = np.log(saturation_pressure(points.b[1], points.q[1]) / 2)
        ln_p = points.state[LN_P]
        if 2 * (ln_p > lowest).sum() > len(ln_p) and ln_p.max() < np.log(HIGHEST_P):
            points = replace(points, sigma=usual_errors(points.state, settings))
            yield Rereading(replace(case, points=points, ends=table.take(~mixed)), cause, message)


def _other_tables(case: Case, table: Measured) -> Iterator[tuple[Measured, Cause, str]]:
    if case.points.is_dew.all() and len(case.points.t) < FULL_SET:
        return
    other, (ln_p, x, y) = case.data.components[1].name, table.state
    swaps = {f"the components appear swapped: the compositions fit {other}": (-x, -y)}
    if case.points.has_both.any():
        swaps[f"y appears to be that of {other}"] = x, -y
        swaps[f"x appears to be that of {other}"] = -x, y
        swaps["the x and y columns appear swapped"] = np.where(np.isinf(x), x, y), x
    for message, phases in swaps.items():
        yield replace(table, state=np.array([ln_p, *phases])), "swapped_components", message
    reported = case.data.conditions.p_unit or "kPa"
    for name in UNITS:
        shift = np.log(unit(name, "pressure").factor / unit(reported, "pressure").factor)
        if abs(shift) > (DISTINCT_FOR_DEW if case.points.is_dew.all() else DISTINCT):
            scaled = replace(table, state=np.array([ln_p + shift, x, y]))
            yield scaled, "wrong_unit", f"the pressures fit {name}, not {reported}"
    t = table.t - ICE_POINT
    if t.min() > (case.compounds[1].constant("Tm") or ICE_POINT) - 20:
        b, q, psat = pure_constants(case.compounds, t)
        yield (
            replace(table, t=t, b=b, q=q, psat=psat),
            "wrong_unit",
            "the temperatures fit K, not °C",
        )
