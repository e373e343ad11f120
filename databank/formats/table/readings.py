"""The numbers of one column."""

import re
from dataclasses import replace

import numpy as np

from databank.errors import InputError
from databank.formats.records import Column
from databank.formats.table.grid import Row
from databank.formats.table.groups import Slot
from databank.formats.table.numbers import DITTO, column_marks, digits_of, is_missing, printed
from databank.formats.table.symbols import COMPOSITIONS, DIMENSIONS, Title
from databank.formats.table.titles import title_of
from databank.formats.table.workbooks import DATE
from databank.numerics.arrays import Floats
from databank.quantities.units import unit

COVERAGE = 2.0  # an expanded uncertainty is taken to be for 95 %
# In SI. Wide enough for any liquid, and only there to catch a power of ten read the wrong way.
PLAUSIBLE = {"density": 3e4, "ve": 1e-3, "he": 1e6, "b": 1.0, "p": 1e10}

# Numbers that programs write for "not measured". Those of the first line need not be impossible.
_FAR_CODE = r"-9{2,}(\.[09]*)?|9{4,}(\.[09]*)?|-?(1|9\.9+)(\.0*)?e\+?[1-9]\d"
_CODE = re.compile(rf"(?P<far>{_FAR_CODE})|-[19](\.[09]*)?|9{{2,3}}(\.0*)?|9\.99+|999\.9+")


def column_of(slot: Slot, rows: list[Row], marks: dict[str, str]) -> Column:
    values: list[str | None] = []
    stated: list[float | None] = []
    for row in rows:
        cell = row.cell(slot.index)
        if cell in DITTO and values:
            value, uncertainty = values[-1], stated[-1]
        else:
            try:
                value, uncertainty = _number(cell, slot.title, marks)
            except InputError as error:
                raise InputError(f"{row.where(slot.index)} ({slot.title.text}): {error}") from None
        values.append(value)
        stated.append(uncertainty)
    return Column(slot.title.full_unit, tuple(values), tuple(stated) if any(stated) else None)


def without_codes(column: Column, title: Title, warnings: list[str]) -> Column:
    """Without each code for a missing value, such as -99, that cannot be a measurement."""
    codes = {value: found for value in column.values if (found := _CODE.fullmatch(value or ""))}
    if not codes:
        return column
    values = in_si(column, title.symbol)
    others = values[[bool(value) and value not in codes for value in column.values]]
    basis = unit(column.unit, DIMENSIONS[title.symbol]).basis
    is_fraction = title.symbol in COMPOSITIONS and basis in ("mole", "mass")
    missing = set()
    for code, found in codes.items():
        value = values[column.values.index(code)]
        impossible = value < 0 and title.symbol not in ("he", "ve", "b")
        impossible |= is_fraction and value > 1.001 and not (others > 1.001).any()
        # Our limit: three times the range of the other values away from them.
        far = len(others) > 2 and np.abs(others - value).min() > 3 * np.ptp(others)
        if impossible or (found["far"] and far):
            missing.add(code)
            warnings.append(f"{code} under {title.text!r} is read as a value that was not measured")
    return replace(column, values=tuple(None if v in missing else v for v in column.values))


def marks_of(slot: Slot, rows: list[Row], of_table: set[str]) -> dict[str, str]:
    if not rows[0].separator:
        # A workbook's numbers have points, whatever its text has.
        return column_marks([row.cell(slot.index) for row in rows], of_table) | {".": "."}
    return column_marks([row.cell(slot.index) for row in rows], of_table)


def in_si(column: Column, symbol: str) -> Floats:
    with np.errstate(over="ignore"):
        return unit(column.unit, DIMENSIONS[symbol]).to_si(column.numbers())


def filled_down(column: Column) -> Column:
    """A condition that is printed only in the first row of its block."""
    last, rows = 0, []
    for row, value in enumerate(column.values):
        rows.append(last := row if value else last)
    return column.take(rows)


def with_uncertainty(column: Column, title: Title, stated: Floats) -> Column:
    """`stated` is in the unit of `title`. What stands beside a number itself is kept."""
    dimension = DIMENSIONS[title.symbol]
    if title.uncertainty == "relative":
        own = unit(column.unit, dimension)
        stated = stated * 10.0**title.power * np.abs(column.numbers() + own.offset)
    else:
        stated = (
            stated * unit(title.full_unit, dimension).factor / unit(column.unit, dimension).factor
        )
    stated = np.abs(stated) / (COVERAGE if title.uncertainty == "expanded" else 1)
    beside = column.uncertainties or (None,) * len(column.values)
    merged = tuple(
        first or (float(f"{second:.12g}") if value and np.isfinite(second) else None)
        for value, first, second in zip(column.values, beside, stated, strict=True)
    )
    return replace(column, uncertainties=merged if any(merged) else None)


def check_size(column: Column, slot: Slot, rows: list[Row], warnings: list[str]) -> None:
    """Refuse a column that its title cannot be right for. One odd value is left to the checks."""
    title = slot.title
    values = in_si(column, title.symbol)
    if not np.isfinite(values).any():
        return
    basis = unit(column.unit, DIMENSIONS[title.symbol]).basis
    if title.symbol in COMPOSITIONS and basis in ("mole", "mass"):
        over = np.flatnonzero(values > 1.001)
        if over.size:
            row = rows[over[0]]
            place = f"{row.where(slot.index)} ({title.text})"
            said = f"{place}: {row.cell(slot.index)} is more than the whole"
            if over.size > 1:
                raise InputError(f"{said}; if these are per cent, write a title such as x1/(mol %)")
            warnings.append(said)
        elif "%" in column.unit and 0.005 < np.nanmax(values) <= 0.01:
            warnings.append(f"{title.text!r} is read as per cent, though no value exceeds 1")
    elif title.power and title.symbol in PLAUSIBLE and basis in (None, "mass"):
        size, most = np.nanmax(np.abs(values)), PLAUSIBLE[title.symbol]
        if size > most or (title.symbol == "density" and size < 10):
            raise InputError(
                f"{rows[0].where(slot.index)}: by its title, {title.text!r}, this column is in "
                f"{column.unit}, which no liquid fits: put the power of ten with the unit, as in "
                "VE/(10^-6 m3/mol)"
            )


def _number(cell: str, title: Title, marks: dict[str, str]) -> tuple[str | None, float | None]:
    if is_missing(cell):
        return None, None
    number = printed(re.sub(r"^(±|\+/?-) ?", "", cell) if title.uncertainty else cell)
    if number and number.unit and not (number.unit == "%" and "%" in str(title.unit)):
        own = title_of(f"{title.symbol}/{number.unit}")
        if own and own.unit and own.full_unit != title.full_unit:
            raise InputError(f"{cell!r} is not in {title.full_unit}: use one unit in a column")
        number = number if own and own.unit else None
    if number:
        return digits_of(number, marks)
    if cell.startswith(DATE):
        raise InputError(f"the cell holds {cell}: format it as a number, and type it again")
    if cell.startswith("="):
        raise InputError(
            f"the formula {cell[:40]} has no value: open the workbook and save it again"
        )
    raise InputError(f"{cell[:60]!r} is not a number: mend it, or leave the cell blank")
