"""The pages of a compound, a binary, a set and a document."""

from collections import Counter
from typing import Any

from flask import abort, render_template

from databank.errors import InputError, UsageError
from databank.kinds import KINDS
from databank.overrides import Overridable, Scope
from databank.pipelines.bank.deciding import OVERRIDES
from databank.pipelines.workbench import calculator, sections
from databank.pipelines.workbench.arguments import one_of
from databank.pipelines.workbench.history import strokes
from databank.pipelines.workbench.loading import members, selection, sets_by_id
from databank.pipelines.workbench.search import catalogue
from databank.pipelines.workbench.set_sections import set_view
from databank.pipelines.workbench.state import reading, rows, workbench
from databank.publish.explanation import explain
from databank.publish.report_data import load_binary, load_compound
from databank.publish.tables.pure import PROPERTIES

BINARY_VIEWS = {
    "sets": sections.overview_sections,
    "mdata": sections.mdata_sections,
    "values": sections.recommended_sections,
    "calculator": calculator.answer_sections,
    "parameters": calculator.parameter_sections,
}


def compound(system_id: int) -> str:
    if len(members(reading(), system_id)) != 1:
        abort(404, f"the bank has no compound {system_id}")
    subject = load_compound(reading(), selection(reading(), system_id), system_id)
    known = workbench().kept(reading(), catalogue)
    own = known.systems[system_id].compound_a
    binaries = [each for each in known.binaries if own in (each.compound_a, each.compound_b)]
    counts = Counter[str](each.kind for each in subject.entries)
    tabs: dict[str, int | None] = {
        **{str(name): counts[name] for name in PROPERTIES},
        "values": None,
        "binaries": len(binaries),
    }
    view = one_of("view", sorted(tabs, key=lambda name: not counts[name]))
    if view in PROPERTIES:
        shown = sections.property_sections(subject, view)
    else:
        shown = sections.constants_sections(subject) if view == "values" else []
    return render_template(
        "compound.html",
        system_id=system_id,
        identity=subject.components[0],
        tabs=tabs,
        view=view,
        sections=shown,
        binaries=binaries,
        remarks=rows(
            "SELECT text FROM remarks WHERE system_id = :id ORDER BY position", id=system_id
        ),
        history=strokes(subject.decisions),
        overrides=_overrides("compound"),
    )


def binary(system_id: int) -> tuple[str, int]:
    if len(compounds := members(reading(), system_id)) != 2:
        abort(404, f"the bank has no binary {system_id}")
    subject = load_binary(reading(), selection(reading(), system_id), system_id)
    held = {name: len(subject.of_family(name).entries) for name in subject.families}
    tabs: dict[str, int | None] = {
        **held,
        "sets": len(subject.entries),
        "mdata": None,
        "calculator": None,
    }
    view = one_of("view", [*held, *BINARY_VIEWS])
    shown, problem = [], None
    try:
        shown = (
            sections.comparison_sections(subject, view)
            if view in held
            else BINARY_VIEWS[view](subject)
        )
    except (InputError, UsageError) as error:
        problem = str(error)
    by_key = {each.key: each for each in compounds}
    return render_template(
        "binary.html",
        system_id=system_id,
        compounds=[by_key[each.key] for each in subject.components],
        letters=sorted(Counter(each.verdict for each in subject.entries).items()),
        tabs=tabs,
        view=view,
        sections=shown,
        problem=problem,
        asked=calculator.asked(subject) if view == "calculator" else {},
        history=strokes(subject.decisions),
        overrides=_overrides("binary"),
    ), (400 if problem else 200)


def data_set(set_id: int) -> str:
    if (row := sets_by_id([set_id]).get(set_id)) is None:
        abort(404, f"the bank has no set {set_id}, or a revision has replaced it")
    view = set_view(reading(), row)
    concerning = [
        each
        for each in view.subject.decisions
        if each.set_id == set_id or each.mrl == row.mrl or each.system_id
    ]
    return render_template(
        "set.html",
        view=view,
        family=KINDS[row.kind].reduced_to or row.kind,
        compounds={each.name: each.system_id for each in members(reading(), row.system_id)},
        neighbours=_neighbours(row),
        explained=explain(reading(), set_id),
        history=strokes(concerning),
        overrides=[each for each in _overrides("set") if row.name2 or each.name != "rating"],
    )


def document(mrl: int) -> str:
    if not (found := rows("SELECT * FROM v_documents WHERE mrl = :mrl", mrl=mrl)):
        abort(404, f"the bank has no document MRL {mrl}")
    decisions = """
        SELECT * FROM v_decisions
        WHERE mrl = :mrl OR set_id IN (SELECT set_id FROM sets WHERE mrl = :mrl)
        ORDER BY decision_id"""
    return render_template(
        "document.html",
        paper=found[0],
        sets=rows("SELECT * FROM v_sets WHERE mrl = :mrl ORDER BY set_id", mrl=mrl),
        skipped=rows("SELECT * FROM v_skipped WHERE mrl = :mrl", mrl=mrl),
        history=strokes(rows(decisions, mrl=mrl)),
    )


def _overrides(scope: Scope) -> list[Overridable]:
    return [each for each in OVERRIDES if each.scope == scope]


def _neighbours(row: Any) -> tuple[int | None, int | None]:
    """The sets of the same system before and after it."""
    query = "SELECT set_id FROM sets WHERE system_id = :id AND superseded_by IS NULL"
    ids = [each.set_id for each in rows(query, id=row.system_id)]
    return (
        max((each for each in ids if each < row.set_id), default=None),
        min((each for each in ids if each > row.set_id), default=None),
    )
