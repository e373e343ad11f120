"""The letter of an LLE, γ∞ or azeotrope set. The rules are ours.

The expected error gives the letter. Each other rule names the best letter that it allows.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.rating import JUST_OVER, A, B, C, Ceiling, D, Rule, gross_faults, rated
from databank.mixture.records import MixtureSet, Verdict
from databank.mixture.trend.assessment import (
    AGAINST_HE,
    AGAINST_VLE,
    COMPARISON,
    SMOOTHNESS,
    branch_errors,
)
from databank.records import Outcome
from databank.settings.other_equilibria import TrendSettings

# A test and its verdict: the best letter that it leaves, and the words for it.
VERDICTS: dict[tuple[str, Verdict], Ceiling] = {
    (COMPARISON, "fail"): Ceiling(D, "disagrees with other papers that agree"),
    (COMPARISON, "undecided"): Ceiling(C, "disagrees with another paper, and neither is confirmed"),
    (COMPARISON, "pass"): Ceiling(A, "agrees with other papers"),
    (COMPARISON, "not_applicable"): Ceiling(A, "not compared with another paper"),
    (SMOOTHNESS, "fail"): Ceiling(C, "not smooth in T"),
    (SMOOTHNESS, "pass"): Ceiling(A, "smooth in T"),
    (AGAINST_VLE, "fail"): Ceiling(D, "contradicts the VLE or γ∞ of several papers"),
    (AGAINST_VLE, "undecided"): Ceiling(C, "at odds with the binary's VLE or γ∞"),
    (AGAINST_VLE, "pass"): Ceiling(A, "agrees with the binary's VLE or γ∞"),
    (AGAINST_HE, "undecided"): Ceiling(B, "its course in T is at odds with the binary's HE"),
    (AGAINST_HE, "pass"): Ceiling(A, "its course in T agrees with the binary's HE"),
}


@dataclass(frozen=True)
class Evidence:
    data: MixtureSet
    single: str  # what one point of this kind is called

    def verdict(self, test: str) -> Verdict:
        return self.data.tests[test].verdict if test in self.data.tests else "not_applicable"

    def confirmed_by(self, test: str) -> bool:
        """Whether it agrees with a paper that has none of its authors."""
        return self.verdict(test) == "pass" and self.data.tests[test].details["independent"]


def rate_trend(
    data: MixtureSet,
    limits: TrendSettings,
    *,
    measure: str,
    single: str,
    more_rules: Sequence[Rule[Evidence]] = (),
) -> Outcome:
    """`measure` is what the error is in."""
    evidence = Evidence(data, single)
    # The error was calibrated on sets with no named fault, and says nothing of one that has.
    if any(_faults(evidence)):
        return rated(data.set_id, evidence, (_faults, _tests, *more_rules))
    rules = (_untested, _tests, *more_rules, _outliers)
    held = max(each.grade for rule in rules for each in rule(evidence))
    error = float(np.nanmax(branch_errors(data)))
    earned = bisect_left(limits.error_grades, error)
    error = max(error, least_error(held, limits))
    own = Ceiling(earned, f"expected error of {error:.2g} in {measure}")
    return rated(data.set_id, evidence, (_untested, lambda _: [own], *rules[1:]), error)


def least_error(grade: int, limits: TrendSettings) -> float:
    """A set that is held down to a letter takes this, so that a letter means one range of error."""
    return JUST_OVER * (0.0, *limits.error_grades)[grade]


def _faults(evidence: Evidence) -> Iterator[Ceiling]:
    return gross_faults(evidence.data.findings)


def _untested(evidence: Evidence) -> Iterator[Ceiling]:
    tests = (SMOOTHNESS, COMPARISON, AGAINST_VLE)
    if all(evidence.verdict(test) == "not_applicable" for test in tests):
        assert evidence.data.reduced
        count = evidence.data.reduced.used.sum()
        what = f"a single {evidence.single}" if count == 1 else f"{count} {evidence.single}s alone"
        yield Ceiling(C, f"{what} cannot be tested")


def _tests(evidence: Evidence) -> Iterator[Ceiling]:
    for (test, verdict), ceiling in VERDICTS.items():
        if test in evidence.data.tests and evidence.verdict(test) == verdict:
            # A like measurement outweighs what is inferred from another kind of data.
            waived = test in (AGAINST_VLE, AGAINST_HE) and evidence.confirmed_by(COMPARISON)
            yield Ceiling(A, ceiling.reason) if waived else ceiling


def _outliers(evidence: Evidence) -> Iterator[Ceiling]:
    points = {each.point_no for each in evidence.data.findings if each.cause == "outlier"}
    if count := len(points):
        yield Ceiling(B, f"{count} outlier{'s' * (count > 1)} left out")
