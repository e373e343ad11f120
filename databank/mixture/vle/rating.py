"""The letter of a VLE set. The thresholds are this project's, not TRL's."""

from bisect import bisect_left

import numpy as np

from databank.mixture.records import MixtureSet
from databank.records import LETTERS, Outcome
from databank.settings import Settings


def rate_vle(data: MixtureSet, settings: Settings) -> Outcome:
    assert data.reduced
    deviations = data.reduced.p_calc_pa / data.points.p_pa - 1
    scatter = np.sqrt(np.mean(deviations[np.isfinite(data.reduced.psat1_pa)] ** 2))
    grade, reason = (
        bisect_left(settings.rating.scatter_grades, scatter),
        f"P scatters by {scatter:.2%}",
    )
    if (point := data.tests["point"].statistic) is None:
        grade, reason = max(grade, 1), f"{reason}; untestable by Gibbs-Duhem"
    else:
        grade = max(grade, bisect_left(settings.rating.point_grades, point))
        reason += f"; mean |δy| is {point:.4f}"
    return Outcome(data.set_id, "rated", LETTERS[grade], reason)
