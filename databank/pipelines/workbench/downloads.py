"""Every export, and a figure for print, as a download."""

import io
import tempfile
import threading
import zipfile
from pathlib import Path
from typing import Any

from flask import Response, abort, render_template, request, send_file

from databank.pipelines.workbench.arguments import one_of, whole
from databank.pipelines.workbench.loading import members
from databank.pipelines.workbench.state import reading, workbench
from databank.publish.export import FORMATS, MOST_SETS_REPORTED
from databank.publish.presentation import SCALES
from databank.publish.simulators.writing import WRITERS as SIMULATORS

IMAGES = ("png", "svg")
_drawing = threading.Lock()  # Matplotlib's style is global


def export() -> Response | str:
    """Without a format, the form."""
    given, compounds = request.args, []
    if given.get("system") and not (compounds := members(reading(), whole(given["system"]))):
        abort(404, f"the bank has no compound or binary {given['system']}")
    if "format" not in given:
        return render_template(
            "export.html",
            compounds=compounds,
            formats=(*FORMATS, *SIMULATORS, *(IMAGES if compounds else ())),
            scales=SCALES,
            most_sets=MOST_SETS_REPORTED,
        )
    form, keys = (
        one_of("format", (*FORMATS, *SIMULATORS, *IMAGES)),
        [each.key for each in compounds],
    )
    chosen: dict[str, Any] = {"compound": keys[0]} if len(keys) == 1 else {"system": keys}
    chosen |= {name: given[name] for name in ("kind", "scale", "units") if given.get(name)}
    with _drawing, tempfile.TemporaryDirectory() as name:
        folder, bank = Path(name), workbench().bank
        if form in IMAGES:
            set_id = whole(given["set"]) if given.get("set") else None
            paths = [bank.plot(folder / f"figure.{form}", set_id, **chosen)]
        else:
            rating = given.get("min_rating") or None
            paths = bank.export(folder, format=form, min_rating=rating, **chosen)
        if len(paths) == 1:
            return _attachment(paths[0].read_bytes(), paths[0].name)
        return _attachment(_zipped(folder), f"databank-{form}.zip")


def _zipped(folder: Path) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.rglob("*")):
            if path.is_file():
                archive.write(path, path.relative_to(folder))
    return content.getvalue()


def _attachment(content: bytes, name: str) -> Response:
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)
