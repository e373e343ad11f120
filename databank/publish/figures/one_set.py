"""The figure of one mixture set: its points, its fit, and its tests."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.polynomial import legendre, polynomial

from databank.errors import NotEvaluable
from databank.kinds import KINDS
from databank.mixture.records import MixtureSet
from databank.mixture.supercritical.curves import fitted_isotherm
from databank.mixture.vle.reduce.fitted_curves import MARGIN, SmoothCurves, smooth_curves
from databank.numerics.arrays import Floats, both
from databank.publish import wording
from databank.publish.conditions import GRID
from databank.publish.description import Figure, Panel, Series
from databank.publish.figures import trends
from databank.publish.figures.series import (
    SECOND,
    against_x1,
    lettered,
    points_of,
    residuals,
    with_points,
)
from databank.publish.notation import Marked, join, listed, mark
from databank.publish.presentation import X1, Y1, Presentation
from databank.publish.report_data import SetFile
from databank.publish.tables.measured import temperatures
from databank.quantities.constants import R
from databank.settings import Settings

NARROW = 0.15  # ours, in x1
LN_RATIO = "ln(*γ*_{1}/*γ*_{2})"
CAPTIONS = {
    "phases": "Bubble and dew points",
    "activity": "Activity coefficients",
    "area": "The area test; its polynomial includes any correction for the change in T or P",
    "direct": "Residuals of the direct test, calculated − measured",
    "point": "Residuals of the point test, calculated − measured",
    "misfit": "Residuals of the fit, calculated − measured",
    "measured": "The measured values",
    "excess": "The points, with the fitted series",
    "deviations": "Deviations from the series",
    "partial": "The partial pressure",
    "pressures": "Residuals of the fit in the pressure, calculated − measured",
    "vapors": "Residuals of the fit in the vapor's composition",
    "temperatures": "The pressures against temperature",
    **{name: text.rstrip(".") for name, text in trends.CAPTIONS.items()},
}


def set_figure(
    file: SetFile[MixtureSet], shown: Presentation, settings: Settings, most_panels: int = 6
) -> Figure | None:
    """None if the set has nothing that can be drawn."""
    kind, data = KINDS[file.entry.kind], file.data
    curves = "Curves are the set's own fit."
    if kind.diagram:
        drawn = trends.trend_panels([file], None, shown)
    elif not kind.boils:
        drawn = _excess_panels(file, shown)
    elif data.is_phi_phi or data.conditions.partial_of:
        drawn = _phi_phi_panels(file, shown)
        curves = "The fit is that of the Peng-Robinson equation to this set."
    else:
        drawn = _vle_panels(file, shown, settings)
        curves = "Curves are from the Legendre series fitted by Barker's method."
    if not (panels := with_points(*drawn)[:most_panels]):
        return None
    parts = [lettered([f"{CAPTIONS[each.name]}." for each in panels])]
    if any(each.style == "line" for each in panels[0].series):
        parts.append(curves)
    if any(each.used is not None and not each.used.all() for p in panels for each in p.series):
        parts.append("Open symbols are points not used.")
    caption = join(wording.set_name(file, shown), ". ", listed(parts, " "))
    return Figure(f"set-{file.entry.set_id}", caption, panels)


def excess_curve(data: MixtureSet, x1: Floats) -> Floats:
    """HE or VE from the set's own series."""
    constants = dict(data.fits[0].parameters)
    skew, z = constants.pop("skew", 0.0), 2 * x1 - 1
    series = [constants[f"a{k}"] for k in range(len(constants))]
    return x1 * (1 - x1) * legendre.legval(z, series) / (1 - skew * z)


def liquid_x1(data: MixtureSet) -> Floats:
    """As measured, or for a dew point as calculated."""
    x1 = data.points.x1
    return np.where(np.isnan(x1), data.reduced.x1_calc, x1) if data.reduced else x1


