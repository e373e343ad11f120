"""A set of γ∞ as ln γ∞ against T. Its branch is its solute: 0 or 1, in the binary's order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import Binary, Fit, MixtureSet, ReducedPoints
from databank.mixture.trend.curves import EQUATION, N_BRANCHES, TERMS, Trends, Values
from databank.mixture.trend.diagram import CURVE_POINTS, Diagram
from databank.mixture.trend.reduction import (
    outlier_findings,
    prepare,
    reduction_of,
    stored_trends,
    stored_values,
    used_points,
)
from databank.mixture.trend.smoothing import Smoothed, fit_trends
from databank.numerics.arrays import Floats, Ints
from databank.settings import Settings

# Ours: the prior size of each term. At 300 K the slope is a partial HE of 12 kJ/mol, and the
# curvature a partial CpE of 170 J/(mol K), as solutes have in water.
SIZES = np.tile([10, 0.5, 0.1, 0.015, 0, 0.1, 0], (N_BRANCHES, 1))
MEASURES = dict.fromkeys((0, 1), "ln γ∞")


@dataclass(frozen=True)
class Dilutions:
    solute: int  # 0 or 1, in the binary's order
    point_no: Ints
    t_k: Floats
    ln_gamma: Floats


def dilutions_of(data: MixtureSet) -> Dilutions:
    """The points that a reduced set's curve rests on."""
    values = stored_values(data)
    numbers = data.points.point_no[values.row]
    return Dilutions(int(values.branch[0]), numbers, values.t_k, values.value)


def reduce_dilutions(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    found = prepare(binaries, "gamma_infinite", _values)
    yield from found.refused
    fits = fit_trends(found.values, found.kept, SIZES, settings.gamma_infinite)
    for data, smoothed in zip(found.sets, fits, strict=True):
        points, rows = data.points, smoothed.values.row
        measured = {"gamma2" if points.x1[rows[0]] else "gamma1": points.value[rows]}
        yield reduction_of(data, smoothed)
        yield ReducedPoints.of(points, used_points(data, smoothed), rows, **measured)
        yield _fit(data, smoothed)
        yield from outlier_findings(data, smoothed, MEASURES)


def _fit(data: MixtureSet, smoothed: Smoothed) -> Fit:
    trends = smoothed.curve
    assert isinstance(trends, Trends)
    constants = zip(TERMS, trends.constants[smoothed.values.branch[0]].round(5), strict=True)
    parameters = {name: value for name, value in constants if value}
    return Fit(
        set_id=data.set_id,
        model="trend",
        objective="ln_gamma",
        parameters={"t0_k": trends.t0_k, "p0_pa": trends.p0_pa, **parameters},
        remark=f"ln γ∞ = {EQUATION}",
    )


def _values(data: MixtureSet) -> Values:
    points = data.points
    rows = np.flatnonzero(points.usable & np.isfinite(points.t_k + points.x1 + points.value))
    if not rows.size:
        raise NotEvaluable("no usable point: each needs T, γ∞ and which component is the solute")
    solute = data.order.fraction(points.x1[rows]).astype(np.int64)
    if np.ptp(solute):
        raise NotEvaluable("two solutes: give each end of the binary as a table of its own")
    return Values.of(points, rows, solute, np.log(points.value[rows]))


def dilution_diagram(data: MixtureSet) -> Diagram:
    points, curves = data.points, []
    if data.is_reduced:
        values = stored_values(data)
        t = np.linspace(values.t_k[0], values.t_k[-1], CURVE_POINTS)
        p = np.interp(t, values.t_k, values.p_pa)
        curves.append((t, np.exp(stored_trends(data)(values.branch[0], t, p))))
    used = data.reduced.used if data.reduced else points.usable
    return Diagram("T/K", "γ∞", points.point_no, points.t_k, points.value, used, tuple(curves))
