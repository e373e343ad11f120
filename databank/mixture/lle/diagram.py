"""An LLE set's liquids and its own curve, as T against x1."""

import numpy as np

from databank.mixture.lle.dome import Dome
from databank.mixture.lle.liquids import CONSOLUTE, fraction
from databank.mixture.lle.reduction import stored_curve
from databank.mixture.records import MixtureSet
from databank.mixture.trend.diagram import CURVE_POINTS, Diagram
from databank.mixture.trend.reduction import stored_values
from databank.numerics.arrays import Floats

ONE_PRESSURE = 2e6  # Pa; a set that spans more has no one curve in T
TOP_REACH_K = 5.0


def lle_diagram(data: MixtureSet) -> Diagram:
    points = data.points
    used = data.reduced.used if data.reduced else points.usable
    x1 = np.array([points.x1, points.x1_second])
    rows = np.nonzero(given := np.isfinite(x1))[1]
    curves = _curves(data) if data.is_reduced else []
    return Diagram(
        "x1", "T/K", points.point_no[rows], x1[given], points.t_k[rows], used[rows], tuple(curves)
    )


def _curves(data: MixtureSet) -> list[tuple[Floats, Floats]]:
    values, curve, found = stored_values(data), stored_curve(data), []
    if np.ptp(values.p_pa) > ONE_PRESSURE or CONSOLUTE in values.branch:
        return []
    for branch in values.branches:
        own = values.t_k[values.branch == branch]
        ends = [own[0], own[-1]]
        if isinstance(curve, Dome):
            for index, top in enumerate(curve.consolute_temperatures()):
                if abs(top - ends[index]) <= TOP_REACH_K:
                    ends[index] = top + (1e-9, -1e-9)[index]
        # Crowded at the ends, where a dome turns.
        t = np.mean(ends) - np.ptp(ends) / 2 * np.cos(np.linspace(0, np.pi, CURVE_POINTS))
        liquid = curve.liquids(t)[branch] if isinstance(curve, Dome) else curve(branch, t)
        known = np.isfinite(liquid)
        found.append((data.order.fraction(fraction(liquid[known])), t[known]))
    return found
