"""The tables of one set: its points, measured beside smoothed, and its tests."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from databank.formats.records import Quantity
from databank.kinds import KINDS
from databank.mixture.excess.properties import PROPERTY_OF
from databank.mixture.records import Fit, MixtureSet
from databank.numerics.arrays import Flags
from databank.publish import formulas, wording
from databank.publish.advice import by_importance, that_mattered
from databank.publish.description import Column, Table
from databank.publish.notation import Marked, Text, join, listed, mark
from databank.publish.presentation import Presentation
from databank.publish.report_data import SetFile
from databank.publish.rounding import fixed, shortest, significant, to_uncertainty
from databank.publish.selection import Entry
from databank.publish.tables.constants import constants_text
from databank.publish.tables.measured import measured_columns
from databank.publish.tables.names import model_name
from databank.publish.tables.precision import excess_precision, relative_scatter, vle_precision
from databank.publish.wording import SI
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
    for name in cast(tuple[Quantity, ...], ("x", "x_second", "y", "t", "p", "value")):
        if name not in constant:
            columns += measured_columns(file, name, shown)
    if isinstance(data, MixtureSet) and data.reduced:
        columns += _reduced_columns(data, shown)
    elif file.screened:
        columns += _pure_columns(data, file.screened, shown)
    marks, explained = _point_notes(file)
    return Table.of(
        f"set-{entry.set_id}",
        join(wording.set_name(file, shown), f". {rating_words(entry)}".rstrip()),
        *columns,
        Column("Note", marks),
        notes=[explained, listed(_basis(file, constant, columns), " "), _fit_note(file)],
    )


def rating_words(entry: Entry) -> str:
    """Empty for a set with no letter."""
    error = significant(entry.expected_error and 100 * entry.expected_error, 2)
    expected = f", with an expected error of {error} % {KINDS[entry.kind].error_in}" * bool(error)
    return f"Rating {entry.rating}{expected}." if entry.rating else ""


def tests_table(file: SetFile[MixtureSet], *, every: bool = True) -> Table:
    """Failures first. Unless `every`, only the tests that mattered."""
    tests = (by_importance if every else that_mattered)(file.data.tests.values())
    return Table.of(
        f"tests-{file.entry.set_id}",
        f"Tests of set {file.entry.set_id}." if every else "The tests that mattered.",
        Column("Test", [wording.name_of_test(each.test) for each in tests]),
        Column("Statistic", [significant(each.statistic, 3) for each in tests]),
        Column("Limit", [shortest(each.limit_value, 3) for each in tests]),
        Column("Verdict", [each.verdict.replace("_", " ") for each in tests]),
        Column("Explanation", [wording.for_print(each.explanation) for each in tests], prose=1),
    )


def used_points(file: SetFile[DataSet]) -> Flags:
    data = file.data
    if isinstance(data, MixtureSet) and data.reduced:
        return data.reduced.used
    return file.screened.used if file.screened else data.points.usable


def _reduced_columns(data: MixtureSet, shown: Presentation) -> Iterator[Column]:
    if data.is_phi_phi:
        yield from _phi_phi_columns(data, shown)
    elif KINDS[data.kind].boils:
        yield from _vle_columns(data, shown)
    elif data.kind in PROPERTY_OF:
        yield from _excess_columns(data, shown)


def _phi_phi_columns(data: MixtureSet, shown: Presentation) -> Iterator[Column]:
    """A calculated composition is left out where it only repeats the measured one."""
    assert data.reduced
    points, reduced = data.points, data.reduced
    u_ln_p = relative_scatter(reduced.p_calc_pa, points.p_pa, reduced.used)
    if data.conditions.partial_of and data.fits:
        u_ln_p = max(u_ln_p, (data.fits[0].rms_p_pa or 0) / float(np.nanmean(reduced.p_calc_pa)))
    p = shown.p.rounded(reduced.p_calc_pa, u_ln_p * reduced.p_calc_pa)
    yield Column(shown.p.titled(join(shown.p.symbol, CALC)), p)
    for letter, measured, found in (
        ("x", points.x1, reduced.x1_calc),
        ("y", points.y1, reduced.y1_calc),
    ):
        minor = np.minimum(found, 1 - found)
        if not (np.isnan(found) | (np.abs(found - measured) <= 1e-3 * minor)).all():
            u = np.maximum(u_ln_p * minor, 1e-9)
            cells = [
                to_uncertainty(value, each) if value % 1 else fixed(value, 0)
                for value, each in zip(found, u, strict=True)
            ]
            yield Column(mark(f"*{letter}*_{{1,calc}}"), cells)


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
        phases = "Both phases" if data.is_phi_phi else "Vapor model"
        yield f"{phases}: {model_name(data.match.vapor_model)}."
    yield from map(wording.for_print, file.notes)


def _fit_note(file: SetFile[DataSet]) -> Text:
    data = file.data
    if not isinstance(data, MixtureSet) or not data.fits:
        return ""
    fit = data.fits[0]
    constants = constants_text(fit.parameters, 6)
    if KINDS[data.kind].along_t:
        return _trend_note(data)
    if data.kind in PROPERTY_OF:
        symbol = mark("*H*^{E}" if data.kind == "he" else "*V*^{E}")
        equation = join(
            symbol, mark("/(*x*_{1}*x*_{2}) = "), _equation(fit, formulas.EXCESS_MODELS)
        )
        unit = mark("J/mol" if data.kind == "he" else "m^{3}/mol")
        return join("calc: ", equation, "; in ", unit, ", ", constants, ".")
    varies = mark(formulas.VARYING if data.is_phi_phi else formulas.VARYING_LINEARLY)
    return join(
        "calc: ",
        _equation(fit, formulas.MIXING_RULES if data.is_phi_phi else formulas.GE_MODELS),
        "; " if data.is_phi_phi else f"; {formulas.OBJECTIVES.get(fit.objective, fit.objective)}; ",
        constants,
        ".",
        varies if "t_ref_k" in fit.parameters else "",
        f" {wording.as_sentence(fit.remark)}" if fit.remark else "",
    )


def _trend_note(data: MixtureSet) -> Text:
    """A curve's constants, or the consolute points that it gives."""
    notes = []
    for fit in data.fits:
        if fit.model.endswith("consolute"):
            t = SI.t.estimate(fit.parameters["t_k"], fit.standard_errors.get("t_k"))
            where = f" and x1 = {significant(fit.parameters['x1'], 3)}"
            what = fit.model.replace("-", " ")
            notes.append(join(f"The set's own curve has its {what} point at ", t, where, "."))
        else:
            constants = constants_text(fit.parameters, 6)
            notes.append(join(f"The set's own curve: {fit.remark}; ", constants, "."))
    return listed(notes, " ")


def _equation(fit: Fit, known: dict[str, str]) -> Marked:
    return mark(known[fit.model]) if fit.model in known else join(fit.model)
