"""An Excel workbook. Numbers are numbers that show their digits; text is never a formula."""

from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Border, Font, Side
from openpyxl.utils import get_column_letter

from databank.publish.notation import one_line
from databank.publish.rounding import Number
from databank.publish.writers.sheets import Sheet

MOST_ROWS = 1_000_000  # Excel's limit is 1,048,576: a longer table goes on in another sheet
SAMPLE_ROWS = 50  # for the widths of the columns
WIDEST = 90


def write_workbook(sheets: Iterable[Sheet], path: Path) -> list[Path]:
    book = Workbook(write_only=True)
    book.properties.creator = "databank"
    for sheet in sheets:
        rows, part = iter(sheet.rows), 1
        while (first := list(islice(rows, min(SAMPLE_ROWS, MOST_ROWS)))) or part == 1:
            page = book.create_sheet(sheet.name if part == 1 else f"{sheet.name} {part}")
            _head(page, sheet, first)
            for row in chain(first, islice(rows, MOST_ROWS - len(first))):
                page.append([_cell(page, value) for value in row])
            for row in [[], *([note] for note in sheet.notes)] if sheet.notes else ():
                page.append([_cell(page, value) for value in row])
            part += 1
    book.save(path)
    return [path]


def _head(page: Any, sheet: Sheet, sample: list[Any]) -> None:
    for number, cells in enumerate(zip(sheet.titles, *sample, strict=True), 1):
        width = max(len(str(cell or "")) for cell in cells) + 2
        page.column_dimensions[get_column_letter(number)].width = min(WIDEST, max(8, width))
    page.freeze_panes = "A3" if sheet.caption else "A2"
    if sheet.caption:
        page.append([_text(page, sheet.caption)])
    titles = [_text(page, title) for title in sheet.titles]
    for cell in titles:
        cell.font, cell.border = Font(bold=True), Border(bottom=Side(style="thin"))
    page.append(titles)


def _cell(page: Any, value: Any) -> Any:
    if isinstance(value, str):
        return _text(page, value)
    if not isinstance(value, Number):
        return value
    mantissa, _, power = value.digits.lower().partition("e")
    decimals = "0" * len(mantissa.partition(".")[2])
    cell = WriteOnlyCell(page, float(value))
    cell.number_format = ("0." + decimals if decimals else "0") + ("E+00" if power else "")
    return cell


def _text(page: Any, text: str) -> Any:
    cell = WriteOnlyCell(page, one_line(text))
    if cell.data_type != "s":  # taken for a formula, or for an error such as #N/A
        cell.data_type, cell.quotePrefix = "s", True
    return cell
