"""The point test (Van Ness, Byer and Gibbs 1973; Fredenslund et al. 1977).

Barker's fit never sees y, so the y that it predicts must agree with the measured one.
"""

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.consistency.evidence import verdict_of, why_untestable
from databank.mixture.vle.prepare.batch import VleBatch
from databank.mixture.vle.reduce.fitting import Liquid
from databank.settings import Settings


def point_test(batch: VleBatch, barker: Liquid, settings: Settings) -> list[TestResult]:
    layout, limits = batch.layout, settings.consistency
    has_y = np.isfinite(batch.points.x1 + batch.points.y1)
    n_y = layout.count(has_y)
    with np.errstate(all="ignore"):
        delta = np.where(has_y, barker.state.y1 - batch.points.y1, 0.0)
        mean, bias = layout.sum(np.abs(delta)) / n_y, layout.sum(delta) / n_y
        delta_p = np.expm1(barker.state.ln_p)
        rms_p, mean_p = np.sqrt(layout.mean(delta_p**2)), layout.mean(np.abs(delta_p))
    terms = barker.free[: len(barker.model.names)].sum(axis=0)
    results = []
    for i, case in enumerate(batch.cases):
        if why := why_untestable(case, n_y[i], settings):
            results.append(TestResult.not_applicable(case.set_id, "point", why))
            continue
        verdict = verdict_of(mean[i] <= limits.point_limit)
        text = (
            f"With {terms[i]} terms fitted to P alone, y1 is off by {mean[i]:.4f} on average, "
            f"and by {bias[i]:+.4f} with its sign."
        )
        if not rms_p[i] <= limits.point_misfit:
            verdict, text = (
                "undecided",
                f"{text} But the series misses P itself, by {rms_p[i]:.1%}.",
            )
        details = {"terms": terms[i], "bias": bias[i], "mean_abs_relative_p": mean_p[i]}
        results.append(
            TestResult(case.set_id, "point", mean[i], limits.point_limit, verdict, text, details)
        )
    return results
