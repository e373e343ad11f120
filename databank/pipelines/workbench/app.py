"""The Flask application: every route, and what every page is given."""

import time
from contextlib import ExitStack
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
import sqlalchemy as sa
from flask import Flask, Response, g, render_template, request, send_file
from werkzeug.exceptions import HTTPException
from werkzeug.routing import IntegerConverter

from databank.errors import DatabankError
from databank.formats import limits
from databank.pipelines.line import STAGES
from databank.pipelines.workbench import (
    adding,
    deciding,
    downloads,
    gaps,
    guards,
    query,
    start,
    subjects,
)
from databank.pipelines.workbench.loading import cite
from databank.pipelines.workbench.markup import table_rows
from databank.pipelines.workbench.plots import Plot
from databank.pipelines.workbench.state import Workbench, reading, workbench
from databank.publish import description, wording
from databank.publish.notation import counted
from databank.publish.writers.html import text_html
from databank.version import VERSION

GET, POST = ["GET"], ["POST"]
# Public: a later release keeps each of these.
ROUTES = (
    ("/", GET, start.start),
    ("/seen", POST, start.mark),
    ("/compounds/<id:system_id>", GET, subjects.compound),
    ("/binaries/<id:system_id>", GET, subjects.binary),
    ("/sets/<id:set_id>", GET, subjects.data_set),
    ("/documents/<id:mrl>", GET, subjects.document),
    ("/decisions", GET, deciding.decisions),
    ("/decisions", POST, deciding.decide),
    ("/runs", POST, deciding.run),
    ("/runs/<key>", GET, deciding.rerun),
    ("/add", GET, adding.preview),
    ("/add", POST, adding.add),
    ("/gaps", GET, gaps.gaps),
    ("/sql", GET, query.sql),
    ("/export", GET, downloads.export),
)
YEAR_S = 365 * 86_400


class _Id(IntegerConverter):
    regex = r"[0-9]{1,9}"  # a longer number would overflow the database's integers


def create_app(shared: Workbench) -> Flask:
    app = Flask(__name__)
    app.extensions["workbench"] = shared
    app.config.update(
        MAX_CONTENT_LENGTH=limits.TABLE_BYTES,
        MAX_FORM_MEMORY_SIZE=limits.TABLE_BYTES,
        MAX_FORM_PARTS=100_000,  # a box may hold thousands of points
    )
    app.url_map.converters["id"] = _Id
    for rule, methods, view in ROUTES:
        app.add_url_rule(rule, view_func=view, methods=methods)
    app.add_url_rule("/static/plotly.min.js", "plotly", _plotly)
    for step in (_hold, guards.refuse_strangers, guards.guard_writes):
        app.before_request(step)
    app.after_request(guards.add_headers)
    app.teardown_request(lambda _: g.held.close() if "held" in g else None)
    for kind in (HTTPException, DatabankError, sa.exc.DBAPIError):
        app.register_error_handler(kind, _error_page)
    app.context_processor(_on_every_page)

    pages = app.jinja_env
    pages.undefined, pages.trim_blocks, pages.lstrip_blocks = jinja2.StrictUndefined, True, True
    pages.filters.update(
        text=text_html,
        counted=counted,
        sentence=wording.as_sentence,
        table_rows=table_rows,
        words=lambda name: name.replace("_", " "),
    )
    for block in (description.Table, description.Heading, description.Equation, Plot):
        pages.tests[block.__name__] = lambda value, kind=block: isinstance(value, kind)
    pages.globals.update(
        workbench=shared,
        here=_here,
        cite=cite,
        described=wording.description,
        KINDS=wording.KINDS,
        SYMBOLS=wording.KIND_SYMBOLS,
        STAGES=STAGES,
        VERSION=VERSION,
        PLOTLY_VERSION=version("plotly"),
    )
    for name in pages.list_templates():  # now, so that no page waits for it
        pages.get_template(name)
    return app


def _hold() -> None:
    g.held, g.since = ExitStack(), time.monotonic()


def _plotly() -> Response:
    """Found without importing Plotly, which is slow. Its address names the version."""
    path = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return send_file(Path(str(path)), "text/javascript", max_age=YEAR_S)


def _on_every_page() -> dict[str, Any]:
    if g.get("unreadable"):
        return {"stale": False, "receipt": None}
    return {"stale": workbench().is_stale(reading()), "receipt": deciding.receipt()}


def _here(**changed: Any) -> str:
    """This page's address, with some arguments changed; None drops one."""
    arguments = request.args.to_dict() | {"run": None} | changed
    query_text = urlencode({name: each for name, each in arguments.items() if each is not None})
    return request.path + (f"?{query_text}" if query_text else "")


def _error_page(error: Exception) -> tuple[str, int]:
    if isinstance(error, HTTPException):
        message, code = error.description or error.name, error.code or 500
        if code == 413:
            message = f"{limits.too_large(limits.TABLE_BYTES)}, or use `databank ingest`"
        elif code == 500:
            message = "a fault to report: the terminal of `databank serve` has the details"
    elif isinstance(error, sa.exc.DBAPIError):
        message, code = f"the bank cannot be read: {error.orig}", 503
    else:
        message, code = str(error), 400
    try:
        return render_template("error.html", message=message, code=code), code
    except (DatabankError, sa.exc.SQLAlchemyError):
        g.unreadable = True
        return render_template("error.html", message=message, code=code), code
