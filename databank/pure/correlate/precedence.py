"""Where a fit to the bank's points goes before the handbook. The rules are ours."""

from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Flags
from databank.pure.compound import PureCompound
from databank.pure.correlate.correlating import RegionFit, knots
from databank.settings.pure import CdataSettings

SHORTEST_RUN = 3  # knots


@dataclass(frozen=True)
class Precedence:
    preferred_k: tuple[float, ...]
    # How far, at worst, the fit lies from a handbook that contradicts it; "" if none does.
    where_it_wins: str
    where_it_loses: str


def precedence(
    fitted: RegionFit, handbook: PureCompound, chosen: str, settings: CdataSettings
) -> Precedence:
    """`handbook` holds the handbook's correlations alone; `chosen` is the evaluator's word."""
    fit = fitted.correlation
    t = knots(fit)
    other = handbook.estimate(fit.property, t)
    rivalled = np.isfinite(other.values) & (other.extrapolated == 0)
    u = fit.uncertainty_within(t)
    difference = np.log(fit(t) / other.values)
    contradicted = rivalled & (
        np.abs(difference) > settings.contradiction * np.hypot(u, other.uncertainty)
    )
    is_good = other.uncertainty <= settings.good_handbook
    is_thin = fitted.papers < settings.enough_papers
    overruled = contradicted & ((is_good & is_thin) | (u > other.uncertainty))
    wins = {
        "auto": ~rivalled | (~overruled & (u <= settings.handbook_leeway * other.uncertainty)),
        "bank": np.ones(t.shape, dtype=bool),
        "handbook": ~rivalled,
    }[chosen]

    # A short win is not worth two more jumps.
    runs = np.flatnonzero(np.diff(wins, prepend=False, append=False)).reshape(-1, 2)
    preferred, serves = [], np.zeros(t.shape, dtype=bool)
    for first, after in runs.tolist():
        if after - first >= SHORTEST_RUN:
            preferred += [float(t[first]), float(t[after - 1])]
            serves[first:after] = True

    def worst(rows: Flags) -> str:
        if not rows.any():
            return ""
        at = int(np.where(rows, np.abs(difference), 0).argmax())
        (source,) = handbook.estimate(fit.property, t[at : at + 1]).sources
        return f"{100 * np.expm1(difference[at]):+.3g} % at {t[at]:.1f} K from the {source}"

    return Precedence(tuple(preferred), worst(contradicted & serves), worst(contradicted & ~serves))
