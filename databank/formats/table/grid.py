"""Text as rows of cells, whatever separates them."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

from databank.formats.limits import COLUMNS, check_table_size
from databank.formats.table.markup import unmarked
from databank.formats.table.numbers import is_number

SPACES = " "
SEPARATORS = ("\t", ";", "|", "&", ",", SPACES)  # of two that fit equally, the first is taken
SAMPLE_LINES = 400

_LINE_END = re.compile(r"\r\r\n|\r\n|[\r\n\f\x85\u2028\u2029]")
# A header line that holds the user's own words keeps them, marks and all.
_FREE_TEXT = re.compile(
    r'[\s#"]*(?:references?|ref|citation|literatur|source|quelle|doi|method|purity|components?'
    r'|compounds?)"?\s*[:=,;\t]',
    re.IGNORECASE,
)
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(#+(?!N/A|DIV|VALUE|REF|NUM|NAME|#|[,;\t])|//|%(?= \w)|!)\s*")
_RULE = re.compile(
    r"[\s|:+]*([-=_─━═]{3}|:-|--?:)[-=_─━═\s|:+,;]*|\s*\\(hline|cline|\w+rule|begin|end)\b[^&]*"
)
# An uncertainty or a power of ten stays with its number; a no-break space groups digits.
_WORD = re.compile(
    r'"[^"]*"|(?:\S|(?<=\d)[\xa0\u2009\u202f](?=\d{3}(?![\d.])))+'
    r"(?: ?(?:±|\+/-) ?\d\S*|(?<=±) \d\S*| ?[×·] ?10\S+| \(\d+\)(?!\S))?"
)


@dataclass(frozen=True)
class Row:
    """`text` is the whole line, since a header line may hold the separator."""

    number: int
    cells: tuple[str, ...]
    text: str
    sheet: str = ""
    separator: str = ""  # none in a workbook
    spans: tuple[tuple[int, int], ...] = ()  # of the cells in the line, if only spaces part them
    commented: bool = False
    turned: tuple[int, ...] = ()  # in a table that lies on its side: the row of each cell

    @property
    def place(self) -> str:
        place = f"{'column' if self.turned else 'row'} {self.number}"
        return f"sheet {self.sheet!r}, {place}" if self.sheet else place

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def where(self, index: int) -> str:
        across = f"row {self.turned[index]}" if self.turned else f"column {index + 1}"
        return f"{self.place}, {across}"


def rows_of_text(text: str, sheet: str = "") -> list[Row]:
    lines = _LINE_END.split(text)
    check_table_size(len(lines), 0, 0)
    lines = [line if _FREE_TEXT.match(line) else unmarked(line) for line in lines]
    if declared := _DECLARED.fullmatch(lines[0]):
        lines[0] = ""
    filled = [line for line in lines if line]
    if (
        filled
        and sum(bool(re.fullmatch(r'"([^"]|"")*"', line)) for line in filled) > len(filled) / 2
    ):
        # A spreadsheet that did not split the lines saves each as one quoted cell.
        lines = [re.sub(r'^"(.*)"$', lambda m: m[1].replace('""', '"'), line) for line in lines]
    if declared and declared[1] in SEPARATORS:
        separator = declared[1]
    else:
        sample = [line[: 20 * COLUMNS] for line in lines[:: 1 + len(lines) // SAMPLE_LINES]]
        separator = max(SEPARATORS, key=lambda each: _fit(sample, each))
    rows, n_cells = [], 0
    for row in _rows(lines, separator, sheet):
        n_cells += len(row.cells)
        check_table_size(len(lines), 0 if row.spans else len(row.cells), n_cells)
        rows.append(row)
    return rows


def unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    cell = cell.strip()
    if formula := re.fullmatch(r'="(.*)"', cell):
        return formula[1]
    return cell[1:] if re.match(r"'[=+\-@\d]", cell) and not cell.endswith("'") else cell


def _fit(lines: list[str], separator: str) -> float:
    """How many lines fall into numbers. Remarks cost little; pieces of numbers cost much."""
    fit = 0.0
    for line in lines:
        cells = [cell for each in _split(line, separator) if (cell := unguarded(each))]
        n_numbers = sum(map(is_number, cells))
        n_broken = sum(
            bool(re.search(r"\d[,;|]|[;|]\s*\d|\d\s+\d", cell))
            for cell in cells
            if not is_number(cell)
        )
        if n_numbers >= 2:
            fit += n_numbers / (n_numbers + n_broken)
        elif len(cells) >= 2 and separator != SPACES:
            # Numbers with their units, or a table that is faulty throughout.
            fit += 0.1 * (sum(cell[0].isdigit() for cell in cells) >= 2)
    # Spaces also part what tabs part, but lose the blank cells.
    return fit * (0.7 if separator == SPACES else 1)


def _rows(lines: list[str], separator: str, sheet: str) -> Iterator[Row]:
    taken = 0
    for index, line in enumerate(lines):
        if index < taken or _RULE.fullmatch(line[:500]):
            continue
        if separator != SPACES and line.count('"') % 2:
            line, taken = _with_continuation(lines, index, separator)
        comment = _COMMENT.match(line)
        line = line[comment.end() :] if comment else line
        spans: tuple[tuple[int, int], ...] = ()
        if separator == SPACES:
            line = line.expandtabs()
            spans = tuple(word.span() for word in _WORD.finditer(line))
        cells = _split(line, separator)
        text = line.strip('" ') if spans else separator.join(cells).strip(f"{separator} \t")
        cleaned = tuple(map(unguarded, cells))
        yield Row(index + 1, cleaned, unguarded(text), sheet, separator, spans, bool(comment))


def _with_continuation(lines: list[str], index: int, separator: str) -> tuple[str, int]:
    """A line whose quoted cell runs on, and the next line to read. A stray quote takes none."""
    line = lines[index]
    opens = re.search(rf'(^|[{separator}]) *"([^"{separator}]|"")([^"]|"")*$', line[-2000:])
    for end in range(index + 1, min(index + 20, len(lines)) if opens else 0):
        if lines[end].count('"') % 2:
            if re.match(rf'([^"]|"")*" *($|[{separator}])', lines[end]):
                return " ".join(lines[index : end + 1]), end + 1
            break
        if sum(map(is_number, lines[end].split(separator))) >= 2:
            break
    return line, index + 1


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [word.strip('"') or word for word in _WORD.findall(line)]
    if separator == "&":
        line = re.sub(r"\\\\.*|\$", "", line)
    if '"' not in line or line.count('"') % 2 or len(line) >= csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
