"""The area test (Redlich and Kister 1948), and the corrected area ratio (Smith et al. 1982)."""

import numpy as np

from databank.mixture.records import TestResult, Verdict
from databank.mixture.vle.consistency.evidence import Evidence
from databank.numerics.arrays import Floats, both
from databank.quantities.constants import R


def deviation(above: Floats, below: Floats) -> Floats:
    """D = 100 |A − B|/(A + B)."""
    return 100 * np.abs(above - below) / np.maximum(above + below, 1e-12)


def area_test(evidence: Evidence) -> list[TestResult]:
    """∫ (ln γ1/γ2 + ε) dx1 = 0. Necessary, never sufficient."""
    limit, results = evidence.settings.consistency.area_limit, list[TestResult]()
    integrand = evidence.r + evidence.batch.points.epsilon
    above, below = evidence.areas(integrand)
    d, polynomial = deviation(above, below), evidence.polynomial(integrand)
    for i, case in evidence.each("area", evidence.why_not_whole, results):
        verdict, remark = _judged(evidence, i, d[i] <= limit, above[i] - below[i])
        text = (
            f"The areas above and below the axis, {above[i]:.4f} and {below[i]:.4f}, differ by "
            f"{d[i]:.1f} %.{remark}"
        )
        details = {"above": above[i], "below": below[i], "polynomial": polynomial[:, i]}
        results.append(TestResult(case.set_id, "area", d[i], limit, verdict, text, details))
    return results


def area_ratio(evidence: Evidence) -> list[TestResult]:
    """∫ ln(γ1′/γ2′) dx1 + c = 0, where γ′ has no Poynting factor (their eq. 3).

    c = ∫ VL dP/RT on an isotherm, and ∫ ε dx1 on an isobar. The paper gives no pass mark: ours
    is the area test's.
    """
    batch, points, results = evidence.batch, evidence.batch.points, list[TestResult]()
    area_limit = evidence.settings.consistency.area_limit
    limit = (100 - area_limit) / (100 + area_limit)
    poynting = np.where(
        batch.layout.spread(batch.isobaric), 0, points.volume * (points.p - points.psat)
    )
    above, below = evidence.areas(evidence.r + poynting[0] - poynting[1])
    epsilon_area = np.subtract(*evidence.areas(points.epsilon))
    volume, slices = (both(points.x1) * points.volume).sum(axis=0), list(batch.layout.slices())
    for i, case in evidence.each("area_ratio", evidence.why_not_whole, results):
        rows, c = slices[i], epsilon_area[i]
        if not case.isobaric:
            (v1, v2), (p1, p2) = points.volume[:, rows.start], points.psat[:, rows].mean(axis=1)
            c = np.trapezoid([v2, *volume[rows], v1], [p2, *points.p[rows], p1])
        a, b = above[i] + max(c, 0), below[i] + max(-c, 0)
        ratio = min(a, b) / max(a, b, 1e-12)
        verdict, remark = _judged(evidence, i, ratio >= limit, a - b)
        text = (
            f"The smaller area is {ratio:.3f} of the larger, with a correction of {c:.2g}.{remark}"
        )
        results.append(
            TestResult(case.set_id, "area_ratio", ratio, limit, verdict, text, {"correction": c})
        )
    return results


def _judged(evidence: Evidence, index: int, passed: bool, net: float) -> tuple[Verdict, str]:
    limits, case = evidence.settings.consistency, evidence.batch.cases[index]
    basis = ""
    if case.isobaric:
        basis = (
            " ε comes from the bank's HE."
            if evidence.knows_epsilon[index]
            else " ε is left out, for want of HE."
        )
    if passed:
        return "pass", basis
    if abs(net) < limits.area_escape:
        return "pass", f" It passes as the net area, {abs(net):.3f}, is so small.{basis}"
    t = case.points.t
    # The mean of 4x1x2 is 2/3, and HE may reach twice its σ.
    possible = 2 * limits.sigma_he * (2 / 3) * np.ptp(t) / (R * t.mean() ** 2)
    if not evidence.knows_epsilon[index] and abs(net) < limits.area_escape + possible:
        return "undecided", f"{basis} It could account for the difference."
    return "fail", basis
