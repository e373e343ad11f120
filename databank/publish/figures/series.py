"""What the figures share: a set's points as a series, and limits that wild points do not set."""

from collections.abc import Sequence
from string import ascii_lowercase

import numpy as np

from databank.numerics.arrays import Flags, Floats
from databank.publish.description import Panel, Series
from databank.publish.notation import Text, join, listed
from databank.publish.presentation import X1
from databank.publish.report_data import SetFile
from databank.publish.tables.one_set import used_points
from databank.records import DataSet

MARGIN = 0.07
COVERAGE = 1.96  # standard uncertainties: a band holds 95 %
CORRELATION, BAND = "correlation", "95 % band"
TAILS = 2.0  # ours: in a crowded panel, this per cent of the points at each end sets no scale
CROWDED = 200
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


def band(x: Floats, y: Floats, uncertainty: Floats) -> Series:
    return outline(np.array([x, x]), y + np.outer([-COVERAGE, COVERAGE], uncertainty))


def sideways_band(x: Floats, y: Floats, uncertainty: Floats) -> Series:
    return outline(x + np.outer([-COVERAGE, COVERAGE], uncertainty), np.array([y, y]))


def outline(x: Floats, y: Floats) -> Series:
    """The band between two edges, each a row."""
    known = np.isfinite(x + y).all(axis=0)
    x, y = (np.append(each[0, known], each[1, known][::-1]) for each in (x, y))
    return Series(BAND, x, y, "band")


def against_x1(
    name: str,
    y_label: Text,
    *series: Series,
    x_label: Text = X1,
    zero_line: bool = False,
    whole_curves: bool = False,
) -> Panel:
    drawn = tuple(each for each in series if np.isfinite(each.y).any())
    limits = _limits(drawn, zero_line, whole_curves)
    return Panel(name, x_label, y_label, drawn, (0.0, 1.0), limits, zero_line)


def residuals(
    name: str, x_label: Text, y_label: Text, series: Sequence[Series], *, in_x1: bool = True
) -> Panel:
    """Symmetric about zero. The points that are used set the scale; others may lie on the frame."""
    drawn = tuple(each for each in series if each.y.size)
    largest = np.abs(_values(drawn, only_used=False)).max(initial=0)
    reach = np.abs(_bulk(drawn)).max(initial=0)
    widths = [2 * np.median(np.abs(each.y)) for each in drawn if each.style == "band"]
    limit = (1 + 2 * MARGIN) * max([min(largest, 2 * reach or np.inf), *widths]) or 1.0
    x_limits = (0.0, 1.0) if in_x1 else None
    return Panel(name, x_label, y_label, drawn, x_limits, (-limit, limit), zero_line=True)


def lettered(captions: Sequence[Text]) -> Text:
    """Those of a figure's panels."""
    letters = [f"({each})\N{NO-BREAK SPACE}" for each in ascii_lowercase] if captions[1:] else [""]
    return listed(map(join, letters, captions), " ")


def with_points(*panels: Panel) -> tuple[Panel, ...]:
    return tuple(each for each in panels if any(s.style == "points" for s in each.series))


def _values(series: Sequence[Series], *, only_used: bool) -> Floats:
    points = (each for each in series if each.style == "points")
    found = (s.y[s.used] if only_used and s.used is not None else s.y for s in points)
    return np.concatenate([np.empty(0), *found])


def _bulk(series: Sequence[Series]) -> Floats:
    """The values that set the scale."""
    values = _values(series, only_used=True)
    if values.size < CROWDED:
        return values
    return np.asarray(np.percentile(values, [TAILS, 100 - TAILS]))


def _limits(
    series: Sequence[Series], with_zero: bool, whole_curves: bool
) -> tuple[float, float] | None:
    """The points that count; and the rest, as far as they keep within half that span of them."""
    lines = [each.y[np.isfinite(each.y)] for each in series if each.style in ("line", "dashed")]
    core = np.concatenate([_bulk(series), *(lines if whole_curves else ())])
    core = core if core.size and np.ptp(core) else _values(series, only_used=False)
    core = np.append(core, [0.0] * with_zero)
    if not core.size or not (span := np.ptp(core)):
        return None
    every = np.concatenate([core, *(each.y for each in series)])
    low = max(np.nanmin(every), core.min() - span / 2)
    high = min(np.nanmax(every), core.max() + span / 2)
    return float(low - MARGIN * (high - low)), float(high + MARGIN * (high - low))
