"""Figures drawn with Matplotlib, in its own fonts, to be legible in greyscale."""

import io
import math
import textwrap
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from databank.publish.description import Figure, Panel, Series
from databank.publish.notation import Text, runs

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

IMAGE_FORMATS = ("png", "svg", "pdf")
SHAPES = ("o", "^", "s", "v", "D", "<", "P", ">", "X", "p", "*", "d")
# Black, blue, orange, green, grey and red. A symbol's number is its shape plus 12 times its tone.
TONES = ("#000000", "#3fa0dc", "#e08a00", "#00795c", "#909090", "#c1121f")
N_SYMBOLS = 2 * len(SHAPES)  # so many can be told apart in greyscale
BAND = "#d5dde6"
MARKER_SIZES = {"*": 6.0, "P": 4.6, "X": 4.6, "D": 3.3, "s": 3.5}
STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.handletextpad": 0.3,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.5,
    "legend.borderaxespad": 0.1,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 6),
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "xtick.major.pad": 4.5,
    "svg.hashsalt": "databank",  # the same figure gives the same file
    "pdf.fonttype": 42,
}
# In inches. Fixed margins cost a third of the time of a layout engine.
WIDTH, PANEL_HEIGHT = 6.6, 1.7
LEFT, RIGHT, ABOVE, BELOW = 0.68, 0.14, 0.25, 0.42
LINE = 0.175
LEGEND_COLUMNS, LEGEND_CHARACTERS = 6, 128
CAPTION_CHARACTERS = 118

_svg: WeakKeyDictionary[Figure, str] = WeakKeyDictionary()


def svg(figure: Figure) -> str:
    """The figure with its letters as outlines. It is drawn once, however many formats ask."""
    if figure not in _svg:
        _svg[figure] = image([figure], "svg").decode()
    return _svg[figure]


def image(figures: Sequence[Figure], form: str, *, footer: str | None = None) -> bytes:
    """Figures one under another. With a footer the image stands alone, so it has the captions."""
    import matplotlib.style
    from matplotlib.figure import Figure as Canvas

    layouts = [_Layout(figure, captioned=footer is not None) for figure in figures]
    last_lines = textwrap.wrap(footer or "", round(1.25 * CAPTION_CHARACTERS))
    height = sum(each.height for each in layouts) + LINE * len(last_lines)
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a box stands in for it
        canvas, top = Canvas(figsize=(WIDTH, height)), height
        for layout in layouts:
            _draw(canvas, layout, top)
            top -= layout.height
        _write(canvas, last_lines, top, size=7, color="0.3")
        file = io.BytesIO()
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
        canvas.savefig(file, format=form, dpi=min(200, 30_000 / height), metadata=undated)
    return file.getvalue()


