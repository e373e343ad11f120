"""Which VLE points lie inside a gap that the binary's LLE shows. The rule is ours.

It needs no fit and no letter, so it can run before the sets are reduced. A point is inside if one
paper's liquids surround it: poorer and richer ones, both at or above its T and at or below it.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.lle.liquids import CONSOLUTE_POINTS, both_liquids, ln_ratio
from databank.mixture.records import Binary, MixtureSet, sets_of
from databank.numerics.arrays import Flags, Floats
from databank.settings import Settings
from databank.settings.other_equilibria import LleSettings

KEY = "known_gap"
SAME_T_K = 1.0
LN_P_PER_K, MOST_MOVE = 0.035, 0.15  # a usual slope; and in ln P, between the quartiles
LEAST_WIDTH = 1.0  # in ln(x1/x2): the scatter of one branch is narrower


@dataclass(frozen=True)
class KnownGap:
    inside: Flags  # for each of the VLE set's points
    mrls: tuple[int, ...]  # the papers that show it


def mark_known_gaps(binaries: Sequence[Binary], settings: Settings) -> None:
    """For the reduce stage, which stores each as `details["known_gap"]` for the later ones."""
    for binary in binaries:
        if sets_of([binary], "lle"):
            for data in sets_of([binary], "vle"):
                data.prepared[KEY] = known_gap(binary, data, settings)


def known_gap_of(data: MixtureSet) -> KnownGap | None:
    """That of a VLE set which is marked, or reduced."""
    if data.reduction and (stored := data.reduction.details.get(KEY)):
        return KnownGap(np.array(stored["inside"], dtype=bool), tuple(stored["mrls"]))
    return data.prepared.get(KEY)


def known_gap(binary: Binary, vle: MixtureSet, settings: Settings) -> KnownGap | None:
    """None if no point is inside. Where papers differ, over half of those that see a gap decide."""
    limits, papers = settings.lle, defaultdict(list)
    for data in sets_of([binary], "lle"):
        if data.variety != CONSOLUTE_POINTS and not data.conditions.problem:
            liquids, t = both_liquids(data), np.array([data.points.t_k] * 2)
            known = np.isfinite(liquids) & ~(data.points.p_pa > limits.max_p)
            papers[data.mrl].append([t[known], liquids[known]])
    if not papers:
        return None
    points = np.array([vle.points.t_k, ln_ratio(vle.order.fraction(vle.points.x1))])
    seen, inside = np.array(
        [_surrounded(points, np.hstack(each), limits) for each in papers.values()]
    ).swapaxes(0, 1)
    found = (2 * inside.sum(axis=0) > seen.sum(axis=0)) & ~vle.points.kept
    if not found.any() or _moves(vle, found):
        return None
    mrls = (mrl for mrl, own in zip(papers, inside, strict=True) if (own & found).any())
    return KnownGap(found, tuple(sorted(mrls)))


def _moves(vle: MixtureSet, inside: Flags) -> bool:
    """Two liquids boil at one T and P. If these points are far from that, the LLE is in doubt."""
    points = vle.points.take(inside & (vle.points.p_pa > 0))
    if vle.conditions.mode not in ("isothermal", "isobaric") or len(points.t_k) < 3:
        return False
    level = np.log(points.p_pa) - LN_P_PER_K * points.t_k
    return bool(np.ptp(np.percentile(level, [25, 75])) > MOST_MOVE)


def _surrounded(points: Floats, liquids: Floats, limits: LleSettings) -> tuple[Flags, Flags]:
    """Whether a paper shows a gap at each point's T, and whether the point lies inside it."""
    hotter = liquids[0] - points[0, :, None]
    sides = np.array([hotter, -hotter])
    near = (sides >= -SAME_T_K) & (sides <= limits.gap_reach)
    # The narrower of the gaps above and below bounds that at the point's own T.
    poor = np.where(near, liquids[1], np.inf).min(axis=2, initial=np.inf)
    rich = np.where(near, liquids[1], -np.inf).max(axis=2, initial=-np.inf)
    seen = rich.min(axis=0) > poor.max(axis=0) + LEAST_WIDTH
    inside = points[1] > poor.max(axis=0) + limits.gap_margin
    return seen, seen & inside & (points[1] < rich.min(axis=0) - limits.gap_margin)
