"""Van Ness's direct test (1995): fit g, and δ ln(γ1/γ2) is then the Gibbs-Duhem residual."""

import math

import numpy as np

from databank.mixture.records import TestResult, Verdict
from databank.mixture.vle.consistency.evidence import Evidence
from databank.numerics.arrays import Floats

INDEX_STEP = 0.025  # his Table 1


def consistency_index(rms: float) -> int:
    """From 1, the best, to 10.

    >>> consistency_index(0.064)
    3
    """
    return max(1, math.ceil(round(rms / INDEX_STEP, 9))) if rms < 10 * INDEX_STEP else 10


def direct_residuals(evidence: Evidence) -> Floats:
    """δ ln(γ1/γ2) at each point."""
    slopes = evidence.series_terms[1]
    calculated: Floats = (evidence.batch.layout.spread(evidence.series) * slopes).sum(axis=0)
    return calculated - evidence.batch.points.epsilon - evidence.r


def direct_test(evidence: Evidence, residuals: Floats) -> list[TestResult]:
    layout, points, limits = (
        evidence.batch.layout,
        evidence.batch.points,
        evidence.settings.consistency,
    )
    rms = np.sqrt(layout.mean(residuals**2))
    # δr = δy/(y1y2), so dilute points are large however good they are.
    noise = np.sqrt(layout.mean((limits.sigma_y / (points.y1 * (1 - points.y1))) ** 2))
    results = []
    for i, case in enumerate(evidence.batch.cases):
        index = consistency_index(rms[i])
        text = f"The RMS of δln(γ1/γ2) is {rms[i]:.3f}: index {index} of 10."
        verdict: Verdict = "pass" if rms[i] <= limits.direct_limit else "fail"
        if verdict == "fail" and rms[i] <= 2 * noise[i]:
            verdict, text = "undecided", f"{text} Ordinary error in the dilute y could cause that."
        if not evidence.knows_epsilon[i]:
            text += " Approximate: ε is left out, for want of HE."
        results.append(
            TestResult(
                case.set_id,
                "van_ness_direct",
                rms[i],
                limits.direct_limit,
                verdict,
                text,
                {"index": index},
            )
        )
    return results
