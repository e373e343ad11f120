"""What a binary's data support: which properties, over which ranges."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.mixture.mdata.fit.sources import LN_P, Source
from databank.mixture.mdata.fit.space import GIBBS, VOLUMES
from databank.mixture.mdata.records import Measured
from databank.numerics.arrays import Floats
from databank.settings.mdata import MdataSettings

OF_GE: tuple[Measured, ...] = ("vle", "lle", "gamma_infinite")  # each supports GE; the best first
COMPOSITIONS = np.linspace(0.1, 0.9, 9)
COMPRESSED = 2e6  # Pa: HE above this needs the constants of VE


@dataclass(frozen=True)
class Support:
    ranges: dict[str, dict[str, Any]]
    letters: str  # of the constants that are fitted
    t0: float  # the middle of the data
    volume_t: float  # that of VE's


def support_of(sources: Sequence[Source], limits: MdataSettings) -> Support:
    kinds: dict[str, list[Source]] = {}
    for each in sources:
        kinds.setdefault(each.measured, []).append(each)
    ranges: dict[str, dict[str, Any]] = {}
    middles = {}
    for measured, found in kinds.items():
        t, p, x1 = np.hstack([(each.rows.t, each.rows.p, each.rows.x1) for each in found])
        ranges[measured] = {
            "from": measured,
            **_limits("t_{}_k", t),
            **_limits("p_{}_pa", p),
            **_limits("x1_{}", x1),
        }
        middles[measured] = float(t.mean())
    span = _span_at_fixed_composition(kinds.get("vle", ())) if "he" not in kinds else -np.inf
    if "vle" in kinds and span >= limits.he_from_vle_span - 0.1:
        ranges["he"] = dict(ranges["vle"])
    if of_ge := [each for each in OF_GE if each in kinds]:
        ranges["vle"] = dict(ranges[of_ge[0]])
        if whole := _whole_temperatures(sources, limits):
            ranges["vle"]["whole_k"] = whole

    thermal = [middle for measured, middle in middles.items() if measured != "ve"]
    compressed = "he" in kinds and ranges["he"]["p_max_pa"] > COMPRESSED
    letters = GIBBS * bool(thermal) + VOLUMES * ("ve" in kinds or compressed)
    t0 = round(float(np.mean(thermal or middles["ve"])), 2)
    return Support(ranges, letters, t0, middles.get("ve", t0))


def _limits(key: str, values: Floats) -> dict[str, float]:
    return {key.format("min"): float(values.min()), key.format("max"): float(values.max())}


def _whole_temperatures(sources: Sequence[Source], limits: MdataSettings) -> list[float]:
    """The range of the sets that cross all compositions, if no set speaks of two liquids."""
    t: list[float] = []
    for each in sources:
        if each.measured == "lle" or any(f.cause == "phase_split" for f in each.data.findings):
            return []
        x1 = np.sort(each.rows.x1)
        if max(x1[0], 1 - x1[-1], (x1[1:] - x1[:-1]).max(initial=0)) <= limits.whole_step:
            t += float(each.rows.t.min()), float(each.rows.t.max())
    return [min(t), max(t)] if t else []


def _span_at_fixed_composition(vle: Sequence[Source]) -> float:
    """One isobar has a range of T, but it cannot tell the effect of T from that of x."""
    levels = []
    for source in vle:
        pressures = source.rows.role == LN_P
        t, x1 = source.rows.t[pressures], source.rows.x1[pressures]
        covered = np.where(
            (x1[0] - 0.1 <= COMPOSITIONS) & (x1[-1] + 0.1 >= COMPOSITIONS), 1, np.nan
        )
        if source.data.conditions.mode in ("isothermal", "isobaric"):
            levels.append(covered * np.interp(COMPOSITIONS, x1, t))
        else:
            same_x = np.abs(x1[:, None] - x1) < 0.01
            cool, warm = np.unravel_index(((t - t[:, None]) * same_x).argmax(), same_x.shape)
            levels += [covered * t[cool], covered * t[warm]]
    if len(levels) < 2:
        return 0.0
    return float(np.nan_to_num(np.fmax.reduce(levels) - np.fmin.reduce(levels)).max())
