"""Which cell stands under which title, where a row has more or fewer cells than titles."""

from collections.abc import Sequence
from dataclasses import replace

from databank.errors import InputError
from databank.formats.table.grid import Row
from databank.formats.table.headings import titled
from databank.formats.table.numbers import is_missing, is_number, plain
from databank.formats.table.titles import unit_dimensions

Span = tuple[int, int]


def aligned(rows: list[Row], titles: Sequence[str], warnings: list[str]) -> list[Row]:
    if not rows[0].spans:
        for row in rows:
            if row.separator == "," and any(map(is_number, row.cells[len(titles) :])):
                raise InputError(
                    f"{row.place} has {len(row.cells)} cells under {len(titles)} titles: give each "
                    "column a title or, if commas stand within numbers, part the cells with "
                    "semicolons"
                )
        return rows
    rows = [_rejoined(row, len(titles)) for row in rows]
    full = [row.spans for row in rows if len(row.cells) == len(titles)]
    extents = [
        (min(start for start, _ in spans), max(end for _, end in spans))
        for spans in zip(*full, strict=True)
    ]
    return [
        row if len(row.cells) == len(titles) else _spread(row, titles, extents, warnings)
        for row in rows
    ]


def _rejoined(row: Row, n_titles: int) -> Row:
    """Units and footnote marks go back to their numbers, and words to their remark."""
    cells: list[str] = []
    spans: list[Span] = []
    for cell, span in zip(row.cells, row.spans, strict=True):
        after_number = bool(cells) and is_number(cells[-1])
        is_word = not is_number(cell) and not is_missing(cell)
        is_mark = cell == "%" or plain(cell).startswith("^") or (is_word and unit_dimensions(cell))
        in_remark = bool(cells) and not after_number and len(cells) >= n_titles
        if (after_number and is_mark) or in_remark:
            cells[-1] += f" {cell}"
            spans[-1] = spans[-1][0], span[1]
        else:
            cells.append(cell)
            spans.append(span)
    if len(cells) > n_titles and is_number(cells[n_titles]):
        raise InputError(
            f"{row.place} has {len(cells)} cells under {n_titles} titles: give each column a "
            "title, or part the cells with tabs or semicolons"
        )
    return replace(row, cells=tuple(cells[:n_titles]), spans=tuple(spans[:n_titles]))


def _spread(row: Row, titles: Sequence[str], extents: list[Span], warnings: list[str]) -> Row:
    """A short row, by where its cells stand in the line."""
    under = [
        [index for index, (left, right) in enumerate(extents) if start < right and end > left]
        for start, end in row.spans
    ]
    columns = [each[0] for each in under if len(each) == 1]
    n_cells = len(row.cells)
    in_line = len(set(columns)) == n_cells
    if in_line and columns != list(range(n_cells)):
        cell_of = dict(zip(columns, row.cells, strict=True))
        return replace(row, cells=tuple(cell_of.get(index, "") for index in range(len(titles))))
    # The last cells are blank, or else the blanks were squeezed out of the line.
    parsed = [titled(text)[0] for text in titles]
    lost = {title.symbol for title in parsed[n_cells:] if title and not title.uncertainty}
    if titles[n_cells] == titles[0]:
        return row  # a whole group of columns
    if not lost or (in_line and lost == {"y"}):
        if lost or extents:
            warnings.append(f"{row.place} is short: it is read as lacking {titles[n_cells]!r}")
        return row
    raise InputError(
        f"{row.place} has {n_cells} cells under {len(titles)} titles, and spaces do not show "
        "which is blank: put - for each blank, or part the cells with tabs"
    )
