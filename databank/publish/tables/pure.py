"""A compound's constants, correlations, recommended values, and its Used and Not Used sets."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import get_args

import numpy as np

from databank.mixture.mdata.fit.support import OF_GE
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Floats
from databank.publish import formulas, wording
from databank.publish.description import Column, Table
from databank.publish.notation import Marked, Run, Text, join, listed, mark, one_line, sentence
from databank.publish.presentation import UNCERTAINTY_NOTE, Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.publish.rounding import fixed, shortest, significant
from databank.publish.tables.constants import constants_text
from databank.publish.tables.names import model_name, source_name
from databank.publish.tables.one_set import used_points
from databank.publish.tables.summary import keys
from databank.pure.compound import Correlation, Identity, Property, PureCompound
from databank.quantities.temperature_scales import change_scale
from databank.records import DataSet

PROPERTIES: tuple[Property, ...] = get_args(Property)
CONSTANT_DIGITS = 10
MOST_CONSTANTS, ALL_DIGITS = 12, 16  # a handbook's polynomial has more, and needs all their digits
ROWS = 25  # about so many round temperatures
STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500)
# The kinds of set that need each property, or whose correlation does.
SERVED = {"psat": OF_GE, "liquid_density": ("vle", "mixture_density"), "virial": ("vle",)}
Served = tuple[int, Correlation]  # with the number of its component


def components_table(components: Sequence[Identity]) -> Table:
    return Table.of(
        "components",
        "The components." if len(components) > 1 else "The compound.",
        Column("No.", [1, 2] if len(components) > 1 else [None]),
        Column("Name", [each.name for each in components], prose=1),
        Column("CAS number", [each.cas or "not known" for each in components]),
        Column("Formula", [_formula(each.formula or "") for each in components]),
        Column("InChIKey", [each.inchikey for each in components]),
        Column(
            mark("*M*/(g/mol)"),
            [fixed(each.molar_mass and 1000 * each.molar_mass, 3) for each in components],
        ),
    )


def constants_table(compounds: Sequence[PureCompound], shown: Presentation) -> Table:
    letter = "t" if shown.t.unit.offset else "T"
    axes = {
        **{f"T{i}": shown.axis(f"*{letter}*_{{{i}}}", "temperature") for i in "mbc"},
        "Pc": shown.axis("*P*_{c}", "pressure"),
        "Vc": shown.axis("*V*_{c}", "molar volume"),
    }
    titles = {name: axis.title for name, axis in axes.items()}
    titles |= {"omega": mark("*ω*"), "dipole": mark("*μ*/D")}
    rows = [
        (number, c.constants[name])
        for number, c in enumerate(compounds, 1)
        for name in titles
        if name in c.constants
    ]
    values = [axes[k.name].one(k.value) if k.name in axes else k.value for _, k in rows]
    return Table.of(
        "pure-constants",
        "Fixed points and molecular constants.",
        Column("Component", [number if len(compounds) > 1 else None for number, _ in rows]),
        Column("Constant", [titles[constant.name] for _, constant in rows]),
        Column("Value", [shortest(each, 5) for each in values]),
        Column("Source", [source_name(constant.source) for _, constant in rows], prose=3),
    )


def correlations_table(served: Sequence[Served], shown: Presentation, *, whole: bool) -> Table:
    """`whole` is for a compound's own report; a binary's has only those that its sets needed."""

    long: list[Text] = []

    def described(fit: Correlation) -> Text:
        equation = mark(formulas.PURE[fit.equation]) if fit.equation in formulas.PURE else None
        name = wording.capitalised(model_name(fit.equation))
        if len(fit.constants) > MOST_CONSTANTS:
            long.append(join(f"({len(long) + 1}) ", constants_text(fit.constants, ALL_DIGITS), "."))
            constants = join(f"the constants are in note ({len(long)})")
        else:
            constants = constants_text(fit.constants, CONSTANT_DIGITS)
        return join(f"{name}: ", listed([equation, constants], "; "), ".")

    def span(fit: Correlation) -> str:
        return f"{shown.t.one(fit.t_min_k):.1f} to {shown.t.one(fit.t_max_k):.1f}".replace("-", "−")

    fits = [fit for _, fit in served]
    equations = [
        "As above." if before and fit.constants == before.constants else described(fit)
        for before, fit in zip([None, *fits], fits, strict=False)
    ]
    return Table.of(
        "correlations",
        "Correlations, in the order of look-up."
        if whole
        else "The pure-compound correlations that serve at the temperatures of the sets.",
        Column("Component", [None if whole else number for number, _ in served]),
        Column("Property", [wording.KIND_SYMBOLS[each.property] for each in fits]),
        Column(shown.t.title, [span(each) for each in fits]),
        Column("RMSD/%", [significant(each.rmsd and 100 * each.rmsd, 2) for each in fits]),
        Column("Equation and constants", equations, prose=9),
        Column("Source", [sentence(each.source) for each in fits], prose=5),
        notes=[
            mark(
                "The equations take *T* in K on ITS-90, and give *P* in Pa, *ρ* in kg/m^{3} and "
                "*B* in m^{3}/mol; *M* is in kg/mol."
            ),
            "" if whole else "Where a set has its own end points, the note to its table says so.",
            *long,
        ],
    )


def sources_table(served: Sequence[Served]) -> Table:
    fits = [fit for _, fit in served if fit.used_mrl]
    return Table.of(
        "sources",
        "The documents behind each correlation.",
        Column("Property", [wording.KIND_SYMBOLS[each.property] for each in fits]),
        Column("Region", [each.region for each in fits]),
        Column(
            "Documents",
            [wording.used_and_not_used(f.used_mrl, f.not_used_mrl) for f in fits],
            prose=1,
        ),
    )


def serving_the_sets(subject: ReportData[MixtureSet]) -> list[Served]:
    served = []
    for number, compound in enumerate(subject.compounds, 1):
        for name in PROPERTIES:
            sets = [each.data for each in subject.sets if each.entry.kind in SERVED[name]]
            t = np.concatenate([np.empty(0), *(s.points.t_k for s in sets if _needs(s, name))])
            served += [(number, fit) for fit, _ in compound.serving(name, t[np.isfinite(t)])]
    return served


def serving_the_table(compound: PureCompound, names: Sequence[Property]) -> list[Served]:
    """The bank's own fits, and the handbook correlations that the look-up takes somewhere."""
    served = []
    for name in names:
        taken = [fit for fit, _ in compound.serving(name, np.linspace(*_range(compound), 400))]
        served += [
            (1, fit)
            for fit in compound.correlations
            if fit.property == name and (fit.region or fit.used_mrl or fit in taken)
        ]
    return served


