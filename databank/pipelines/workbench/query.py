"""The SQL page. The database itself refuses a query that would write."""

import csv
import io

import sqlalchemy as sa
from flask import Response, render_template, request

from databank.errors import BankError, UsageError
from databank.pipelines.workbench.arguments import one_of
from databank.pipelines.workbench.state import reading, workbench
from databank.publish.spreadsheet import as_text
from databank.store.views import VIEWS

# Ours: what a page and a download can hold, and how long a thread may be kept.
PAGE_ROWS = 200
DOWNLOAD_ROWS = 500_000
TIMEOUT_S = 10.0
EXAMPLES = {
    "Letters by kind": (
        "SELECT kind, rating, COUNT(*) AS sets\nFROM v_sets\nWHERE rating IS NOT NULL\n"
        "GROUP BY kind, rating\nORDER BY kind, rating"
    ),
    "Failed area tests": (
        "SELECT s.set_id, s.mrl, s.name1, s.name2, s.rating, t.statistic\n"
        "FROM v_tests t JOIN v_sets s ON s.set_id = t.set_id\n"
        "WHERE t.test = 'area' AND t.verdict = 'fail'\nORDER BY t.statistic DESC"
    ),
    "Sets not evaluated": (
        "SELECT set_id, mrl, name1, name2, kind, reason\nFROM v_sets\n"
        "WHERE status = 'not_evaluated'"
    ),
}


def sql() -> Response | tuple[str, int]:
    text, database = request.args.get("q", "").strip(), workbench().database
    if one_of("format", ("html", "csv")) == "csv":
        return _download(text)
    answer, error = None, None
    try:
        if text:
            answer = database.query(text, max_rows=PAGE_ROWS + 1, timeout_s=TIMEOUT_S)
    except BankError as refusal:
        error = str(refusal).removeprefix(f"{database.name}: ")
    page = render_template(
        "sql.html",
        text=text,
        answer=answer,
        error=error,
        most=PAGE_ROWS,
        examples=EXAMPLES,
        views=workbench().kept(reading(), _columns),
    )
    return page, 400 if error else 200


def _download(text: str) -> Response:
    columns, rows = workbench().database.query(
        text, max_rows=DOWNLOAD_ROWS + 1, timeout_s=TIMEOUT_S
    )
    if len(rows) > DOWNLOAD_ROWS:
        raise UsageError(f"the answer has more than {DOWNLOAD_ROWS:,} rows: use `databank sql`")
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(map(as_text, row) for row in (columns, *rows))
    headers = {"Content-Disposition": "attachment; filename=query.csv"}
    return Response(file.getvalue(), mimetype="text/csv", headers=headers)


def _columns(connection: sa.Connection) -> dict[str, list[str]]:
    return {
        view: list(connection.exec_driver_sql(f"SELECT * FROM {view} WHERE 1 = 0").keys())
        for view in VIEWS
    }
