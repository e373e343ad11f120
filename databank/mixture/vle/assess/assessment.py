"""The tests and findings of VLE sets, and the Gibbs-Helmholtz test of HE sets against them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.excess.curves import Curve, curves_of
from databank.mixture.excess.enthalpy import Enthalpy, enthalpy_near, sound_curves
from databank.mixture.excess.properties import HE
from databank.mixture.rating import GROSS
from databank.mixture.records import (
    Binary,
    MixtureSet,
    TestedPoints,
    TestResult,
    VaporTrial,
    gamma_phi_sets,
    sets_of,
)
from databank.mixture.screening import require_in_scope
from databank.mixture.vle.assess.comparison import Level, compare, levels
from databank.mixture.vle.assess.diagnosis import (
    fault_findings,
    outlier_findings,
    split_finding,
    systematic_faults,
    unstable_ranges,
)
from databank.mixture.vle.assess.error_budget import signs_of_error
from databank.mixture.vle.assess.gibbs_duhem import Tests, gibbs_duhem_tests
from databank.mixture.vle.assess.gibbs_helmholtz import gibbs_helmholtz_tests
from databank.mixture.vle.assess.gross_faults import gross_faults
from databank.mixture.vle.assess.joint_fit import JointFit, fit_jointly
from databank.mixture.vle.assess.joint_model import PSAT, JointModel, epsilon_per_he
from databank.mixture.vle.assess.sensitivity import (
    sensitive_tests,
    sensitivity_finding,
    vapor_trials,
)
from databank.mixture.vle.consistency.end_point import EndPoint, end_point_test, end_points
from databank.mixture.vle.consistency.joint import joint_tests
from databank.mixture.vle.consistency.quality import nrtl_deviations, quality
from databank.mixture.vle.consistency.stated_uncertainty import stated_uncertainty_tests
from databank.mixture.vle.prepare.batch import VleBatch, batches, prepared
from databank.mixture.vle.reduce.fitting import Liquid
from databank.mixture.vle.reduce.series_fit import stored_series
from databank.numerics.arrays import Flags, Floats
from databank.records import Finding
from databank.settings import Settings

SUSPECT_END_POINT = 5.0  # per cent
SLIGHT = ("outlier", "understated_uncertainty")  # findings that hint at no gross fault
# The sound HE curves of each set's binary, by set.
Calorimetry = Mapping[int, Sequence[Curve]]


@dataclass(frozen=True)
class Assessment:
    data: MixtureSet
    tests: Tests
    findings: list[Finding]
    points: TestedPoints
    level: Level
    trials: Sequence[VaporTrial]
    unchecked_end: bool  # the authors give a vapor pressure where CDATA has no sound one


def assess_vle(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    groups = [[data for data in gamma_phi_sets([each]) if data.is_reduced] for each in binaries]
    curves = [curves_of(binary, HE) for binary in binaries]
    heats: dict[int, Sequence[Curve]] = {}
    for sets, of_binary in zip(groups, curves, strict=True):
        sound = sound_curves(of_binary, settings.excess) if sets else []
        heats |= {data.set_id: sound for data in sets}
    assessed = {
        each.data.set_id: each
        for batch in batches(prepared(data, settings) for sets in groups for data in sets)
        for each in _assess_apart(batch, heats, settings)
    }
    suspects = [
        data
        for data in sets_of(binaries, "vle")
        if _is_suspect(data, assessed.get(data.set_id), settings)
    ]
    gross = gross_faults(suspects, settings.consistency)
    yield from gross.values()

    for sets, of_binary in zip(groups, curves, strict=True):
        found = []
        for data in sets:
            if each := assessed.get(data.set_id):
                yield from (*each.tests.values(), each.points, *each.trials)
            if each and data.set_id not in gross:
                yield from each.findings
                found.append(each.level)
            else:  # whatever else is wrong follows from the gross fault
                why = "The table must be mended first."
                for test in ("comparison", "gibbs_helmholtz"):
                    yield TestResult.not_applicable(data.set_id, test, why)
        enthalpy = _measured_he(found, heats, settings)
        yield from compare(found, enthalpy, settings)
        yield from gibbs_helmholtz_tests(found, of_binary, enthalpy, settings.excess)


def _measured_he(sets: Sequence[Level], heats: Calorimetry, settings: Settings) -> Enthalpy | None:
    """A binary's measured HE, as a line in T about the temperature of its VLE."""
    if not sets or not (curves := heats[sets[0].data.set_id]):
        return None
    middle = float(np.mean([np.nanmean(each.data.points.t_k) for each in sets]))
    return enthalpy_near(curves, middle, settings.excess)


