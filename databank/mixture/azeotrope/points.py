"""A set of azeotropes as two values against T: x1, and ln[P/(Ps1 + Ps2)].

The second hardly changes with T, so it can be compared between papers at unlike pressures.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import Binary, MixtureSet, ReducedPoints, sets_of
from databank.mixture.trend.curves import Values
from databank.mixture.trend.diagram import CURVE_POINTS, Diagram
from databank.mixture.trend.reduction import (
    outlier_findings,
    prepare,
    reduction_of,
    stored_trends,
    stored_values,
    used_points,
)
from databank.mixture.trend.smoothing import fit_trends
from databank.numerics.arrays import Floats, Ints
from databank.pure.compound import PureCompound
from databank.records import Note
from databank.settings import Settings

COMPOSITION, PRESSURE = 0, 1
MEASURES = {COMPOSITION: "x1", PRESSURE: "ln P"}
# Ours: the prior size of each term of each branch.
SIZES = np.array([[1, 0.1, 0.015, 0.002, 0, 0, 0], [1, 0.04, 0.008, 0.001, 0, 0, 0], [0] * 7])
T_GRID = np.arange(60.0, 900.0, 5.0)


@dataclass(frozen=True)
class Azeotropes:
    """NaN where a quantity is not given."""

    point_no: Ints
    t_k: Floats
    p_pa: Floats
    x1: Floats  # in the binary's order
    read_off_vle: bool  # its paper has VLE of the binary, so it is a check and not more data


def azeotropes_of(data: MixtureSet) -> Azeotropes:
    """The points that a reduced set's curve rests on."""
    assert data.reduction and data.reduced
    points = data.points.take(data.reduced.used)
    x1 = data.order.fraction(_composition(data))[data.reduced.used]
    read_off = data.reduction.details["read_off_vle"]
    return Azeotropes(points.point_no, points.t_k, points.p_pa, x1, read_off)


def reduce_azeotropes(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    found = prepare(binaries, "azeotrope", _values)
    yield from found.refused
    with_vle = {(b.system_id, data.mrl) for b in binaries for data in sets_of([b], "vle")}
    read_off = {d.set_id for b in binaries for d in b.sets if (b.system_id, d.mrl) in with_vle}
    fits = fit_trends(found.values, found.kept, SIZES, settings.azeotrope)
    for data, smoothed in zip(found.sets, fits, strict=True):
        reduction, rows = reduction_of(data, smoothed), smoothed.values.row
        details = {**reduction.details, "read_off_vle": data.set_id in read_off}
        yield replace(reduction, details=details)
        yield ReducedPoints.of(data.points, used_points(data, smoothed), rows)
        yield from outlier_findings(data, smoothed, MEASURES)
        if np.isnan(data.points.t_k[rows]).any():
            words = "Where no T is given, the lower boiling point at that P stands in for it."
            yield Note(data.set_id, words)


def vapor_pressures(compounds: Sequence[PureCompound], t: Floats) -> Floats:
    """Shape (2, points); NaN where CDATA has none."""
    return np.array([each.estimate("psat", t).values for each in compounds])


def _composition(data: MixtureSet) -> Floats:
    """The vapor's where both are given: a heteroazeotrope has no one liquid."""
    return np.where(np.isnan(data.points.y1), data.points.x1, data.points.y1)


def _values(data: MixtureSet) -> Values:
    points, x1 = data.points, data.order.fraction(_composition(data))
    p = np.where(points.p_pa > 0, points.p_pa, np.nan)
    share = np.log(p / vapor_pressures(data.components, points.t_k).sum(axis=0))
    if np.isnan(points.t_k).any():
        t = np.where(np.isnan(points.t_k), _lower_boiling_point(data.components, p), points.t_k)
        points = replace(points, t_k=t)
    both = np.array([np.where((x1 > 0) & (x1 < 1), x1, np.nan), share])
    branch, rows = np.nonzero(np.isfinite(both + points.t_k) & points.usable)
    if not rows.size:
        raise NotEvaluable(
            "nothing to test: an azeotrope needs x1 between 0 and 1 with T; or, where CDATA has the"
            " vapor pressures, P with T or with x1"
        )
    return Values.of(points, rows, branch, both[branch, rows])


def _lower_boiling_point(compounds: Sequence[PureCompound], p: Floats) -> Floats:
    found = np.full(len(p), np.nan)
    for psat in vapor_pressures(compounds, T_GRID):
        if (known := psat > 0).any():
            rising = np.maximum.accumulate(np.log(psat[known]))
            found = np.fmin(found, np.interp(np.log(p), rising, T_GRID[known], np.nan, np.nan))
    return found


def azeotrope_diagram(data: MixtureSet) -> Diagram:
    """x1 against T; against P if no T is given; and P against T if no x1 is."""
    points, x1, curves = data.points, _composition(data), []
    used = data.reduced.used if data.reduced else points.usable
    if np.isnan(x1).all():
        return Diagram("T/K", "P/Pa", points.point_no, points.t_k, points.p_pa, used, ())
    if np.isnan(points.t_k).all():
        return Diagram("P/Pa", "x1", points.point_no, points.p_pa, x1, used, ())
    if data.is_reduced:
        known = stored_values(data).t_k
        t = np.linspace(known[0], known[-1], CURVE_POINTS)
        curves.append((t, data.order.fraction(stored_trends(data)(COMPOSITION, t))))
    return Diagram("T/K", "x1", points.point_no, points.t_k, x1, used, tuple(curves))
