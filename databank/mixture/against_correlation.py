"""A new set against the binary's correlation, which has not seen it. The test is ours."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.states import states
from databank.mixture.excess.properties import HE, PROPERTY_OF
from databank.mixture.records import MixtureSet, TestResult, Verdict
from databank.numerics.arrays import Flags, Floats, Ints
from databank.quantities.constants import ATMOSPHERE
from databank.settings.referee import RefereeSettings

TEST = "correlation"
TYPICAL_SLOPE = 12.0  # T d ln P/dT of a boiling liquid


@dataclass(frozen=True)
class Foretold:
    """A set's mixture points beside the correlation's values, in the set's order of components."""

    column: str  # of `databank mixture`: p_pa, t_k, he_j_mol or ve_m3_mol
    point_no: Ints
    x1: Floats
    measured: Floats
    expected: Floats
    uncertainty: Floats  # of the correlation, standard


def foretold(data: MixtureSet, binary: Correlations) -> Foretold | None:
    """`binary` is in its own order. None if it gives no value at any of the set's points."""
    if not (data.is_reduced and data.reduced):
        return None
    points, held = data.points, data.conditions
    rows = np.flatnonzero(data.reduced.used & (points.x1 > 0) & (points.x1 < 1))
    binary, x1 = binary.reversed() if data.order.swapped else binary, points.x1[rows]
    parts: list[tuple[float | None, float | None, Flags]]  # T, P, and the points there
    if quantity := PROPERTY_OF.get(data.kind):
        column, measured = "he_j_mol" if quantity is HE else "ve_m3_mol", data.reduced.excess[rows]
        parts = [(held.t_k, held.p_pa or ATMOSPHERE, x1 > 0)]
    elif data.kind != "vle":
        return None
    elif held.mode == "isobaric":
        column, measured, parts = "t_k", points.t_k[rows], [(None, held.p_pa, x1 > 0)]
    else:
        column, measured, t = "p_pa", points.p_pa[rows], points.t_k[rows]
        parts = [(each, None, t == each) for each in np.unique(t).tolist()]
    expected, uncertainty = np.full((2, len(rows)), np.nan)
    for t_k, p_pa, chosen in parts if rows.size else ():
        found = states(binary, t=t_k, p=p_pa, x1=x1[chosen]).columns
        expected[chosen], uncertainty[chosen] = found[column], found[f"u_{column}"]
    known = np.isfinite(measured + expected + uncertainty)
    arrays = (points.point_no[rows], x1, measured, expected, uncertainty)
    return Foretold(column, *(each[known] for each in arrays)) if known.any() else None


def correlation_test(
    data: MixtureSet, found: Foretold | None, limits: RefereeSettings
) -> TestResult:
    """The RMS distance of the points, in the uncertainty of the correlation and of a sound set."""
    if found is None:
        why = "The bank has no correlation of VLE, HE or VE that gives these points."
        return TestResult.not_applicable(data.set_id, TEST, why)
    difference = found.measured - found.expected
    if found.column == "p_pa":
        own, mean = limits.p_error * found.expected, np.mean(difference / found.expected)
        words = f"P lies {100 * abs(mean):.1f} %"
    elif found.column == "t_k":
        own, mean = limits.p_error * found.expected / TYPICAL_SLOPE, np.mean(difference)
        words = f"T lies {abs(mean):.2f} K"
    else:
        quantity, mean = PROPERTY_OF[data.kind], np.mean(difference)
        own = limits.excess_error * np.abs(found.expected).max()
        words = f"{quantity.name} lies {quantity.shown(abs(float(mean)))}"
    distance = np.abs(difference) / np.hypot(found.uncertainty, own)
    statistic = float(np.sqrt(np.mean(distance**2)))
    verdict: Verdict = "pass" if statistic <= limits.sigmas else "fail"
    text = (
        f"On average, {words} {'above' if mean > 0 else 'below'} the bank's correlation of other "
        f"papers; {(distance <= 1.96).sum()} of {len(distance)} points are inside its 95 % band."
    )
    return TestResult(data.set_id, TEST, statistic, limits.sigmas, verdict, text)
