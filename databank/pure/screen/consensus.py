"""Sets that the other papers outvote. The rule is ours.

A long set can draw a fit to itself, or bend it where no other paper reaches. So the papers are
compared with each other in short steps of temperature, where the curve's shape does not matter.
"""

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints
from databank.pure.median import median
from databank.pure.screen.sample import Sample
from databank.settings.pure import CdataSettings

MAD_TO_SIGMA = 1.4826


def outvoted(sample: Sample, deviations: Floats, settings: CdataSettings) -> Flags:
    """The points of sets that are off where they can be judged, and so are believed nowhere."""
    step = (sample.t // (2 * settings.neighbourhood)).astype(np.int64)
    step = np.unique(step, return_inverse=True)[1]
    # A cell is one paper's points in one step: it has one vote.
    _, first, cell = np.unique(
        sample.paper * (step.max() + 1) + step, return_index=True, return_inverse=True
    )
    level, step_of_cell = _medians(np.nan_to_num(deviations), cell), step[first]
    contested = np.bincount(step_of_cell) >= settings.enough_papers
    judged = contested[step] & np.isfinite(deviations)
    consensus = _medians(level, step_of_cell)
    apart = np.abs(level - consensus[step_of_cell]) / sample.u_unstated[first]
    if not judged.any():
        return judged
    scale = MAD_TO_SIGMA * median(apart[contested[step_of_cell]])
    limit = np.maximum(
        settings.trim_limit * max(scale, settings.least_scatter) * sample.u_unstated,
        _medians(sample.u[first], step_of_cell)[step],  # the majority is no surer than it claims
    )
    off = judged & (np.abs(deviations - consensus[step]) > limit)
    # A paper's mixture ends are judged together, as one more set.
    group = np.where(sample.set_no < 0, sample.set_no.max() + 1 + sample.paper, sample.set_no)
    n_off, n_judged = np.bincount(group, off), np.bincount(group, judged)
    lost: Flags = (n_off >= settings.outvoted_points) & (n_off > settings.outvoted_share * n_judged)
    return lost[group]


def _medians(values: Floats, group: Ints) -> Floats:
    counts = np.bincount(group)
    starts, ordered = np.cumsum(counts) - counts, values[np.lexsort((values, group))]
    return (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2