@dataclass(frozen=True)
class _Layout:
    figure: Figure
    captioned: bool

    @property
    def caption(self) -> list[str]:
        return textwrap.wrap(str(self.figure.caption), CAPTION_CHARACTERS) if self.captioned else []

    @property
    def panels_height(self) -> float:
        return math.ceil(len(self.figure.panels) / 2) * (ABOVE + PANEL_HEIGHT + BELOW)

    @property
    def legend_height(self) -> float:
        entries = len(_labelled(self.figure.panels)) if self.figure.shared_legend else 0
        return LINE * math.ceil(entries / self.legend_columns) + 0.08

    @property
    def legend_columns(self) -> int:
        longest = max((len(str(each.label)) for each in _labelled(self.figure.panels)), default=0)
        return max(1, min(LEGEND_COLUMNS, LEGEND_CHARACTERS // (longest + 5)))

    @property
    def height(self) -> float:
        return self.panels_height + self.legend_height + LINE * len(self.caption)


def _draw(canvas: "Canvas", layout: _Layout, top: float) -> None:
    panels, height = layout.figure.panels, canvas.get_figheight()
    width = WIDTH / 2 if len(panels) > 1 else WIDTH * 0.75
    for index, panel in enumerate(panels):
        row, column = divmod(index, 2)
        alone = column == 0 and index == len(panels) - 1
        left = ((WIDTH - width) / 2 if alone else column * width) + LEFT
        bottom = top - (row + 1) * (ABOVE + PANEL_HEIGHT + BELOW) + BELOW
        box = (left / WIDTH, bottom / height, (width - LEFT - RIGHT) / WIDTH, PANEL_HEIGHT / height)
        axes = canvas.add_axes(box)
        _panel(axes, panel)
        if len(panels) > 1:
            letter = f"({chr(ord('a') + index)})"
            axes.text(-0.25, 1.04, letter, transform=axes.transAxes)
        if str(panel.title):
            axes.text(0, 1.04, _mathtext(panel.title), transform=axes.transAxes)
        if not layout.figure.shared_legend and (keys := _keys([panel])):
            axes.legend(handles=keys, ncols=len(keys), loc="lower right", bbox_to_anchor=(1, 1))
    top -= layout.panels_height
    if layout.figure.shared_legend and (keys := _keys(panels)):
        place, count = (0.52, top / height), layout.legend_columns
        # Matplotlib fills a legend by columns; a reader looks for a number by rows.
        keys = [key for column in range(count) for key in keys[column::count]]
        canvas.legend(handles=keys, ncols=count, loc="upper center", bbox_to_anchor=place)
    _write(canvas, layout.caption, top - layout.legend_height, size=8.5)


def _panel(axes: "Axes", panel: Panel) -> None:
    if panel.zero_line:
        axes.axhline(0, color="0.45", linewidth=0.5)
    for series in panel.series:
        if series.style == "band":
            axes.fill(series.x, series.y, color=BAND, linewidth=0, zorder=0.4)
        elif series.style != "points":
            if series.style == "area":
                axes.fill_between(series.x, series.y, color="0.88", linewidth=0)
            axes.plot(series.x, series.y, **_look(series))
    _points(axes, panel)
    axes.locator_params(nbins=6)
    if panel.log_y:
        _logarithmic(axes)
    if panel.x_limits:
        axes.set_xlim(panel.x_limits)
    if panel.y_limits:
        axes.set_ylim(panel.y_limits)
    axes.set_xlabel(_mathtext(panel.x_label), labelpad=2)
    axes.set_ylabel(_mathtext(panel.y_label), labelpad=3)


def _points(axes: "Axes", panel: Panel) -> None:
    """One call for each symbol, however many sets share it."""
    alike = defaultdict(list)
    for series in panel.series:
        if series.style == "points":
            alike[series.symbol].append(series)
    for _, group in sorted(alike.items(), reverse=True):
        x, y = np.hstack([(each.x, each.y) for each in group])
        used = np.hstack([np.isfinite(s.x) if s.used is None else s.used for s in group])
        y = np.clip(y, *panel.y_limits) if panel.y_limits else y
        for rows, filled in ((~used, False), (used, True)):
            if rows.any():
                axes.plot(x[rows], y[rows], clip_on=False, **_look(group[0], filled))


def _logarithmic(axes: "Axes") -> None:
    """Within two decades, the ticks are plain numbers at 1, 2 and 5, or closer."""
    from matplotlib import ticker

    axes.set_yscale("log")
    low, high = axes.get_ylim()
    axes.yaxis.set_minor_formatter(ticker.NullFormatter())
    if high < 100 * low:
        close = high < 6 * low
        places = ticker.MaxNLocator(5) if close else ticker.LogLocator(subs=(1, 2, 5))
        axes.yaxis.set_major_locator(places)
        axes.yaxis.set_minor_locator(ticker.NullLocator())
        axes.yaxis.set_major_formatter("{x:g}")


def _look(series: Series, filled: bool = True) -> dict[str, Any]:
    if series.style == "band":
        return {"color": BAND, "linewidth": 6, "solid_capstyle": "butt"}
    if series.style != "points":
        dashes = "--" if series.style == "dashed" else "-"
        return {"color": "black", "linewidth": 0.8, "linestyle": dashes, "zorder": 2.6}
    tone, shape = divmod(series.symbol, len(SHAPES))
    return {
        "linestyle": "none",
        "marker": SHAPES[shape],
        "markersize": MARKER_SIZES.get(SHAPES[shape], 3.9),
        "markeredgewidth": 0.6,
        "color": TONES[tone],
        "markerfacecolor": TONES[tone] if filled else "none",
        "zorder": 2.7 if tone == len(TONES) - 1 else 2.55 if filled else 2.52,
    }


def _labelled(panels: Sequence[Panel]) -> list[Series]:
    found = {str(each.label): each for panel in panels for each in panel.series if str(each.label)}
    return sorted(found.values(), key=lambda s: (s.style != "points", s.mrl or 0, s.symbol))


def _keys(panels: Sequence[Panel]) -> list[Any]:
    from matplotlib.lines import Line2D

    return [Line2D([], [], label=_mathtext(s.label), **_look(s)) for s in _labelled(panels)]


def _write(canvas: "Canvas", lines: Sequence[str], top: float, **look: Any) -> None:
    for number, line in enumerate(lines):
        y = (top - LINE * (number + 0.7)) / canvas.get_figheight()
        canvas.text(0.02, y, line, parse_math=False, **look)


def _mathtext(text: Text) -> str:
    parts = []
    for run in runs(text):
        if run.italic or run.script:
            body = rf"\math{'it' if run.italic else 'rm'}{{{run.text}}}"
            parts.append({"": "$%s$", "sub": "$_{%s}$", "sup": "$^{%s}$"}[run.script] % body)
        else:
            parts.append(run.text.replace("$", r"\$"))
    return "".join(parts).replace("$$", "")