def _vle_panels(
    file: SetFile[MixtureSet], shown: Presentation, settings: Settings
) -> Iterator[Panel]:
    data, points, reduced = file.data, file.data.points, file.data.reduced
    smooth = _smooth(data, settings)
    isobaric = data.conditions.mode == "isobaric"
    axis = shown.t if isobaric else shown.p
    level = temperatures(points, shown) if isobaric else axis(points.p_pa)
    curves = []
    if smooth and data.conditions.mode in ("isothermal", "isobaric"):
        fitted = axis(smooth.t_k if isobaric else smooth.p_pa)
        curves = [Series("fit", each, fitted, "line") for each in (smooth.x1, smooth.y1)]
    yield against_x1(
        "phases",
        axis.title,
        points_of(file, "liquid", points.x1, level),
        points_of(file, "vapor", points.y1, level, SECOND),
        *curves,
        x_label=join(X1, ", ", Y1),
    )
    if not reduced:
        return
    x1 = liquid_x1(data)
    with np.errstate(all="ignore"):
        ln_gamma = np.log([reduced.gamma1, reduced.gamma2])
        q = reduced.ge_j_mol / (R * points.t_k * x1 * (1 - x1))
        curves = []
        if smooth:
            fitted = (both(smooth.x1) * smooth.ln_gamma).sum(axis=0) / (smooth.x1 * (1 - smooth.x1))
            curves = [Series("", smooth.x1, each, "line") for each in smooth.ln_gamma]
            curves.append(
                Series("", smooth.x1, np.where(np.isinf(fitted), np.nan, fitted), "dashed")
            )
    yield against_x1(
        "activity",
        mark("ln *γ*, *G*^{E}/(*x*_{1}*x*_{2}*RT*)"),
        points_of(file, mark("ln *γ*_{1}"), x1, ln_gamma[0]),
        points_of(file, mark("ln *γ*_{2}"), x1, ln_gamma[1], SECOND),
        points_of(file, mark("*G*^{E}/(*x*_{1}*x*_{2}*RT*)"), x1, q, 22),
        *curves,
        zero_line=True,
    )
    area = data.tests.get("area")
    if area and "polynomial" in area.details:
        fitted = polynomial.polyval(GRID, np.array(area.details["polynomial"], dtype=float))
        with np.errstate(invalid="ignore"):
            ratio = points_of(file, mark(LN_RATIO), x1, ln_gamma[0] - ln_gamma[1])
        label = join(mark("*D*"), f" = {area.statistic:.1f} %")
        curve = Series(label, GRID, fitted, "area")
        yield against_x1("area", mark(LN_RATIO), ratio, curve, zero_line=True)

    def residual(name: str, label: Marked, values: Floats) -> Panel:
        return residuals(name, X1, label, [points_of(file, "", x1, values)])

    if file.tested:
        direct, point = tested = np.full((2, len(x1)), np.nan)
        tested[:, file.tested.point_no - 1] = file.tested.delta_ln_ratio, file.tested.delta_y1
        yield residual("direct", mark(f"δ {LN_RATIO}"), direct)
        yield residual("point", join("δ", Y1), point)
    misfit = reduced.t_calc_k - points.t_k if isobaric else reduced.p_calc_pa - points.p_pa
    symbol = mark("δ*T*" if isobaric else "δ*P*")
    yield residual("misfit", axis.titled(symbol), axis.difference(misfit))


def _phi_phi_panels(file: SetFile[MixtureSet], shown: Presentation) -> Iterator[Panel]:
    data, points, reduced = file.data, file.data.points, file.data.reduced
    if whose := data.conditions.partial_of:
        partial = points_of(file, "", points.x1, shown.p(points.value))
        panel = against_x1("partial", shown.p.titled(mark(f"*p*_{{{whose}}}")), partial)
        yield replace(panel, x_limits=None)
        return
    p, t, mode = shown.p(points.p_pa), temperatures(points, shown), data.conditions.mode
    level, axis = (t, shown.t) if mode == "isobaric" else (p, shown.p)
    drawn = [
        points_of(file, "liquid", points.x1, level),
        points_of(file, "vapor", points.y1, level, SECOND),
    ]
    phases = [each for each in ("x1", "y1") if np.isfinite(getattr(points, each)).any()]
    if mode == "isothermal" and data.is_reduced and data.fits:
        curve = fitted_isotherm(data)
        drawn += [Series("fit", getattr(curve, each), axis(curve.p_pa), "line") for each in phases]
    label = listed(shown.column(each).symbol for each in phases)
    panel = against_x1("phases", axis.title, *drawn, x_label=label)
    yield panel if phases[1:] else replace(panel, x_limits=None)
    if mode not in ("isothermal", "isobaric"):
        yield Panel("temperatures", shown.t.title, shown.p.title, (points_of(file, "", t, p),))
    if reduced:
        for name, title, off in (
            ("pressures", mark("100 δ*P*/*P*"), 100 * (reduced.p_calc_pa / points.p_pa - 1)),
            (
                "vapors",
                join("δ", Y1),
                (reduced.y1_calc - points.y1) * (1 if phases[1:] else np.nan),
            ),
        ):
            yield residuals(name, axis.title, title, [points_of(file, "", level, off)], in_x1=False)


def _smooth(data: MixtureSet, settings: Settings) -> SmoothCurves | None:
    """As far as the points reach."""
    if not (data.is_reduced and data.reduced):
        return None
    x1 = liquid_x1(data)[data.reduced.used]
    low, high = max(0.0, np.nanmin(x1) - MARGIN), min(1.0, np.nanmax(x1) + MARGIN)
    try:
        return smooth_curves(data, low + (high - low) * GRID, settings)
    except NotEvaluable:
        return None


def _excess_panels(file: SetFile[MixtureSet], shown: Presentation) -> Iterator[Panel]:
    data, x1 = file.data, file.data.points.x1
    if not (data.reduced and data.fits):
        axis = shown.measured(data.kind)
        yield against_x1("measured", axis.title, points_of(file, "", x1, axis(data.points.value)))
        return
    axis, reduced = shown.excess(data.kind), data.reduced
    # A set of very dilute mixtures would be one dot on the whole range.
    low, high = (np.nanmin(x1), np.nanmax(x1)) if np.nanmax(x1) - np.nanmin(x1) < NARROW else (0, 1)
    grid = low + (high - low) * GRID
    values = against_x1(
        "excess",
        axis.title,
        points_of(file, "measured", x1, axis(reduced.excess)),
        Series("fit", grid, axis(excess_curve(data, grid)), "line"),
        zero_line=True,
    )
    off = points_of(file, "", x1, axis(reduced.excess - reduced.excess_calc))
    for panel in (values, residuals("deviations", X1, axis.titled("(exp − calc)"), [off])):
        yield panel if high - low == 1 else replace(panel, x_limits=None)
