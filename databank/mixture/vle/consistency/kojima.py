"""The point and infinite-dilution tests of Kojima, Moon and Ochi (1990); formulas as recalled."""

import numpy as np

from databank.ge_models.model import NO_SIZES
from databank.ge_models.series import pade
from databank.mixture.records import TestResult, Verdict
from databank.mixture.vle.consistency.evidence import Evidence, verdict_of


def kojima_point_test(evidence: Evidence) -> list[TestResult]:
    """d = 100 mean |dg/dx1 − ln(γ1/γ2) − ε|."""
    layout, points = evidence.batch.layout, evidence.batch.points
    limit, results = evidence.settings.consistency.kojima_limit, list[TestResult]()
    slope = pade(points.x1, layout.spread(evidence.pade), NO_SIZES)[1]
    d = 100 * layout.mean(np.abs(slope - evidence.r - points.epsilon))
    reasons = [
        why or (None if known else "An isobar needs HE for ε, and the bank has none.")
        for why, known in zip(evidence.why_not_a_curve, evidence.knows_epsilon, strict=True)
    ]
    for i, case in evidence.each("kojima_point", reasons, results):
        text = f"The slope of GE/RT differs from ln(γ1/γ2) by {d[i] / 100:.3f} on average."
        results.append(
            TestResult(case.set_id, "kojima_point", d[i], limit, verdict_of(d[i] < limit), text)
        )
    return results


def infinite_dilution_test(evidence: Evidence) -> list[TestResult]:
    """g/(x1x2) and ln(γ1/γ2) must meet at both ends. One shared fit would pass by construction."""
    limit, results = evidence.settings.consistency.dilution_limit, list[TestResult]()
    nearly_ideal = evidence.settings.consistency.nearly_ideal
    polynomial = evidence.polynomial(evidence.r + evidence.batch.points.epsilon)
    from_r, a = np.array([polynomial[0], -polynomial.sum(axis=0)]), evidence.series[:-2]
    from_g = np.array([a[::2].sum(axis=0) - a[1::2].sum(axis=0), a.sum(axis=0)])  # Pk(∓1) = (∓1)^k
    with np.errstate(all="ignore"):
        misses = 100 * np.abs(from_g / from_r - 1)
    for i, case in evidence.each("infinite_dilution", evidence.why_not_whole, results):
        first, second = misses[:, i]
        text = f"The two extrapolations of ln γ∞ differ by {first:.0f} % and {second:.0f} %."
        failed = ~(misses[:, i] < limit)
        verdict: Verdict = verdict_of(not failed.any())
        # So small a miss fails only because the measure is relative.
        if failed.any() and (abs(from_r - from_g)[failed, i] < nearly_ideal).all():
            verdict, text = "undecided", f"{text} The liquid is too nearly ideal for that to tell."
        details = {"I1": first, "I2": second}
        results.append(
            TestResult(
                case.set_id, "infinite_dilution", max(first, second), limit, verdict, text, details
            )
        )
    return results
