"""The sets that run along T: two liquids, γ∞ and azeotropes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.errors import NotEvaluable
from databank.kinds import KINDS
from databank.mixture.answers.azeotropes import azeotropes
from databank.mixture.answers.chance import SURE
from databank.mixture.answers.correlations import Correlations
from databank.mixture.lle.diagram import ONE_PRESSURE
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Floats
from databank.order import Order
from databank.publish.description import Panel, Series
from databank.publish.figures.series import CORRELATION, COVERAGE, band, outline
from databank.publish.notation import mark
from databank.publish.presentation import Axis, Presentation, number_axis
from databank.publish.report_data import ReportData, SetFile
from databank.quantities.constants import ATMOSPHERE

File = SetFile[MixtureSet]

T, P, X, GAMMA = "T/K", "P/Pa", "x1", "γ∞"  # the titles of a `Diagram`
NAMES = {(X, T): "liquids", (X, P): "liquids-by-pressure", (T, GAMMA): "dilution"}
CAPTIONS = {
    "liquids": "The liquids' compositions.",
    "liquids-by-pressure": "The liquids of sets that follow the pressure.",
    "poor": "The liquid that is poor in component 1.",
    "rich": "The liquid that is poor in component 2.",
    "dilution-1": "Component 1 at infinite dilution.",
    "dilution-2": "Component 2 at infinite dilution.",
    "azeotropes": "The azeotrope's composition.",
    "azeotropes-by-pressure": "The azeotrope's composition, where no temperature is given.",
    "azeotropic-pressures": "The azeotrope's pressure, where no composition is given.",
}
NAMES |= {(T, X): "azeotropes", (P, X): "azeotropes-by-pressure", (T, P): "azeotropic-pressures"}
# Ours.
ONE_TEMPERATURE = 5.0  # K: a set that spans less, and many MPa, is drawn against P
# A liquid with less of its minor component gets a panel of its own, which reaches to BRANCH.
DILUTE, BRANCH = 0.05, 0.25
CURVE_POINTS, AZEOTROPE_POINTS, BEYOND_K = 61, 6, 2.0


def trend_panels(
    files: Sequence[File], subject: ReportData[MixtureSet] | None, shown: Presentation
) -> Iterator[Panel]:
    """With the correlation and in the report's order; with no `subject`, with each set's curve."""
    found: dict[tuple[str, str, int], list[Series]] = defaultdict(list)
    for file in files:
        key, series = _series(file, bool(subject and subject.is_reversed(file)))
        found[key] += [each for each in series if each.style == "points" or not subject]
    binary = subject.correlations if subject else None
    for (across, up, solute), series in sorted(found.items()):
        if not any(each.x.size for each in series if each.style == "points"):
            continue
        name = NAMES[across, up]
        if binary and name in CURVES:
            t = np.concatenate([each.x if across == T else each.y for each in series])
            series += CURVES[name](binary, t.min() - BEYOND_K, t.max() + BEYOND_K, solute)
        x, y = (_axis(title, solute, shown) for title in (across, up))
        drawn = tuple(replace(each, x=x(each.x), y=y(each.y)) for each in series)
        limits = (0.0, 1.0) if across == X else None
        name += f"-{solute}" * bool(solute)
        yield Panel(
            name, x.title, y.title, drawn, limits, log_y=up == GAMMA and _is_positive(drawn)
        )
        if name == "liquids":
            yield from _dilute_panels(drawn, y)


def _series(file: File, reverse: bool) -> tuple[tuple[str, str, int], list[Series]]:
    """The titles of the axes and the solute's number, if any; then the points and the curves."""
    data, draw = file.data, KINDS[file.entry.kind].diagram
    assert draw
    diagram = draw(data)
    if (diagram.x_title, diagram.y_title) == (X, T) and _follows_pressure(data):
        diagram = replace(diagram, y_title=P, y=data.points.p_pa[diagram.point_no - 1], curves=())
    titles, solute = (diagram.x_title, diagram.y_title), 0
    if GAMMA in titles:
        solute = 1 + (bool(np.nanmax(data.points.x1, initial=0) > 0.5) != reverse)

    def placed(*values: Floats) -> list[Floats]:
        return [
            1 - v if reverse and title == X else v for title, v in zip(titles, values, strict=True)
        ]

    (x, y), known = placed(diagram.x, diagram.y), np.isfinite(diagram.x + diagram.y)
    points = Series(
        "measured",
        x[known],
        y[known],
        mrl=data.mrl,
        set_id=data.set_id,
        point_no=diagram.point_no[known],
        used=diagram.used[known],
    )
    curves = [Series("fit", x, y, "line") for x, y in (placed(*each) for each in diagram.curves)]
    return (*titles, solute), [points, *curves]