def recommended_table(
    compound: PureCompound, names: Sequence[Property], shown: Presentation
) -> Table:
    printed, t = _round_temperatures(compound, shown)
    columns = []
    for name in names:
        axis, found = shown.measured(name), compound.estimate(name, t)
        spread = np.abs(found.values) * found.uncertainty
        origin = np.full(len(t), "", dtype=object)
        for fit, rows in compound.serving(name, t):
            origin[rows] = "est" if fit.is_estimate else "bank" if fit.used_mrl else "lit"
        origin[found.extrapolated > 0] += ", ext"
        origins = np.where(np.isfinite(found.values), origin, "").tolist()
        columns += [
            Column(axis.title, axis.rounded(found.values, spread)),
            axis.uncertainty_column(spread),
            Column("From", origins, full_title=join(axis.symbol, " from")),
        ]
    return Table.of(
        "recommended",
        f"Recommended values for {compound.name}: saturated liquid and vapor.",
        Column(shown.t.title, [shortest(each) for each in printed]),
        *columns,
        notes=[
            join(
                UNCERTAINTY_NOTE,
                " bank: fitted to the sets of this evaluation. lit: a published correlation. "
                "est: an estimate. ext: extrapolated.",
            )
        ],
    )


def used_tables(subject: ReportData[DataSet], shown: Presentation) -> Iterator[Table]:
    files = {each.entry.set_id: each for each in subject.sets}
    for name, words, is_used in (("used", "Used", True), ("not-used", "Not Used", False)):
        entries = [each for each in subject.entries if (each.status == "used") == is_used]
        entries.sort(key=lambda each: list(wording.KINDS).index(each.kind))
        found = [files.get(each.set_id) for each in entries]
        deviations = [_deviations(each, is_used) for each in found]
        yield Table.of(
            name,
            f"Sets {words} in the correlations of {subject.components[0].name}.",
            *keys(subject, entries),
            Column("Property", [wording.KIND_SYMBOLS[each.kind] for each in entries]),
            Column(
                shown.t.title,
                [_span(each.data.points.t_k, shown) if each else None for each in found],
            ),
            Column(mark("*N*"), [each.n_points for each in entries]),
            Column("Bias/%", [fixed(d.mean(), 3) if d.size else None for d in deviations]),
            Column(
                "RMS/%", [fixed(np.sqrt((d**2).mean()), 3) if d.size else None for d in deviations]
            ),
            Column("Remark", [each.reason for each in entries], prose=2),
            notes=[
                "Bias and RMS: of 100 (measured − calculated)/calculated, over "
                + ("the points that are used." if is_used else "all points.")
            ],
        )


def _needs(data: MixtureSet, name: Property) -> bool:
    """An equation of state takes only the vapor pressure."""
    return data.is_reduced and (name == "psat" or not data.is_phi_phi)


def _formula(formula: str) -> Text:
    parts = re.split(r"(?<=[A-Za-z)])(\d+)", formula)
    runs = (Run(one_line(part), script="sub" if i % 2 else "") for i, part in enumerate(parts))
    return Marked(tuple(runs)) if formula else ""


def _deviations(file: SetFile[DataSet] | None, only_used: bool) -> Floats:
    if not (file and file.screened):
        return np.empty(0)
    values = file.screened.deviation_percent
    return values[np.isfinite(values) & (used_points(file) | (not only_used))]


def _span(t: Floats, shown: Presentation) -> str:
    known = t[np.isfinite(t)]
    ends = (f"{shown.t.one(each):.2f}" for each in (known.min(), known.max())) if known.size else ()
    return " to ".join(dict.fromkeys(ends)).replace("-", "−")


def _range(compound: PureCompound) -> tuple[float, float]:
    """The liquid range, as far as correlations cover it."""
    fits = [each for each in compound.correlations if each.property != "virial"]
    fits = fits or list(compound.correlations)
    if not fits:
        return math.nan, math.nan
    low, high = min(each.t_min_k for each in fits), max(each.t_max_k for each in fits)
    melting, critical = compound.constant("Tm") or 0.0, compound.constant("Tc") or math.inf
    return (max(low, melting) if melting < high else low), min(high, max(critical, low))


def _round_temperatures(compound: PureCompound, shown: Presentation) -> tuple[Floats, Floats]:
    """Round in the report's unit and on its scale, and the same in kelvins on ITS-90."""
    low, high = (shown.t.one(each) for each in _range(compound))
    if not low <= high:
        return np.empty(0), np.empty(0)
    step = next((each for each in STEPS if (high - low) / each <= ROWS), STEPS[-1])
    printed = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1, dtype=float)
    printed = printed if printed.size else np.array([round(low, 2)])
    kelvins = shown.t.unit.to_si(printed)
    t = change_scale(kelvins, shown.scale, "ITS-90")
    return printed, np.where(np.isnan(t), kelvins, t)
