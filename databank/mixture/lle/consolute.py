"""The consolute points of a fitted dome that its liquids bear out."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.lle.dome import Dome
from databank.mixture.lle.liquids import CONSOLUTE, K_PER_LN_X, POOR, RICH, fraction
from databank.mixture.trend.curves import Values

# Ours: how far beyond its liquids a gap's closing is believed, and the error for each K of that.
REACH_K, ERROR_PER_K = 15.0, 0.3
STRAY_K = 3.0  # papers differ by this much in a consolute temperature


@dataclass(frozen=True)
class Consolute:
    t_k: float
    x1: float
    u_t_k: float  # standard


def consolute_points(
    dome: Dome, values: Values, error: float
) -> tuple[Consolute | None, Consolute | None]:
    """The lower and the upper. `error` is the curve's own, in ln x."""
    found: list[Consolute | None] = []
    for t, outwards in zip(dome.consolute_temperatures(), (-1, 1), strict=True):
        apart = np.abs(values.t_k - t)
        poor, rich, top = (
            apart[values.branch == branch].min(initial=np.inf) for branch in (POOR, RICH, CONSOLUTE)
        )
        distance = min(max(poor, rich), top)
        # Liquids well beyond it show that the gap does not end there.
        beyond = outwards * (values.t_k - t) > STRAY_K + 3 * K_PER_LN_X * error
        if distance <= REACH_K and beyond.mean() < 0.1:
            x1 = float(fraction(dome.middle(np.array([t])))[0])
            found.append(
                Consolute(t, x1, float(np.hypot(K_PER_LN_X * error, ERROR_PER_K * distance)))
            )
        else:
            found.append(None)
    return found[0], found[1]
