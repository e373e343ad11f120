"""The test of neighbours (McDermott and Ellis 1965), with Wisniak and Tamir's limit (1977).

The formulas are as recalled.
"""

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.consistency.evidence import Evidence, verdict_of
from databank.numerics.arrays import Floats, both


def mcdermott_ellis_test(evidence: Evidence) -> list[TestResult]:
    """D = Σ (xia + xib)(ln γib − ln γia), against the Dmax that measurement errors allow."""
    batch, points, limits = evidence.batch, evidence.batch.points, evidence.settings.consistency

    def pair_sum(values: Floats) -> Floats:
        return values + np.roll(values, 1, axis=-1)

    x, y = both(points.x1), both(points.y1)
    weight, change = pair_sum(x), batch.ln_gamma - np.roll(batch.ln_gamma, 1, axis=-1)
    d = (weight * change).sum(axis=0) - pair_sum(points.epsilon) * (
        points.x1 - np.roll(points.x1, 1)
    )
    allowed = (
        weight * pair_sum(limits.sigma_x / x + limits.sigma_y / y)
        + 2 * np.abs(change) * limits.sigma_x
        + weight * pair_sum(limits.sigma_ln_p + limits.sigma_p / points.p) / 2
        + weight * pair_sum(points.psat_slope) * limits.sigma_t
    ).sum(axis=0)
    ratio = np.abs(d) / allowed
    ratio[batch.layout.starts] = 0  # a set's first point has no neighbour before it
    worst, slices, results = (
        batch.layout.max(ratio),
        list(batch.layout.slices()),
        list[TestResult](),
    )
    for i, case in evidence.each("mcdermott_ellis", evidence.why_not_a_curve, results):
        numbers = case.data.points.point_no[points.row[slices[i]]]
        pairs = [
            sorted(numbers[k - 1 : k + 1].tolist()) for k in np.flatnonzero(ratio[slices[i]] >= 1)
        ]
        text = (
            f"{len(pairs)} of {len(numbers) - 1} pairs of neighbours exceed their limit; the "
            f"worst has |D|/Dmax = {worst[i]:.2f}."
        )
        results.append(
            TestResult(
                case.set_id,
                "mcdermott_ellis",
                worst[i],
                1.0,
                verdict_of(not pairs),
                text,
                {"pairs": sorted(pairs)},
            )
        )
    return results
