"""Tables as rows of cells, for CSV files and workbooks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from databank.publish.description import Equation, Figure, PageBreak, Report, Table
from databank.publish.notation import with_carets
from databank.publish.rounding import Number


@dataclass(frozen=True)
class Sheet:
    name: str
    titles: Sequence[str]
    rows: Iterable[Sequence[Any]]  # of text, numbers, `Number` and None
    caption: str = ""
    notes: Sequence[str] = ()


def sheets_of(report: Report, *, full_titles: bool = False) -> list[Sheet]:
    """The tables of the report and its supplement, after a sheet that holds all other words."""
    more = report.supplement.blocks if report.supplement else ()
    report = replace(report, blocks=(*report.blocks, *more, *report.further_tables()))
    about = Sheet("about", ("item", "text"), [*_words(report), *report.stamp.facts()])
    return [about, *(_sheet(table, full_titles) for table in report.tables if table.columns)]


def _sheet(table: Table, full_titles: bool) -> Sheet:
    rows = [
        [cell if cell is None or isinstance(cell, Number | int) else str(cell) for cell in row]
        for row in table.rows
    ]
    titles = [str((full_titles and each.full_title) or each.title) for each in table.columns]
    return Sheet(table.name, titles, rows, str(table.caption), [str(n) for n in table.notes])


def _words(report: Report) -> Iterator[tuple[str, str]]:
    yield "title", report.title
    yield "subtitle", str(report.subtitle)
    if report.stamp.stale:
        yield "warning", report.stamp.warning
    for block in report.blocks:
        if isinstance(block, Table):
            if block.columns:
                yield f"table {block.name}", str(block.caption)
                yield from ((f"note to {block.name}", str(note)) for note in block.notes)
        elif isinstance(block, Equation):
            yield "equation", with_carets(block.text)
        elif not isinstance(block, Figure | PageBreak):
            yield type(block).__name__.lower(), str(block.text)
