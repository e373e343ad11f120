"""The φ-φ reduction: each set's fits, its calculated points, and what is wrong with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import Fit, MixtureSet, ReducedPoints, Reduction
from databank.mixture.supercritical.boundary import LIQUID, LN_P, VAPOR, fraction, sparingness
from databank.mixture.supercritical.cases import Batch, Case, prepared
from databank.mixture.supercritical.deviations import SPLIT_LIMIT, calculated, sensitivity
from databank.mixture.supercritical.fitting import (
    BOUNDARY,
    SPLIT,
    TIE_LINE,
    Fitted,
    Residuals,
    powers,
)
from databank.mixture.supercritical.gross_faults import gross_faults
from databank.mixture.supercritical.henry import henry_offsets
from databank.mixture.supercritical.peng_robinson import saturation_pressure
from databank.mixture.supercritical.set_fits import best_rules, fit_rules, named, priors_of
from databank.mixture.supercritical.smoothness import Smoothness, smoothness
from databank.numerics.arrays import Flags, Floats
from databank.numerics.least_squares import covariance
from databank.records import Finding, Note
from databank.settings import Settings
from databank.settings.supercritical import SupercriticalSettings

Result = Reduction | ReducedPoints | Fit | Note | Finding
OBJECTIVE = "distance"
# Ours: a model's misfit changes over this much of logit x, of ln P, and of T in K.
MISFIT_LENGTHS = np.array([[1.3], [1.1], [45.0]])


@dataclass(frozen=True)
class Described:
    """One set under its best rule."""

    case: Case
    residuals: Residuals
    slopes: Floats  # of the residuals, for one prior σ of each parameter
    state: Floats
    is_nearest: Flags


def reduce_phi_phi(sets: Sequence[MixtureSet], settings: Settings) -> Iterator[Result]:
    cases, limits = [], settings.supercritical
    for data in sets:
        try:
            cases.append(prepared(data, limits))
        except NotEvaluable as reason:
            yield Reduction(data.set_id, str(reason))
    if not cases:
        return
    batch = Batch.of_cases(cases)
    fits = fit_rules(cases, batch)
    faults = gross_faults(cases, batch, fits, limits)
    results = [calculated(batch, each) for each in fits]
    errors = [_standard_errors(batch, each) for each in fits]
    offsets, offset_errors = henry_offsets(batch, results[0].state)
    best = best_rules(batch, fits)
    for index, (case, rows) in enumerate(zip(cases, batch.layout.slices(), strict=True)):
        chosen, fault = fits[best[index]], faults.get(case.set_id)
        residuals = chosen.residuals.take(rows)
        if not fault and 2 * residuals.lost.sum() > len(residuals.lost):
            yield Reduction(case.set_id, _why_unreached(case))
            continue
        priors = priors_of(chosen.rule, [case.varies_in_t])
        slopes = (priors * powers(batch.coldness[rows], len(priors))[:, None])[:, :, None]
        slopes = (slopes * residuals.slopes).reshape(-1, *residuals.values.shape)
        found = results[best[index]]
        described = Described(case, residuals, slopes, found.state[:, rows], found.is_nearest[rows])
        statistics = {
            fitted.rule.name: {name: float(each[index]) for name, each in own.statistics.items()}
            for fitted, own in zip(fits, results, strict=True)
        }
        noise, outliers = _scatter(described, limits)
        details = {"rule": chosen.rule.name, "rules": statistics, **noise, **_extent(described)}
        details |= {"henry_offset": offsets[index], "henry_offset_error": offset_errors[index]}
        yield Reduction(case.set_id, None, details)
        yield _reduced_points(described)
        for k in sorted(range(len(fits)), key=lambda k: k != best[index]):
            yield _fit(case, index, fits[k], errors[k], statistics[fits[k].rule.name])
        yield from [fault] if fault else outliers
        yield from (Note(case.set_id, text) for text in _notes(described))


def _why_unreached(case: Case) -> str:
    solvent = case.compounds[1]
    if case.points.t.min() > (solvent.constant("Tc") or np.inf):
        return (
            f"both components are supercritical: even {solvent.name} has no liquid at this "
            "temperature; check it and its unit"
        )
    return (
        "no phase boundary: under no mixing rule does the equation of state come near most of the "
        "points; check the compounds, the units and the critical constants"
    )


def _standard_errors(batch: Batch, fitted: Fitted) -> Floats:
    spare = np.maximum(batch.layout.counts - fitted.rule.size, 1)
    squares = batch.layout.sum(fitted.residuals.values[BOUNDARY] ** 2 * ~fitted.residuals.lost)
    variance = np.diagonal(covariance(fitted.normal), axis1=1, axis2=2).T
    return np.sqrt(variance * np.maximum(squares / spare, 1)).reshape(fitted.parameters.shape)


def _fit(
    case: Case, index: int, fitted: Fitted, errors: Floats, statistics: dict[str, float]
) -> Fit:
    free = priors_of(fitted.rule, [case.varies_in_t])[..., 0] > 0
    parameters = named(fitted.rule, fitted.parameters[..., index], free)
    gas, solvent = (each.name for each in case.compounds)
    remarks = [f"In these constants, 1 is {gas} and 2 is {solvent}."]
    if lost := int(statistics["lost"]):
        remarks.append(f"Its boundary does not come near {lost} of the points.")
    if split := int(statistics["split"]):
        remarks.append(f"It would split a phase at {split} of the points.")
    return Fit(
        set_id=case.set_id,
        model=fitted.rule.name,
        objective=OBJECTIVE,
        parameters=parameters | ({"t_ref_k": case.t_ref} if case.varies_in_t else {}),
        standard_errors=named(fitted.rule, errors[..., index], free),
        rms_p_pa=_known(statistics["rms_p_pa"]),
        mean_abs_y=_known(statistics["delta_y"]),
        converged=bool(fitted.converged[index]),
        remark=" ".join(remarks),
    )


def _known(value: float) -> float | None:
    return value if np.isfinite(value) else None


def _extent(described: Described) -> dict[str, Any]:
    points = described.case.points
    scale = sensitivity(points, described.residuals.normal)
    return {
        "points": len(points.t),
        "usual_error": float(np.median(scale)),
        "sparingness": float(np.median(np.nan_to_num(sparingness(described.state), nan=1.0))),
    }


def _scatter(
    described: Described, limits: SupercriticalSettings
) -> tuple[dict[str, float], list[Finding]]:
    """The scatter of the points about a smooth curve, and those that stray from it."""
    case, residuals = described.case, described.residuals
    points, reached = case.points, ~residuals.lost
    places = np.array([points.composition, points.state[LN_P], points.t]) / MISFIT_LENGTHS
    vouched = case.data.points.kept[points.row]

    def judged(kind: int, counted: Flags, least: float) -> Smoothness:
        if not (rows := np.flatnonzero(counted)).size:
            return Smoothness(np.nan, {})
        values, slopes = residuals.values[kind, rows], described.slopes[:, kind, rows]
        found = smoothness(values, slopes, places[:, rows], limits.outlier_chance, least)
        strays = {int(rows[k]): miss for k, miss in found.outliers.items() if not vouched[rows[k]]}
        return Smoothness(found.noise, strays)

    boundary = judged(BOUNDARY, reached, limits.outlier_least)
    reached[list(boundary.outliers)] = False
    vapor = judged(TIE_LINE, reached & points.has_both, limits.outlier_least_y)
    messages = {}
    for k, miss in boundary.outliers.items():
        size = abs(miss) * sensitivity(points, residuals.normal)[k]
        suspects = "P or y" if points.is_dew[k] else "P or x"
        messages[k] = f"{suspects} lies {size:.1%} from the curve through the other points"
    for k, miss in vapor.outliers.items():
        measured = points.state[VAPOR, k]
        both = fraction(np.array([measured, measured + miss * points.sigma[VAPOR, k]]))
        given, expected = case.order.fraction(both)
        messages[k] = f"y1 is {given:.5g}, where the other points suggest {expected:.5g}"
    numbers = case.data.points.point_no[points.row].tolist()
    findings = [Finding(case.set_id, numbers[k], "outlier", messages[k]) for k in sorted(messages)]
    return {"scatter": boundary.noise, "scatter_y": vapor.noise}, findings


def _reduced_points(described: Described) -> ReducedPoints:
    """A pure end is given the equation's vapor pressure."""
    case, ends = described.case, described.case.ends
    points, pure = case.points, (ends.state[LIQUID] > 0).astype(float)
    psat = np.hstack([saturation_pressure(each.b, each.q) for each in (points, ends)])
    at_ends = psat[:, len(points.t) :]
    p = np.append(np.exp(described.state[LN_P]), np.where(pure, at_ends[0], at_ends[1]))
    x1, y1 = (
        np.where(np.isnan(p), np.nan, case.order.fraction(np.append(fraction(each), pure)))
        for each in described.state[1:]
    )
    rows, used = np.append(points.row, ends.row), np.zeros(len(case.data.points.t_k), dtype=bool)
    used[rows] = np.isfinite(p)
    psat1, psat2 = psat[case.order.pair]
    return ReducedPoints.of(
        case.data.points,
        used,
        rows,
        p_calc_pa=p,
        x1_calc=x1,
        y1_calc=y1,
        psat1_pa=psat1,
        psat2_pa=psat2,
    )


