"""The table file: header lines, then a table whose columns are `quantity/unit`.

The steps are grid (cells), layout (tables), groups (columns), header (keys), subjects (kinds)
and sets.
"""

import csv
from dataclasses import replace

from databank.errors import InputError
from databank.formats import limits
from databank.formats.decoding import decode
from databank.formats.records import Hints, Reading, ReportedSet, Skipped
from databank.formats.table.alignment import aligned
from databank.formats.table.grid import Row, rows_of_text
from databank.formats.table.groups import Columns, columns_of
from databank.formats.table.header import Stated, updated
from databank.formats.table.headings import Heading, titled
from databank.formats.table.keys import Entry, entries_of
from databank.formats.table.layout import Layout, NumberBlock, layout_of
from databank.formats.table.numbers import is_number
from databank.formats.table.sets import sets_of
from databank.formats.table.subjects import ForeignTableError
from databank.formats.table.workbooks import is_workbook, sheets_of

SKIP = ("", "-", "_", "skip")  # in --columns
MOST_WARNINGS = 20


def read_table(content: bytes, hints: Hints) -> Reading:
    warnings: list[str] = []
    if is_workbook(content):
        sheets = sheets_of(content)
    elif len(content) > limits.TABLE_BYTES:
        raise InputError(limits.too_large(limits.TABLE_BYTES))
    else:
        sheets = {"": rows_of_text(decode(content, warnings))}
    given = _given_heading(hints.columns) if hints.columns else None
    layouts = {name: layout_of(rows, given) for name, rows in sheets.items()}
    if not any(layout.tables for layout in layouts.values()):
        raise InputError(_why_no_table(list(layouts.values())))

    # A sheet of keys alone speaks for the whole workbook.
    common = [
        entry for layout in layouts.values() for entry in layout.entries if not entry.in_passing
    ]
    sets: list[ReportedSet] = []
    skipped: list[Skipped] = []
    foreign: list[InputError] = []
    for name, layout in layouts.items():
        skipped += _unread(name, layout, warnings)
        in_name = entries_of(Row(0, (name,), name)) if name else []
        named = [
            replace(each, place=f"the name of sheet {name!r}", in_passing=True)
            for each in in_name
            if not each.is_note
        ]
        stated = updated(updated({}, common), named)
        for number, table in enumerate(layout.tables, 1):
            label = f"table {number}" if len(layout.tables) > 1 else "table"
            label = f"sheet {name!r}, {label}" if name else label
            own: list[str] = []
            try:
                found, stated = _read(table, stated, label, hints, own)
            except InputError as error:
                if not (isinstance(error, ForeignTableError) or _has_one_quantity(table)):
                    raise
                foreign.append(error)
                skipped.append(Skipped(label, "a table of something else", str(error)))
                found, own = [], [f"{label} is not read: {error}"]
                above = [entry for section in table.sections for entry in section.entries]
                stated = updated(stated, (entry for entry in above if not entry.in_passing))
            sets += found
            warnings += own
    if foreign and not sets:
        raise foreign[0]
    if not sets:
        raise InputError("no row holds a whole point: " + "; ".join(warnings[:3]))
    warnings = list(dict.fromkeys(warnings))
    if len(warnings) > MOST_WARNINGS:
        warnings[MOST_WARNINGS:] = [f"and {len(warnings) - MOST_WARNINGS} more warnings"]
    return Reading(tuple(sets), tuple(skipped), tuple(warnings))


def _has_one_quantity(table: NumberBlock) -> bool:
    titles = (titled(text)[0] for text in table.heading.titles)
    return len({title.symbol for title in titles if title and title.symbol}) < 2


def _read(
    table: NumberBlock, stated: Stated, label: str, hints: Hints, warnings: list[str]
) -> tuple[list[ReportedSet], Stated]:
    """The table's sets, and the keys that hold on for the next table."""
    if hints.columns:
        _check_given(table, warnings)
    rows = aligned(table.rows, table.heading.titles, warnings)
    above = [entry.key for entry in table.sections[0].entries if not entry.in_passing]
    constant = {key for key in ("t", "p") if key in above or getattr(hints, key)}
    columns = columns_of(table.heading, rows, constant)
    if names := [
        repr(title) if title else f"column {index + 1}" for index, title in columns.ignored.items()
    ]:
        warnings.append(f"{label}: these columns are not read: {', '.join(names)}")

    in_columns = {slot.title.symbol for slot in columns.groups[0].own}
    stated = {key: entries for key, entries in stated.items() if key not in {*in_columns, "phase"}}
    stated = updated({}, _beside(table.heading.rows, rows, columns)) | stated
    # A caption under a table is likely that of another, but its uncertainties are this one's.
    has_caption = any(entry.key == "subject" for entry in table.sections[0].entries)
    footnotes = [
        each
        for each in table.footnotes
        if not (each.in_passing and each.key in ("t", "p", "components", "phase"))
        and not (each.key == "subject" and has_caption)
    ]
    sections, start = [], 0
    for section in table.sections:
        entries = section.entries
        if start:
            _check_subheading(entries, stated, in_columns)
        stated = updated(stated, entries)
        sections.append(
            (_with_footnotes(stated, footnotes), rows[start : start + len(section.rows)])
        )
        start += len(section.rows)
    return sets_of(sections, columns, label, hints, warnings), stated


