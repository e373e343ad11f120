"""Which measured second virial coefficients are to be believed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.pure.compound import Correlation
from databank.pure.equations.second_virial import kreglewski
from databank.pure.vapor_phase.virial_fit import fit_kreglewski
from databank.records import DataSet
from databank.settings.vapor import VirialSettings

MAD_TO_SIGMA = 1.4826


@dataclass(frozen=True)
class Measured(PointArrays):
    """All of a compound's points of B, set after set."""

    mrl: Ints
    t: Floats
    b: Floats
    u: Floats  # stated, or zero
    weight: Floats  # the evaluator's
    usable: Flags
    kept: Flags

    @classmethod
    def of(cls, sets: Sequence[DataSet]) -> Self:
        parts = []
        for data in sets:
            points, n = data.points, len(data.points.t_k)
            sound = (points.t_k > 0) & np.isfinite(points.value) & (data.weight > 0)
            usable = (points.usable | points.kept) & sound & (data.conditions.problem is None)
            mrl, weight, u = np.full(n, data.mrl), np.full(n, data.weight), points.u_value
            measured = (points.t_k, points.value, np.nan_to_num(u))
            parts.append(cls(mrl, *measured, weight, usable, points.kept & usable))
        return cls.join(parts)

    def votes(self, settings: VirialSettings) -> Floats:
        """A paper's points share their errors, so a long paper counts no more than a full one."""
        _, paper, counts = np.unique(self.mrl, return_inverse=True, return_counts=True)
        return self.weight * np.minimum(1.0, settings.full_paper / counts[paper])


def size(b: Floats, settings: VirialSettings) -> Floats:
    """What a deviation is a fraction of: |B|, except near the Boyle temperature."""
    return np.maximum(np.abs(b), settings.small_b)


def screen(
    points: Measured, default: Correlation | None, settings: VirialSettings
) -> tuple[Flags, dict[int, float]]:
    """The points to use, and the papers that stand too far from the consensus, with how far."""
    used = points.usable.copy()
    if not used.any():
        return used, {}
    sound = points.take(used)
    papers = np.unique(sound.mrl).tolist()
    consensus = _consensus(sound, default, settings)
    deviation = (sound.b - consensus) / size(consensus, settings)

    offsets = {mrl: float(np.median(deviation[sound.mrl == mrl])) for mrl in papers}
    far = {mrl: each for mrl, each in offsets.items() if abs(each) > settings.paper_limit}
    if len(far) == len(papers):  # then there is no consensus to stand apart from
        far = {}
    if len(papers) == 1 and default:
        estimate = default(sound.t)
        larger = size(np.maximum(np.abs(estimate), np.abs(sound.b)), settings)
        if np.median(np.abs(sound.b - estimate) / larger) > settings.lone_paper_limit:
            far = {papers[0]: float(np.median((sound.b - estimate) / size(estimate, settings)))}

    in_far = np.isin(sound.mrl, list(far))
    scatter = MAD_TO_SIGMA * np.median(np.abs(deviation[~in_far])) if not in_far.all() else 0.0
    wild = np.abs(deviation) > max(settings.paper_limit, settings.point_limit * scatter)
    used[points.usable] = sound.kept | ~(in_far | wild)
    return used, far


def _consensus(points: Measured, default: Correlation | None, settings: VirialSettings) -> Floats:
    """A median curve through the papers. Among several, the class's estimate votes as one more."""
    t, b, votes = points.t, points.b, points.votes(settings)
    if default and len(np.unique(points.mrl)) > 1:
        within = default.outside(t) == 0
        share = votes[within] * settings.full_paper / votes.sum()
        t, b, votes = np.r_[t, t[within]], np.r_[b, default(t[within])], np.r_[votes, share]
    curve = b
    for _ in range(2):  # the second time a wild value no longer sets its own scale
        scale = settings.precision * size(curve, settings)
        curve = kreglewski(t, fit_kreglewski(t, b, scale, votes))
    return curve[: len(points.t)]
