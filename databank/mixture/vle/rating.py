"""The letter of a VLE set. The policy and its thresholds are this project's, not TRL's.

The joint fit sets the letter. Each rule below may then hold it down, and says why.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from databank.mixture.records import MixtureSet
from databank.records import LETTERS, Outcome
from databank.settings import Settings
from databank.settings.vle import RatingSettings

A, B, C, D, E = range(5)
Ceiling = tuple[int, str]  # the best letter that a rule allows, and its reason


def rate_vle(data: MixtureSet, settings: Settings) -> Outcome:
    for finding in data.findings:
        if finding.cause in ("swapped_components", "wrong_unit"):
            return Outcome(data.set_id, "rated", "E", finding.message)
    policy, misfit = settings.rating, data.tests["joint_fit"].statistic
    if misfit is None:
        return Outcome(data.set_id, "rated", "E", "no GE curve comes near the points")
    judged = (
        min(misfit, data.tests["joint_fit"].details["scatter"]) if _is_excused(data) else misfit
    )
    grade = bisect_left(policy.grades, judged)
    fitted = "P and y fit" if _is_tested(data, policy) else "P fits"
    reasons = [f"{fitted} one GE curve within {misfit:.1f} times the usual errors"]
    ceilings = [*_faults(data, grade, settings), *_weak_evidence(data, policy)]
    reasons += [reason for _, reason in sorted(ceilings, key=lambda each: -each[0])]
    worst = min(max([grade, *(ceiling for ceiling, _ in ceilings)]), E)
    return Outcome(data.set_id, "rated", LETTERS[worst], "; ".join(reasons))


def _faults(data: MixtureSet, grade: int, settings: Settings) -> Iterator[Ceiling]:
    policy, causes = settings.rating, [each.cause for each in data.findings]
    fault = LETTERS.index(policy.fault_letter)
    if n := causes.count("outlier"):
        yield LETTERS.index(policy.outlier_letter) + (n > 2), f"{n} outlying point{'s' * (n > 1)}"
    if "vapor_composition_bias" in causes:
        yield fault, "y is biased"
    departures = [abs(data.tests["end_point"].details.get(f"departure{i}", 0)) for i in (1, 2)]
    departure = _of_volatile(data, departures, policy)
    if "psat_mismatch" in causes:
        matters = departure > settings.consistency.fault_psat
        yield fault if matters else B, "a vapor pressure does not match"
    elif _failed(data, "end_point") and departure > settings.consistency.end_point_limit:
        yield B, f"an end point is {departure:.1%} from CDATA"
    if "disagrees_with_others" in causes:
        yield max(fault, grade + 1), "GE disagrees with other papers"
    if _failed(data, "gibbs_helmholtz"):
        yield grade + 1, "the change of GE with T disagrees with the measured HE"
    if "phase_split" in causes:
        yield B, "the liquid splits"
    # A long series can pass through a few points whatever they are.
    scatter = data.tests["scatter"]
    if rough := bisect_left(policy.scatter_grades, scatter.details["ratio"] or 0):
        yield B + rough, f"P scatters by {scatter.statistic:.1f} % about a smooth curve"

    if _is_excused(data):
        yield B, "the verdict turns on the vapor model, so only the scatter is judged"
    elif (delta_y := data.tests["point"].statistic) is not None:
        # An outlier, which the point test keeps, must not count twice.
        allowed = bisect_left(policy.point_grades, delta_y) - ("outlier" in causes)
        # The test rests on a short series and on exact vapor pressures: alone, it condemns no set.
        if allowed > A:
            worst = max(D if "vapor_composition_bias" in causes else C, grade + 1)
            yield min(allowed, worst), f"the point test's mean |δy| is {delta_y:.4f}"


def _weak_evidence(data: MixtureSet, policy: RatingSettings) -> Iterator[Ceiling]:
    details = data.tests["joint_fit"].details
    if not _is_tested(data, policy):
        confirmed = all(data.tests[name].verdict == "pass" for name in ("comparison", "end_point"))
        confirmed &= (data.tests["scatter"].statistic or 0) <= 100 * policy.untested_scatter
        why = "y was calculated" if data.y_calculated else "y is missing or tells nothing"
        support = ", but the end points and other papers confirm it" if confirmed else ""
        yield A if confirmed else B, f"untestable by Gibbs-Duhem, as {why}{support}"
    if short := sum(details["points"] < least for least in policy.least_points):
        yield short, f"only {details['points']:.0f} mixture points"
    if (details["span"] or 0) < policy.least_span:
        yield B, "a narrow range of composition"
    uncertainty = _of_volatile(data, details["psat_uncertainties"], policy)
    if doubt := bisect_left(policy.psat_uncertainty, uncertainty):
        yield doubt, f"a borrowed vapor pressure is uncertain by {uncertainty:.0%}"


def _of_volatile(data: MixtureSet, errors: Sequence[float], policy: RatingSettings) -> float:
    """The larger error of those vapor pressures that are large enough to matter."""
    shares = data.tests["joint_fit"].details["psat_shares"]
    return max(
        error * (share >= policy.least_psat_share)
        for error, share in zip(errors, shares, strict=True)
    )


def _is_tested(data: MixtureSet, policy: RatingSettings) -> bool:
    weight = data.tests["joint_fit"].details["y_weight"] or 0
    return data.tests["point"].verdict != "not_applicable" and weight >= policy.least_y_weight


def _is_excused(data: MixtureSet) -> bool:
    sensitive = any(each.cause == "vapor_model_sensitive" for each in data.findings)
    return sensitive and not _failed(data, "point")


def _failed(data: MixtureSet, test: str) -> bool:
    return test in data.tests and data.tests[test].verdict == "fail"
