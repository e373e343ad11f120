"""`databank list`, `show` and `sql`."""

import csv
import math
import sys
from collections.abc import Sequence
from typing import Annotated, Any, Literal

import typer

from databank.pipelines.cli import common
from databank.publish.spreadsheet import as_text
from databank.publish.text import text_table

Format = Annotated[Literal["table", "csv", "json"], typer.Option("--format", help="How to print.")]
LISTED = ("set_id", "mrl", "kind", "name1", "name2", "t_k", "p_pa", "n_points", "status", "rating")


def list_(
    db: common.Db = None,
    system: common.System = None,
    compound: common.Compound = None,
    kind: Annotated[str | None, typer.Option(help="vle, he, ve, lle, psat, ...")] = None,
    mrl: Annotated[int | None, typer.Option(help="One document.")] = None,
    min_rating: common.MinRating = None,
    form: Format = "table",
) -> None:
    """List sets.

    Example: databank list --system ethanol water --min-rating B
    """
    with common.open_bank(db) as bank:
        common.warn_if_stale(bank)
        columns, rows = bank._sets(system or (), compound, kind, mrl, min_rating)
    if form == "table":
        chosen = [columns.index(name) for name in LISTED]
        columns, rows = list(LISTED), [tuple(row[index] for index in chosen) for row in rows]
    _say_rows(columns, rows, form)


def show(
    set_id: int,
    db: common.Db = None,
    in_full: Annotated[
        bool,
        typer.Option("--all", help="Every test, the fits, and the points down to the source row."),
    ] = False,
) -> None:
    """Explain a set's rating: why, what to do next, and the tests that mattered.

    Example: databank show 12
    """
    with common.open_bank(db) as bank:
        common.warn_if_stale(bank)
        common.say(bank.show(set_id, brief=not in_full))


def sql(query: str, db: common.Db = None, form: Format = "table") -> None:
    """Query the bank. The query cannot write.

    Example: databank sql "SELECT rating, COUNT(*) FROM v_sets GROUP BY rating"
    """
    with common.open_bank(db) as bank:
        result = bank._database.query(query)
        common.warn_if_stale(bank)
    _say_rows(*result, form)


def _say_rows(columns: Sequence[str], rows: Sequence[Sequence[Any]], form: str) -> None:
    if form == "json":
        # A repeated name must not swallow a column.
        names = [n + "_" * columns[:i].count(n) for i, n in enumerate(columns)]
        common.say_json([dict(zip(names, map(_finite, row), strict=True)) for row in rows])
    elif form == "csv":
        guarded = (map(as_text, row) for row in (columns, *rows))
        csv.writer(sys.stdout, lineterminator="\n").writerows(guarded)
    else:
        common.say(text_table(columns, rows))


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


COMMANDS = (list_, show, sql)
