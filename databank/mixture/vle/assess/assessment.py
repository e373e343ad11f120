"""The tests and findings of VLE sets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.mixture.excess.enthalpy import excess_enthalpy
from databank.mixture.records import (
    Binary,
    MixtureSet,
    TestedPoints,
    TestResult,
    VaporTrial,
    gamma_phi_sets,
)
from databank.mixture.vle.assess.comparison import Level, compare, levels
from databank.mixture.vle.assess.diagnosis import (
    fault_findings,
    outlier_findings,
    split_finding,
    systematic_faults,
    unstable_ranges,
)
from databank.mixture.vle.assess.gibbs_duhem import Tests, gibbs_duhem_tests
from databank.mixture.vle.assess.gross_faults import gross_faults
from databank.mixture.vle.assess.joint_fit import JointFit
from databank.mixture.vle.assess.joint_model import PSAT, JointModel, epsilon_per_he
from databank.mixture.vle.assess.sensitivity import (
    sensitive_tests,
    sensitivity_finding,
    vapor_trials,
)
from databank.mixture.vle.consistency.end_point import end_point_test, end_points
from databank.mixture.vle.consistency.joint import joint_tests
from databank.mixture.vle.consistency.quality import nrtl_deviations, quality
from databank.mixture.vle.prepare.batch import VleBatch, batches, prepare
from databank.mixture.vle.reduce.fitting import Liquid
from databank.mixture.vle.reduce.series_fit import stored_series
from databank.numerics.arrays import Flags, Floats
from databank.records import Finding
from databank.settings import Settings

SUSPECT_END_POINT = 5.0  # per cent


@dataclass(frozen=True)
class Assessment:
    data: MixtureSet
    tests: Tests
    findings: list[Finding]
    points: TestedPoints
    level: Level
    trials: Sequence[VaporTrial]


def assess_vle(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    binary_of = {data.set_id: each for each in binaries for data in each.sets}
    sets = gamma_phi_sets(binaries)
    cases = (prepare(data, settings) for data in sets if data.is_reduced)
    assessed = {
        each.data.set_id: each
        for batch in batches(cases)
        for each in _assess(batch, binary_of, settings)
    }
    suspects = [data for data in sets if _is_suspect(data, assessed.get(data.set_id), settings)]
    gross = gross_faults(suspects, settings.consistency)
    yield from gross.values()

    for each in assessed.values():
        yield from (*each.tests.values(), each.points, *each.trials)
        if each.data.set_id in gross:  # whatever else is wrong follows from it
            why = "The table must be mended first."
            yield TestResult.not_applicable(each.data.set_id, "comparison", why)
        else:
            yield from each.findings
    for binary in binaries:
        compared = (data.set_id for data in binary.sets if data.set_id not in gross)
        if found := [assessed[each].level for each in compared if each in assessed]:
            yield from compare(found, settings.consistency)


def _assess(
    batch: VleBatch, binary_of: Mapping[int, Binary], settings: Settings
) -> Iterator[Assessment]:
    limits = settings.consistency
    barker = stored_series(batch, settings.reduction)
    per_he = epsilon_per_he(batch, barker.state, barker.stability)
    he, knows_epsilon = _enthalpies(batch, barker, binary_of, settings)
    if he.any():
        batch = batch.with_points(epsilon=he * per_he)
        barker = stored_series(batch, settings.reduction)
    classical, direct = gibbs_duhem_tests(batch, barker, knows_epsilon, settings)
    delta_y = np.where(np.isnan(batch.points.x1), np.nan, barker.state.y1 - batch.points.y1)
    deviations = nrtl_deviations(batch, barker, settings)
    trials = vapor_trials(batch, settings)

    model = JointModel(batch, barker.state.held, per_he, limits)
    joint = JointFit(model, barker.parameters[0], knows_epsilon)
    of_joint, level = list(joint_tests(joint)), levels(joint)
    faults, unstable = systematic_faults(joint), unstable_ranges(joint)
    shifts = joint.free.parameters[PSAT]
    errors = np.sqrt(np.abs(np.diagonal(joint.free.covariance, axis1=1, axis2=2).T[PSAT]))

    for i, (case, rows) in enumerate(zip(batch.cases, batch.layout.slices(), strict=True)):
        ends = end_points(case, shifts[:, i], errors[:, i], limits)
        tests = classical[i] | of_joint[i] | {"end_point": end_point_test(case, ends, limits)}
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
        findings += fault_findings(case, wrong_psat, bias, ends, limits.fault_psat)
        numbers = case.data.points.point_no[case.points.row]
        points = TestedPoints(case.set_id, numbers, delta_y[rows], direct[rows])
        yield Assessment(case.data, tests, findings, points, level[i], tried)


def _undecided(result: TestResult) -> TestResult:
    text = f"{result.explanation} The verdict turns on the vapor model."
    return replace(result, verdict="undecided", explanation=text)


def _enthalpies(
    batch: VleBatch, barker: Liquid, binary_of: Mapping[int, Binary], settings: Settings
) -> tuple[Floats, Flags]:
    """The bank's HE at each point of an isobar, else zero; and the sets whose ε is thus known."""
    he, known = np.zeros(len(batch.points.t)), ~batch.isobaric
    for i, (case, rows) in enumerate(zip(batch.cases, batch.layout.slices(), strict=True)):
        if case.isobaric:
            x1 = barker.state.held.x1[rows]
            found = excess_enthalpy(
                binary_of[case.set_id],
                case.data.order.fraction(x1),
                case.points.t,
                settings.excess,
            )
            if found is not None and np.isfinite(found).all():
                he[rows], known[i] = found, True
    return he, known


def _is_suspect(data: MixtureSet, assessed: Assessment | None, settings: Settings) -> bool:
    if assessed is None:
        return bool(data.reduction and str(data.reduction.problem).startswith("no vapor root"))
    misfit, end_point = (assessed.tests[name].statistic or 0 for name in ("joint_fit", "end_point"))
    has_fault = any(each.cause != "outlier" for each in assessed.findings)
    has_fault |= assessed.tests["scatter"].verdict == "fail"
    return has_fault or misfit > settings.consistency.joint_limit or end_point > SUSPECT_END_POINT
