"""Faulty rows in the handbook tables, found by holding the sources against each other and Tb.

The tables have rows in the wrong unit, for the solid, or for another compound. The test is ours.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import Constant, Correlation
from databank.pure.correlate.correlating import knots
from databank.pure.correlate.regions import FittedProperty
from databank.pure.equations.vapor_pressure import difficulty
from databank.pure.molecule.constants import Constants, firmness
from databank.pure.screen.sample import ATMOSPHERE, TROUTON
from databank.settings.pure import CdataSettings

GROSS = 0.5  # in the logarithm: a row this far off is a slip, and no second opinion


def checked_handbook(
    rows: Sequence[Correlation], kind: FittedProperty, constants: Constants, settings: CdataSettings
) -> list[Correlation]:
    """The sound correlations, best first. A faulty Tb is dropped from `constants`."""
    sound = []
    for each in (each for each in rows if each.property == kind.name):
        values = each(knots(each))[:-1]  # its own Tc may be its last temperature
        if each.t_min_k < each.t_max_k and (np.isfinite(values) & (values > 0)).all():
            sound.append(_with_uncertainties(each, np.append(values, values[-1])))
        else:
            constants.remarks.append(_not_used(each, kind, "it gives impossible values"))
    if not sound or (len(sound) == 1 and kind.name != "psat"):
        return sound

    # Tb is one more witness: the last, which loses a tie, unless it was measured.
    tb = constants.held.get("Tb")
    tb = tb if tb and kind.name == "psat" and not tb.is_estimate else None
    verdicts = np.zeros((len(sound) + 1, len(sound) + 1))
    # For each row, at its own knots: how far every other lies from it, and that one's uncertainty.
    seen = [_compared(each, sound) for each in sound]
    for i, each in enumerate(sound):
        for j, other in enumerate(sound[:i]):
            narrow, wide = (i, j) if _width(each) < _width(other) else (j, i)
            verdicts[i, j] = _verdict(*seen[narrow], narrow, wide, settings)
        verdicts[-1, i] = _verdict_of_tb(each, tb, settings) if tb else 0
    verdicts += verdicts.T
    names = [*(each.source for each in sound), "Tb"]
    standing = list(range(len(names)))
    if tb and firmness(tb) >= 2:
        standing.insert(0, standing.pop())

    while (among := verdicts[np.ix_(standing, standing)]).min() < 0:
        support = np.where(among.min(axis=1) < 0, among.sum(axis=1), np.inf)
        if tb and firmness(tb) == 3:
            support[0] = np.inf
        worst = standing.pop(len(standing) - 1 - int(support[::-1].argmin()))
        why = "it contradicts " + "; ".join(names[k] for k in standing if verdicts[worst, k] < 0)
        if worst == len(sound):
            constants.drop("Tb", why)
        else:
            constants.remarks.append(_not_used(sound[worst], kind, why))
    return [_doubted(sound[k], *seen[k], k) for k in sorted(standing) if k < len(sound)]


def _with_uncertainties(correlation: Correlation, values: Floats) -> Correlation:
    if correlation.property != "psat" or not correlation.uncertainty:
        return correlation
    by_knot = correlation.uncertainty * difficulty(values)
    return replace(correlation, uncertainties=tuple(by_knot.round(5).tolist()))


def _width(correlation: Correlation) -> float:
    return correlation.t_max_k - correlation.t_min_k


def _compared(one: Correlation, rows: Sequence[Correlation]) -> tuple[Floats, Floats]:
    """|Δ ln| from every row, NaN outside its range, and its uncertainty: (rows, knots)."""
    t = knots(one)
    values = np.array([np.where((c.t_min_k <= t) & (t <= c.t_max_k), c(t), np.nan) for c in rows])
    return np.abs(np.log(values / one(t))), np.array([c.uncertainty_within(t) for c in rows])


def _verdict(apart: Floats, u: Floats, one: int, other: int, settings: CdataSettings) -> int:
    """1 if they agree over most of the range that they share, −1 if not, 0 if they share none."""
    shared = int(np.isfinite(apart[other]).sum())
    far = int((apart[other] > settings.contradiction * np.hypot(u[one], u[other])).sum())
    return 0 if not shared else -1 if far > shared / 2 else 1


def _doubted(correlation: Correlation, apart: Floats, u: Floats, own: int) -> Correlation:
    """Where no source as good bears a row out, its uncertainty is half the way to the nearest."""
    peers = (u <= 2 * u[own]) & (apart < GROSS) & (np.arange(len(u)) != own)[:, None]
    nearest = np.nan_to_num(apart.min(axis=0, where=peers, initial=np.inf), posinf=0.0)
    if not (nearest / 2 > u[own]).any():
        return correlation
    by_knot = np.maximum(u[own], nearest / 2)
    return replace(correlation, uncertainties=tuple(by_knot.round(5).tolist()))


def _verdict_of_tb(curve: Correlation, tb: Constant, settings: CdataSettings) -> int:
    t = np.array([tb.value])
    (p,), (u,) = curve(t), curve.uncertainty_at(t)
    if not p > 0:
        return -1 if curve.outside(t)[0] == 0 else 0
    off = abs(np.log(p / ATMOSPHERE))
    if curve.outside(t)[0] > settings.max_extrapolation:
        return -1 if off > GROSS + settings.contradiction * u else 0
    allowed = settings.boiling_tolerance * TROUTON / tb.value + settings.contradiction * u
    return -1 if off > allowed else 1


def _not_used(correlation: Correlation, kind: FittedProperty, why: str) -> str:
    return f"The {kind.title} from the {correlation.source} is not used: {why}."
