"""Where a fit to the bank's points goes before the handbook. The rules are ours."""

from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Flags, Floats
from databank.pure.compound import PureCompound
from databank.pure.correlating import RegionFit, knots
from databank.settings.pure import CdataSettings


@dataclass(frozen=True)
class Precedence:
    preferred_k: tuple[float, ...]
    contradiction: str  # how the fit and the handbook contradict each other, or ""
    overruled: bool  # and the handbook won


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

    text, lost = "", False
    if contradicted.any():
        worst = int(np.where(contradicted, np.abs(difference), 0).argmax())
        (source,) = handbook.estimate(fit.property, t[worst : worst + 1]).sources
        text = f"{100 * np.expm1(difference[worst]):+.3g} % at {t[worst]:.1f} K from the {source}"
        lost = not wins[worst]
    return Precedence(_longest_run(t, wins), text, lost)


def _longest_run(t: Floats, wins: Flags) -> tuple[float, ...]:
    edges = np.flatnonzero(np.diff(wins, prepend=False, append=False)).reshape(-1, 2)
    if not len(edges):
        return ()
    first, after = edges[np.diff(edges).argmax()]
    return (float(t[first]), float(t[after - 1])) if after - first > 1 else ()
