"""Faulty rows in the handbook tables, found by holding the sources against each other and Tb.

The tables have rows in the wrong unit, for the solid, or for another compound. The test is ours.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import Constant, Correlation
from databank.pure.constants import Constants, firmness
from databank.pure.correlating import knots
from databank.pure.regions import FittedProperty
from databank.pure.sample import ATMOSPHERE, TROUTON
from databank.pure.vapor_pressure import difficulty
from databank.settings.pure import CdataSettings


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
    if not sound:
        return []

    # Tb is one more witness: the last, which loses a tie, unless it was measured.
    tb = constants.held.get("Tb")
    tb = tb if tb and kind.name == "psat" and not tb.is_estimate else None
    verdicts = np.zeros((len(sound) + 1, len(sound) + 1))
    for i, each in enumerate(sound):
        verdicts[i, :i] = [_verdict(each, other, settings) for other in sound[:i]]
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
    return [each for k, each in enumerate(sound) if k in standing]


def _with_uncertainties(correlation: Correlation, values: Floats) -> Correlation:
    if correlation.property != "psat" or not correlation.uncertainty:
        return correlation
    by_knot = correlation.uncertainty * difficulty(values)
    return replace(correlation, uncertainties=tuple(by_knot.round(5).tolist()))


def _verdict(one: Correlation, other: Correlation, settings: CdataSettings) -> int:
    """1 if they agree over most of the range that they share, −1 if not, 0 if they share none."""
    low, high = max(one.t_min_k, other.t_min_k), min(one.t_max_k, other.t_max_k)
    if low >= high:
        return 0
    t = low + (high - low) * np.array([0.1, 0.3, 0.5, 0.7, 0.9])
    allowed = np.hypot(one.uncertainty_within(t), other.uncertainty_within(t))
    apart = np.abs(np.log(one(t) / other(t))) > settings.contradiction * allowed
    return -1 if apart.sum() > len(t) / 2 else 1


def _verdict_of_tb(curve: Correlation, tb: Constant, settings: CdataSettings) -> int:
    t = np.array([tb.value])
    (p,), (u,) = curve(t), curve.uncertainty_at(t)
    if not p > 0:
        return -1 if curve.outside(t)[0] == 0 else 0
    allowed = settings.boiling_tolerance * TROUTON / tb.value + settings.contradiction * u
    if abs(np.log(p / ATMOSPHERE)) > allowed:
        return -1
    return 1 if curve.outside(t)[0] <= settings.max_extrapolation else 0


def _not_used(correlation: Correlation, kind: FittedProperty, why: str) -> str:
    return f"The {kind.title} from the {correlation.source} is not used: {why}."
