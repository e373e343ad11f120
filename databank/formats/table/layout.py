"""Where the tables of a sheet stand, and which lines belong to each."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from databank.errors import InputError
from databank.formats.table.grid import Row
from databank.formats.table.headings import Heading, heading_of, titled
from databank.formats.table.keys import Entry, entries_of, is_key_row
from databank.formats.table.numbers import is_missing, is_number, printed
from databank.formats.table.symbols import DIMENSIONS
from databank.formats.table.titles import title_of, unit_dimensions

_SUMMARY = re.compile(
    r"(mean|average|avg|total|sum|summe|mittel\w*|min|max|rmsd?|aad|std|sd|count|n)\b",
    re.IGNORECASE,
)


@dataclass
class Section:
    """Rows of numbers, and what is stated just above them."""

    entries: list[Entry]
    rows: list[Row] = field(default_factory=list)


@dataclass
class NumberBlock:
    heading: Heading
    sections: list[Section]
    footnotes: list[Entry] = field(default_factory=list)
    replaced: Heading | None = None  # the file's own titles, if the user gives others

    @property
    def rows(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]


@dataclass
class Layout:
    tables: list[NumberBlock] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)  # of a sheet that has no table
    strays: list[Row] = field(default_factory=list)  # numbers under no titles
    passed_over: list[Row] = field(default_factory=list)  # lines within a table


def layout_of(rows: list[Row], given: Heading | None) -> Layout:
    layout = Layout()
    table: NumberBlock | None = None  # the one that further numbers belong to
    between: list[Row] = []  # what has come since the last numbers
    for row in _upright(rows):
        is_named = given is not None and _fits(row, given)
        if not (is_named or _may_be_data(row)):
            between.append(row)
            continue
        above = [each for each in between[-50:] if each.filled]
        found = heading_of(above, len(row.cells))
        heading = (given or found) if found or not table else table.heading
        heading = heading or given
        if table and not found and above and _is_foreign(above[-1], row) and not given:
            table = heading = None
        if heading is None or not (
            is_named or _is_data(row, heading, set_apart=bool(between), first=not table)
        ):
            if _n_numbers(row) >= 2:
                (layout.passed_over if table else layout.strays).append(row)
            if table or _n_numbers(row) < 2 or (not found and not layout.strays[:-1]):
                between.append(row)
            continue
        if row.commented and table and not table.rows[0].commented:
            layout.passed_over.append(row)
            continue
        lines = [each for each in between if not (found and each in found.rows)]
        if table is None or (found and found.titles != (table.replaced or table.heading).titles):
            table = NumberBlock(heading, [Section([])], replaced=found if given else None)
            table.sections[0].entries = _entries(_without_footnotes(lines, layout))
            layout.tables.append(table)
            layout.passed_over += _unread([each for each in lines if _is_below(each, found)])
        elif entries := _entries(lines):
            table.sections.append(Section(entries))
            layout.passed_over += _unread(lines)
        table.sections[-1].rows.append(row)
        between = []
    (layout.tables[-1].footnotes if layout.tables else layout.entries).extend(_entries(between))
    return layout


def _entries(lines: list[Row]) -> list[Entry]:
    return [entry for line in lines if line.filled for entry in entries_of(line)]


def _unread(lines: list[Row]) -> list[Row]:
    """Lines of text that state nothing that is understood."""
    return [
        line for line in lines if line.filled and all(each.is_note for each in entries_of(line))
    ]


def _is_below(line: Row, heading: Heading | None) -> bool:
    return heading is not None and line.number > heading.rows[0].number


def _without_footnotes(lines: list[Row], layout: Layout) -> list[Row]:
    """Text that follows a table with no blank line between is that table's."""
    n_own = next((i for i, line in enumerate(lines) if not line.filled or is_key_row(line)), 0)
    if not layout.tables:
        return lines
    n_own = next((i for i, line in enumerate(lines[:n_own]) if _is_caption(line)), n_own)
    layout.tables[-1].footnotes += _entries(lines[:n_own])
    return lines[n_own:]


def _is_caption(line: Row) -> bool:
    """It says what a table holds, and gives no uncertainties as a footnote would."""
    keys = [entry.key for entry in entries_of(line)]
    return "subject" in keys and not any("(" in key for key in keys)


def _n_numbers(row: Row) -> int:
    return sum(map(is_number, row.cells))


def _fits(row: Row, given: Heading) -> bool:
    """Whether the row has a number in each column that the user names, whatever else it holds."""
    cells = [row.cell(index) for index, title in enumerate(given.titles) if titled(title)[0]]
    is_whole = not row.spans or len(row.cells) >= len(given.titles)
    is_summary = row.filled and _SUMMARY.fullmatch(row.filled[0].rstrip(":."))
    return is_whole and len(cells) > 1 and all(map(is_number, cells)) and not is_summary


