"""The gamma-offset test (Zbytovský et al. 2025): γ must tend to 1 as its component becomes pure."""

import numpy as np

from databank.ge_models import MODELS
from databank.mixture.records import TestResult
from databank.mixture.vle.consistency.evidence import Evidence, verdict_of
from databank.numerics.arrays import Floats, Ints, both
from databank.numerics.least_squares import Residuals, best_of_starts

ALPHA = 0.3
POINTS_FOR_SLOPES = 7


def gamma_offset_test(evidence: Evidence) -> list[TestResult]:
    """Fit γi = γi(NRTL) + Δi by Σ [xi (γi − γi*)]², with τ = a + b/T on isobars."""
    batch, layout, points = evidence.batch, evidence.batch.layout, evidence.batch.points
    limit, results = evidence.settings.consistency.offset_limit, list[TestResult]()
    coldness, gamma = layout.spread(layout.mean(points.t)) / points.t - 1, np.exp(batch.ln_gamma)

    def problem(rows: Ints) -> Residuals:
        x, cold, measured = both(points.x1[rows]), coldness[rows], gamma[:, rows]
        alpha = np.full((1, len(rows)), ALPHA)

        def residuals(a: Floats) -> Floats:
            ln_gamma = MODELS["nrtl"].ln_gamma(x[0], np.vstack([a[:2] + a[4:] * cold, alpha]))
            return x * (np.exp(ln_gamma) + a[2:4] - measured)

        return residuals

    free = np.ones((6, len(layout)), dtype=bool)
    free[4:] = False
    starts = np.array([(*start[:2], 0, 0, 0, 0) for start in MODELS["nrtl"].starts[:3]])
    found = best_of_starts(problem, starts[:, :, None], layout, free, rough=True).parameters
    free[4:] = batch.isobaric & (layout.counts >= POINTS_FOR_SLOPES)
    offsets = best_of_starts(problem, found[None], layout, free, rough=True).parameters[2:4]
    for i, case in evidence.each("gamma_offset", evidence.why_not_whole, results):
        first, second = offsets[:, i]
        worst = max(abs(first), abs(second))
        text = f"At their pure ends, γ1 and γ2 miss 1 by {first:+.3f} and {second:+.3f}."
        details = {"offset1": first, "offset2": second}
        results.append(
            TestResult(
                case.set_id, "gamma_offset", worst, limit, verdict_of(worst <= limit), text, details
            )
        )
    return results
