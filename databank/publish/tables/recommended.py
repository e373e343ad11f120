"""A binary's recommended values, from its correlations."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.mixture.answers import cautions
from databank.mixture.answers.diagram import infinite_dilution
from databank.mixture.answers.table import States
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Floats
from databank.publish import wording
from databank.publish.conditions import (
    Condition,
    Recommended,
    as_measured,
    temperature_steps,
    used_temperatures,
)
from databank.publish.description import Column, Table
from databank.publish.notation import Text, join, listed
from databank.publish.presentation import UNCERTAINTY_NOTE, X1, Axis, Presentation, number_axis
from databank.publish.report_data import ReportData
from databank.publish.rounding import fixed, shortest
from databank.publish.tables.landmarks import consolute_points, landmarks

COMPOSITIONS = np.array([0.0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0])
MOST_ROWS = 13
EXACT = 1e-12  # an uncertainty: as GE and y1 have, at the pure ends
OF_EQUILIBRIUM = ("y1", "gamma1", "gamma2", "ge_j_mol")
LIQUIDS = (number_axis("*x*_{1}′"), number_axis("*x*_{1}″"))
DILUTIONS = {f"gamma{i}": number_axis(f"*γ*_{{{i}}}^{{∞}}") for i in (1, 2)}


def recommended_tables(
    subject: ReportData[MixtureSet], at: Recommended, shown: Presentation
) -> Iterator[Table]:
    """The most customary of each sort first."""
    system = wording.system_name(subject.components)
    isobars, isotherms = (
        [_bubble_table(f"recommended-{word}-{n}", c, system, shown) for n, c in enumerate(found, 1)]
        for word, found in (("isobar", at.isobars), ("isotherm", at.isotherms))
    )
    yield from (*isobars[:1], *isotherms[:1])
    yield from _liquids_table(subject, shown)
    for family, conditions in at.excess.items():
        table = _excess_table(family, conditions, system, shown)
        yield _with_columns(table, as_measured(subject, family, shown), shown)
    yield from _dilution_table(subject, shown)
    yield from (*isotherms[1:], *isobars[1:])


def compositions(condition: Condition) -> Floats:
    """Round steps. Those of a supercritical isotherm count the gas, as far as the curve goes."""
    if not (condition.is_phi_phi and (eos := condition.binary.eos) and condition.has_values):
        return COMPOSITIONS
    reach = float(np.nanmax(eos.order.fraction(condition.curve.columns["x1"])))
    power = 10.0 ** math.floor(math.log10(reach / MOST_ROWS))
    step = next(power * each for each in (1, 2, 5, 10) if reach / (power * each) <= MOST_ROWS)
    return np.sort(eos.order.fraction(np.arange(0, reach, step)).round(12))


def composition_column(x1: Floats) -> Column:
    decimals = next((n for n in range(2, 12) if np.allclose(x1.round(n), x1, 0, 1e-13)), 12)
    return Column(X1, [fixed(each, decimals) for each in x1])


def with_uncertainty(
    values: Floats, spread: Floats, axis: Axis, held: Text | None = None
) -> list[Column]:
    """A column and its `u`. One of several columns of a quantity is headed by what is `held`."""
    exact = ~(axis.difference(spread) >= EXACT)  # or given, and so without an uncertainty
    cells = [
        shortest(round(value, 12) + 0.0) if is_exact else cell
        for value, cell, is_exact in zip(
            axis(values), axis.rounded(values, spread), exact, strict=True
        )
    ]
    symbol = join(axis.symbol, " at ", held) if held else axis.symbol
    return [
        Column(held or axis.title, cells, full_title=axis.titled(symbol)),
        axis.uncertainty_column(np.where(exact, np.nan, spread), symbol),
    ]


def state_columns(found: States, names: Iterable[str], shown: Presentation) -> Iterator[Column]:
    for name in names:
        values, spread = found.columns[name], found.columns[f"u_{name}"]
        yield from with_uncertainty(values, spread, shown.column(name))


def cautioned(texts: Iterable[str | None]) -> str:
    said = [wording.for_print(text) for text in dict.fromkeys(texts) if text]
    return " ".join(["Caution.", *said]) if said else ""


def _bubble_table(name: str, condition: Condition, system: str, shown: Presentation) -> Table:
    x1 = compositions(condition)
    found, held = condition.at(x1), wording.conditions(condition.t, condition.p, shown)
    marks = [join(what, ": ", value, ".") for what, value in landmarks(condition, shown)]
    split = "Between the two liquids, the values are those of both together."
    by_eos = found.columns["phi_phi"]
    model = f"The values {'' if by_eos.all() else 'without γ '}are from the equation of state."
    model *= bool(by_eos.any())
    doubts = condition.diagram.azeotropes.doubts if condition.diagram.azeotropes is not None else ()
    return Table.of(
        name,
        join(f"Recommended bubble points of {system} at ", held, "."),
        composition_column(x1),
        *state_columns(found, (condition.column, *OF_EQUILIBRIUM), shown),
        notes=[
            listed(
                [UNCERTAINTY_NOTE, model, *marks, split * bool(found.columns["two_liquids"].any())],
                " ",
            ),
            cautioned([*found.warnings, *doubts, found.reasons.get(condition.column)]),
        ],
    )


def _excess_table(
    family: str, conditions: Sequence[Condition], system: str, shown: Presentation
) -> Table:
    axis, x1, columns, said = shown.measured(family), COMPOSITIONS[1:-1], [], []
    is_split = False
    for each in sorted(conditions, key=lambda each: each.t or 0):
        found, held = each.at(x1), wording.amounts(each.t, each.p, shown)
        values, spread = found.columns[each.column], found.columns[f"u_{each.column}"]
        columns += with_uncertainty(values, spread, axis, held)
        said += [*found.warnings, found.reasons.get(each.column)]
        is_split |= bool(found.columns["two_liquids"].any())
    split = "Where the liquid splits, a value is that of both liquids together." * bool(is_split)
    return Table.of(
        f"recommended-{family}",
        join(
            f"Recommended {wording.KINDS[family]}, ",
            axis.title,
            f", of {system}. Temperatures are on {shown.scale}.",
        ),
        composition_column(x1),
        *columns,
        notes=[listed([UNCERTAINTY_NOTE, split], " "), cautioned(said)],
    )


def _with_columns(table: Table, conditions: Sequence[Condition], shown: Presentation) -> Table:
    """Files also have the conditions of the measurements, by which programs name columns."""
    titles, columns = {str(each.title) for each in table.columns}, list(table.columns)
    for each in conditions:
        if str(held := wording.amounts(each.t, each.p, shown)) not in titles:
            found = each.at(COMPOSITIONS[1:-1]).columns
            values, spread = found[each.column], found[f"u_{each.column}"]
            pair = with_uncertainty(values, spread, shown.column(each.column), held)
            columns += [replace(column, in_print=False) for column in pair]
    return replace(table, columns=tuple(columns))


def _liquids_table(subject: ReportData[MixtureSet], shown: Presentation) -> Iterator[Table]:
    binary = subject.correlations
    if not (binary and (curve := binary.cloud_curve) and "lle" in subject.families):
        return
    gap = binary.gap(np.array(temperature_steps(curve.t_min_k, curve.t_max_k, shown)))
    gap = gap.take(np.logical_or(*gap.measured))
    x1, u_x1 = np.where(gap.measured, [gap.x1, gap.u_x1], np.nan)
    marks = [join(what, ": ", value, ".") for what, value in consolute_points(curve, shown)]
    blank = "A liquid that was not measured near that temperature is blank."
    yield Table.of(
        "recommended-liquids",
        f"Recommended compositions of the two liquids of {wording.system_name(subject.components)}"
        ", at low pressure or under their own vapor.",
        Column(shown.t.title, [wording.temperature(t, shown.t) for t in gap.t]),
        *(c for i, axis in enumerate(LIQUIDS) for c in with_uncertainty(x1[i], u_x1[i], axis)),
        notes=[
            listed([UNCERTAINTY_NOTE, *marks, blank * (not gap.measured.all())], " "),
            cautioned(cautions.of_split(gap.take(np.logical_and(*gap.measured)))),
        ],
    )


def _dilution_table(subject: ReportData[MixtureSet], shown: Presentation) -> Iterator[Table]:
    """At the ends of the binary where γ∞ was measured."""
    files = [each for each in subject.of_family("gamma_infinite").sets if each.is_correlated]
    if not (files and (binary := subject.correlations)):
        return
    measured = np.concatenate([used_temperatures(each.data) for each in files])
    t = temperature_steps(measured.min(), measured.max(), shown, most=8)
    found = [infinite_dilution(binary, each) for each in t]
    ends = {int(np.nanmedian(subject.fraction(each, each.data.points.x1))) for each in files}
    columns = []
    for name in (f"gamma{end + 1}" for end in sorted(ends)):
        values, spread = (np.hstack([f.columns[key] for f in found]) for key in (name, f"u_{name}"))
        columns += with_uncertainty(values, spread, DILUTIONS[name])
    yield Table.of(
        "recommended-gamma-infinite",
        "Recommended activity coefficients at infinite dilution of "
        f"{wording.system_name(subject.components)}.",
        Column(shown.t.title, [wording.temperature(each, shown.t) for each in t]),
        *columns,
        notes=[UNCERTAINTY_NOTE, cautioned(text for each in found for text in each.warnings)],
    )
