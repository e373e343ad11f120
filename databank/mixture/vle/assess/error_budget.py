"""The expected error of a whole VLE set, as a fraction of P at mid composition. It is ours.

There δP/P ≈ δ(GE/RT), so the two are one measure. Each sign of error is multiplied by a factor,
calibrated on the disagreement between papers, and the products are added in quadrature.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from databank.mixture.vle.assess.joint_fit import JointFit
from databank.mixture.vle.assess.joint_model import SERIES
from databank.mixture.vle.consistency.end_point import EndPoint
from databank.mixture.vle.reduce.fitting import Liquid
from databank.numerics.arrays import Floats, both
from databank.numerics.legendre import excess_terms
from databank.settings.vle import ConsistencySettings

WILD = 1.0  # no sign counts for more, and one that cannot be computed counts as this


@dataclass(frozen=True)
class Signs:
    """What one set shows of its own error. The factor of each is the setting `error_` + its name.

    Both gaps are in GE/RT at x1 = 0.5, or at the nearest composition that the set covers.
    """

    laboratory: float = 1.0  # what no test of one set can see
    untested: float = 0.0  # 1 where y is missing, calculated, or too near 0 or 1 to tell
    few_points: float = 0.0  # 1 over their number
    scatter: float = 0.0  # the RMS δP/P about a smooth curve
    curve: float = 0.0  # the gap between Barker's series and the joint fit
    vapor: float = 0.0  # the gap between Barker's series, of P alone, and a fit of y alone
    end_points: float = 0.0  # their departure from CDATA, relative
    boil_off: float = 0.0  # |y − x| of an untested isobar, whose x is often that of the charge
    borrowed: float = 0.0  # the uncertainty that borrowed vapor pressures give P

    def budget(self, limits: ConsistencySettings) -> dict[str, float]:
        """Each sign's part of the error."""
        return {name: size * getattr(limits, f"error_{name}") for name, size in vars(self).items()}

    def error(self, limits: ConsistencySettings) -> float:
        """
        >>> limits = ConsistencySettings(error_laboratory=0.003, error_scatter=2.0)
        >>> round(Signs(scatter=0.002).error(limits), 4)
        0.005
        """
        return math.hypot(*self.budget(limits).values())


SIGNS = tuple(each.name for each in fields(Signs))


def signs_of_error(joint: JointFit, barker: Liquid, ends: Sequence[list[EndPoint]]) -> list[Signs]:
    layout, model, limits = joint.layout, joint.model, joint.limits
    x1, y1, tested = model.held.x1, joint.linear.state.y1, joint.is_tested
    middle = np.clip(0.5, layout.min(x1), layout.max(x1))
    y_middle = np.array(
        [np.interp(x, x1[rows], y1[rows]) for x, rows in zip(middle, layout.slices(), strict=True)]
    )

    def g_of(series: Floats) -> Floats:
        g: Floats = (series * excess_terms(middle, len(series))).sum(axis=0)
        return g

    from_p = g_of(barker.parameters[: len(barker.model.names)])
    from_y = g_of(joint.of_y_alone.parameters[SERIES])
    departures = np.zeros((2, len(layout)))
    for index, found in enumerate(ends):
        for end in found:
            departures[end.component, index] = np.log1p(end.departure)
    signs = {
        "untested": ~tested,
        "few_points": 1 / joint.n_data[0],
        "scatter": joint.scatter[0],
        "curve": from_p - g_of(joint.faultless.parameters[SERIES]),
        "vapor": np.where(tested, from_p - from_y, 0),
        "end_points": np.hypot(*(departures * (model.psat_shares >= limits.volatile_share))),
        "boil_off": np.where(model.batch.isobaric & ~tested, y_middle - middle, 0),
        "borrowed": np.hypot(*(both(y_middle) * model.borrowed)),
    }
    sizes = np.fmin(np.abs(np.array(list(signs.values()), dtype=float)), WILD)
    return [Signs(**dict(zip(signs, each, strict=True))) for each in sizes.T.tolist()]
