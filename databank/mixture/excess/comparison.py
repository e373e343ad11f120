"""HE or VE sets against other papers' at like temperature and pressure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import median_low

import numpy as np

from databank.mixture.excess.curves import Curve
from databank.mixture.records import TestResult, Verdict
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
    """A set fails only if two other papers agree with each other, and outnumber its friends."""
    for curve in curves:
        set_id = curve.data.set_id
        others = _nearest_of_each_paper(curve, curves, limits)
        if not others:
            why = "No other paper covers these compositions at a like temperature and pressure."
            yield TestResult.not_applicable(set_id, TEST, why)
            continue
        distances = [distance(curve, other, limits) for other in others]
        friends = [other for other, each in zip(others, distances, strict=True) if each <= 1]
        foes = [other for other in others if other not in friends]
        united = {
            each for pair in combinations(foes, 2) if distance(*pair, limits) <= 1 for each in pair
        }
        verdict: Verdict
        if len(united) > len(friends) + 1:
            verdict, words = "fail", f"It disagrees with {_papers(foes)}, of which"
            words += f" {len(united)} agree with one another."
        elif friends and len(friends) >= len(united):
            verdict, words = "pass", f"It agrees with {_papers(friends)}."
        else:
            verdict = "undecided"
            words = f"It disagrees with {_papers(foes)}, and no majority says which is right."
        details = {"agrees": _numbers(friends), "disagrees": _numbers(foes)}
        yield TestResult(set_id, TEST, median_low(distances), 1.0, verdict, words, details)
        if verdict != "pass":
            yield _finding(curve, foes, verdict == "fail", words, limits)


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


def _nearest_of_each_paper(
    curve: Curve, curves: Sequence[Curve], limits: ExcessSettings
) -> list[Curve]:
    alike = [
        other
        for other in curves
        if other.data.mrl != curve.data.mrl
        and abs(other.t - curve.t) <= limits.like_t
        and abs(other.p - curve.p) <= limits.like_p
        # VE from borrowed densities is no witness.
        and other.data.reduction
        and all(other.data.reduction.details.get("own_densities", ()))
    ]
    nearest: dict[int, Curve] = {}
    for other in sorted(alike, key=lambda c: (round(abs(c.t - curve.t), 1), abs(c.p - curve.p))):
        if np.isfinite(curve.on_grid + other.on_grid).sum() >= MIN_OVERLAP:
            nearest.setdefault(other.data.mrl, other)
    return list(nearest.values())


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


def _numbers(curves: Sequence[Curve]) -> list[int]:
    return sorted(each.data.mrl for each in curves)


def _papers(curves: Sequence[Curve]) -> str:
    return "MRL " + ", ".join(map(str, _numbers(curves)))
