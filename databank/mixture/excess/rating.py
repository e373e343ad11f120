"""The letter of an HE or VE set. The thresholds are this project's, not TRL's.

The scatter gives the letter; each other piece of evidence sets a best letter, or costs one.
"""

from bisect import bisect_left
from collections.abc import Iterator

from databank.mixture.records import MixtureSet
from databank.records import LETTERS, Outcome
from databank.settings import Settings
from databank.settings.excess import ExcessRatingSettings

# A test and its verdict: the best letter that it leaves, and the words for it.
VERDICTS = {
    ("comparison", "pass"): ("A", "agrees with other papers"),
    ("comparison", "undecided"): ("C", "disagrees with another paper, and neither is confirmed"),
    ("comparison", "fail"): ("D", "disagrees with other papers that agree"),
    ("gibbs_helmholtz", "pass"): ("A", "agrees with VLE by Gibbs-Helmholtz"),
    ("gibbs_helmholtz", "undecided"): ("C", "is at odds with VLE by Gibbs-Helmholtz"),
    ("gibbs_helmholtz", "fail"): ("D", "fails the Gibbs-Helmholtz test"),
    ("closure", "fail"): ("E", "VE does not vanish at a pure end"),
    ("end_point", "undecided"): ("C", "a pure density is far from CDATA's"),
}
FAULTS = {
    "wrong_unit": "the unit seems wrong",
    "swapped_components": "the components seem swapped",
}


def rate_excess(data: MixtureSet, settings: Settings) -> Outcome:
    policy, scatter = settings.excess_rating, data.tests["scatter"]
    assert scatter.statistic is not None
    grade = bisect_left(policy.scatter_grades, scatter.statistic)
    reasons = [f"scatter of {100 * scatter.statistic:.2g} % ({LETTERS[grade]})"]
    if outliers := sum(each.cause == "outlier" for each in data.findings):
        costly = outliers > policy.outlier_share * (outliers + scatter.details["points"])
        grade = min(grade + costly, len(LETTERS) - 1)
        reasons.append(
            f"{outliers} outlier{'s' * (outliers > 1)} left out{' (one letter down)' * costly}"
        )
    for best, words in _evidence(data, policy):
        grade = max(grade, LETTERS.index(best))
        reasons.append(words if best == "A" else f"{words} (at best {best})")
    return Outcome(data.set_id, "rated", LETTERS[grade], "; ".join(reasons))


def _evidence(data: MixtureSet, policy: ExcessRatingSettings) -> Iterator[tuple[str, str]]:
    assert data.reduction
    curve, details = data.tests["scatter"].details, data.reduction.details
    if grade := sum(curve["points"] < fewest for fewest in policy.point_grades):
        yield LETTERS[grade], f"only {curve['points']} mixture points"
    if grade := bisect_left(policy.gap_grades, round(curve["widest_gap"], 9)):
        yield LETTERS[grade], f"no point over {curve['widest_gap']:.2f} of x1"
    if not all(own := details.get("own_densities", ())):
        names = [each.name for each, its in zip(data.components, own, strict=True) if not its]
        doubtful = details["borrowed_uncertainty"] > policy.borrowed_density_limit * curve["scale"]
        yield "D" if doubtful else "C", f"CDATA's density of {' and '.join(names)}, not the paper's"
    for (test, verdict), evidence in VERDICTS.items():
        if test in data.tests and data.tests[test].verdict == verdict:
            yield evidence
    if data.tests["comparison"].verdict == "not_applicable":
        yield "A", "not compared with another paper"
    for cause in sorted({each.cause for each in data.findings if each.point_no is None}):
        if cause in FAULTS:
            yield "E", FAULTS[cause]
