"""The reports' figures, as data for static/plots.js."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import escape

from databank.numerics.arrays import Floats
from databank.publish import wording
from databank.publish.citing import author_and_year, cited
from databank.publish.description import Figure, Panel, Series
from databank.publish.notation import Text, one_line
from databank.publish.presentation import Presentation
from databank.publish.report_data import ReportData
from databank.publish.writers.html import text_html
from databank.records import DataSet

# The counts share no factor, so 130 papers each have a symbol of their own.
SHAPES = (
    *("circle", "triangle-up", "square", "diamond", "triangle-down"),
    *("cross", "triangle-left", "star", "x", "triangle-right"),
)
COLOURS = (
    *("#1d5fa8", "#d55e00", "#00876c", "#a6389b", "#b58900", "#2b2f36", "#3aa3d6"),
    *("#8c564b", "#6a9a1f", "#6b4fc7", "#d1608f", "#6f7c8a", "#0f5257"),
)
HOVER_WIDTH = 60
HOVER_LINES = 4


@dataclass(frozen=True)
class Key:
    """An entry of the legend."""

    mrl: int
    shape: str
    colour: str
    citation: str
    name: str  # author and year


@dataclass(frozen=True)
class Plot:
    caption: Text
    panels: list[dict[str, Any]]
    legend: list[Key]
    sets: dict[int, dict[str, Any]]


def plot(
    parts: Sequence[Figure], subject: ReportData[DataSet], caption: Text | None = None
) -> Plot:
    """One plot, from the parts into which a report splits a figure for want of symbols."""
    by_name: dict[str, list[Panel]] = defaultdict(list)
    for panel in (panel for figure in parts for panel in figure.panels):
        by_name[f"{panel.name} {panel.title}".strip()].append(panel)
    drawn = {s.set_id for same in by_name.values() for panel in same for s in panel.series}
    entries = [each for each in subject.entries if each.set_id in drawn]
    texts = {mrl: one_line(each.text or "") for mrl, each in subject.documents.items()}
    legend = [
        Key(
            mrl,
            SHAPES[i % len(SHAPES)],
            COLOURS[i % len(COLOURS)],
            texts[mrl],
            author_and_year(subject.documents[mrl]),
        )
        for i, mrl in enumerate(sorted({each.mrl for each in entries}))
    ]
    keys, shown, shared = (
        {each.mrl: each for each in legend},
        Presentation(),
        parts[0].shared_legend,
    )
    sets = {}
    for each in entries:
        key, held = keys[each.mrl], wording.conditions(each.t_k, each.p_pa, shown)
        about = ", ".join(
            filter(
                None,
                (
                    f"<b>{escape(cited(subject.documents[each.mrl]))}</b>",
                    each.verdict,
                    text_html(held),
                ),
            )
        )
        lines = textwrap.wrap(key.citation, HOVER_WIDTH, max_lines=HOVER_LINES, placeholder=" …")
        hover = "<br>".join((about, *map(escape, lines)))
        sets[each.set_id] = {
            "mrl": key.mrl,
            "shape": key.shape,
            "colour": key.colour,
            "hover": hover,
        }
    panels = [_panel(same, shared) for same in by_name.values()]
    return Plot(caption or parts[0].caption, panels, legend if shared else [], sets)


def _panel(same: Sequence[Panel], shared: bool) -> dict[str, Any]:
    first, series = same[0], [each for panel in same for each in panel.series]
    points = [each for each in series if each.style == "points"]
    limits = [each.y_limits for each in same if each.y_limits]
    # One trace for all papers: Plotly's time goes with the number of traces.
    groups = [points] if shared and points else [[each] for each in points]
    return {
        "name": first.name,
        "title": text_html(first.title),
        "logY": first.log_y,
        "xLabel": text_html(first.x_label),
        "yLabel": text_html(first.y_label),
        "xLimits": first.x_limits,
        "yLimits": [float(np.min(limits)), float(np.max(limits))] if limits else None,
        "zeroLine": first.zero_line,
        "curves": [
            {"style": s.style, "label": "" if shared else text_html(s.label), **_xy([s])}
            for s in series
            if s.style != "points"
        ],
        "points": [
            _points(group) | ({} if shared else _look(index, group[0]))
            for index, group in enumerate(groups)
        ],
    }


def _look(index: int, series: Series) -> dict[str, Any]:
    return {"label": text_html(series.label), "shape": SHAPES[index], "colour": COLOURS[index]}


def _points(group: Sequence[Series]) -> dict[str, Any]:
    """A point with the number 0 stands for its whole set."""

    def joined(name: str, default: int) -> list[int]:
        found = ((getattr(each, name), len(each.x)) for each in group)
        arrays = (np.broadcast_to(default if values is None else values, n) for values, n in found)
        return np.concatenate(list(arrays)).astype(int).tolist()

    numbers = {"set": joined("set_id", 0), "point": joined("point_no", 0)}
    return _xy(group) | numbers | {"used": joined("used", 1)}


def _xy(group: Sequence[Series]) -> dict[str, Any]:
    return {"x": _numbers(s.x for s in group), "y": _numbers(s.y for s in group)}


def _numbers(arrays: Iterable[Floats]) -> list[float | None]:
    values = np.concatenate(list(arrays))
    return [
        float(f"{value:.8g}") if known else None
        for value, known in zip(values.tolist(), np.isfinite(values).tolist(), strict=True)
    ]