def _follows_pressure(data: MixtureSet) -> bool:
    t, p = (each[np.isfinite(each)] for each in (data.points.t_k, data.points.p_pa))
    return bool(t.size and p.size and np.ptp(p) > ONE_PRESSURE and np.ptp(t) < ONE_TEMPERATURE)


def _axis(title: str, solute: int, shown: Presentation) -> Axis:
    if title == GAMMA:
        return number_axis(f"*γ*_{{{solute}}}^{{∞}}")
    return shown.column({T: "t_k", P: "p_pa", X: "x1"}[title])


def _is_positive(series: Sequence[Series]) -> bool:
    return all((each.y > 0).all() for each in series if each.style == "points")


def _dilute_panels(series: Sequence[Series], t: Axis) -> Iterator[Panel]:
    """The minor component of each liquid against T, where the whole range of x1 would hide it."""
    x1 = np.concatenate([each.x for each in series if each.style == "points"])
    for name, index in (("poor", 1), ("rich", 2)):
        minor = Order(swapped=index == 2).fraction
        if not ((minor(x1) > 0) & (minor(x1) < DILUTE)).any():
            continue
        drawn = []
        for each in series:
            rows = (minor(each.x) > 0) & (minor(each.x) < BRANCH)
            if each.style == "points":
                assert each.point_no is not None and each.used is not None
                each = replace(each, point_no=each.point_no[rows], used=each.used[rows])
            if rows.any() and (each.style == "points" or rows.mean() > 0.5):
                drawn.append(replace(each, x=each.y[rows], y=minor(each.x[rows])))
        yield Panel(name, t.title, mark(f"*x*_{{{index}}}"), tuple(drawn), log_y=True)


def _cloud_curve(binary: Correlations, low: float, high: float, solute: int) -> Iterator[Series]:
    if not (curve := binary.cloud_curve):
        return
    low, high = max(low, curve.lower_t_k or 0), min(high, curve.upper_t_k or np.inf)
    # Crowded at the ends, where a dome turns.
    t = (low + high) / 2 - (high - low - 1e-6) / 2 * np.cos(np.linspace(0, np.pi, CURVE_POINTS))
    for x1, u in zip(*curve.liquids(t), strict=True):
        if np.isfinite(x1).any():
            odds = x1 / (1 - x1) * np.exp(np.outer([-COVERAGE, COVERAGE], u))
            yield outline(odds / (1 + odds), np.array([t, t]))
            yield Series(CORRELATION, x1, t, "line")


def _dilution_curve(binary: Correlations, low: float, high: float, solute: int) -> Iterator[Series]:
    if not (binary.gamma_phi and (mixture := binary.mixture)):
        return
    t, ones = np.linspace(low, high, CURVE_POINTS), np.ones(CURVE_POINTS)
    terms = mixture.basis(t, ATMOSPHERE * ones, (solute - 1) * ones).ln_gamma[:, solute - 1]
    shaded = band(t, mixture.value(terms), mixture.uncertainty(terms))
    yield replace(shaded, y=np.exp(shaded.y))
    yield Series(CORRELATION, t, np.exp(mixture.value(terms)), "line")


def _azeotropic_line(
    binary: Correlations, low: float, high: float, solute: int
) -> Iterator[Series]:
    """Where there is just one, and it is sure."""
    t = np.linspace(low, high, AZEOTROPE_POINTS)
    y1, u = np.full((2, len(t)), np.nan)
    for index, each in enumerate(t.tolist()):
        try:
            rows = azeotropes(binary, t=each).rows()
        except NotEvaluable:
            continue
        if len(rows) == 1 and rows[0]["probability"] >= SURE:
            y1[index], u[index] = rows[0]["y1"], rows[0]["u_y1"]
    if np.isfinite(y1).sum() > 1:
        yield from (band(t, y1, u), Series(CORRELATION, t, y1, "line"))


CURVES = {"liquids": _cloud_curve, "dilution": _dilution_curve, "azeotropes": _azeotropic_line}
