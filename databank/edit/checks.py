"""The edit checks of one compound's or one binary's sets. Flagged points are kept, not fitted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.edit.republication import republished
from databank.kinds import KINDS
from databank.numerics.arrays import Flags
from databank.order import Order
from databank.pure.compound import Identity
from databank.pure.own_points import REPUBLISHED
from databank.records import DataSet, Finding, Points
from databank.settings.pure import EditSettings

INVOLATILE = "the end point of an involatile component, given as zero pressure"  # no fault


def edit(
    sets: Sequence[DataSet], components: Sequence[tuple[Identity, ...]], settings: EditSettings
) -> Iterator[Points | Finding]:
    """Each set's points with their flags, and a finding for each flag."""
    checked = []
    for each in sets:
        points = each.points
        if KINDS[each.kind].boils and (unboiled := points.usable & (points.p_pa == 0)).any():
            points = _flagged(points, unboiled & ((points.x1 == 0) | (points.x1 == 1)), INVOLATILE)
        for text, found in _slips(each, settings):
            if np.count_nonzero(found) and (rows := found & points.usable).any():
                points = _flagged(points, rows, text)
                for no in points.point_no[rows].tolist():
                    yield Finding(each.set_id, no, "outlier", f"point {no}: {text}")
        checked.append(each if points is each.points else replace(each, points=points))

    orders = [Order.of(pair[0].key, pair[-1].key) for pair in components]
    repeats = republished(checked, orders, settings)
    for each in checked:
        points = each.points
        if repeat := repeats.get(each.set_id):
            points = _flagged(points, repeat.rows, REPUBLISHED)
            yield Finding(
                each.set_id,
                None,
                "duplicate",
                f"{repeat.rows.sum()} of its {len(repeat.rows)} points repeat those of MRL "
                f"{', '.join(map(str, repeat.mrls))}{repeat.by}, and are left out of the fits; "
                "`databank restore` keeps them in",
            )
        yield points


def _slips(data: DataSet, settings: EditSettings) -> Iterator[tuple[str, Flags]]:
    """The evaluator may keep a value that is only unheard of, but not one that is impossible."""
    points, doubted = data.points, ~data.points.kept
    t, p, kind = points.t_k, points.p_pa, KINDS[data.kind]
    yield "the temperature is impossible", (t <= 0) | ((t > settings.max_temperature) & doubted)
    # A liquid's properties are sometimes given at zero pressure.
    yield "the pressure is not positive", (p <= 0) if kind.boils else (p < 0)
    yield "the pressure is impossibly high", (p > settings.max_pressure) & doubted
    for name in kind.compositions:
        fraction = getattr(points, name)
        yield f"{name} lies outside 0 to 1", (fraction < 0) | (fraction > 1)
    yield from kind.slips(points, settings)


def _flagged(points: Points, rows: Flags, text: str) -> Points:
    flag = points.flag.copy()
    flag[rows] = text
    return replace(points, flag=flag, usable=points.usable & ~rows)
