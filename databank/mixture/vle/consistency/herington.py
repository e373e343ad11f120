"""Herington's test of isobars (1951), and Wisniak's correction (1994). They carry no weight."""

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.consistency.area import deviation
from databank.mixture.vle.consistency.boiling import Boiling
from databank.mixture.vle.consistency.evidence import Evidence, verdict_of
from databank.quantities.constants import R


def herington_tests(evidence: Evidence, boiling: Boiling) -> list[TestResult]:
    """D − J, signed: J is an upper bound, so |D − J| would reject perfect wide-boiling data."""
    layout, t = evidence.batch.layout, evidence.batch.points.t
    limit, results = evidence.settings.consistency.herington_limit, list[TestResult]()
    d, tb = deviation(*evidence.areas(evidence.r)), layout.mean(boiling.t)
    t_min, t_max = (
        np.minimum(layout.min(t), tb.min(axis=0)),
        np.maximum(layout.max(t), tb.max(axis=0)),
    )
    ge = R * t * evidence.g
    extreme = np.where(layout.max(ge) >= -layout.min(ge), layout.max(ge), layout.min(ge))
    # Wisniak's estimate of the extreme HE from the extreme GE, in J/mol.
    he_over_ge = np.abs(-237.02 + 1.3863 * extreme) / np.maximum(np.abs(extreme), 1e-6)
    allowances = {
        "herington": 150 * (t_max - t_min) / t_min,
        "wisniak_herington": 34 * he_over_ge * np.abs(tb[0] - tb[1]) / t_min,
    }
    reasons = [
        "It is a test of isobars."
        if not case.isobaric
        else why or ("A pure boiling point is not known." if np.isnan(t_min[i]) else None)
        for i, (case, why) in enumerate(
            zip(evidence.batch.cases, evidence.why_not_whole, strict=True)
        )
    ]
    for test, j in allowances.items():
        for i, case in evidence.each(test, reasons, results):
            text = f"D is {d[i]:.1f} and J is {j[i]:.1f}. It carries no weight in the rating."
            verdict = verdict_of(d[i] - j[i] < limit)
            results.append(
                TestResult(
                    case.set_id, test, d[i] - j[i], limit, verdict, text, {"D": d[i], "J": j[i]}
                )
            )
    return results
