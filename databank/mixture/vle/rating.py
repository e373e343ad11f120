"""The letter of a VLE set. The policy and its thresholds are this project's, not TRL's.

The expected error sets the letter. A fault that is named beyond doubt may hold it down.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from databank.mixture.rating import A, Ceiling, gross_faults, per_cent, rated_by_error
from databank.mixture.records import MixtureSet, Verdict
from databank.mixture.vle.assess.comparison import TAIL, ComparisonDetails
from databank.mixture.vle.assess.error_budget import WILD
from databank.mixture.vle.consistency.joint import JointDetails
from databank.records import LETTERS, Cause, Outcome
from databank.settings import Settings
from databank.settings.vle import RatingSettings

# What to say of the sign that gives most of the error. {} is its size.
WORDS = {
    "laboratory": "nothing in the set shows more than the least error of a laboratory",
    "untested": "the points are smooth, but no y tests them",
    "few_points": "the set is smooth, as far as {points} mixture points can show",
    "scatter": "P scatters by {} about a smooth curve",
    "curve": "the level of the GE curve turns on how it is fitted, by {} of P",
    "vapor": "P and y give GE curves that lie {} of P apart",
    "end_points": "the end points lie {} from CDATA",
    "boil_off": "this isobar has no y to test it, and its vapor is far from its liquid",
    "borrowed": "the borrowed vapor pressures are uncertain by {}",
}
GIBBS_DUHEM = ("point", "van_ness_direct", "area")


@dataclass(frozen=True)
class VleEvidence:
    data: MixtureSet
    joint: JointDetails
    policy: RatingSettings

    @property
    def fault_grade(self) -> int:
        return LETTERS.index(self.policy.fault_letter)

    def count(self, cause: Cause) -> int:
        return sum(each.cause == cause for each in self.data.findings)

    def verdict(self, test: str) -> Verdict:
        return self.data.tests[test].verdict if test in self.data.tests else "not_applicable"


def rate_vle(data: MixtureSet, settings: Settings) -> Outcome:
    fit, grades = data.tests.get("joint_fit"), settings.rating.error_grades
    if fit is None or fit.statistic is None:
        why = "no GE curve comes near the points"
        return rated_by_error(data.set_id, data.findings, [gross_faults], WILD, why, grades)
    evidence = VleEvidence(data, JointDetails.read(fit.details), settings.rating)
    error, why = _with_other_papers(evidence, *_alone(evidence.joint))
    error = min(error, WILD)
    if any(gross_faults(data.findings)):  # whatever else is wrong follows from it
        why = "the table must be mended first"
        return rated_by_error(data.set_id, data.findings, [gross_faults], error, why, grades)
    return rated_by_error(data.set_id, evidence, RULES, error, why, grades)


def _alone(joint: JointDetails) -> tuple[float, str]:
    """The expected error by the set's own signs, and words for the largest."""
    largest = max(joint.budget, key=joint.budget.__getitem__)
    why = WORDS[largest].format(per_cent(getattr(joint.signs, largest)), points=joint.points)
    return math.hypot(*joint.budget.values()), why


def _with_other_papers(evidence: VleEvidence, error: float, why: str) -> tuple[float, str]:
    """The set and the consensus share their offset, and the less certain takes more of it."""
    verdict = evidence.verdict("comparison")
    if verdict == "not_applicable":
        return error, why
    others = ComparisonDetails(**evidence.data.tests["comparison"].details)
    # A large offset lies in the tail of one of the two errors, and tails fall as a power.
    power = 2 if verdict == "pass" else TAIL
    share = 1.0 if verdict == "fail" else 1 / (1 + (others.uncertainty / error) ** power)
    updated = math.hypot(share * others.offset, share**0.5 * others.uncertainty)
    if verdict == "undecided":  # it may all be the other paper's error
        updated = min(updated, evidence.policy.error_grades[min(evidence.fault_grade, 3)])
    if updated > error:
        return updated, f"GE lies {per_cent(abs(others.offset))} of P from other papers'"
    if verdict == "pass" and others.independent:
        updated = max(updated, evidence.joint.budget["laboratory"])
        return updated, f"other laboratories confirm it (alone, {per_cent(error)}: {why})"
    return error, why


def _named_faults(evidence: VleEvidence) -> Iterator[Ceiling]:
    if evidence.count("disagrees_with_others"):
        yield Ceiling(evidence.fault_grade, "GE disagrees with other papers")
    if evidence.count("vapor_composition_bias"):
        yield Ceiling(evidence.fault_grade, "y is biased")
    if evidence.count("psat_mismatch") and evidence.joint.psat_fault:
        off = per_cent(evidence.joint.psat_fault)
        yield Ceiling(evidence.fault_grade, f"a vapor pressure is {off} from where the points lead")


def _failed_tests(evidence: VleEvidence) -> Iterator[Ceiling]:
    if all(evidence.verdict(test) in ("fail", "undecided") for test in GIBBS_DUHEM):
        yield Ceiling(evidence.fault_grade, "it passes none of the point, direct and area tests")
    if evidence.verdict("gibbs_helmholtz") == "fail":
        words = "the change of GE with T disagrees with the measured HE"
        yield Ceiling(evidence.fault_grade, words)


def _outliers(evidence: VleEvidence) -> Iterator[Ceiling]:
    if n := evidence.count("outlier"):
        grade = LETTERS.index(evidence.policy.outlier_letter)
        yield Ceiling(grade, f"{n} outlying point{'s' * (n > 1)}")


def _remarks(evidence: VleEvidence) -> Iterator[Ceiling]:
    if evidence.joint.signs.untested:
        why = "y was calculated" if evidence.data.y_calculated else "y is missing or tells nothing"
        yield Ceiling(A, f"untestable by Gibbs-Duhem, as {why}")
    if evidence.count("vapor_model_sensitive"):
        yield Ceiling(A, "part of the error may be the vapor model's")
    if evidence.count("phase_split"):
        yield Ceiling(A, "the liquid splits")
    if evidence.count("understated_uncertainty"):
        yield Ceiling(A, "it scatters more than its stated uncertainties allow")


RULES = (_named_faults, _failed_tests, _outliers, _remarks)