def _with_footnotes(stated: Stated, footnotes: list[Entry]) -> Stated:
    below = updated({}, footnotes)
    return updated(
        {},
        [
            entry
            for key in {**stated, **below}
            for entry in (*stated.get(key, ()), *below.get(key, ()))
        ],
    )


def _beside(titles: tuple[Row, ...], rows: list[Row], columns: Columns) -> list[Entry]:
    """Keys in cells beside the table. As they may be remarks, they yield to any other."""
    entries: list[Entry] = []
    for row in (*titles, *rows) if columns.ignored else ():
        cells = tuple(filter(None, map(row.cell, columns.ignored)))
        if cells and not row.spans and not is_number(cells[0]):
            side = replace(row, cells=cells, text=" ".join(cells), separator="")
            entries += (
                each for each in entries_of(side) if not each.is_note and not each.in_passing
            )
    return [
        replace(each, in_passing=True)
        for each in entries
        if each.key in ("t", "p", "components", "psat1", "psat2", "year")
    ]


def _check_subheading(entries: list[Entry], stated: Stated, in_columns: set[str]) -> None:
    keys = {entry.key for entry in entries if not entry.in_passing} | in_columns
    for entry in entries:
        held = stated.get(entry.key, [entry])[0]
        if (
            entry.key in {"t", "p", "components"} - keys
            and not entry.is_note
            and not held.in_passing
            and held.value != entry.value
        ):
            raise InputError(
                f"{entry.place} speaks of {entry.value}, and {held.place} gives {held.value}: if "
                "a new set starts here, state it in a line of its own, as in 'T: 50 degC'; if "
                "not, remove the line"
            )


def _given_heading(text: str) -> Heading:
    separator = ";" if ";" in text else ","
    titles = [
        each.strip() for each in next(csv.reader([" ".join(text.split())], delimiter=separator), [])
    ]
    return Heading(tuple("" if title in SKIP else title for title in titles))


def _check_given(table: NumberBlock, warnings: list[str]) -> None:
    titles, own = table.heading.titles, table.replaced.titles if table.replaced else ()
    for index, (given, old) in enumerate(zip(titles, own, strict=False)):
        one, other = titled(given)[0], titled(old)[0]
        if one and other and not other.problem and replace(one, text="") != replace(other, text=""):
            warnings.append(f"column {index + 1} is read as {given!r}, though it is titled {old!r}")
    rows = table.rows
    width = max(
        i + 1
        for i in range(len(rows[0].cells))
        if all(is_number(row.cell(i)) for row in rows) or not i
    )
    # A workbook does not keep the empty cells that end its rows.
    n_named = max((index + 1 for index, title in enumerate(titles) if title), default=0)
    n_cells = max(len(own), *(len(row.cells) for row in rows))
    if (width > len(titles) and not own) or n_cells < n_named:
        raise InputError(
            f"--columns names {len(titles)} columns, but {rows[0].place} has "
            f"{max(width, len(rows[0].filled))}: name each, with - for one that is not to be read"
        )
    if len(own) > len(titles):
        table.heading = Heading((*titles, *[""] * (len(own) - len(titles))))


def _unread(sheet: str, layout: Layout, warnings: list[str]) -> list[Skipped]:
    warnings += (
        f"{row.place} is not read as data: {row.text[:60]!r}" for row in layout.passed_over
    )
    if layout.strays:
        first, n_rows = layout.strays[0], len(layout.strays)
        warnings.append(
            f"{n_rows} row(s) of numbers from {first.place} on are not read, as no "
            "known titles stand above them"
        )
        return [Skipped(first.place, "numbers under no known titles", f"{n_rows} row(s)")]
    if not layout.tables and layout.entries and all(entry.is_note for entry in layout.entries):
        return [Skipped(f"sheet {sheet!r}", "a sheet with no table")]
    return []


def _why_no_table(layouts: list[Layout]) -> str:
    strays = [row for layout in layouts for row in layout.strays]
    if not strays:
        return "it holds no table: give column titles, such as x1,y1,P/kPa, and rows of numbers"
    example = "x1,P/kPa" if len(strays[0].filled) == 2 else "x1,y1,P/kPa"
    return (
        f"the numbers from {strays[0].place} on have no column titles that are known: put a row "
        f"such as {example} above them, or name the columns with --columns {example}"
    )
