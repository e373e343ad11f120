"""Which points of a table belong to one isotherm or isobar. The tolerances are ours."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from databank.numerics.arrays import Floats

Mode = Literal["isothermal", "isobaric", "isopleth", "scattered"]

MIN_COMPOSITIONS = 3  # fewer are not a curve of their own


@dataclass(frozen=True)
class Drift:
    """How far a nominally constant condition may wander: between neighbours, and in all."""

    gap: float
    span: float


T_DRIFT = Drift(gap=0.11, span=0.31)  # K
LN_P_DRIFT = Drift(gap=0.003, span=0.01)
LIQUID_LN_P_DRIFT = Drift(gap=0.03, span=0.06)  # a liquid hardly feels the barometer


def split_vle(t: Floats, p: Floats, x: Floats) -> list[list[int]]:
    """Rows of each isotherm or isobar. Points along isopleths, and strays, stay together."""
    rows = list(range(len(x)))
    axes = [axis for axis in ((t, T_DRIFT), (_ln(p), LN_P_DRIFT)) if np.isfinite(axis[0]).any()]
    curves: list[list[int]] = []
    while rows and axes:
        choices = [_curves(_levels(values, rows, drift), x) for values, drift in axes]
        best = max(choices, key=lambda found: (sum(map(len, found)), -len(found)))
        covered = {row for curve in best for row in curve}
        # Isopleths cross a few common temperatures by chance: those are no isotherms.
        if 2 * len(covered) < len(rows):
            break
        curves += best
        rows = [row for row in rows if row not in covered]
    return _in_source_order(curves, rows)


def split_liquid(t: Floats, p: Floats, x: Floats) -> list[list[int]]:
    """Rows of each curve at one temperature and one pressure. Strays stay together."""
    ln_p = _ln(p)
    levels = [
        level
        for isotherm in _levels(t, list(range(len(x))), T_DRIFT)
        for level in _levels(ln_p, isotherm, LIQUID_LN_P_DRIFT)
    ]
    curves = _curves(levels, x)
    covered = {row for curve in curves for row in curve}
    return _in_source_order(curves, [row for row in range(len(x)) if row not in covered])


def constant_temperature(t: Floats) -> float | None:
    return _median(t) if _span(t) <= T_DRIFT.span else None


def constant_pressure(p: Floats, drift: Drift = LN_P_DRIFT) -> float | None:
    return _median(p) if _span(_ln(p)) <= drift.span else None


def _levels(values: Floats, rows: list[int], drift: Drift) -> list[list[int]]:
    """Group rows of nearly equal value. Rows with no value form one group."""
    value = values.tolist()
    missing = [row for row in rows if value[row] != value[row]]
    chains: list[list[int]] = []
    for row in sorted((row for row in rows if value[row] == value[row]), key=value.__getitem__):
        if chains and value[row] - value[chains[-1][-1]] <= drift.gap:
            chains[-1].append(row)
        else:
            chains.append([row])
    levels = [missing] if missing else []
    for chain in chains:
        if value[chain[-1]] - value[chain[0]] <= drift.span:
            levels.append(chain)
        else:
            equal: dict[float, list[int]] = {}
            for row in chain:
                equal.setdefault(value[row], []).append(row)
            levels += equal.values()
    return levels


def _curves(levels: list[list[int]], x: Floats) -> list[list[int]]:
    composition = x.tolist()
    return [
        level for level in levels if len({composition[row] for row in level}) >= MIN_COMPOSITIONS
    ]


def _in_source_order(curves: list[list[int]], strays: list[int]) -> list[list[int]]:
    return sorted(sorted(curve) for curve in [*curves, strays] if curve)


def _ln(p: Floats) -> Floats:
    return np.log(np.where(p > 0, p, np.nan))


def _span(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.max() - known.min()) if known.size else np.inf


def _median(values: Floats) -> float:
    known = np.sort(values[np.isfinite(values)])
    return float(known[(len(known) - 1) // 2] + known[len(known) // 2]) / 2
