"""The range that parameters are fitted over."""

from dataclasses import dataclass

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.answers.correlations import Correlations
from databank.quantities.constants import ATMOSPHERE

# Ours.
AROUND_K = 10.0  # beyond the normal boiling range, on each side
HIGHEST_REDUCED_T = 0.995  # nearer a critical point, γ-φ has no vapor root
LIQUIDS = np.array([0.0, 0.02, *np.linspace(0.1, 0.9, 9), 0.98, 1.0])

Limits = tuple[float, float]


@dataclass(frozen=True)
class Span:
    """With the isobar `p`, or else the isotherm `t`, on which azeotropes are compared."""

    t_min: float
    t_max: float
    p: float | None
    remarks: tuple[str, ...]

    @property
    def t(self) -> float | None:
        return None if self.p else (self.t_min + self.t_max) / 2


def span_of(binary: Correlations, t: Limits | None, p: Limits | None) -> Span:
    """The temperatures named, those at which the mixture boils at the pressures named, or else
    its normal boiling range."""
    limits, remarks = binary.ranges["vle"], []
    measured = limits.get("t_min_k", 0.0), limits.get("t_max_k", np.inf)
    if t:
        (low, high), isobar = t, None
    elif p:
        low, high = _boiling_range(binary, p)
        isobar = ATMOSPHERE if p[0] <= ATMOSPHERE <= p[1] else float(np.sqrt(p[0] * p[1]))
    else:
        low, high, isobar = _by_default(binary, measured)
    if high > (highest := np.floor(HIGHEST_REDUCED_T * binary.lowest_tc)):
        why = f"a component's critical temperature is {binary.lowest_tc:.0f} K"
        if low > highest:
            raise NotEvaluable(f"GE does not hold above {highest:.0f} K: {why}")
        high = highest
        remarks.append(f"the range ends at {high:.0f} K, because {why}")
    if max(measured[0] - low, high - measured[1]) > 2 * AROUND_K:
        ends = " to ".join(dict.fromkeys(f"{each:.0f}" for each in measured))
        remarks.append(f"the range goes beyond the data, which lie at {ends} K")
    return Span(float(low), float(high), isobar, tuple(remarks))


def _by_default(binary: Correlations, measured: Limits) -> tuple[float, float, float | None]:
    """Stretched to the nearest data, so that some measurement bears on it.

    A gas and its solvent have no normal boiling range, and get the range of their data.
    """
    try:
        low, high = _boiling_range(binary, (ATMOSPHERE,))
    except NotEvaluable:
        if np.isinf(measured[1]):
            raise
        low = high = np.inf
    if high >= binary.lowest_tc and np.isfinite(measured[1]):
        return np.floor(measured[0] - AROUND_K), np.ceil(measured[1] + AROUND_K), None
    low, high = min(low - AROUND_K, measured[1]), max(high + AROUND_K, measured[0])
    return np.floor(low), np.ceil(high), ATMOSPHERE


def _boiling_range(binary: Correlations, pressures: tuple[float, ...]) -> Limits:
    assert binary.gamma_phi
    p, x1 = np.repeat(pressures, len(LIQUIDS)), np.tile(LIQUIDS, len(pressures))
    t = binary.gamma_phi.bubble_temperature(p, x1).t
    if np.isnan(t).all():
        raise NotEvaluable("the mixture has no bubble point at that pressure")
    # What does not boil below the lower critical temperature boils above it.
    highest = binary.lowest_tc if np.isnan(t).any() else np.inf
    return float(np.nanmin(t)), float(highest if np.isfinite(highest) else np.nanmax(t))
