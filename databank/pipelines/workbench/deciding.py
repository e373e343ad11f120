"""Decisions from forms, the rerun that follows each, and what a page says of it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from flask import abort, g, redirect, render_template, request
from werkzeug import Response

from databank.errors import DatabankError, UsageError
from databank.pipelines.runner import Change
from databank.pipelines.workbench.arguments import Page, own_address, page_of, whole
from databank.pipelines.workbench.history import strokes
from databank.pipelines.workbench.loading import members, sets_by_id
from databank.pipelines.workbench.reruns import Rerun
from databank.pipelines.workbench.state import rows, workbench
from databank.publish.notation import counted
from databank.publish.wording import numbers
from databank.records import LETTERS
from databank.store.decisions import EXCLUDED, Target, in_force

PATIENCE_S = 1.0  # a longer rerun goes on behind the page, which then shows its progress
CHANGES_IN_BRIEF = 8
DONE = {
    "exclude": "Excluded",
    "restore": "Restored",
    "override": "Overridden",
    "correct": "Corrected",
    "undo": "Undone",
}


@dataclass(frozen=True)
class Receipt:
    rerun: Rerun
    ended: bool
    refitted: bool
    n_ratings: int  # of the changes, those of a letter
    changes: Page[Change]
    sets: dict[int, Any]


def decisions() -> str:
    history = strokes(rows("SELECT * FROM v_decisions ORDER BY decision_id"))
    return render_template("decisions.html", page=page_of(history))


def decide() -> Response:
    action, why = request.form.get("action", ""), request.form.get("why", "").strip()
    if action not in DONE:
        raise UsageError(f"{action!r} is no action; choose from {', '.join(DONE)}")
    made: list[int] = []
    warnings = []
    try:
        for ids in _carry_out(action, why):
            made += ids
    except DatabankError as error:
        if not made:
            raise
        warnings.append(f"the rest was not recorded: {error}")
    cause = f"{DONE[action]}: decision{'s' * (len(made) > 1)} {numbers(made)}, “{why}”"
    return after(workbench().reruns.ask(cause, made, warnings), request.form.get("back", ""))


def run() -> Response:
    return after(workbench().reruns.ask("Asked to run what is stale"), request.form.get("back", ""))


def rerun(key: str) -> str:
    if key not in workbench().reruns.known:
        abort(404, "that run is forgotten: runs are remembered until the workbench stops")
    return render_template("rerun.html")


def after(started: Rerun, back: str) -> Response:
    """Back to a page of ours, which will say what the rerun changed."""
    started.ended.wait(PATIENCE_S)
    if not own_address(back):
        return redirect(f"/runs/{started.key}", 303)
    path, _, query = back.partition("?")
    return redirect(f"{path}?{urlencode(dict(parse_qsl(query)) | {'run': started.key})}", 303)


def receipt() -> Receipt | None:
    """Of the rerun that the address names, or else of the one under way."""
    reruns, own_key = workbench().reruns, (request.view_args or {}).get("key")
    named = reruns.known.get(request.args.get("run", ""))
    if (found := reruns.known.get(own_key or "") or reruns.running or named) is None:
        return None
    # What a rerun has done since this page took its view of the bank is not on the page.
    ended = found.ended.is_set() and found.started + found.seconds <= g.since
    changes = sorted(found.changes if ended else (), key=lambda each: not _is_of_letter(each))
    page = page_of(changes) if own_key else Page(changes[:CHANGES_IN_BRIEF], 1, 1, len(changes))
    sets = sets_by_id([each.set_id for each in page.items])
    n_ratings = sum(map(_is_of_letter, changes))
    return Receipt(found, ended, found.refitted <= g.since, n_ratings, page, sets)


def _is_of_letter(change: Change) -> bool:
    return bool({change.before, change.after} & set(LETTERS))


def _carry_out(action: str, why: str) -> Iterator[list[int]]:
    bank, form = workbench().bank, request.form
    if action == "undo":
        for each in sorted(map(whole, form.get("decisions", "").split(",")), reverse=True):
            yield bank.restore(decision=each, why=why)
    elif action in ("exclude", "restore"):
        method = bank.exclude if action == "exclude" else bank.restore
        if "mrl" in form:
            yield method(mrl=whole(form["mrl"]), why=why)
            return
        marked = _marked(form.getlist("mark"))
        for set_id, points in (marked if action == "exclude" else _left_out(marked)).items():
            yield method(set_id, points=points, why=why)
    else:
        values = {form.get("field", ""): form.get("value", "").strip()}
        if action == "correct":
            point = whole(form["point"]) if form.get("point") else None
            yield bank.correct(whole(form.get("set", "")), values, point=point, why=why)
        elif "set" in form:
            yield bank.override(values, set_id=whole(form["set"]), why=why)
        elif len(keys := _keys(whole(form.get("system", "")))) == 1:
            yield bank.override(values, compound=keys[0], why=why)
        else:
            yield bank.override(values, system=keys, why=why)


def _keys(system_id: int) -> list[str]:
    with workbench().database.reading() as connection:
        return [each.key for each in members(connection, system_id)]


def _marked(marks: Sequence[str]) -> dict[int, list[int]]:
    """The points of each set, from marks such as 12:3. A mark 12 is the whole set: no points."""
    if not marks:
        raise UsageError("nothing is marked: click points in a plot, or tick them in a table")
    found: dict[int, set[int]] = defaultdict(set)
    for set_id, _, point in (each.partition(":") for each in marks if ":" in each):
        found[whole(set_id)].add(whole(point))
    whole_sets: dict[int, list[int]] = {whole(each): [] for each in marks if ":" not in each}
    return {set_id: sorted(points) for set_id, points in found.items()} | whole_sets


def _left_out(marked: dict[int, list[int]]) -> dict[int, list[int]]:
    """Without the points in use: a box catches them too, and restoring would pin them in."""
    with workbench().database.reading() as connection:
        decided = in_force(connection)
        query = "SELECT point_no FROM v_points WHERE used = 1 AND set_id = {:d}"
        found = {}
        for set_id, points in marked.items():
            used = set(connection.exec_driver_sql(query.format(set_id)).scalars())
            wanted = [
                each
                for each in points
                if each not in used
                or decided.get(Target(set_id=set_id, point_no=each), {}).get(EXCLUDED) == "yes"
            ]
            if wanted or not points:
                found[set_id] = wanted
    if not found:
        count = sum(map(len, marked.values()))
        raise UsageError(f"there is nothing to restore: {counted(count, 'point')} already in use")
    return found
