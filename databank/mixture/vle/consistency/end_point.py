"""The end-point test: the set's own pure vapor pressures against CDATA (after Kang et al. 2010)."""

import math
from dataclasses import dataclass

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.prepare.batch import VleCase
from databank.mixture.vle.prepare.vapor_pressures import UNSTATED_UNCERTAINTY, without_paper
from databank.numerics.arrays import Floats, filled
from databank.pure.median import median
from databank.settings.vle import ConsistencySettings


@dataclass(frozen=True)
class EndPoint:
    component: int  # from 0
    departure: float  # from CDATA, relative
    sigma: float  # of the comparison itself: CDATA's error, and the regression's
    measured: bool

    def exceeds(self, limit: float) -> bool:
        return abs(self.departure) > math.hypot(limit, 2 * self.sigma)


def end_points(
    case: VleCase, shifts: Floats, errors: Floats, limits: ConsistencySettings
) -> list[EndPoint]:
    """Measured if the authors give them; else regressed, where the points fix them well enough."""
    found = []
    for i, used in enumerate(case.vapor_pressures):
        compound = without_paper(case.data.components[i], case.data.mrl)
        if used.own:
            reference = compound.estimate("psat", used.own.t, smooth=True)
            sound = (reference.values > 0) & (reference.extrapolated <= limits.end_point_reach)
            if sound.any():
                departure = median(used.own.p[sound] / reference.values[sound]) - 1
                sigma = filled(reference.uncertainty[sound], UNSTATED_UNCERTAINTY).max()
                gauge = limits.sigma_p / used.own.p[sound].max()
                found.append(EndPoint(i, float(departure), float(np.hypot(sigma, gauge)), True))
        elif errors[i] <= limits.end_point_limit:
            found.append(
                EndPoint(
                    i,
                    float(np.expm1(shifts[i])),
                    float(np.hypot(used.uncertainty, errors[i])),
                    False,
                )
            )
    return found


def end_point_test(case: VleCase, ends: list[EndPoint], limits: ConsistencySettings) -> TestResult:
    if not ends:
        why = "The set gives no end point that an independent vapor pressure could check."
        return TestResult.not_applicable(case.set_id, "end_point", why)
    allowed = [float(np.hypot(limits.end_point_limit, 2 * end.sigma)) for end in ends]
    worst, limit = max(zip(ends, allowed, strict=True), key=lambda e: abs(e[0].departure) / e[1])
    text = " ".join(
        f"The {'measured' if end.measured else 'regressed'} vapor pressure of "
        f"{case.data.components[end.component].name} is {end.departure:+.2%} from CDATA."
        for end in ends
    )
    return TestResult(
        case.set_id,
        "end_point",
        100 * abs(worst.departure),
        100 * limit,
        "fail" if worst.exceeds(limits.end_point_limit) else "pass",
        text,
        {f"departure{end.component + 1}": end.departure for end in ends},
    )
