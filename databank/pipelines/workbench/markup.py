"""The reports' tables with what a page adds: links, badges, and a box to tick for each point."""

from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup

from databank.publish.description import Column, Table
from databank.publish.notation import Marked
from databank.publish.writers.html import text_html
from databank.publish.writers.typesetting import set_rows

# By the title of a column. Each is given the cell as HTML.
LINKS = {
    "Set": Markup('<a href="/sets/{0}">{0}</a>'),
    "MRL": Markup('<a href="/documents/{0}">{0}</a>'),
}
BADGE = Markup('<span class="badge" data-is="{1}">{0}</span>')
BADGED = ("Rating", "Verdict", "Standing", "Used in MDATA")
TICK = Markup(
    '<label><input type="checkbox" form="marks" name="mark" value="{1}" aria-label="{2} {0}">'
    "{3}</label>"
)


@dataclass(frozen=True)
class Cell:
    html: Markup
    kind: str
    padding: str


def table_rows(
    table: Table, *, linked: bool, marking: bool, set_id: int | None
) -> Iterator[list[Cell]]:
    """With `marking`, a set's own page marks its points, and any other page whole sets."""
    columns = [(str(each.title), _kind(each)) for each in table.columns]
    for row in set_rows(table):
        cells = []
        for (title, kind), cell in zip(columns, row, strict=True):
            text = Marked(cell.runs)
            html = plain = text_html(text)
            if html and title in BADGED:
                html = BADGE.format(plain, str(text))
            elif title in LINKS and linked and str(text).isdigit():
                html = LINKS[title].format(plain)
            if marking and title == "Point" and set_id:
                html, kind = TICK.format(plain, f"{set_id}:{text}", title, html), "tick"
            elif marking and title == "Set" and not set_id:
                html, kind = TICK.format(plain, text, title, html), "tick"
            cells.append(Cell(html, kind, cell.padding))
        yield cells


def _kind(column: Column) -> str:
    return "prose" if column.prose else "number" if column.is_numeric else "word"