def _may_be_data(row: Row) -> bool:
    cells = row.filled
    if not any(map(printed, cells)):
        return False
    if is_number(cells[0]) and not row.spans:
        return True
    if row.spans:
        numeric = [is_number(cell) or is_missing(cell) for cell in cells]
        if len(cells) > 2 and not all(numeric[:2]) and 2 * sum(numeric) <= len(cells):
            return False
        if len(cells) == 2 and unit_dimensions(cells[1]):
            return False
    titles = [title for cell in cells if not is_number(cell) and (title := titled(cell)[0])]
    return sum(not (each.secondary or each.problem) for each in titles) < 2 and not is_key_row(row)


def _is_data(row: Row, heading: Heading, *, set_apart: bool, first: bool) -> bool:
    measured = {
        index: title.symbol
        for index, text in enumerate(heading.titles)
        if (title := titled(text)[0]) and title.symbol
    }
    if not measured:
        return _n_numbers(row) >= 2
    cells = [cell for index in measured if not is_missing(cell := row.cell(index))]
    if row.spans:
        cells = row.filled[min(*measured, len(row.filled) - 1) :]
    if cells and not re.match(r"\W*\d", cells[0]):
        label = _SUMMARY.match(cells[0]) or len(cells[0].split()) > 2
        if label or (set_apart and not first and cells[0][0].isalpha()):
            return False
    if row.filled[0] not in cells and _SUMMARY.fullmatch(row.filled[0].rstrip(":.")):
        return False
    if first and not heading.rows:
        return _n_numbers(row) >= 2 and all(map(printed, cells))
    with_units = [
        index
        for index, symbol in measured.items()
        if (number := printed(row.cell(index)))
        and DIMENSIONS[symbol] in unit_dimensions(number.unit)
    ]
    # A row of faulty numbers is data, to be refused; a row of conditions is a subheading.
    faulty = [
        cell for cell in cells if (number := printed(cell)) and not unit_dimensions(number.unit)
    ]
    return (
        any(map(is_number, cells))
        or len(faulty) >= 2
        or len({measured[i] for i in with_units}) >= 2
    )


def _is_foreign(line: Row, row: Row) -> bool:
    """Whether this line holds the titles of some other table, such as Antoine constants."""
    if _n_numbers(line) >= 2 or not all(entry.is_note for entry in entries_of(line)):
        return False
    if line.spans:
        return len(line.cells) == len(row.cells) and not any(map(is_number, line.cells))
    return sum(bool(line.cell(i)) for i, cell in enumerate(row.cells) if is_number(cell)) >= 2


def _upright(rows: list[Row]) -> list[Row]:
    """Turn each table that has its quantities in rows."""
    upright: list[Row] = []
    for is_series, group in groupby(rows, key=lambda row: bool(_series(row))):
        run = list(group)
        series = [_series(row) for row in run] if is_series and len(run) < 30 else []
        # Under a row of titles, or where they name one quantity, the first cells are labels.
        symbols = {(each.symbol, each.liquid) for row in series if (each := title_of(row[0]))}
        above = [row for row in upright[-2:] if row.filled][-1:] if series else []
        heading = heading_of(above, len(run[0].cells))
        if len(symbols) < 2 or (heading and len(heading.titles) == len(run[0].cells)):
            upright += run
            continue
        if run[0].spans and len(set(map(len, series))) > 1:
            raise InputError(f"{run[0].place}: these rows differ in length: put - for each blank")
        numbers, shift = tuple(row.number for row in run), run[0].cells.index(run[0].filled[0])
        for index in range(max(map(len, series))):
            cells = tuple(each[index] if index < len(each) else "" for each in series)
            upright.append(
                Row(shift + index + 1, cells, " ".join(cells), run[0].sheet, turned=numbers)
            )
    return upright


def _series(row: Row) -> list[str]:
    """A title and three or more numbers after it, if that is what the row holds."""
    cells = row.filled
    if len(cells) < 4 or is_number(cells[0]) or sum(map(is_number, cells)) < 3:
        return []
    start = next(index for index, cell in enumerate(row.cells) if is_number(cell))
    if not row.spans:
        start = row.cells.index(cells[0]) + 1
        start += bool(unit_dimensions(row.cell(start))) and not (
            is_missing(row.cell(start)) or is_number(row.cell(start))
        )
    return [" ".join(row.cells[:start]).strip(), *row.cells[start:]]
