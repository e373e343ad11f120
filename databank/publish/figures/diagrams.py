"""A binary at one condition: the correlation with its band, and the sets measured there."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.kinds import KINDS
from databank.mixture.against_correlation import foretold
from databank.mixture.answers.correlations import Correlations
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Flags, Floats
from databank.order import Order
from databank.publish import wording
from databank.publish.conditions import Condition, follow_isotherms
from databank.publish.description import Figure, Panel, Series
from databank.publish.figures.legend import keyed
from databank.publish.figures.series import (
    CORRELATION,
    against_x1,
    band,
    points_of,
    residuals,
    sideways_band,
)
from databank.publish.notation import join, mark
from databank.publish.presentation import X1, Y1, Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.publish.tables.one_set import used_points
from databank.quantities.constants import ATMOSPHERE

Subject = ReportData[MixtureSet]
File = SetFile[MixtureSet]

# Ours: sets this close are drawn in one diagram. A liquid's properties hardly feel the pressure.
SAME_K, SAME_LN_P, SAME_LIQUID_PA = 0.3, 0.004, 1e6
UNLIKE_K, UNLIKE_LN_P = 8.0, 0.3  # closer than this, a second diagram shows nothing new
DILUTE = 0.1  # a gas that dissolves less than this is drawn without its vapor
BAND_NOTE = "Shading is the correlation's 95 % band."


def diagram_panel(condition: Condition, subject: Subject, shown: Presentation) -> Panel:
    """Of VLE, the bubble and the dew curve; both phases of a point have the same symbol."""
    axis, columns = shown.column(condition.column), condition.curve.columns
    boils, x1 = KINDS[condition.family].boils, columns["x1"]
    values, spread = (
        axis(columns[condition.column]),
        axis.difference(columns[f"u_{condition.column}"]),
    )
    x_limits = _dilute_limits(condition) if boils else None
    has_vapor = boils and not x_limits
    drawn = []
    for file in measured_at(condition, subject):
        liquid = subject.fraction(file, file.data.points.x1)
        level = axis(_measured(file.data, condition.column))
        phases = [liquid, subject.fraction(file, file.data.points.y1)] if has_vapor else [liquid]
        drawn += [points_of(file, "", each, level, used=counted_points(file)) for each in phases]
    curves = [band(x1, values, spread), Series(CORRELATION, x1, values, "line")]
    if has_vapor:
        curves += [sideways_band(columns["y1"], values, columns["u_y1"])]
        curves += [Series(CORRELATION, columns["y1"], values, "line"), *_gap(condition, shown)]
    panel = against_x1(
        f"diagram-{condition.column}",
        axis.title,
        *drawn,
        *curves,
        x_label=join(X1, ", ", Y1) if has_vapor else X1,
        zero_line=not boils,
        whole_curves=not (condition.is_phi_phi and drawn),
    )
    panel = replace(panel, title=wording.amounts(condition.t, condition.p, shown))
    return _within(panel, x_limits) if x_limits else panel


def deviation_panel(condition: Condition, subject: Subject, shown: Presentation) -> Panel:
    """Each set against the correlation at the set's own conditions."""
    axis, columns, name = shown.column(condition.column), condition.curve.columns, condition.column
    binary = _in_own_order(condition.binary)

    def scaled(difference: Floats, level: Floats) -> Floats:
        return 100 * difference / level if name == "p_pa" else axis.difference(difference)

    drawn = []
    for file in measured_at(condition, subject):
        if found := foretold(file.data, binary):
            off = np.full(len(file.data.points.x1), np.nan)
            off[found.point_no - 1] = scaled(found.measured - found.expected, found.expected)
            x1 = subject.fraction(file, file.data.points.x1)
            drawn.append(points_of(file, "", x1, off, used=counted_points(file)))
    spread = scaled(columns[f"u_{name}"], columns[name])
    label = mark("100 δ*P*/*P*") if name == "p_pa" else axis.titled(join("δ", axis.symbol))
    panel = residuals(f"off-{name}", X1, label, [*drawn, band(columns["x1"], 0 * spread, spread)])
    panel = replace(panel, title=wording.amounts(condition.t, condition.p, shown))
    x_limits = _dilute_limits(condition)
    return _within(panel, x_limits) if x_limits else panel


def diagrams_figure(
    name: str,
    conditions: Sequence[Condition],
    subject: Subject,
    shown: Presentation,
    own: Collection[int] = (),
) -> Figure:
    """A row for each condition: the diagram, and the deviations."""
    panels = [
        draw(c, subject, shown) for c in conditions for draw in (diagram_panel, deviation_panel)
    ]
    caption = (
        f"{wording.capitalised(wording.KINDS[conditions[0].family])} of "
        f"{wording.system_name(subject.components)}, with the correlation. δ is measured − "
        f"calculated. {BAND_NOTE} Open symbols are not used in it, and a point on the frame lies "
        "beyond it."
    )
    return Figure(name, caption, keyed(panels, subject, own), shared_legend=True)


