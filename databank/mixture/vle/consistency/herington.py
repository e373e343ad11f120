"""Herington's test of isobars (1951), and Wisniak's correction (1994). They carry no weight."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.consistency.area import deviation
from databank.mixture.vle.consistency.boiling import Boiling
from databank.mixture.vle.consistency.evidence import Evidence, verdict_of
from databank.numerics.arrays import Floats, Ragged
from databank.quantities.constants import R

HERINGTON_TESTS = ("herington", "herington_as_printed", "wisniak_herington", "wisniak_as_printed")


@dataclass(frozen=True)
class Form:
    """One way to set D against J."""

    j: Floats
    statistic: Floats
    limit: float
    is_wisniaks: bool = False


def estimated_he(ge: Floats) -> Floats:
    """Wisniak's estimate of the extreme HE from the extreme GE, both in J/mol.

    >>> estimated_he(np.array([1000.0])).round()
    array([1149.])
    """
    return -237.02 + 1.3863 * ge


def herington_tests(evidence: Evidence, boiling: Boiling) -> list[TestResult]:
    """Our forms take D − J with its sign, as J is an upper bound; the others are as printed."""
    layout, points = evidence.batch.layout, evidence.batch.points
    limit, results = evidence.settings.consistency.herington_limit, list[TestResult]()
    d, tb = deviation(*evidence.areas(evidence.r)), layout.mean(boiling.t)
    t_min = np.minimum(layout.min(points.t), tb.min(axis=0))
    t_max = np.maximum(layout.max(points.t), tb.max(axis=0))
    ge = _extreme(R * points.t * evidence.g, layout)
    he = np.where(evidence.knows_epsilon, _extreme(points.he, layout), estimated_he(ge))
    j = 150 * (t_max - t_min) / t_min
    corrected = 34 * np.abs(he) / np.maximum(np.abs(ge), 1e-6) * np.abs(tb[0] - tb[1]) / t_min
    forms = (
        Form(j, d - j, limit),
        Form(j, np.abs(d - j), limit),
        Form(corrected, d - corrected, limit, is_wisniaks=True),
        Form(corrected, d - corrected, 0.0, is_wisniaks=True),
    )
    reasons = [
        "It is a test of isobars."
        if not case.isobaric
        else why or ("A pure boiling point is not known." if np.isnan(t_min[i]) else None)
        for i, (case, why) in enumerate(
            zip(evidence.batch.cases, evidence.why_not_whole, strict=True)
        )
    ]
    for test, form in zip(HERINGTON_TESTS, forms, strict=True):
        for i, case in evidence.each(test, reasons, results):
            source = "measured" if evidence.knows_epsilon[i] else "estimated"
            basis = f", from the {source} HE of {he[i]:.0f} J/mol" * form.is_wisniaks
            text = f"D is {d[i]:.1f} and J is {form.j[i]:.1f}{basis}. It carries no weight."
            statistic, details = form.statistic[i], {"D": d[i], "J": form.j[i]}
            verdict = verdict_of(statistic < form.limit)
            results.append(
                TestResult(case.set_id, test, statistic, form.limit, verdict, text, details)
            )
    return results


def _extreme(values: Floats, layout: Ragged) -> Floats:
    highest, lowest = layout.max(values), layout.min(values)
    return np.where(highest >= -lowest, highest, lowest)
