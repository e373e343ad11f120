"""The tests of a φ-φ set that need no other paper.

A residual judges the model as much as the data. So, as in section 5.3 of Smith et al. 1982, a
test fails only if it fails under every adequate mixing rule.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from databank.mixture.records import TestResult, Verdict
from databank.mixture.supercritical.cases import Case
from databank.records import Finding
from databank.settings.supercritical import SupercriticalSettings

Statistics = Mapping[str, Any]  # of one rule, from `deviations.calculated`; None for NaN
NIST_LEAST_P = 1e6
NIST_LIMIT = 1.0  # of Δp and of Δy: ThermoData Engine 10.3, "EOS Test"
NO_TIE_LINES = "No point has both a measured x and a measured y."


def own_tests(case: Case, settings: SupercriticalSettings) -> Iterator[TestResult | Finding]:
    assert case.data.reduction
    details = case.data.reduction.details
    adequate = adequate_rules(details, settings)

    def judged(
        name: str,
        value: Callable[[Statistics], float | None],
        limit: float,
        text: str,
        why_not: str,
    ) -> TestResult:
        values = {rule: value(each) for rule, each in details["rules"].items()}
        if (statistic := values[details["rule"]]) is None or np.isnan(statistic):
            return TestResult.not_applicable(case.set_id, name, why_not)
        passes = {rule: (values[rule] or 0) <= limit for rule in adequate}
        verdict, remark = verdict_of(passes, best_passes=statistic <= limit)
        said = f"{text.format(statistic)} {remark}".strip()
        extra = {"by_rule": values, "adequate": adequate}
        return TestResult(case.set_id, name, statistic, limit, verdict, said, extra)

    yield _scatter(case.set_id, details, settings)
    yield judged(
        "eos_pressure",
        lambda rule: _per_cent(rule["delta_p"]),
        100 * settings.pressure_limit,
        "The mean |δP/P| is {:.2f} %.",
        "No point has a calculated pressure.",
    )
    yield judged(
        "eos_vapor",
        lambda rule: rule["delta_y"],
        settings.vapor_limit,
        "The mean |δy| is {:.4f}.",
        NO_TIE_LINES,
    )
    yield judged(
        "eos_solvent_in_vapor",
        lambda rule: rule["delta_ln_y2"],
        settings.trace_limit,
        f"The mean |δ ln y| of {_plain(case.compounds[1].name)} is {{:.2f}}.",
        NO_TIE_LINES,
    )
    best, high = (
        details["rules"][details["rule"]],
        case.points.state[0].max() > np.log(NIST_LEAST_P),
    )
    yield judged(
        "nist_eos",
        lambda rule: _nist(rule) if high else None,
        NIST_LIMIT,
        _nist_text(best),
        "It needs tie lines outside the critical region, and pressures above 1 MPa.",
    )
    yield _henry(case, details, settings)
    yield from _end_point(case, settings)


def adequate_rules(details: Mapping[str, Any], settings: SupercriticalSettings) -> list[str]:
    """Those that follow the points nearly as closely as their scatter allows."""
    scatter = details["usual_error"] * (details["scatter"] or 0)
    limit = settings.adequate_ratio * scatter + settings.adequate_margin
    fewest = min(each["lost"] for each in details["rules"].values())
    return [
        name
        for name, each in details["rules"].items()
        if each["lost"] == fewest and (each["distance"] or 0) <= limit
    ]


def verdict_of(passes: Mapping[str, bool], *, best_passes: bool) -> tuple[Verdict, str]:
    """From whether the set passes under each adequate rule; and what to say of that."""
    if not passes:
        unfit = "No mixing rule follows the points, so the fault may be the model's."
        return ("pass", "") if best_passes else ("undecided", unfit)
    if all(passes.values()):
        return "pass", ""
    if not any(passes.values()):
        return "fail", "It fails under every adequate mixing rule."
    under = (", ".join(r for r in passes if passes[r] == side) for side in (True, False))
    return "undecided", "It passes under {}, and fails under {}.".format(*under)


def _scatter(
    set_id: int, details: Mapping[str, Any], settings: SupercriticalSettings
) -> TestResult:
    if not (ratio := details["scatter"]) or np.isnan(ratio):
        return TestResult.not_applicable(set_id, "scatter", "No curve comes near the points.")
    usual = 100 * details["usual_error"]
    return TestResult(
        set_id,
        "scatter",
        ratio * usual,
        settings.scatter_limit * usual,
        "pass" if ratio <= settings.scatter_limit else "fail",
        f"The points scatter about a smooth curve by {ratio * usual:.2f} % of P, which is "
        f"{ratio:.1f} times the usual errors.",
        {"ratio": ratio},
    )


def _nist(rule: Statistics) -> float | None:
    return None if rule["nist_y"] is None else 100 * max(rule["nist_p"], rule["nist_y"])


def _nist_text(rule: Statistics) -> str:
    delta_p, delta_y = (100 * (rule[name] or 0) for name in ("nist_p", "nist_y"))
    factor = 2 / np.clip([delta_p, delta_y], 1, 10).sum()
    return (
        f"Δp is {delta_p:.2f} and Δy is {delta_y:.2f}, so NIST's factor is {factor:.2f}; "
        "the mixing rules are ours, not NIST's."
    )


def _henry(case: Case, details: Mapping[str, Any], settings: SupercriticalSettings) -> TestResult:
    offset, error = details["henry_offset"], details["henry_offset_error"]
    if offset is None or case.varies_in_t:
        why = "It needs an isotherm with four dilute liquids, over a threefold range of x."
        return TestResult.not_applicable(case.set_id, "henry", why)
    verdict: Verdict = "fail" if abs(offset) > 3 * error else "undecided"
    constant = details["rules"][details["rule"]]["henry_pa"]
    return TestResult(
        case.set_id,
        "henry",
        100 * abs(offset),
        100 * settings.henry_limit,
        "pass" if abs(offset) <= settings.henry_limit else verdict,
        f"The dilute points miss the pure solvent by {offset:+.1%} ± {error:.1%} of their lowest "
        "pressure." + (f" Henry's constant is {constant / 1e6:.4g} MPa." if constant else ""),
        {"henry_pa": constant},
    )


def _end_point(case: Case, settings: SupercriticalSettings) -> Iterator[TestResult | Finding]:
    ends, solvent = case.ends, case.compounds[1]
    rows = (ends.state[1] < 0) & np.isfinite(ends.psat[1])
    if not rows.any():
        why = f"No point of pure {solvent.name} can be set beside CDATA."
        yield TestResult.not_applicable(case.set_id, "end_point", why)
        return
    departure = float(np.median(np.exp(ends.state[0, rows]) / ends.psat[1, rows])) - 1
    doubt = np.nan_to_num(solvent.estimate("psat", ends.t[rows]).uncertainty, nan=0.02).max()
    # A gauge that is made for the set's highest pressure cannot read a low one closely.
    gauge = settings.gauge_error * np.exp(case.points.state[0].max() - ends.state[0, rows].min())
    limit = float(np.sqrt(settings.end_point_limit**2 + (2 * doubt) ** 2 + gauge**2))
    text = f"the vapor pressure of {solvent.name} lies {departure:+.1%} from CDATA's"
    verdict: Verdict = "pass" if abs(departure) <= limit else "fail"
    said = f"T{text[1:]}."
    yield TestResult(case.set_id, "end_point", 100 * abs(departure), 100 * limit, verdict, said)
    if verdict == "fail":
        yield Finding(case.set_id, None, "psat_mismatch", text)


def _per_cent(value: float | None) -> float | None:
    return None if value is None else 100 * abs(value)


def _plain(name: str) -> str:
    """A compound's name, safe inside a format string."""
    return name.replace("{", "{{").replace("}", "}}")
