"""Faulty rows in the handbook tables, found by holding the sources against each other and Tb.

The tables have rows in the wrong unit, for the solid, or for another compound. The test is ours.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import KNOTS, Constant, Correlation, knots
from databank.pure.correlate.regions import FittedProperty
from databank.pure.equations.vapor_pressure import difficulty
from databank.pure.molecule.constants import Constants, Firmness
from databank.quantities.constants import ATMOSPHERE
from databank.settings.pure import CdataSettings

# The unreviewed compilations copy from each other, so two of them count as one reviewed row.
VOTE_OF_REVIEWED, VOTE_OF_UNREVIEWED = 1.0, 0.5
VOTE_OF_TB = {
    Firmness.UNREVIEWED: 0.4,
    Firmness.MEASURED: 1.2,
    Firmness.EVALUATORS: 100.0,
}
# Against the archive's papers, a row's error grows below this pressure, by these powers.
EASY_PRESSURE, REVIEWED_POWER, UNREVIEWED_POWER = 2e4, 0.45, 0.6
MOST_UNCERTAIN = 1.0


@dataclass(frozen=True)
class Rows:
    """Correlations side by side: each at the knots of all, and NaN outside its own range."""

    correlations: tuple[Correlation, ...]
    t: Floats  # the knots of the first, then of the second, ...
    ln_values: Floats  # (rows, temperatures)
    u: Floats

    @classmethod
    def of(cls, rows: Sequence[Correlation], settings: CdataSettings) -> Self:
        t = np.concatenate([knots(each) for each in rows])
        ln_values, u = np.full((2, len(rows), len(t)), np.nan)
        for k, each in enumerate(rows):
            inside = (each.t_min_k <= t) & (t <= each.t_max_k)
            values = each(t[inside])
            ln_values[k, inside] = np.log(np.where(values > 0, values, np.nan))
            u[k, inside] = _usual_uncertainty(each, values, settings)
        return cls(tuple(rows), t, ln_values, u)

    def own(self, row: int) -> slice:
        return slice(row * KNOTS, (row + 1) * KNOTS)

    def take(self, rows: Sequence[int]) -> Self:
        columns = (KNOTS * np.array(rows, dtype=int)[:, None] + np.arange(KNOTS)).ravel()
        return replace(
            self,
            correlations=tuple(self.correlations[k] for k in rows),
            t=self.t[columns],
            ln_values=self.ln_values[list(rows)][:, columns],
            u=self.u[list(rows)][:, columns],
        )


NO_ROWS = Rows((), np.empty(0), np.empty((0, 0)), np.empty((0, 0)))


def checked_handbook(
    listed: Sequence[Correlation],
    kind: FittedProperty,
    constants: Constants,
    settings: CdataSettings,
) -> Rows:
    """The sound correlations. A faulty Tb is dropped from `constants`."""
    if not (listed := [each for each in listed if each.property == kind.name]):
        return NO_ROWS
    with np.errstate(all="ignore"):
        rows = Rows.of(listed, settings)
    possible = []
    for k, each in enumerate(rows.correlations):
        # Its own Tc may be its last temperature.
        if each.t_min_k < each.t_max_k and np.isfinite(rows.ln_values[k, rows.own(k)][:-1]).all():
            possible.append(k)
        else:
            constants.remarks.append(_not_used(each, kind, "it gives impossible values"))
    if len(possible) < len(rows.correlations):
        rows = rows.take(possible)
    if not possible:
        return rows

    # Tb is one more witness, the last.
    sound, n = rows.correlations, len(possible)
    verdicts = np.zeros((n + 1, n + 1))
    verdicts[:n, :n] = _verdicts(rows, settings)
    votes = [VOTE_OF_REVIEWED if _is_reviewed(c, settings) else VOTE_OF_UNREVIEWED for c in sound]
    votes.append(0.0)
    if kind.name == "psat" and (tb := constants.held.get("Tb")) and not tb.is_estimate:
        verdicts[n, :n] = verdicts[:n, n] = [_verdict_of_tb(c, tb, settings) for c in sound]
        votes[n] = VOTE_OF_TB[constants.firmness_of_tb()]

    names, standing = [*(each.source for each in sound), "Tb"], list(range(n + 1))
    while (among := verdicts[standing][:, standing]).min() < 0:
        weights = np.array(votes)[standing]
        support = np.where(among.min(axis=1) < 0, among @ weights + weights, np.inf).round(6)
        worst = standing.pop(len(standing) - 1 - int(support[::-1].argmin()))
        why = "it contradicts " + "; ".join(names[k] for k in standing if verdicts[worst, k] < 0)
        if worst == n:
            constants.drop("Tb", why)
        else:
            constants.remarks.append(_not_used(sound[worst], kind, why))
    kept = [k for k in standing if k < n]
    return rows if len(kept) == n else rows.take(kept)


def _is_reviewed(row: Correlation, settings: CdataSettings) -> bool:
    return (row.uncertainty or np.inf) <= 2 * settings.good_handbook


def _usual_uncertainty(row: Correlation, values: Floats, settings: CdataSettings) -> Floats | float:
    u = row.uncertainty or np.nan
    if row.property != "psat":
        return u
    if row.is_reference:
        return u * difficulty(values)
    power = REVIEWED_POWER if _is_reviewed(row, settings) else UNREVIEWED_POWER
    return np.minimum(u * np.maximum(EASY_PRESSURE / values, 1) ** power, MOST_UNCERTAIN)


def _verdicts(rows: Rows, settings: CdataSettings) -> Floats:
    """1 where two agree over most of the range that they share, −1 if not, 0 if they share none."""
    apart = np.abs(rows.ln_values[:, None] - rows.ln_values)
    shared = np.isfinite(apart).sum(axis=2)
    far = (apart > settings.contradiction * np.hypot(rows.u[:, None], rows.u)).sum(axis=2)
    verdicts = np.where(far > shared / 2, -1.0, np.sign(shared))
    np.fill_diagonal(verdicts, 0)
    return verdicts


def _verdict_of_tb(row: Correlation, tb: Constant, settings: CdataSettings) -> int:
    nearest = min(max(tb.value, row.t_min_k), row.t_max_k)
    p, p_nearest, colder = row(np.array([tb.value, nearest, tb.value - 1])).tolist()
    if not (p > 0 and p_nearest > 0 and colder > 0):
        return -1 if nearest == tb.value else 0
    allowed = (
        settings.boiling_tolerance * np.log(p / colder)
        + settings.contradiction * (row.uncertainty or 0.0)
        + settings.extrapolation_error * abs(np.log(p / p_nearest))
    )
    if abs(np.log(p / ATMOSPHERE)) > allowed:
        return -1
    return int(abs(nearest - tb.value) <= settings.max_extrapolation)


def _not_used(correlation: Correlation, kind: FittedProperty, why: str) -> str:
    return f"The {kind.title} from the {correlation.source} is not used: {why}."
