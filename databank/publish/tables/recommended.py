"""A binary's recommended values, from its MDATA correlation."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.states import States, azeotropes, states
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Floats
from databank.publish import wording
from databank.publish.description import Column, Table
from databank.publish.notation import Text, join, listed, mark, sentence
from databank.publish.presentation import UNCERTAINTY_NOTE, X1, Y1, Axis, Presentation, U
from databank.publish.report_data import ReportData
from databank.publish.rounding import as_uncertainty, fixed, to_uncertainty
from databank.quantities.constants import ATMOSPHERE, ICE_POINT
from databank.quantities.temperature_scales import change_scale

COMPOSITIONS = np.array([0.0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0])
MOST_CONDITIONS = 3  # of each sort: the lowest, a middle one and the highest that were measured


def recommended_tables(subject: ReportData[MixtureSet], shown: Presentation) -> Iterator[Table]:
    """At round conditions beside those of the sets that the correlation rests on."""
    if not (mixture := subject.mixture):
        return
    used = [each.data for each in subject.sets if each.deviation and each.deviation.used]
    vle = [each for each in used if each.kind == "vle"]
    isobars = [each.conditions.p_pa for each in vle if each.conditions.p_pa]
    others = [each for each in vle if not each.conditions.p_pa]
    for number, t in enumerate(_round_temperatures(others, shown), 1):
        yield _vle_table(f"recommended-isotherm-{number}", subject, mixture, shown, t=t)
    for number, p in enumerate(_spread(_round_pressure(p, shown.p) for p in isobars), 1):
        yield _vle_table(f"recommended-isobar-{number}", subject, mixture, shown, p=p)
    properties: dict[str, tuple[str, ...]] = {"he": ("he",), "ve": ("ve", "mixture_density")}
    for kind, kinds in properties.items():
        if sets := [each for each in used if each.kind in kinds]:
            yield _excess_table(kind, sets, subject, mixture, shown)


def _vle_table(
    name: str,
    subject: ReportData[MixtureSet],
    mixture: Mixture,
    shown: Presentation,
    t: float | None = None,
    p: float | None = None,
) -> Table:
    found = states(mixture, t=t, p=p, x1=COMPOSITIONS)
    free, axis = ("p_pa", shown.p) if t else ("t_k", shown.t)
    return Table.of(
        name,
        join(
            f"Recommended bubble points of {wording.system_name(subject.components)} at ",
            wording.conditions(t, p, shown),
            ".",
        ),
        Column(X1, [fixed(each, 2) for each in COMPOSITIONS]),
        *_with_uncertainty(found, free, axis.title, axis),
        *_with_uncertainty(found, "y1", Y1),
        *_with_uncertainty(found, "gamma1", mark("*γ*_{1}")),
        *_with_uncertainty(found, "gamma2", mark("*γ*_{2}")),
        *_with_uncertainty(found, "ge_j_mol", shown.ge.title, shown.ge),
        notes=[
            listed([UNCERTAINTY_NOTE, *_azeotropes(mixture, shown, t, p)], " "),
            _cautions([found], free, (" HE data", " VE data", "HE comes")),
        ],
    )


def _excess_table(
    kind: str,
    sets: Sequence[MixtureSet],
    subject: ReportData[MixtureSet],
    mixture: Mixture,
    shown: Presentation,
) -> Table:
    axis, name = shown.measured(kind), "he_j_mol" if kind == "he" else "ve_m3_mol"
    columns, tabulated = [], []
    for t in _round_temperatures(sets, shown):
        # The least pressure that was measured there, at which the mixture is known to be liquid.
        near = [each for each in sets if abs(np.nanmean(each.points.t_k) - t) < 1]
        p = _round_pressure(min(each.conditions.p_pa or ATMOSPHERE for each in near), shown.p)
        tabulated.append(states(mixture, t=t, p=p, x1=COMPOSITIONS[1:-1]))
        held = listed(
            [
                shown.t.amount(wording.temperature(t, shown.t)),
                shown.p.amount(wording.pressure(p, shown.p)),
            ]
        )
        columns += _with_uncertainty(tabulated[-1], name, held, axis)
    others = (" VLE data", " VE data" if kind == "he" else " HE data", "HE comes")
    return Table.of(
        f"recommended-{kind}",
        join(
            f"Recommended {wording.KINDS[kind]}, ",
            axis.title,
            f", of {wording.system_name(subject.components)}. Temperatures are on {shown.scale}.",
        ),
        Column(X1, [fixed(each, 2) for each in COMPOSITIONS[1:-1]]),
        *columns,
        notes=[UNCERTAINTY_NOTE, _cautions(tabulated, name, others)],
    )


def _with_uncertainty(
    found: States, name: str, title: Text, axis: Axis | None = None
) -> list[Column]:
    values, spread = found.columns[name], found.columns[f"u_{name}"]
    if axis:
        values, spread = axis(values), axis.difference(spread)
    exact = spread < 1e-12  # as GE and y1 are, at the pure ends
    cells = [
        fixed(value, 0) if is_exact else to_uncertainty(value, u)
        for value, u, is_exact in zip(values, spread, exact, strict=True)
    ]
    return [
        Column(title, cells),
        Column(U, list(map(as_uncertainty, np.where(exact, np.nan, spread)))),
    ]


def _azeotropes(
    mixture: Mixture, shown: Presentation, t: float | None, p: float | None
) -> Iterator[Text]:
    try:
        found = azeotropes(mixture, t=t, p=p).columns
    except NotEvaluable:
        return
    free, axis = ("p_pa", shown.p) if t else ("t_k", shown.t)
    for x1, u, value in zip(
        found["x1"], found["u_x1"], axis.rounded(found[free], found[f"u_{free}"]), strict=True
    ):
        where = join(X1, f" = {to_uncertainty(x1, u)} (", U, f" = {as_uncertainty(u)})")
        yield join("Azeotrope at ", where, " and ", axis.amount(value), ".")


def _cautions(tabulated: Sequence[States], column: str, of_others: Sequence[str]) -> str:
    """The correlation's warnings, but for those on properties that the table does not show."""
    said = (
        text
        for each in tabulated
        for text in (*each.warnings, each.reasons.get(column))
        if text and not any(words in text for words in of_others)
    )
    return " ".join(sentence(f"Caution: {text}") for text in dict.fromkeys(said))


def _round_temperatures(sets: Sequence[MixtureSet], shown: Presentation) -> list[float]:
    """Whole degrees Celsius on the report's scale, as kelvins on ITS-90."""
    whole = _spread(round(float(np.nanmean(s.points.t_k)) - ICE_POINT) + ICE_POINT for s in sets)
    t: Floats = change_scale(np.array(whole), shown.scale, "ITS-90")
    return [float(each) for each in np.where(np.isnan(t), whole, t)]


def _round_pressure(p: float, axis: Axis) -> float:
    if abs(p / ATMOSPHERE - 1) < 0.02:
        return ATMOSPHERE
    return float(f"{axis.one(p):.3g}") * axis.unit.factor


def _spread(values: Iterable[float]) -> list[float]:
    ordered = sorted(set(values))
    places = np.linspace(0, len(ordered) - 1, min(len(ordered), MOST_CONDITIONS)).round()
    return [ordered[int(place)] for place in places]
