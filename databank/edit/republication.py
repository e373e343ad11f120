"""Points that the same authors published in more than one paper (Smith et al. 1982, section 4.1).

The paper gives no test; this one is ours. Identical digits count only if there are too many of
them to be chance, as they can be between rounded values that were measured twice.

A tie line, a γ∞ or an azeotrope is often reprinted alone, as the edge of a ternary table. There
one identical point is enough, if it is all that the two papers have at like conditions.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.kinds import KINDS
from databank.numerics.arrays import Flags, Floats
from databank.order import Order
from databank.records import DataSet
from databank.settings.pure import EditSettings

# Ours: how closely, at best, a laboratory repeats a measurement, relative to its value.
REPEATABILITY = {"t_k": 1e-4, "p_pa": 1e-3, "density": 1e-4, "other": 5e-3}
SAME_SCALE_K, OTHER_SCALE_K = 1e-4, 0.08  # the same digits, before and after a change of scale
SAME_STATE_K = 0.03
LIKE_P = 5e5  # Pa

Key = tuple[float, ...]


@dataclass(frozen=True)
class Repeat:
    rows: Flags
    mrls: tuple[int, ...]
    by: str  # a clause on the authors


@dataclass(frozen=True)
class _Published:
    data: DataSet
    order: Order

    @cached_property
    def authors(self) -> frozenset[str]:
        return self.data.author_keys

    @cached_property
    def t(self) -> Floats:
        return np.nan_to_num(self.data.points.t_k)  # an azeotrope may have none

    @cached_property
    def x(self) -> Floats:
        return self.order.fraction(self.data.points.x1)

    @cached_property
    def rows(self) -> dict[Key, list[int]]:
        """The rows by their numbers other than T. A mixture's pure end points are shared freely."""
        points = self.data.points
        if KINDS[self.data.kind].along_t:
            return self._rows_along_t
        y = self.order.fraction(points.y1)
        numbers = np.array(
            [self.x.round(9), y.round(9), _digits(points.p_pa), _digits(points.value)]
        )
        keys = np.nan_to_num(numbers, nan=-1.0).T.tolist()
        found = defaultdict(list)
        for row in np.flatnonzero(points.usable & (self.x != 0) & (self.x != 1)).tolist():
            found[tuple(keys[row])].append(row)
        return found

    @property
    def _rows_along_t(self) -> dict[Key, list[int]]:
        """Each liquid is a key, as a paper may print the two apart or in either order."""
        points, found = self.data.points, defaultdict(list)
        # P is mostly nominal, unless it stands in for T or x.
        p = np.where(np.isnan(points.t_k + self.x), points.p_pa, np.round(points.p_pa / LIKE_P))
        second = self.order.fraction(points.x1_second)
        measured = (self.x % 1 > 0) | np.isnan(self.x) | np.isfinite(points.value)
        for x, given in ((self.x, measured), (second, second % 1 > 0)):
            numbers = np.array([x.round(12), np.nan_to_num(p), _digits(points.value)])
            keys = np.nan_to_num(numbers, nan=-1.0).T.tolist()
            for row in np.flatnonzero(points.usable & given).tolist():
                found[tuple(keys[row])].append(row)
        return found


def republished(
    sets: Sequence[DataSet], orders: Sequence[Order], settings: EditSettings
) -> dict[int, Repeat]:
    """By set, its points that an earlier paper gave. Of two in one year, the first given counts."""
    found: dict[int, Repeat] = {}
    if len({each.mrl for each in sets}) < 2:
        return found
    papers: dict[str, dict[int, list[_Published]]] = defaultdict(dict)  # by kind and MRL
    published = (_Published(*each) for each in zip(sets, orders, strict=True))
    for later in sorted(published, key=lambda each: each.data.year or math.inf):
        data, authors, repeated = later.data, later.authors, {}
        for mrl, earlier in papers[data.kind].items():
            theirs = earlier[0].authors
            if mrl == data.mrl or (authors and theirs and authors.isdisjoint(theirs)):
                continue
            if (same := _repeated(later, earlier, settings)).any():
                repeated[mrl] = same
        if repeated and (rows := np.any([*repeated.values()], axis=0) & ~data.points.kept).any():
            named = any(authors & papers[data.kind][mrl][0].authors for mrl in repeated)
            by = " (with an author in common)" if named else " (the authors are not known)"
            found[data.set_id] = Repeat(rows, tuple(sorted(repeated)), by)
        papers[data.kind].setdefault(data.mrl, []).append(later)
    return found


