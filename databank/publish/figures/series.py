"""What the figures share: a set's points as a series, and limits that wild points do not set."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from databank.numerics.arrays import Flags, Floats
from databank.publish.description import Panel, Series
from databank.publish.drawing import N_SYMBOLS
from databank.publish.notation import Text
from databank.publish.presentation import X1
from databank.publish.report_data import SetFile
from databank.publish.tables.one_set import used_points
from databank.records import DataSet

D = TypeVar("D", bound=DataSet)

# Closer at the ends, where the curves bend most.
GRID = (1 - np.cos(np.linspace(0, np.pi, 81))) / 2
MARGIN = 0.07
SECOND = 13  # the symbol of a set's second quantity: another shape, and another tone


def points_of(
    file: SetFile[DataSet],
    label: Text,
    x: Floats,
    y: Floats,
    symbol: int = 0,
    used: Flags | None = None,
) -> Series:
    known = np.isfinite(x + y)
    return Series(
        label,
        x[known],
        y[known],
        symbol=symbol,
        mrl=file.entry.mrl,
        set_id=file.entry.set_id,
        point_no=file.data.points.point_no[known],
        used=(used_points(file) if used is None else used)[known],
    )


def against_x1(
    name: str, y_label: Text, *series: Series, x_label: Text = X1, zero_line: bool = False
) -> Panel:
    drawn = tuple(each for each in series if np.isfinite(each.y).any())
    return Panel(name, x_label, y_label, drawn, (0.0, 1.0), _limits(drawn, zero_line), zero_line)


def residuals(
    name: str, x_label: Text, y_label: Text, series: Sequence[Series], *, in_x1: bool = True
) -> Panel:
    """Symmetric about zero. The points that are used set the scale; others may lie on the frame."""
    drawn = tuple(each for each in series if each.y.size)
    sizes = np.abs(_values(drawn, only_used=False))
    reach = np.abs(_values(drawn, only_used=True)).max(initial=0)
    limit = (1 + 2 * MARGIN) * min(sizes.max(initial=0), 3 * reach or np.inf) or 1.0
    x_limits = (0.0, 1.0) if in_x1 else None
    return Panel(name, x_label, y_label, drawn, x_limits, (-limit, limit), zero_line=True)


def with_points(*panels: Panel) -> tuple[Panel, ...]:
    return tuple(each for each in panels if any(s.style == "points" for s in each.series))


def by_document(files: Sequence[SetFile[D]]) -> Iterator[list[tuple[SetFile[D], int]]]:
    """The sets with their symbols, in groups so small that each MRL number has its own."""
    mrls = sorted({each.entry.mrl for each in files})
    for start in range(0, len(mrls), N_SYMBOLS):
        group = mrls[start : start + N_SYMBOLS]
        # Tones alternate, and the second round of shapes takes the other tone.
        half = N_SYMBOLS // 2
        symbols = {m: i % half + half * ((i + i // half) % 2) for i, m in enumerate(group)}
        yield [(each, symbols[each.entry.mrl]) for each in files if each.entry.mrl in symbols]


def _values(series: Sequence[Series], *, only_used: bool) -> Floats:
    points = (each for each in series if each.style == "points")
    found = (s.y[s.used] if only_used and s.used is not None else s.y for s in points)
    return np.concatenate([np.empty(0), *found])


def _limits(series: Sequence[Series], with_zero: bool) -> tuple[float, float] | None:
    """All points; and the curves, as far as they keep within half the points' span of them."""
    points = np.append(_values(series, only_used=False), [0.0] * with_zero)
    if not points.size or not (span := np.ptp(points)):
        return None
    curves = np.concatenate([points, *(each.y for each in series)])
    low = max(np.nanmin(curves), points.min() - span / 2)
    high = min(np.nanmax(curves), points.max() + span / 2)
    return float(low - MARGIN * (high - low)), float(high + MARGIN * (high - low))
