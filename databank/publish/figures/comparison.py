"""All the sets of a binary together, with one symbol for each MRL number."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from databank.mixture.mdata.mixture import Mixture
from databank.mixture.records import MixtureSet
from databank.mixture.vle.reduce.fitted_curves import smoothed_g
from databank.numerics.arrays import Flags, Floats
from databank.publish import wording
from databank.publish.description import Figure, Panel, Series
from databank.publish.figures.one_set import liquid_x1
from databank.publish.figures.series import (
    GRID,
    against_x1,
    by_document,
    points_of,
    residuals,
    with_points,
)
from databank.publish.notation import Text, join, listed, mark
from databank.publish.presentation import X1, Y1, Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.publish.tables.one_set import used_points
from databank.quantities.constants import ATMOSPHERE, R

GROUPS: dict[str, tuple[str, ...]] = {
    "vle": ("vle",),
    "he": ("he",),
    "ve": ("ve", "mixture_density"),
}
MOST_CURVES = 8
CAPTIONS: dict[str, Text] = {
    "values": "The sets' values, each at its own conditions.",
    "curves": "The sets' values, with the correlation at each set's conditions.",
    "deviations": "Deviations from the correlation; a point on the frame lies beyond it.",
    "compositions": "Vapor against liquid.",
    "equimolar": mark("Each set's own fit at *x*_{1} = 0.5."),
}
Group = Sequence[tuple[SetFile[MixtureSet], int]]


def comparison_figures(subject: ReportData[MixtureSet], shown: Presentation) -> Iterator[Figure]:
    for kind, kinds in GROUPS.items():
        files = [each for each in subject.sets if each.entry.kind in kinds]
        groups = list(by_document(files))
        for number, group in enumerate(groups, 1):
            if not (panels := with_points(*_panels(kind, group, subject, shown))):
                continue
            letters = (
                [f"({letter})\N{NO-BREAK SPACE}" for letter in "abcd"] if len(panels) > 1 else [""]
            )
            parts = [join(a, CAPTIONS[p.name]) for a, p in zip(letters, panels, strict=False)]
            caption = join(
                f"The {wording.KINDS[kind]} sets of {wording.system_name(subject.components)}",
                f", part {number} of {len(groups)}. " if len(groups) > 1 else ". ",
                listed(parts, " "),
                " Filled symbols are used in the correlation; open ones are not.",
            )
            yield Figure(f"all-{kind}-{number}", caption, panels, shared_legend=True)


def _panels(
    kind: str, group: Group, subject: ReportData[MixtureSet], shown: Presentation
) -> Iterator[Panel]:
    axis = shown.ge if kind == "vle" else shown.measured(kind)
    mixture = subject.mixture
    if mixture and kind not in mixture.correlation.ranges:
        mixture = None
    found: dict[str, list[Series]] = defaultdict(list)
    for file, symbol in group:
        data, label, used = file.data, f"MRL {file.entry.mrl}", _used(file)
        x1, y1 = liquid_x1(data), data.points.y1
        x1, y1 = (1 - x1, 1 - y1) if subject.is_reversed(file) else (x1, y1)
        measured_y1 = np.where(np.isnan(data.points.x1), np.nan, y1)
        found["compositions"].append(points_of(file, label, x1, measured_y1, symbol, used))
        if not data.reduced:
            if data.kind in ("he", "ve"):
                found["values"].append(
                    points_of(file, label, x1, axis(data.points.value), symbol, used)
                )
            continue
        values = data.reduced.ge_j_mol if kind == "vle" else data.reduced.excess
        found["values"].append(points_of(file, label, x1, axis(values), symbol, used))
        if mixture:
            off = values - _correlated(mixture, kind, data.points.t_k, data.points.p_pa, x1)
            found["deviations"].append(points_of(file, label, x1, axis(off), symbol, used))
        if kind == "vle":
            g, _, t = smoothed_g(data, np.array([0.5]))
            if np.isfinite(g + t).all():
                t, g = shown.t(t), axis(R * t * g)
                point = Series(
                    label,
                    t,
                    g,
                    "points",
                    symbol,
                    data.mrl,
                    data.set_id,
                    None,
                    np.array([used.any()]),
                )
                found["equimolar"].append(point)
        elif mixture and used.any() and len(group) <= MOST_CURVES:
            t, p = (
                np.full(len(GRID), each or np.nan) for each in (file.entry.t_k, file.entry.p_pa)
            )
            curve = axis(_correlated(mixture, kind, t, p, GRID))
            found["curves"].append(Series("correlation", GRID, curve, "line"))

    name = "curves" if found["curves"] else "values"
    yield against_x1(name, axis.title, *found["values"], *found["curves"], zero_line=True)
    yield residuals("deviations", X1, axis.titled("(exp − calc)"), found["deviations"])
    if kind == "vle":
        diagonal = Series("", GRID[[0, -1]], GRID[[0, -1]], "dashed")
        drawn = (*(each for each in found["compositions"] if each.x.size), diagonal)
        yield Panel("compositions", X1, Y1, drawn, (0.0, 1.0), (0.0, 1.0))
        if len(found["equimolar"]) > 1:
            curves = [_equimolar_curve(mixture, shown)] if mixture else []
            yield Panel("equimolar", shown.t.title, axis.title, (*found["equimolar"], *curves))


def _used(file: SetFile[MixtureSet]) -> Flags:
    return used_points(file) & bool(file.deviation and file.deviation.used)


def _correlated(mixture: Mixture, kind: str, t: Floats, p: Floats, x1: Floats) -> Floats:
    with np.errstate(all="ignore"):
        basis = mixture.basis(t, np.nan_to_num(p, nan=ATMOSPHERE), x1)
        return mixture.value(basis.ge if kind == "vle" else basis.he if kind == "he" else basis.ve)


def _equimolar_curve(mixture: Mixture, shown: Presentation) -> Series:
    limits = mixture.correlation.ranges["vle"]
    t = np.linspace(limits["t_min_k"], limits["t_max_k"], 30)
    ge = _correlated(mixture, "vle", t, np.full(len(t), ATMOSPHERE), np.full(len(t), 0.5))
    return Series("correlation", shown.t(t), shown.ge(ge), "line")
