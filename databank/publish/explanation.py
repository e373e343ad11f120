"""What `databank show` prints: a set's rating explained, down to the source row."""

import json
import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from databank.errors import InputError
from databank.formats.records import Citation
from databank.kinds import KINDS
from databank.publish.advice import VERDICTS, by_importance, next_steps, that_mattered
from databank.publish.citing import load_documents
from databank.publish.text import text_table

WIDTH = 100
MOST_TESTS, MOST_FINDINGS = 5, 3  # on one screen
REPORTED = ("point_no", "source_row", "t", "p", "x", "y", "value", "x_second")
# The decisions on a set, on its document, on its system, and on its compounds.
DECISIONS = """
    SELECT e.* FROM v_decisions e, sets s WHERE s.set_id = :id AND (
        e.set_id = s.set_id OR e.mrl = s.mrl OR e.system_id = s.system_id OR e.system_id IN (
            SELECT system_id FROM systems
            WHERE compound_b IS NULL AND compound_a IN (s.compound1, s.compound2)))
    ORDER BY e.decision_id"""


class _Views:
    """One set's rows."""

    def __init__(self, connection: sa.Connection, set_id: int) -> None:
        self.connection, self.set_id = connection, set_id
        if not (found := self.of_set("v_sets")):
            raise InputError(f"the bank has no set {set_id}, or a revision has replaced it")
        (self.data,) = found
        self.document = load_documents(connection, [self.data.mrl])[self.data.mrl]
        self.findings = self.of_set("findings", "stage, position")

    def rows(self, query: str) -> list[Any]:
        return list(self.connection.execute(sa.text(query), {"id": self.set_id}))

    def of_set(self, view: str, order: str = "set_id") -> list[Any]:
        return self.rows(f"SELECT * FROM {view} WHERE set_id = :id ORDER BY {order}")


def summarise(connection: sa.Connection, set_id: int) -> str:
    """One screen: the letter, why, what to do next, and the tests that mattered."""
    views = _Views(connection, set_id)
    tests = views.of_set("v_tests")
    mattered = that_mattered(tests)[:MOST_TESTS]
    steps = list(next_steps(set_id, views.findings))[:MOST_FINDINGS]
    messages = [each.message for each in views.findings]
    if more := len(messages[MOST_FINDINGS:]):
        messages[MOST_FINDINGS:] = [f"and {more} more"]
    tally = Counter(each.verdict for each in tests)
    counts = ", ".join(
        f"{tally[each]} {each.replace('_', ' ')}" for each in VERDICTS if tally[each]
    )
    sections = {
        "Findings": _items(messages),
        "What to do next": _items(steps or [_without_findings(views.data)]),
        "Tests that mattered": _items(
            f"{each.test}, {each.verdict}: {each.explanation}" for each in mattered
        ),
        "Decisions": _items(map(_decision, views.rows(DECISIONS)[-MOST_FINDINGS:])),
    }
    rest = f"`databank show {set_id} --all` gives the fits, the points and every test"
    return _page(views, sections, textwrap.fill(rest + (f" ({counts})." if counts else "."), WIDTH))


def explain(connection: sa.Connection, set_id: int) -> str:
    views = _Views(connection, set_id)
    of_set, notes = views.of_set, views.of_set("v_notes", "stage, note_no")
    sections = {
        "Held against": _items(each.text for each in notes if each.stage == "check"),
        "Findings": _items(each.message for each in views.findings),
        "Tests": _tests(by_importance(of_set("v_tests"))),
        "Fits": _items(map(_fit, of_set("v_fits", "fit_no"))),
        "Vapor model": _items(map(_match, of_set("matches"))),
        "Under each vapor model": _trials(of_set("vapor_trials", "vapor_model")),
        "Basis": _items(each.text for each in notes if each.stage != "check"),
        "Decisions": _items(map(_decision, views.rows(DECISIONS))),
        "As reported": _reported(of_set("v_reported_points", "point_no")),
        "Converted and reduced": _reduced(views.data.kind, of_set("v_points", "point_no")),
    }
    return _page(views, sections)


def _page(views: _Views, sections: dict[str, str], *closing: str) -> str:
    parts = [f"{title}\n{textwrap.indent(body, '  ')}" for title, body in sections.items() if body]
    heading = [*_heading(views.data, views.document), *map(_in_mdata, views.of_set("mdata_sets"))]
    return "\n\n".join(["\n".join(filter(None, heading)), *parts, *closing])


def _in_mdata(row: Any) -> str:
    if row.used:
        within = f", which gives it back within {row.deviation:.2%}" if row.deviation else ""
        return f"It is used in the binary's correlation{within}."
    return (
        "" if row.reason == "not evaluated" else f"Not in the binary's correlation: {row.reason}."
    )


def _without_findings(data: Any) -> str:
    if data.status == "not_evaluated":
        return "Mend what the reason names, if you can, and use `databank run`."
    return f"No fault was found. `databank plot {data.set_id} --out set.png` draws it."


def _heading(data: Any, document: Citation) -> Iterator[str]:
    system = f"{data.name1}(1) + {data.name2}(2)" if data.name2 else data.name1
    held = (data.t_k and f"{data.t_k:.2f} K", data.p_pa and f"{data.p_pa / 1000:.6g} kPa")
    yield ", ".join(filter(None, (f"Set {data.set_id}: {system}", data.kind, *held)))
    source = f"MRL {data.mrl}: {document.text}" + (f", doi:{data.doi}" if data.doi else "")
    yield textwrap.fill(
        source, WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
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
    row = (
        f" ({match.vapor_model}, row {match.table_row})"
        if match.table_row
        else f" ({match.vapor_model})"
    )
    return f"{match.explanation}{row}"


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
        f"x{first.x_second_component}″/({first.x_second_unit})",
    )
    rows = [[p._mapping[name] for name in REPORTED] for p in points]
    return text_table(titles, rows, drop_empty=True)


def _reduced(kind: str, points: list[Any]) -> str:
    titles = {
        "point_no": "point",
        "t_k": "T90/K",
        "p_pa": "P/Pa",
        "x1": "x1",
        "x1_second": "x1″",
        "y1": "y1",
        "value": KINDS[kind].value_title,
        **({"excess": KINDS[other].value_title} if (other := KINDS[kind].reduced_to) else {}),
        "excess_calc": "fitted",
        "gamma1": "γ1",
        "gamma2": "γ2",
        "ge_j_mol": "GE/(J/mol)",
        "p_calc_pa": "P fitted",
        "y1_calc": "y1 fitted",
        "deviation_percent": "deviation/%",
        "deviation_rmsd": "deviation/RMSD",
    }
    rows = [
        (*(getattr(point, name) for name in titles), "yes" if point.used else "no", point.flag)
        for point in points
    ]
    return text_table((*titles.values(), "used", "flag"), rows, drop_empty=True) if rows else ""
