"""What `databank show` prints: a set's rating explained, down to the source row."""

import json
import textwrap
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from databank.errors import InputError
from databank.kinds import KINDS
from databank.publish.text import text_table

WIDTH = 100
REPORTED = ("point_no", "source_row", "t", "p", "x", "y", "value")
# The decisions on a set, on its document, on its system, and on its compounds.
DECISIONS = """
    SELECT e.* FROM v_decisions e, sets s WHERE s.set_id = :id AND (
        e.set_id = s.set_id OR e.mrl = s.mrl OR e.system_id = s.system_id OR e.system_id IN (
            SELECT system_id FROM systems
            WHERE compound_b IS NULL AND compound_a IN (s.compound1, s.compound2)))
    ORDER BY e.decision_id"""


def explain(connection: sa.Connection, set_id: int) -> str:
    def rows(query: str) -> list[Any]:
        return list(connection.execute(sa.text(query), {"id": set_id}))

    def of_set(view: str, order: str = "set_id") -> list[Any]:
        return rows(f"SELECT * FROM {view} WHERE set_id = :id ORDER BY {order}")

    if not (found := of_set("v_sets")):
        raise InputError(f"the bank has no set {set_id}, or a revision has replaced it")
    (data,) = found
    (document,) = rows("SELECT d.* FROM v_documents d JOIN sets USING (mrl) WHERE set_id = :id")
    sections = {
        "Findings": _items(each.message for each in of_set("findings", "stage, position")),
        "Tests": _tests(of_set("v_tests", "test")),
        "Fits": _items(map(_fit, of_set("v_fits", "fit_no"))),
        "Vapor model": _items(map(_match, of_set("matches"))),
        "Under each vapor model": _trials(of_set("vapor_trials", "vapor_model")),
        "Basis": _items(each.text for each in of_set("v_notes", "stage, note_no")),
        "Decisions": _items(map(_decision, rows(DECISIONS))),
        "As reported": _reported(of_set("v_reported_points", "point_no")),
        "Converted and reduced": _reduced(data.kind, of_set("v_points", "point_no")),
    }
    parts = [f"{title}\n{textwrap.indent(body, '  ')}" for title, body in sections.items() if body]
    return "\n\n".join(["\n".join(_heading(data, document)), *parts])


def _heading(data: Any, document: Any) -> Iterator[str]:
    system = f"{data.name1}(1) + {data.name2}(2)" if data.name2 else data.name1
    held = (data.t_k and f"{data.t_k:.2f} K", data.p_pa and f"{data.p_pa / 1000:.6g} kPa")
    yield ", ".join(filter(None, (f"Set {data.set_id}: {system}", data.kind, *held)))
    yield f"MRL {data.mrl}: {document.citation}" + (f", doi:{data.doi}" if data.doi else "")
    yield f"From {data.file}, {data.label}"
    verdict = f"Rating {data.rating}" if data.rating else data.status.replace("_", " ").capitalize()
    yield textwrap.fill(f"{verdict}: {data.reason}", WIDTH, subsequent_indent="  ")


def _items(texts: Any) -> str:
    return "\n".join(
        textwrap.fill(text, WIDTH - 2, initial_indent="- ", subsequent_indent="  ")
        for text in texts
    )


def _tests(tests: list[Any]) -> str:
    rows = [(each.test, each.verdict, each.statistic, each.limit_value) for each in tests]
    head, rule, *lines = text_table(
        ("test", "verdict", "statistic", "limit"), rows, digits=3
    ).split("\n")
    explained = [
        textwrap.fill(
            each.explanation,
            WIDTH + 18,
            initial_indent=line.ljust(len(rule) + 2),
            subsequent_indent=" " * (len(rule) + 2),
        )
        for line, each in zip(lines, tests, strict=True)
    ]
    return "\n".join((head, rule, *explained)) if tests else ""


def _fit(fit: Any) -> str:
    errors = json.loads(fit.standard_errors)
    parameters = ", ".join(
        f"{name} = {value:.5g}" + (f" ± {errors[name]:.2g}" if errors.get(name) else "")
        for name, value in json.loads(fit.parameters).items()
        if value is not None
    )
    deviations = (
        fit.rms_p_pa and f"RMS δP {fit.rms_p_pa / 1000:.3g} kPa",
        fit.rms_t_k and f"RMS δT {fit.rms_t_k:.3g} K",
        fit.mean_abs_y and f"mean |δy| {fit.mean_abs_y:.4f}",
        fit.rms_excess and f"RMS deviation {fit.rms_excess:.3g}",
    )
    return "; ".join(
        filter(None, (f"{fit.model}, {fit.objective}: {parameters}", *deviations, fit.remark))
    )


def _match(match: Any) -> str:
    row = f" (row {match.table_row})" if match.table_row else ""
    return f"{match.vapor_model}{row}: {match.explanation}"


def _trials(trials: list[Any]) -> str:
    """As Table 6 of Smith et al. 1982, with the tests below."""
    if not trials:
        return ""
    ge, statistics, verdicts = (
        [json.loads(cell) if isinstance(cell, str) else cell for cell in column]
        for column in zip(*((t.ge_j_mol, t.statistics, t.verdicts) for t in trials), strict=True)
    )
    rows: list[tuple[Any, ...]] = [
        (f"GE/(J/mol), x1 = {tenth / 10}", *(value and f"{value:.1f}" for value in values))
        for tenth, values in enumerate(zip(*ge, strict=True), 1)
    ]
    for test in statistics[0]:
        cells = zip(statistics, verdicts, strict=True)
        rows.append((test, *(s[test] and f"{s[test]:.3g} {v[test]}" for s, v in cells)))
    return text_table(("", *(each.vapor_model for each in trials)), rows)


def _decision(decision: Any) -> str:
    system = " + ".join(filter(None, (decision.name1, decision.name2)))
    place = decision.point_no and f"point {decision.point_no}"
    target = place or system or (f"MRL {decision.mrl}" if decision.mrl else "the set")
    value = "withdrawn" if decision.value is None else f"= {decision.value}"
    return (
        f"{decision.decision_id}. {decision.made_at}, {decision.who}: {decision.action} {target}, "
        f"{decision.field} {value}. Why: {decision.why}"
    )


def _reported(points: list[Any]) -> str:
    first = points[0]
    titles = (
        *("point", "source", f"T/{first.t_unit}", f"P/{first.p_unit}"),
        *(f"x{first.x_component}/({first.x_unit})", f"y{first.y_component}/({first.y_unit})"),
        f"value/({first.value_unit})",
    )
    rows = [[p._mapping[name] for name in REPORTED] for p in points]
    return text_table(titles, rows, drop_empty=True)


def _reduced(kind: str, points: list[Any]) -> str:
    titles = {
        "point_no": "point",
        "t_k": "T90/K",
        "p_pa": "P/Pa",
        "x1": "x1",
        "y1": "y1",
        "value": KINDS[kind].value_title,
        **({"excess": KINDS[other].value_title} if (other := KINDS[kind].reduced_to) else {}),
        "excess_calc": "fitted",
        "gamma1": "γ1",
        "gamma2": "γ2",
        "ge_j_mol": "GE/(J/mol)",
        "y1_calc": "y1 fitted",
        "deviation_percent": "deviation/%",
        "deviation_rmsd": "deviation/RMSD",
    }
    rows = [
        (*(getattr(point, name) for name in titles), "yes" if point.used else "no", point.flag)
        for point in points
    ]
    return text_table((*titles.values(), "used", "flag"), rows, drop_empty=True) if rows else ""
