"""HE or VE sets against other papers' at like temperature and pressure."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import median_low

import numpy as np

from databank.mixture.excess.curves import Curve
from databank.mixture.excess.details import PureDensities
from databank.mixture.records import TestResult
from databank.mixture.vote import Vote, first_of_each_paper
from databank.numerics.arrays import Floats
from databank.records import Cause, Finding
from databank.settings.excess import ExcessSettings

TEST = "comparison"
MIN_OVERLAP = 4  # compositions of the grid


@dataclass(frozen=True)
class Slip:
    """A way in which a whole table goes wrong: reported = factor · true, perhaps mirrored."""

    cause: Cause
    advice: str
    factor: float = 1.0
    mirrored: bool = False
    only: str | None = None  # the property


SLIPS = (
    Slip("swapped_components", "x1 is read as the other component's", mirrored=True),
    Slip("wrong_unit", "the values are read as calories", 1 / 4.184, only="HE"),
    Slip("wrong_unit", "the values are divided by 4.184", 4.184, only="HE"),
    *(
        Slip("wrong_unit", f"the values are multiplied by {10.0**-power:g}", 10.0**power)
        for power in (-6, -3, -2, -1, 1, 2, 3, 6)
    ),
    Slip("disagrees_with_others", "its sign is reversed", -1.0),
)


def compare(curves: Sequence[Curve], limits: ExcessSettings) -> Iterator[TestResult | Finding]:
    # VE from borrowed densities is no witness.
    witnesses = [each for each in curves if all(PureDensities.of(each.data).own_densities)]
    for curve in curves:
        if others := nearest_of_each_paper(curve, witnesses, limits):
            yield from _judged(curve, others, limits)
        else:
            why = "No other paper covers these compositions at a like temperature and pressure."
            yield TestResult.not_applicable(curve.data.set_id, TEST, why)


def _judged(
    curve: Curve, others: Mapping[int, Curve], limits: ExcessSettings
) -> Iterator[TestResult | Finding]:
    distances = {other: distance(curve, other, limits) for other in others.values()}
    vote = Vote.among(
        list(others.items()),
        lambda other: distances[other] <= 1,
        lambda first, second: distance(first, second, limits) <= 1,
    )
    words, statistic = vote.sentence("It"), median_low(distances.values())
    typical = next(other for other, each in distances.items() if each == statistic)
    difference = np.sqrt(np.nanmean((curve.on_grid - typical.on_grid) ** 2)) / curve.scale(limits)
    details = {"agrees": vote.agree, "disagrees": vote.disagree, "difference": difference}
    yield TestResult(curve.data.set_id, TEST, statistic, 1.0, vote.verdict, words, details)
    if vote.verdict != "pass":
        foes = [others[mrl] for mrl in vote.disagree]
        yield _finding(curve, foes, vote.verdict == "fail", words, limits)


def distance(
    curve: Curve, other: Curve, limits: ExcessSettings, values: Floats | None = None
) -> float:
    """The RMS difference over its allowance; NaN if they overlap too little.

    `values` stands in for the first curve's own.
    """
    mine = curve.on_grid if values is None else values
    shared = np.isfinite(mine + other.on_grid)
    if shared.sum() < MIN_OVERLAP:
        return np.nan
    mine, theirs = mine[shared], other.on_grid[shared]
    # Twice the floor: two laboratories differ by more than one scatters.
    scale = max((np.abs(mine).max() + np.abs(theirs).max()) / 2, 2 * curve.quantity.floor(limits))
    drift = max(limits.drift_per_k * scale, curve.quantity.drift(limits))
    allowance = limits.agreement * scale + drift * abs(curve.t - other.t)
    return float(np.sqrt(np.mean((mine - theirs) ** 2)) / allowance)


def nearest_of_each_paper(
    curve: Curve, curves: Sequence[Curve], limits: ExcessSettings
) -> dict[int, Curve]:
    alike = [
        other
        for other in curves
        if other.data.mrl != curve.data.mrl
        and abs(other.t - curve.t) <= limits.like_t
        and abs(other.p - curve.p) <= limits.like_p
        and np.isfinite(curve.on_grid + other.on_grid).sum() >= MIN_OVERLAP
    ]
    alike.sort(key=lambda other: (round(abs(other.t - curve.t), 1), abs(other.p - curve.p)))
    return first_of_each_paper(alike, lambda other: other.data.mrl)


def _finding(
    curve: Curve, foes: Sequence[Curve], blamed: bool, words: str, limits: ExcessSettings
) -> Finding:
    """Name the slip that would bring the set into line with most of the others, if one does."""
    for slip in SLIPS:
        if slip.only not in (None, curve.quantity.name):
            continue
        mended = (curve.on_grid[::-1] if slip.mirrored else curve.on_grid) / slip.factor
        cured = [
            distance(curve, other, limits, mended) <= min(1, distance(curve, other, limits) / 3)
            for other in foes
        ]
        if 2 * sum(cured) > len(foes):
            cause = slip.cause if blamed else "disagrees_with_others"
            message = f"{words} They would agree if {slip.advice}: check the source."
            return Finding(curve.data.set_id, None, cause, message)
    return Finding(curve.data.set_id, None, "disagrees_with_others", words)
