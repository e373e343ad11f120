"""The letter of a φ-φ set. It follows from the expected error, by the limits of all VLE."""

from collections.abc import Iterator

from databank.mixture.rating import B, C, Ceiling, D, gross_faults, rated_by_error
from databank.mixture.records import MixtureSet
from databank.mixture.supercritical.expected_error import error_parts, own_error, with_others
from databank.records import Outcome
from databank.settings import Settings

NOTABLE = 1.2  # the reason names other papers if they change the error by this factor


def rate_phi_phi(data: MixtureSet, settings: Settings) -> Outcome:
    limits = settings.supercritical
    parts, error = error_parts(data, limits), own_error(data, limits)
    assert data.reduction
    details = data.reduction.details
    why = {
        "least": "the points are smooth, and the equation of state follows them",
        "solubility": "papers on the solubility of such a gas often differ, for no visible reason",
        "scatter": f"the points scatter by {data.tests['scatter'].statistic or 0:.1f} % of P",
        "misfit": "no mixing rule follows the points closely",
    }[max(parts, key=lambda name: parts[name])]
    if (comparison := data.tests["comparison"]).verdict != "not_applicable":
        alone, error = error, with_others(error, comparison.details)
        if error > NOTABLE * alone:
            why = "it lies apart from other laboratories' sets"
        elif NOTABLE * error < alone:
            why += ", and other laboratories confirm the set"

    def faults(data: MixtureSet) -> Iterator[Ceiling]:
        causes = [each.cause for each in data.findings]
        if "disagrees_with_others" in causes:
            yield Ceiling(D, "it disagrees with other papers")
        if "psat_mismatch" in causes:
            yield Ceiling(C, "the solvent's vapor pressure does not match CDATA's")
        if count := causes.count("outlier"):
            yield Ceiling(B + (count > 2), f"{count} outlying point{'s' * (count > 1)}")
        if lost := int(details["rules"][details["rule"]]["lost"]):
            yield Ceiling(C, f"the fitted boundary does not come near {lost} of the points")
        if data.tests["henry"].verdict == "fail":
            yield Ceiling(D, "the dilute points do not approach Henry's law")
        if (vapor := data.tests["eos_vapor"]).verdict == "fail":
            far = (vapor.statistic or 0) > limits.poor_vapor
            yield Ceiling(C + far, f"the mean |δy| is {vapor.statistic:.3f} under the best rule")
        if details["points"] < limits.sure_points:
            yield Ceiling(C, f"only {details['points']} mixture points")

    rules = (lambda data: gross_faults(data.findings), faults)
    return rated_by_error(data.set_id, data, rules, error, why, settings.rating.error_grades)
