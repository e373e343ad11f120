"""The letter and the expected error of an HE or VE set. The policy is this project's, not TRL's.

The scatter gives the letter, and each other rule may hold it down. A narrow range of composition
does not: it limits what a set is good for, not how good it is.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

from databank.mixture.excess.details import PureDensities, ScatterDetails
from databank.mixture.excess.properties import HE, PROPERTY_OF
from databank.mixture.rating import A, C, Ceiling, D, E, gross_faults, per_cent, rated
from databank.mixture.records import MixtureSet
from databank.records import Outcome
from databank.settings import Settings
from databank.settings.excess import ExcessRatingSettings

# A test and its verdict, to the best letter that they leave.
VERDICTS = {
    ("closure", "fail"): Ceiling(E, "VE does not vanish at a pure end"),
    ("comparison", "fail"): Ceiling(D, "it disagrees with other papers that agree"),
    ("gibbs_helmholtz", "fail"): Ceiling(D, "it fails the Gibbs-Helmholtz test"),
    ("comparison", "undecided"): Ceiling(C, "it disagrees with another paper"),
    ("end_point", "undecided"): Ceiling(C, "a pure density is far from CDATA's"),
    ("comparison", "pass"): Ceiling(A, "it agrees with other papers"),
    ("comparison", "not_applicable"): Ceiling(A, "not compared with another paper"),
    ("gibbs_helmholtz", "pass"): Ceiling(A, "it agrees with VLE by Gibbs-Helmholtz"),
    ("gibbs_helmholtz", "undecided"): Ceiling(A, "it conflicts with VLE, which may be at fault"),
    ("stated_uncertainty", "fail"): Ceiling(A, "it scatters more than its uncertainties allow"),
}
# Of its distance from other papers, the part that is laid to a set.
BLAME = {"fail": 1.0, "undecided": 0.5}
WIDE_GAP = 0.35  # in x1: the reason mentions a wider one


@dataclass(frozen=True)
class ExcessEvidence:
    data: MixtureSet
    scatter: float  # over the scale
    curve: ScatterDetails
    densities: PureDensities
    policy: ExcessRatingSettings

    @classmethod
    def of(cls, data: MixtureSet, policy: ExcessRatingSettings) -> "ExcessEvidence":
        test = data.tests["scatter"]
        assert test.statistic is not None
        return cls(
            data, test.statistic, ScatterDetails(**test.details), PureDensities.of(data), policy
        )

    @property
    def borrowed(self) -> float:
        """What CDATA's densities may move VE by, over the scale."""
        return self.densities.borrowed_uncertainty / self.curve.scale

    @property
    def error_alone(self) -> float:
        """The standard error of the whole curve, over the scale, before any comparison."""
        policy, is_heat = self.policy, PROPERTY_OF[self.data.kind] is HE
        share, least = policy.he_error if is_heat else policy.ve_error
        scatter = policy.error_scatter * self.scatter
        return math.hypot(share, least / self.curve.scale, scatter, self.borrowed)


def rate_excess(data: MixtureSet, settings: Settings) -> Outcome:
    evidence = ExcessEvidence.of(data, settings.excess_rating)
    return rated(data.set_id, evidence, RULES, _expected_error(evidence))


def _expected_error(evidence: ExcessEvidence) -> float | None:
    """A table with a gross fault has none."""
    if any(each.grade == E for each in (*_gross(evidence), *_verdicts(evidence))):
        return None
    comparison = evidence.data.tests["comparison"]
    blamed = BLAME.get(comparison.verdict, 0.0) * comparison.details.get("difference", 0.0)
    return math.hypot(evidence.error_alone, blamed)


def _gross(evidence: ExcessEvidence) -> Iterator[Ceiling]:
    return gross_faults(evidence.data.findings)


def _scatter(evidence: ExcessEvidence) -> Iterator[Ceiling]:
    policy = evidence.policy
    grade = bisect_left(policy.scatter_grades, evidence.scatter)
    yield Ceiling(grade, f"scatter of {per_cent(evidence.scatter)}")
    if n := sum(each.cause == "outlier" for each in evidence.data.findings):
        costly = n > policy.outlier_share * (n + evidence.curve.points)
        yield Ceiling(grade + 1 if costly else A, f"{n} outlier{'s' * (n > 1)} left out")


def _points(evidence: ExcessEvidence) -> Iterator[Ceiling]:
    curve = evidence.curve
    if grade := sum(curve.points < fewest for fewest in evidence.policy.point_grades):
        yield Ceiling(grade, f"only {curve.points} mixture points")
    if curve.widest_gap > WIDE_GAP:
        yield Ceiling(A, f"it says nothing of a stretch of {curve.widest_gap:.2f} in x1")


def _borrowed_densities(evidence: ExcessEvidence) -> Iterator[Ceiling]:
    pairs = zip(evidence.data.components, evidence.densities.own_densities, strict=True)
    if names := [each.name for each, is_own in pairs if not is_own]:
        grade = D if evidence.borrowed > evidence.policy.borrowed_density_limit else C
        yield Ceiling(grade, f"CDATA's density of {' and '.join(names)}, not the paper's")


def _verdicts(evidence: ExcessEvidence) -> Iterator[Ceiling]:
    found = {(name, each.verdict) for name, each in evidence.data.tests.items()}
    return (ceiling for key, ceiling in VERDICTS.items() if key in found)


RULES = (_gross, _scatter, _points, _borrowed_densities, _verdicts)
