"""Wisniak's L-W test (1993). y cancels from it, so it tests no Gibbs-Duhem relation."""

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.consistency.boiling import Boiling
from databank.mixture.vle.consistency.evidence import Evidence, verdict_of
from databank.numerics.arrays import both
from databank.quantities.constants import R

POINT_RANGE = (0.92, 1.08)  # of L/W


def lw_test(evidence: Evidence, boiling: Boiling) -> list[TestResult]:
    """L = Σ xi Δsi Tbi/Δs − T;  W = (RT/Δs) [g − Σ xi ln(yi/xi)];  Δs = Σ xi Δsi."""
    layout, points = evidence.batch.layout, evidence.batch.points
    limit, results = evidence.settings.consistency.lw_limit, list[TestResult]()
    x, y = both(points.x1), both(points.y1)
    entropy = (x * boiling.entropy).sum(axis=0)
    left = (x * boiling.entropy * boiling.t).sum(axis=0) / entropy - points.t
    # Clausius-Clapeyron's Δs is an ideal vapor's, so g must be too.
    g = (x * np.log(y * points.p / (x * points.psat))).sum(axis=0)
    right = R * points.t / entropy * (g - (x * np.log(y / x)).sum(axis=0))
    with np.errstate(all="ignore"):
        off = layout.count(~((left / right > POINT_RANGE[0]) & (left / right < POINT_RANGE[1])))
    reasons = [
        why or ("A pure boiling point is not known." if unknown else None)
        for why, unknown in zip(evidence.why_not_a_curve, np.isnan(layout.sum(left)), strict=True)
    ]
    slices = list(layout.slices())
    for i, case in evidence.each("wisniak_lw", reasons, results):
        areas = [np.trapezoid(each[slices[i]], points.x1[slices[i]]) for each in (left, right)]
        d = 100 * abs(areas[0] - areas[1]) / max(abs(sum(areas)), 1e-12)
        text = (
            f"The areas under L and W differ by {d:.1f} %, and {off[i]} points are more than 8 % "
            "apart. It only compares ΔHvap with the vapor pressures, and carries no weight."
        )
        results.append(TestResult(case.set_id, "wisniak_lw", d, limit, verdict_of(d < limit), text))
    return results
