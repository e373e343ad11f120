"""What a binary's data can determine: which properties, over which ranges, by which factors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.mixture.mdata.observations import Observations, Source
from databank.mixture.mdata.records import Measured
from databank.numerics.arrays import Floats
from databank.settings.mdata import MdataSettings

SLOPE_SPAN = 4.0  # K: a narrower range gives no derivative in T
WIDE_SPAN = 19.0
CURVATURE_SPAN = 39.0
PRESSURE_SPAN = 2e6  # Pa
COMPOSITIONS = np.linspace(0.1, 0.9, 9)

# Constants that are never exactly zero in nature. Where they are not fitted, their usual size
# still enters the covariance, so that the uncertainty grows away from the data.
UNFITTED: dict[Measured, tuple[str, ...]] = {
    "vle": ("g0", "g1", "g2", "g3", "h0", "h1", "h2", "c0", "c1"),
    "he": ("h0", "h1", "h2", "h3", "c0", "c1", "c2", "d0"),
    "ve": ("v0", "v1", "v2", "v3", "w0", "w1", "u0", "k0"),
}


@dataclass(frozen=True)
class Support:
    ranges: dict[str, dict[str, Any]]
    letters: str  # of the factors that may be fitted
    measured_letters: str  # of those that HE or VE fix directly
    leading: tuple[str, ...]  # the constants that every form has
    unfitted: tuple[str, ...]
    t0: float


def support_of(observations: Observations, limits: MdataSettings) -> Support:
    rows, parts = observations.rows, observations.parts
    ranges: dict[str, dict[str, Any]] = {
        measured: {
            "from": measured,
            **_limits("t_{}_k", rows.t[part]),
            **_limits("p_{}_pa", rows.p[part]),
            **_limits("x1_{}", rows.x1[part]),
        }
        for measured, part in parts.items()
    }
    vle = [each for each in observations.sources if each.measured == "vle"]
    vle_span = _span_at_fixed_composition(vle)
    if "he" not in ranges and vle_span >= limits.he_from_vle_span - 0.1:
        ranges["he"] = dict(ranges["vle"])

    def span(measured: Measured, values: Floats) -> float:
        return float(np.ptp(values[parts[measured]])) if measured in parts else 0.0

    he_t, ve_t = span("he", rows.t), span("ve", rows.t)
    he_p, ve_p = span("he", rows.p), span("ve", rows.p)
    vle_curvature = CURVATURE_SPAN if len(vle) >= 3 else np.inf
    allowed = {
        "g": "vle" in parts,
        "h": "he" in parts or vle_span >= SLOPE_SPAN,
        "c": he_t >= SLOPE_SPAN or vle_span >= (SLOPE_SPAN if "he" in parts else vle_curvature),
        "d": he_t >= CURVATURE_SPAN,
        "v": "ve" in parts or he_p >= PRESSURE_SPAN,
        "w": ve_t >= SLOPE_SPAN or he_p >= PRESSURE_SPAN,
        "u": ve_t >= CURVATURE_SPAN,
        "k": ve_p >= PRESSURE_SPAN,
        "m": ve_p >= PRESSURE_SPAN and ve_t >= SLOPE_SPAN,
        "n": ve_p >= 10 * PRESSURE_SPAN,
    }
    direct = {
        "h": "he" in parts,
        "c": he_t >= WIDE_SPAN,
        "v": "ve" in parts,
        "w": ve_t >= WIDE_SPAN,
    }
    return Support(
        ranges,
        "".join(letter for letter, allow in allowed.items() if allow),
        "".join(letter for letter, fixed in direct.items() if fixed),
        tuple(names[0] for measured, names in UNFITTED.items() if measured in ranges),
        tuple(name for measured in parts for name in UNFITTED[measured]),
        # The middle of the VLE, so that few constants g serve beside many constants h.
        round(float(rows.t[next(iter(parts.values()))].mean()), 2),
    )


def _limits(key: str, values: Floats) -> dict[str, float]:
    return {key.format("min"): float(values.min()), key.format("max"): float(values.max())}


def _span_at_fixed_composition(vle: Sequence[Source]) -> float:
    """One isobar has a range of T, but it cannot tell the effect of T from that of x."""
    levels = []
    for source in vle:
        t, x1 = source.rows.t, source.rows.x1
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
