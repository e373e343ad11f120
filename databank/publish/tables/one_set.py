"""The tables of one set: its points, measured beside smoothed, and its tests."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from databank.formats.records import Quantity
from databank.mixture.records import Fit, MixtureSet
from databank.numerics.arrays import Flags
from databank.publish import formulas, wording
from databank.publish.description import Column, Table
from databank.publish.notation import Marked, Text, join, listed, mark, sentence
from databank.publish.presentation import Presentation
from databank.publish.report_data import SetFile
from databank.publish.rounding import fixed, shortest, significant, to_uncertainty
from databank.publish.tables.constants import constants_text
from databank.publish.tables.measured import measured_columns
from databank.publish.tables.precision import excess_precision, vle_precision
from databank.pure.compound import ScreenedPoints
from databank.records import DataSet

CALC = mark("_{calc}")


def points_table(file: SetFile[DataSet], shown: Presentation) -> Table:
    entry, data = file.entry, file.data
    columns = [Column("Point", data.points.point_no.tolist())]
    held: dict[Quantity, float | None] = {"t": entry.t_k, "p": entry.p_pa}
    constant = [
        name
        for name, value in held.items()
        if value and name in file.transcript.columns
        if len(set(file.transcript.columns[name].values)) == 1
    ]
    for name in cast(tuple[Quantity, ...], ("x", "y", "t", "p", "value")):
        if name not in constant:
            columns += measured_columns(file, name, shown)
    if isinstance(data, MixtureSet) and data.reduced:
        columns += (_vle_columns if entry.kind == "vle" else _excess_columns)(data, shown)
    elif file.screened:
        columns += _pure_columns(data, file.screened, shown)
    marks, explained = _point_notes(file)
    rating = f" Rating {entry.rating}." if entry.rating else ""
    return Table.of(
        f"set-{entry.set_id}",
        join(wording.set_name(file, shown), f".{rating}"),
        *columns,
        Column("Note", marks),
        notes=[explained, listed(_basis(file, constant, columns), " "), _fit_note(file)],
    )


def tests_table(file: SetFile[MixtureSet]) -> Table:
    order = list(wording.TESTS)
    tests = sorted(
        file.data.tests.values(),
        key=lambda each: (each.verdict == "not_applicable", [*order, each.test].index(each.test)),
    )
    return Table.of(
        f"tests-{file.entry.set_id}",
        f"Tests of set {file.entry.set_id}.",
        Column("Test", [wording.name_of_test(each.test) for each in tests]),
        Column("Statistic", [significant(each.statistic, 3) for each in tests]),
        Column("Limit", [shortest(each.limit_value, 3) for each in tests]),
        Column("Verdict", [each.verdict.replace("_", " ") for each in tests]),
        Column("Explanation", [each.explanation for each in tests], prose=1),
    )


def used_points(file: SetFile[DataSet]) -> Flags:
    data = file.data
    if isinstance(data, MixtureSet) and data.reduced:
        return data.reduced.used
    return file.screened.used if file.screened else data.points.usable


def _vle_columns(data: MixtureSet, shown: Presentation) -> Iterator[Column]:
    assert data.reduced
    reduced, u = data.reduced, vle_precision(data)
    if np.isfinite(reduced.t_calc_k).any():
        axis, values = shown.t, shown.t.rounded(reduced.t_calc_k, u.t_k)
        yield Column(axis.titled(join(axis.symbol, mark("_{,calc}"))), values)
    else:
        axis, values = shown.p, shown.p.rounded(reduced.p_calc_pa, u.p_pa)
        yield Column(axis.titled(join(axis.symbol, CALC)), values)
    dew = np.isnan(data.points.x1).all()
    letter, other = ("x", reduced.x1_calc) if dew else ("y", reduced.y1_calc)
    yield Column(mark(f"*{letter}*_{{1,calc}}"), list(map(to_uncertainty, other, u.fraction)))
    for index, gamma in enumerate((reduced.gamma1, reduced.gamma2)):
        rounded = list(map(to_uncertainty, gamma, u.gamma[index]))
        yield Column(mark(f"*γ*_{{{index + 1}}}"), rounded)
    yield Column(shown.ge.title, shown.ge.rounded(reduced.ge_j_mol, u.ge_j_mol))


def _excess_columns(data: MixtureSet, shown: Presentation) -> Iterator[Column]:
    assert data.reduced
    axis, reduced, u = shown.excess(data.kind), data.reduced, excess_precision(data)
    if data.kind == "mixture_density":
        yield Column(axis.title, axis.rounded(reduced.excess, u))
    yield Column(axis.titled(join(axis.symbol, CALC)), axis.rounded(reduced.excess_calc, u))
    deviations = axis.rounded(reduced.excess - reduced.excess_calc, u)
    yield Column(axis.titled("(exp − calc)"), deviations)


def _pure_columns(data: DataSet, screened: ScreenedPoints, shown: Presentation) -> Iterator[Column]:
    axis, deviation = shown.measured(data.kind), screened.deviation_percent / 100
    measured = data.points.p_pa if data.kind == "psat" else data.points.value
    with np.errstate(all="ignore"):
        calculated, rmsd = measured / (1 + deviation), deviation / screened.deviation_rmsd
    symbol = shown.p.symbol if data.kind == "psat" else axis.symbol
    yield Column(axis.titled(join(symbol, CALC)), axis.rounded(calculated, abs(calculated * rmsd)))
    yield Column("Deviation/%", [fixed(each, 3) for each in screened.deviation_percent])


def _point_notes(file: SetFile[DataSet]) -> tuple[list[str], str]:
    """A key for each point that has a remark, and what the keys mean."""
    keys: dict[str, str] = {}
    marks = []
    points = file.data.points
    suspect = {each.point_no: each.cause.replace("_", " ") for each in file.findings}
    for number, used, flag in zip(points.point_no, used_points(file), points.flag, strict=True):
        remarks = ["corrected by the evaluator"] * (number in file.corrected)
        if not used:
            remarks.append(": ".join(filter(None, ("not used", flag or suspect.get(number)))))
        elif number in suspect:
            remarks.append(f"suspect: {suspect[number]}")
        marks.append(", ".join(keys.setdefault(each, _key(len(keys))) for each in remarks))
    return marks, " ".join(f"({key}) {wording.as_sentence(r)}" for r, key in keys.items())


def _key(index: int) -> str:
    return chr(ord("a") + index % 26) * (index // 26 + 1)


def _basis(
    file: SetFile[DataSet], constant: list[Quantity], columns: list[Column]
) -> Iterator[Text]:
    data = file.data
    if any(str(each.title).endswith(" rep") for each in columns):
        yield "rep: as reported, in the source's unit and on its scale."
    held = (file.transcript.columns[name] for name in constant)
    if reported := " and ".join(f"{c.values[0]} {c.unit}" for c in held if c.values[0]):
        yield f"Reported at {reported.replace('deg', '°')}."
    if data.conditions.scale and not data.conditions.scale_assumed:
        yield f"The source's temperature scale is {data.conditions.scale}."
    if data.y_calculated:
        yield mark("The authors calculated *y*_{1}; they did not measure it.")
    if isinstance(data, MixtureSet) and data.match:
        yield f"Vapor model: {data.match.vapor_model}."
    yield from map(sentence, file.notes)


def _fit_note(file: SetFile[DataSet]) -> Text:
    data = file.data
    if not isinstance(data, MixtureSet) or not data.fits:
        return ""
    fit = data.fits[0]
    constants = constants_text(fit.parameters, 6)
    if data.kind != "vle":
        symbol = mark("*H*^{E}" if data.kind == "he" else "*V*^{E}")
        equation = join(
            symbol, mark("/(*x*_{1}*x*_{2}) = "), _equation(fit, formulas.EXCESS_MODELS)
        )
        unit = mark("J/mol" if data.kind == "he" else "m^{3}/mol")
        return join("calc: ", equation, "; in ", unit, ", ", constants, ".")
    varies = mark(" Each constant *c* is *c* + *c*_{t}(*T*_{ref}/*T* − 1).")
    return join(
        "calc: ",
        _equation(fit, formulas.GE_MODELS),
        f"; objective {fit.objective}; ",
        constants,
        ".",
        varies if "t_ref_k" in fit.parameters else "",
        f" {wording.as_sentence(fit.remark)}" if fit.remark else "",
    )


def _equation(fit: Fit, known: dict[str, str]) -> Marked:
    return mark(known[fit.model]) if fit.model in known else join(fit.model)