def _repeated(later: _Published, earlier: Sequence[_Published], settings: EditSettings) -> Flags:
    """The rows of a set that repeat one earlier paper's."""
    points = later.data.points
    same = np.zeros(len(points.t_k), dtype=bool)
    for each in earlier:
        one_scale = each.data.conditions.scale == later.data.conditions.scale
        for key in later.rows.keys() & each.rows.keys():
            rows = later.rows[key]
            apart = np.abs(later.t[rows, None] - each.t[each.rows[key]])
            same[rows] |= apart.min(axis=1) < (SAME_SCALE_K if one_scale else OTHER_SCALE_K)
    if KINDS[later.data.kind].along_t:
        return same & _reprinted(later, earlier, same, settings)
    if same.sum() < settings.republished_points:
        return np.zeros_like(same)
    # Where the two could have been the same and are not, the authors did measure again.
    comparable = same.copy()
    for each in earlier:
        other = each.data.points
        near = np.abs(points.t_k[:, None] - other.t_k) < SAME_STATE_K
        near &= ~(np.abs(later.x[:, None] - each.x) > 1e-9)
        if not KINDS[later.data.kind].boils:
            near &= ~(np.abs(points.p_pa[:, None] - other.p_pa) > 1e4)
        comparable |= near.any(axis=1) & (later.x != 0) & (later.x != 1)
    mostly = same.sum() >= settings.republished_share * comparable.sum()
    return same & (mostly and _chance(later.data, same) <= settings.republished_chance)


def _reprinted(
    later: _Published, earlier: Sequence[_Published], same: Flags, settings: EditSettings
) -> bool:
    """Whether the identical rows of a set along T are more than a coincidence."""
    t = np.concatenate([each.t for each in earlier])
    comparable = same | (np.abs(later.t[:, None] - t) < SAME_STATE_K).any(axis=1)
    if same.sum() >= settings.republished_points:
        return bool(same.sum() >= settings.republished_share * comparable.sum())
    return bool(later.authors & earlier[0].authors) and bool((same == comparable).all())


def _chance(data: DataSet, rows: Flags) -> float:
    """That these rows would come out the same if they were measured again."""
    points = data.points
    measured = [(points.value, "density" if KINDS[data.kind].dimension == "density" else "other")]
    if KINDS[data.kind].boils:
        by_t = data.conditions.p_pa is not None and data.conditions.t_k is None
        measured = [(points.t_k, "t_k") if by_t else (points.p_pa, "p_pa"), (points.y1, "other")]
    each = 1.0
    for values, name in measured:
        if (given := values[rows][np.isfinite(values[rows]) & (values[rows] != 0)]).size:
            each *= min(1.0, _last_digit(given) / (REPEATABILITY[name] * np.abs(given).mean()))
    # Nobody prepares the same mixture twice to more than two decimals.
    x = points.x1[rows][points.x1[rows] > 0]
    if x.size and _last_digit(x) < 0.005:
        each *= 0.1
    return float(each ** rows.sum())


def _last_digit(values: Floats) -> float:
    """The largest power of ten of which all are multiples."""
    steps = 10.0 ** (np.floor(np.log10(np.abs(values).max())) - np.arange(8))
    counted = values / steps[:, None]
    whole = (np.abs(counted - counted.round()) < 1e-6).all(axis=1)
    return float(steps[whole.argmax() if whole.any() else -1])


def _digits(values: Floats) -> Floats:
    """Without the last bits, which depend on the unit that a number was printed in."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(fraction.round(10), exponent)