def most_measured(subject: Subject, family: str, most: int) -> list[Condition]:
    """The conditions that most papers share, where the correlation has values."""
    assert subject.correlations
    files = [each for each in subject.of_family(family).sets if each.is_correlated]
    found = [condition_of(each, subject.correlations) for each in files]
    held = [(each, file.entry.mrl) for each, file in zip(found, files, strict=True) if each]
    candidates = list({(each.t, each.p): each for each, _ in held}.values())
    shares = {c: {mrl for each, mrl in held if _same(c, each.t, each.p)} for c in candidates}
    ranked = sorted(candidates, key=lambda c: (-len(shares[c]), c.t or 0, -(c.p or 0)))
    # The best isotherm and the best isobar go first.
    firsts = {bool(each.t): each for each in reversed(ranked)}.values()
    chosen: list[Condition] = []
    for each in (*sorted(firsts, key=ranked.index), *ranked):
        if len(chosen) < most and all(_is_unlike(each, other) for other in chosen):
            chosen.append(each)
    if KINDS[family].boils:
        near = (file.entry.t_k for each in chosen for file in measured_at(each, subject))
        follow_isotherms(subject.correlations, filter(None, near))
    return [each for each in chosen if each.has_values]


def condition_of(file: File, binary: Correlations) -> Condition | None:
    """None if the set is no curve along x1 at one condition, or a supercritical isobar."""
    entry = file.entry
    if KINDS[entry.kind].along_t or file.data.conditions.partial_of:
        return None
    if not KINDS[entry.kind].boils:
        return (
            Condition(binary, entry.t_k, entry.p_pa or ATMOSPHERE, entry.family)
            if entry.t_k
            else None
        )
    if bool(entry.t_k) == bool(entry.p_pa) or (entry.p_pa and file.data.is_phi_phi):
        return None
    return Condition(binary, entry.t_k, entry.p_pa)


def measured_at(condition: Condition, subject: Subject) -> list[File]:
    return [each for each in subject.sets if _is_at(each, condition)]


def counted_points(file: File) -> Flags:
    """The points that the correlation rests on. A set that it has not seen keeps its own."""
    return used_points(file) & (file.is_correlated or bool(file.held_against))


def _is_unlike(one: Condition, other: Condition) -> bool:
    if one.t and other.t:
        return abs(one.t - other.t) > UNLIKE_K
    return not (one.p and other.p) or abs(math.log(one.p / other.p)) > UNLIKE_LN_P


def _is_at(file: File, condition: Condition) -> bool:
    own = condition_of(file, condition.binary) if file.entry.family == condition.family else None
    return bool(own and _same(condition, own.t, own.p))


def _same(condition: Condition, t: float | None, p: float | None) -> bool:
    if (bool(t), bool(p)) != (bool(condition.t), bool(condition.p)):
        return False
    margin = SAME_LIQUID_PA if t else SAME_LN_P * (p or 0)
    return (
        abs((t or 0) - (condition.t or 0)) <= SAME_K
        and abs((p or 0) - (condition.p or 0)) <= margin
    )


def _measured(data: MixtureSet, column: str) -> Floats:
    if column in ("t_k", "p_pa"):
        return np.asarray(getattr(data.points, column))
    if data.reduced:
        return data.reduced.excess
    return data.points.value * (np.nan if KINDS[data.kind].reduced_to else 1.0)


def _gap(condition: Condition, shown: Presentation) -> Iterator[Series]:
    """Below the three-phase line of an isobar, the two liquids."""
    if gap := condition.diagram.gap:
        t = condition.curve.columns["t_k"]
        gap = gap.take(gap.t >= np.nanmin(t) - (np.nanmax(t) - np.nanmin(t)) / 2)
        yield from (Series("two liquids", x1, shown.t(gap.t), "dashed") for x1 in gap.x1)


def _dilute_limits(condition: Condition) -> tuple[float, float] | None:
    if not (condition.is_phi_phi and (eos := condition.binary.eos) and condition.has_values):
        return None
    reach = float(np.nanmax(eos.order.fraction(condition.curve.columns["x1"])))
    low, high = sorted(eos.order.fraction(each) for each in (0.0, reach))
    return (low, high) if reach < DILUTE else None


def _within(panel: Panel, x_limits: tuple[float, float]) -> Panel:
    """Widened to hold every point."""
    x = np.concatenate([x_limits, *(each.x for each in panel.series if each.style == "points")])
    return replace(panel, x_limits=(float(x.min()), float(x.max())))


def _in_own_order(binary: Correlations) -> Correlations:
    swapped = Order.of(*(each.identity.key for each in binary.compounds)).swapped
    return binary.reversed() if swapped else binary