def _assess_apart(batch: VleBatch, heats: Calorimetry, settings: Settings) -> list[Assessment]:
    """A set so wild that the algebra breaks down is left out, and costs the others nothing."""
    try:
        with np.errstate(all="ignore"):
            return list(_assess(batch, heats, settings))
    except np.linalg.LinAlgError:
        if not (half := len(batch.cases) // 2):
            return []
    parts = map(VleBatch.of, (batch.cases[:half], batch.cases[half:]))
    return [each for part in parts for each in _assess_apart(part, heats, settings)]


def _assess(batch: VleBatch, heats: Calorimetry, settings: Settings) -> Iterator[Assessment]:
    limits = settings.consistency
    barker = stored_series(batch, settings.reduction)
    per_he = epsilon_per_he(batch, barker.state, barker.stability)
    he, knows_epsilon = _enthalpies(batch, barker, heats, settings)
    if he.any():
        batch = batch.with_points(epsilon=he * per_he, he=he)
        barker = stored_series(batch, settings.reduction)
    classical, direct = gibbs_duhem_tests(batch, barker, knows_epsilon, settings)
    delta_y = np.where(np.isnan(batch.points.x1), np.nan, barker.state.y1 - batch.points.y1)
    deviations = nrtl_deviations(batch, barker, settings)
    trials = vapor_trials(batch, settings)

    model = JointModel(batch, barker.state.held, per_he, knows_epsilon, limits)
    joint = fit_jointly(model, barker.parameters[0])
    faults, unstable, ends = systematic_faults(joint), unstable_ranges(joint), _end_points(joint)
    signs = signs_of_error(joint, barker, ends)
    of_joint = list(joint_tests(joint, signs, faults.psat))
    level = levels(joint, [each.error(limits) for each in signs])
    stated = list(stated_uncertainty_tests(joint))

    for i, (case, rows) in enumerate(zip(batch.cases, batch.layout.slices(), strict=True)):
        claim, understated = stated[i]
        tests = classical[i] | of_joint[i] | {claim.test: claim}
        tests["end_point"] = end_point_test(case, ends[i], limits)
        tests["q_vle"] = quality(tests, deviations[0, i], deviations[1, i], settings)
        findings = [*split_finding(case, unstable[i]), *outlier_findings(joint, case, rows)]
        wrong_psat, bias, tried = faults.psat[:, i], faults.bias[i], trials.get(case.set_id, [])
        if turning := sensitive_tests(tried):
            findings.append(sensitivity_finding(tried))
            tests |= {name: _undecided(tests[name]) for name in turning}
            if tests["point"].verdict != "fail":  # else the data are at fault under any equation
                wrong_psat, bias = np.zeros(2), 0.0
                if tests["joint_fit"].verdict == "fail":
                    tests["joint_fit"] = _undecided(tests["joint_fit"])
        findings += fault_findings(case, wrong_psat, bias, ends[i], limits.fault_psat)
        numbers = case.data.points.point_no[case.points.row]
        points = TestedPoints(case.set_id, numbers, delta_y[rows], direct[rows])
        own = sum(each.own is not None for each in case.vapor_pressures)
        unchecked = own > sum(each.measured for each in ends[i])
        yield Assessment(
            case.data, tests, findings + understated, points, level[i], tried, unchecked
        )


def _end_points(joint: JointFit) -> list[list[EndPoint]]:
    shifts = joint.free.parameters[PSAT]
    errors = np.sqrt(np.abs(np.diagonal(joint.free.covariance, axis1=1, axis2=2).T[PSAT]))
    return [
        end_points(case, shifts[:, i], errors[:, i], joint.limits)
        for i, case in enumerate(joint.model.batch.cases)
    ]


def _undecided(result: TestResult) -> TestResult:
    text = f"{result.explanation} The verdict turns on the vapor model."
    return replace(result, verdict="undecided", explanation=text)


def _enthalpies(
    batch: VleBatch, barker: Liquid, heats: Calorimetry, settings: Settings
) -> tuple[Floats, Flags]:
    """The bank's HE at each point of an isobar, else zero; and the sets whose ε is thus known."""
    he, known = np.zeros(len(batch.points.t)), ~batch.isobaric
    for i, (case, rows) in enumerate(zip(batch.cases, batch.layout.slices(), strict=True)):
        curves, t = heats[case.set_id], case.points.t
        if case.isobaric and curves and (line := enthalpy_near(curves, t.mean(), settings.excess)):
            found = line(case.data.order.fraction(barker.state.held.x1[rows]), t)
            if np.isfinite(found).all():
                he[rows], known[i] = found, True
    return he, known


def _is_suspect(data: MixtureSet, assessed: Assessment | None, settings: Settings) -> bool:
    """Whether to look for a gross fault. One may be the very reason why a set has no tests."""
    if assessed is None:
        try:
            require_in_scope(data)
        except NotEvaluable:
            return False
        return not any(each.cause in GROSS for each in data.findings)
    misfit, end_point = (assessed.tests[name].statistic for name in ("joint_fit", "end_point"))
    has_fault = any(each.cause not in SLIGHT for each in assessed.findings)
    has_fault |= assessed.tests["scatter"].verdict == "fail" or assessed.unchecked_end
    fits = misfit is not None and misfit <= settings.consistency.joint_limit
    return has_fault or not fits or (end_point or 0) > SUSPECT_END_POINT
