"""The tests and findings of VLE sets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.mixture.excess.enthalpy import excess_enthalpy
from databank.mixture.records import Binary, MixtureSet, TestedPoints, TestResult, VaporTrial
from databank.mixture.vle.batch import VleBatch, batches, prepare
from databank.mixture.vle.comparison import Level, compare, levels
from databank.mixture.vle.consistency.end_point import end_point_test, end_points
from databank.mixture.vle.consistency.joint import joint_tests
from databank.mixture.vle.consistency.quality import nrtl_deviations, quality
from databank.mixture.vle.diagnosis import (
    fault_findings,
    outlier_findings,
    split_finding,
    systematic_faults,
    unstable_ranges,
)
from databank.mixture.vle.fitting import Liquid
from databank.mixture.vle.gibbs_duhem import Tests, gibbs_duhem_tests
from databank.mixture.vle.gross_faults import gross_faults
from databank.mixture.vle.joint_fit import JointFit
from databank.mixture.vle.joint_model import PSAT, JointModel, epsilon_per_he
from databank.mixture.vle.sensitivity import sensitive_tests, sensitivity_finding, vapor_trials
from databank.mixture.vle.series_fit import stored_series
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
    binary_of = {data.set_id: each for each in binaries for data in each.sets if data.kind == "vle"}
    sets = [data for each in binaries for data in each.sets if data.kind == "vle"]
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
    tests, direct = gibbs_duhem_tests(batch, barker, knows_epsilon, settings)

    joint = JointFit(
        JointModel(batch, barker.state.held, per_he, limits), barker.parameters[0], knows_epsilon
    )
    faults, unstable = systematic_faults(joint), unstable_ranges(joint)
    shifts = joint.free.parameters[PSAT]
    errors = np.sqrt(np.abs(np.diagonal(joint.free.covariance, axis1=1, axis2=2).T[PSAT]))
    trials = vapor_trials(batch, settings)
    deviations = nrtl_deviations(batch, barker, settings)
    each = zip(
        batch.cases, batch.layout.slices(), tests, joint_tests(joint), levels(joint), strict=True
    )
    for i, (case, rows, found, of_joint, level) in enumerate(each):
        ends = end_points(case, shifts[:, i], errors[:, i], limits)
        found |= {**of_joint, "end_point": end_point_test(case, ends, limits)}
        found["q_vle"] = quality(found, deviations[0, i], deviations[1, i], settings)
        findings = [*split_finding(case, unstable[i]), *outlier_findings(joint, case, rows)]
        shifted, bias, tried = faults.psat[:, i], faults.bias[i], trials.get(case.set_id, [])
        if turning := sensitive_tests(tried):
            findings.append(sensitivity_finding(tried))
            found |= {name: _undecided(found[name]) for name in turning}
            if found["point"].verdict != "fail":  # else the data are at fault under any equation
                shifted, bias = 0 * shifted, 0.0
                if found["joint_fit"].verdict == "fail":
                    found["joint_fit"] = _undecided(found["joint_fit"])
        findings += fault_findings(case, shifted, bias, ends, limits.fault_psat)
        delta_y = (barker.state.y1 - batch.points.y1 + 0 * batch.points.x1)[rows]
        points = TestedPoints(
            case.set_id, case.data.points.point_no[case.points.row], delta_y, direct[rows]
        )
        yield Assessment(case.data, found, findings, points, level, tried)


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
                1 - x1 if case.data.swapped else x1,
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
    return has_fault or misfit > settings.consistency.joint_limit or end_point > SUSPECT_END_POINT
