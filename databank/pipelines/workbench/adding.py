"""A pasted or dropped table: read and rated against the bank, and only then added to it."""

import hashlib
import secrets
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flask import abort, current_app, redirect, render_template, request
from werkzeug import Response
from werkzeug.utils import secure_filename

from databank.errors import InputError, UsageError
from databank.pipelines.ingest import IngestReport
from databank.pipelines.workbench.deciding import after
from databank.pipelines.workbench.set_sections import SetView, set_view
from databank.pipelines.workbench.state import workbench
from databank.publish.notation import counted
from databank.publish.wording import numbers

DRAFTS_KEPT = 20
SETS_IN_FULL = 12
HINTS = ("first", "second", "T", "P", "columns")
LONGEST_NAME = 120


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes
    pasted: bool
    hints: dict[str, str]

    @contextmanager
    def as_file(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / self.name
            path.write_bytes(self.content)
            yield path

    @property
    def options(self) -> dict[str, Any]:
        """For `check` and for `ingest` alike, so that what is added is what was seen."""
        components = [self.hints[each] for each in ("first", "second") if self.hints[each]]
        given = {each: self.hints[each] or None for each in ("T", "P", "columns")}
        return {"components": components, **given, "strict": False}


@dataclass(frozen=True)
class Draft:
    table: Upload
    refused: list[str]
    warnings: list[str]
    n_sets: int
    views: list[SetView]
    read_as: Sequence[str] = ()


def preview() -> str:
    key = request.args.get("draft")
    return render_template("add.html", key=key, draft=_draft(key) if key else None)


def add() -> Response:
    if request.form.get("action") != "add":
        drafts, key = _drafts(), secrets.token_hex(8)
        drafts[key] = _read(_given())
        for old in list(drafts)[:-DRAFTS_KEPT]:
            drafts.pop(old, None)
        return redirect(f"/add?draft={key}", 303)
    table = _draft(request.form.get("draft", "")).table
    with table.as_file() as path:
        report = workbench().bank.ingest(path, **table.options)
    refused, warnings = _messages(report, path)
    if not (ids := [set_id for _, set_id in report.files]):
        raise InputError("; ".join(refused) or "it holds no set that the bank takes")
    new = counted(report.new_sets.total(), "new set")
    known = f", {report.known_sets} known already" if report.known_sets else ""
    cause = f"Added {table.name}: {new}{known} (set {numbers(ids)})"
    return after(workbench().reruns.ask(cause, (), refused + warnings), f"/sets/{ids[0]}")


def _given() -> Upload:
    """A new file goes before pasted text, and that before the file of the draft being mended."""
    hints = {each: request.form.get(each, "").strip() for each in HINTS}
    if (file := request.files.get("file")) and file.filename:
        return Upload(
            secure_filename(file.filename)[-LONGEST_NAME:] or "table", file.read(), False, hints
        )
    if (text := request.form.get("text", "")).strip():
        # With one name for all, the next paste would pass for a revision of this one.
        content = text.encode(errors="replace")
        return Upload(f"pasted-{hashlib.sha256(content).hexdigest()[:8]}.txt", content, True, hints)
    if (key := request.form.get("draft")) and not (earlier := _draft(key).table).pasted:
        return Upload(earlier.name, earlier.content, False, hints)
    raise UsageError("there is no table: paste one, or choose a file")


def _read(table: Upload) -> Draft:
    with table.as_file() as path:
        try:
            checked = workbench().bank.check(path, **table.options)
        except (InputError, UsageError) as error:
            return Draft(table, [str(error)], [], 0, [])
    with checked._bank as apart, apart._database.reading() as connection:
        query = f"SELECT * FROM v_sets WHERE {checked._own} ORDER BY set_id"
        found = connection.exec_driver_sql(query).all()
        views = [set_view(connection, row) for row in found[:SETS_IN_FULL]]
    read_as = [each.replace(str(path), path.name) for each in checked.read_as]
    return Draft(table, *_messages(checked._ingested, path), len(found), views, read_as)


def _messages(report: IngestReport, path: Path) -> tuple[list[str], list[str]]:
    """What was refused and what to heed, without the temporary folder's name."""
    skipped = (f"{counted(n, 'block')} not taken: {why}" for why, n in report.skipped.items())
    refused, warnings = (
        [each.replace(str(path), path.name) for each in texts]
        for texts in (report.refused, (*report.warnings, *skipped))
    )
    return refused, warnings


def _drafts() -> dict[str, Draft]:
    return current_app.extensions.setdefault("drafts", {})


def _draft(key: str) -> Draft:
    return _drafts().get(key) or abort(404, "that table is no longer held: paste or drop it again")
