"""What was held constant in each set, what its authors state, and why it cannot go on."""

from collections.abc import Iterator, Sequence

import numpy as np

from databank.edit.transcript import BY_EVALUATOR, Transcript
from databank.kinds import KINDS
from databank.numerics.arrays import Floats, Ragged
from databank.numerics.curves import LN_P_DRIFT, T_DRIFT, Mode
from databank.quantities.units import si_magnitude, unit
from databank.records import Conditions, Points


def conditions_of(
    sources: Sequence[Transcript], points: Points, layout: Ragged
) -> Iterator[Conditions]:
    """Of sets that have one kind and the same columns, whose `points` lie end to end."""
    kind, columns = KINDS[sources[0].kind], sources[0].columns
    shown = points.usable | layout.spread(layout.count(points.usable) == 0)
    t, p = np.where(shown, [points.t_k, points.p_pa], np.nan)
    t_spans, p_spans = _spans(t, layout), _spans(np.log(np.where(p > 0, p, np.nan)), layout)
    composition = points.x1 if "x" in columns else points.y1
    partial = columns.get("value") if kind.dimension == "pressure" else None
    by_set = zip(t_spans, p_spans, _medians(t, layout), _medians(p, layout), strict=True)
    for source, rows, (t_span, p_span, t_k, p_pa) in zip(
        sources, layout.slices(), by_set, strict=True
    ):
        mode = _held(t_span, p_span) or _varied(composition[rows][shown[rows]])
        t_held, p_held = t_span <= T_DRIFT.span, p_span <= kind.pressure_drift.span
        if kind.boils and kind.split:  # one of the two is held, and the other measured
            t_held, p_held = t_held and mode == "isothermal", p_held and mode == "isobaric"
        (psat1, equation1), (psat2, equation2) = map(_stated_psat, source.psat)
        yield Conditions(
            source.set_id,
            mode,
            t_k if t_held else None,
            p_pa if p_held else None,
            source.t_scale,
            source.scale is None,
            psat1,
            psat2,
            _problem(source),
            columns["p"].unit if "p" in columns else None,
            partial.component if partial else None,
            equation1,
            equation2,
        )


def _held(t_span: float, ln_p_span: float) -> Mode | None:
    """Near an azeotrope both hardly move: the steadier one was held."""
    t_drift, p_drift = t_span / T_DRIFT.span, ln_p_span / LN_P_DRIFT.span
    if min(t_drift, p_drift) > 1:
        return None
    return "isothermal" if t_drift <= p_drift else "isobaric"


def _varied(x: Floats) -> Mode:
    return "isopleth" if 2 * len(set(x.tolist())) <= len(x) else "scattered"


def _spans(values: Floats, layout: Ragged) -> list[float]:
    """∞ for a set with no value."""
    known = np.isfinite(values)
    high = layout.max(np.where(known, values, -np.inf))
    return np.abs(high - layout.min(np.where(known, values, np.inf))).tolist()


def _medians(values: Floats, layout: Ragged) -> list[float]:
    known = np.isfinite(values)
    values = np.where(known, values, np.nan)  # which sorts last
    rising = values[np.lexsort((values, layout.spread(layout.starts)))]
    count = np.maximum(layout.count(known), 1)
    return (rising[layout.starts + np.array([count - 1, count]) // 2].sum(axis=0) / 2).tolist()


def _stated_psat(text: str | None) -> tuple[float | None, str | None]:
    """A stated value opens with its digits, and a stated equation with its name."""
    if not text or text[0].isalpha():
        return None, text or None
    return float(si_magnitude(text, "pressure")), None


def _problem(source: Transcript) -> str | None:
    if source.excluded:
        return f"{BY_EVALUATOR}; `databank restore` takes it back"
    if not source.columns.keys() & KINDS[source.kind].fixed_by:
        return "no temperature is given for these points"
    if KINDS[source.kind].boils and not {"p", "value"} & source.columns.keys():
        return "no pressure is given for these points"
    unknown = [each.name for each in source.components if each.molar_mass is None]
    by_mass = unknown and any(
        unit(source.columns[name].unit, "composition").basis not in ("mole", "mole ratio")
        for name in ("x", "y", "x_second")
        if name in source.columns
    )
    if by_mass:
        return (
            f"the molar mass of {unknown[0]} is not known: give mole fractions, or its CAS number"
        )
    return None
