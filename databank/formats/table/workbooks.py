"""The sheets of an Excel workbook as rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from databank.errors import InputError
from databank.formats import limits
from databank.formats.table.grid import Row, rows_of_text, unguarded

XLSX, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
DATE = "the date "  # Excel makes one of 1.5 where the decimal mark is a comma

Sheet = tuple[str, Iterable[list[str]]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((XLSX, XLS))


def sheets_of(content: bytes) -> dict[str, list[Row]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which are not read
            sheets = _xlsx(content) if content.startswith(XLSX) else _xls(content)
            return {name: _rows(name, lines) for name, lines in sheets}
    except InputError:
        raise
    except Exception as error:  # the libraries raise whatever a damaged file leads them to
        raise InputError(
            f"the workbook is damaged, locked or cut short ({error}): save it again as .xlsx"
        ) from error


def _rows(sheet: str, lines: Iterable[list[str]]) -> list[Row]:
    rows: list[Row] = []
    n_cells = 0
    for number, cells in enumerate(lines, 1):
        n_cells += len(cells)
        while cells and not cells[-1]:
            cells.pop()
        limits.check_table_size(number if cells else 0, len(cells), n_cells)
        # One blank row says all that many do.
        if cells or (rows and rows[-1].cells):
            text = " ".join(filter(None, cells))
            rows.append(Row(number, tuple(cells), text, sheet, commented=text.startswith("# ")))
    if rows and all(len(row.filled) <= 1 for row in rows):
        # Text that was pasted into one column.
        texts = {row.number: row.text.replace("\n", " ") for row in rows}
        return rows_of_text("\n".join(texts.get(n, "") for n in range(1, max(texts) + 1)), sheet)
    return rows


def _xlsx(content: bytes) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.FILE_BYTES:
            raise InputError(f"unpacked, {limits.too_large(limits.FILE_BYTES)}")
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                "it is no Excel workbook: save its table as .xlsx or CSV or, if it is an "
                "archive, end its name in .zip"
            )
    # A formula that was never worked out has no value, and must not pass for a blank.
    values, formulas = (
        load_workbook(io.BytesIO(content), read_only=True, data_only=only, keep_links=False)
        for only in (True, False)
    )
    for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
        yield sheet.title, _xlsx_lines(sheet, written)


def _xlsx_lines(sheet: Any, written: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    written.reset_dimensions()
    for cells, sources in zip(sheet.iter_rows(), written.iter_rows(values_only=True), strict=True):
        yield [
            _text(source, None)
            if cell.value is None and cell.data_type == "n"
            else _text(cell.value, cell.number_format)
            for cell, source in zip(cells, sources, strict=True)
        ]


def _xls(content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _text(xlrd.xldate_as_datetime(cell.value, book.datemode), None)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _text(cell.value, style and style.format_str)

    for sheet in book.sheets():
        yield sheet.name, ([text(cell) for cell in cells] for cells in sheet.get_rows())


def _text(value: Any, number_format: str | None) -> str:
    """A number keeps all its digits, and gains the zeros and the per cent sign that it shows."""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return DATE + str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else unguarded(str(value))
    number = Decimal(f"{value:.15g}")
    shown = re.fullmatch(r"[#,]*0(?:\.(0+))?( ?%)?", number_format or "")
    if not shown:
        return f"{value:.15g}"
    whole, _, places = f"{number.scaleb(2) if shown[2] else number:f}".partition(".")
    places = places.ljust(len(shown[1] or ""), "0")
    return f"{whole}{places and '.'}{places}{'%' if shown[2] else ''}"
