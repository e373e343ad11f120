"""Measured values keep their reported digits, whatever unit they are printed in."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from databank.formats.records import VALUE_DIMENSION, Quantity
from databank.numerics.arrays import Floats
from databank.publish.description import Column
from databank.publish.notation import Text, join, mark
from databank.publish.presentation import X1, Y1, Presentation, over_unit
from databank.publish.report_data import SetFile
from databank.publish.rounding import Number, fixed, last_place
from databank.quantities.units import Dimension, unit
from databank.records import DataSet, Points

SCALE_STEP = 0.01  # K: a change of scale shows in this place, however few digits were reported
FRACTION_DECIMALS = 4
# By the reported column: its field of the points, its title, and its phase.
COMPOSITIONS = {
    "x": ("x1", X1, "liquid"),
    "x_second": ("x1_second", mark("*x*_{1}″"), "second liquid"),
    "y": ("y1", Y1, "vapor"),
}


def temperatures(points: Points, shown: Presentation) -> Floats:
    """From the conversion itself, so that a source's own scale gives its own figures back."""
    return shown.t.unit.from_si(points.t68_k if shown.scale == "IPTS-68" else points.t_k)


def measured_columns(file: SetFile[DataSet], name: Quantity, shown: Presentation) -> list[Column]:
    """The values in the report's unit; before them as reported, if the digits are not the same."""
    if name not in file.transcript.columns:
        return []
    if name in COMPOSITIONS:
        return _composition(file, name)
    column, points, kind = file.transcript.columns[name], file.data.points, file.entry.kind
    dimension: Dimension
    if name == "t":
        axis, dimension, values = shown.t, "temperature", temperatures(points, shown)
    elif name == "p":
        axis, dimension, values = shown.p, "pressure", shown.p(points.p_pa)
    else:
        axis, dimension = shown.measured(kind), VALUE_DIMENSION[kind]
        values = axis(points.value)
        if whose := file.data.conditions.partial_of:
            axis = replace(axis, symbol=mark(f"*p*_{{{whose}}}"))
    source, reported = unit(column.unit, dimension), column.numbers()
    if _same(values, reported):
        return [Column(axis.title, _as_printed(column.values))]
    ratio = source.factor / axis.unit.factor
    steps = _steps(column.values) * ratio
    if _same(values, reported * ratio) and math.isclose(ratio, 10 ** round(math.log10(ratio))):
        return [Column(axis.title, _to_steps(values, steps))]
    if source.basis != axis.unit.basis:
        with np.errstate(all="ignore"):
            steps = _steps(column.values) * np.abs(values / reported)
    symbol: Text = axis.symbol if source.basis == axis.unit.basis else "value"
    if name == "t":
        symbol, steps = mark("*t*" if source.offset else "*T*"), np.minimum(steps, SCALE_STEP)
    return [
        Column(_reported(over_unit(symbol, column.unit)), _as_printed(column.values)),
        Column(axis.title, _to_steps(values, steps)),
    ]


def _composition(file: SetFile[DataSet], name: Quantity) -> list[Column]:
    column, points = file.transcript.columns[name], file.data.points
    field, title, phase = COMPOSITIONS[name]
    values = getattr(points, field)
    source = unit(column.unit, "composition")
    steps = _steps(column.values) * source.factor
    if source.basis == "mole":
        return [Column(title, _to_steps(values, steps))]
    # A mass fraction of 0.0012 may be a mole fraction of 0.00005, which needs its digits too.
    with np.errstate(all="ignore"):
        given = column.numbers() * source.factor
        minor = np.minimum(given, 1 - given) if source.basis == "mass" else given
        carried = steps * np.minimum(values, 1 - values) / minor
    steps = np.fmin(steps, np.where(carried > 0, carried, np.nan))
    return [
        Column(_reported(f"{phase} {column.component}, {column.unit}"), _as_printed(column.values)),
        Column(title, _to_steps(values, np.minimum(steps, 10.0**-FRACTION_DECIMALS))),
    ]


def _reported(title: Text) -> Text:
    return join(title, mark("^{ rep}"))


def _same(first: Floats, second: Floats) -> bool:
    return bool(np.allclose(first, second, rtol=1e-11, atol=0, equal_nan=True))


def _as_printed(values: Sequence[str | None]) -> list[Number | None]:
    return [Number(each) if each else None for each in values]


def _steps(values: Sequence[str | None]) -> Floats:
    return np.array([last_place(each) if each else np.nan for each in values])


def _to_steps(values: Floats, steps: Floats) -> list[Number | None]:
    """With the decimals that lose nothing of the reported ones."""
    return [
        fixed(value, math.ceil(-math.log10(step) - 1e-9)) if 0 < step < math.inf else None
        for value, step in zip(values.tolist(), steps.tolist(), strict=True)
    ]