def _notes(described: Described) -> Iterator[str]:
    case, state = described.case, described.state
    points, (gas, solvent) = case.points, case.compounds
    yield from case.notes
    if np.isnan(points.psat[1]).any():
        yield (
            f"CDATA has no vapor pressure of {solvent.name} that the equation can take at all "
            "these temperatures, so its acentric factor serves or limits it (our fallback)."
        )
    for compound in case.compounds:
        if any(compound.constants[name].is_estimate for name in ("Tc", "Pc")):
            yield f"The critical constants of {compound.name} are estimates."
    numbers = case.data.points.point_no
    rows = np.append(points.row, case.ends.row)
    idle = case.data.points.usable & ~np.isin(np.arange(len(numbers)), rows)
    no_liquid = np.isnan(saturation_pressure(case.ends.b, case.ends.q))
    no_liquid = np.where(case.ends.state[LIQUID] > 0, no_liquid[0], no_liquid[1])
    above = points.t > (gas.constant("Tc") or np.inf)
    past = above & (state[VAPOR] < state[LIQUID]) & ~(points.state[VAPOR] < points.state[LIQUID])
    for which, text in (
        (np.flatnonzero(idle), "not used, for lack of T, P or a composition"),
        (case.ends.row[no_liquid], "not used, being a pure compound above its critical point"),
        (
            points.row[described.residuals.lost],
            "not used, as the fitted boundary comes nowhere near",
        ),
        (
            points.row[described.is_nearest],
            "the fitted boundary does not reach this composition, so its nearest point is given",
        ),
        (
            points.row[past],
            f"the fit has the phase that is richer in {gas.name} on the other side, as happens "
            "just past its critical point or an azeotrope",
        ),
        (
            points.row[described.residuals.values[SPLIT] < SPLIT_LIMIT],
            "a phase of the fit would split again",
        ),
    ):
        if which.size:
            listed = ", ".join(map(str, np.sort(numbers[which])))
            yield f"Point{'s' * (which.size > 1)} {listed}: {text}."
