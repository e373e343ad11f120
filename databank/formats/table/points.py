"""The quantities of one group of columns, with the constants that the header adds."""

import re
from dataclasses import dataclass, replace

import numpy as np

from databank.errors import InputError
from databank.formats.records import Column, Substance
from databank.formats.table.components import number_of
from databank.formats.table.grid import Row
from databank.formats.table.groups import Group, Slot
from databank.formats.table.header import Header, differ
from databank.formats.table.numbers import digits_of, plain, printed
from databank.formats.table.readings import (
    check_size,
    column_of,
    filled_down,
    in_si,
    with_uncertainty,
    without_codes,
)
from databank.formats.table.symbols import COMPOSITIONS, DIMENSIONS
from databank.formats.table.titles import title_of
from databank.formats.table.words import SUBJECTS
from databank.quantities.units import unit

# How far a column may stray from a stated constant, or from its twin: in K, or in per cent.
STRAY = {"t": 0.5, "p": 3.0}
TWIN_FRACTIONS = 0.011  # of x1 + x2 from 1

# A text that says outright what the compositions are, and one that speaks of a sample instead.
_STATED_BASIS = re.compile(
    r"(?:compositions?|concentrations?|\b[xy]_?[12]?)\W+(?:(?:are|is|denotes?|given|expressed|in|"
    r"as|the|liquid|on|a)\W+)*(?:mass|weight|wt)[ .-]*(frac|%|per ?cent|basis)|"
    r"(?:mass|weight) (frac)tions?,? \(?x_?[12]?\b"
)
_OF_SAMPLE = re.compile(
    r"pur(?:e|it)|content|grade|\bmol(?:e|ar)?[ .-]*(?:frac|%|per)|\d ?(?:mass|w|vol)|"
    r"frac\w*\W+(?:of )?0[.,]9"
)


@dataclass(frozen=True)
class Block:
    """Rows that one header holds for. `marks` are the decimal marks of each column."""

    group: Group
    rows: list[Row]
    header: Header
    marks: dict[int, dict[str, str]]

    def read(self, slot: Slot) -> Column:
        column = column_of(slot, self.rows, self.marks[slot.index])
        return without_codes(column, slot.title, self.header.warnings)


def quantities_of(block: Block, components: tuple[Substance, ...]) -> dict[str, Column]:
    """Columns by the symbols of DIMENSIONS."""
    columns = {}
    for symbol in DIMENSIONS:
        if symbol != "gamma" and (slots := block.group.slots(symbol)):
            columns[symbol] = _chosen(block, slots, components)
    for symbol in ("t", "p"):
        if column := _condition(block, symbol, columns):
            columns[symbol] = column
    if "x" not in columns and (column := _constant_composition(block)):
        columns["x"] = column
    return {
        symbol: _with_uncertainties(block, symbol, column)
        for symbol, column in columns.items()
        if symbol != "y" or any(column.values)
    }


def limiting_columns(block: Block, components: tuple[Substance, ...]) -> list[Column]:
    """Each column of γ∞, with the number of its solute."""
    columns = []
    for slot in block.group.slots("gamma"):
        title = slot.title
        owner = title.owner or block.header.text("solute")
        number = number_of(owner, components) if isinstance(owner, str) else owner
        if not number:
            raise _unowned(slot, components, "gamma1inf or gamma2inf")
        column = replace(block.read(slot), component=number)
        columns.append(_with_uncertainties(block, "gamma", column))
    return columns


def _unowned(slot: Slot, components: tuple[Substance, ...], titles: str) -> InputError:
    names = " or ".join(each.names[0] for each in components)
    return InputError(
        f"column {slot.index + 1}, titled {slot.title.text!r}, does not name {names}: title it "
        f"{titles}"
    )


def _chosen(block: Block, slots: list[Slot], components: tuple[Substance, ...]) -> Column:
    """One of the columns that give the same quantity, once they are seen to agree."""
    symbol, warnings = slots[0].title.symbol, block.header.warnings
    if symbol in (*COMPOSITIONS, "partial"):
        owned = [(slot, _owner(slot, components)) for slot in slots]
        if not any(owner for _, owner in owned):
            letter = symbol[0]
            raise _unowned(slots[0], components, f"{letter}1 or {letter}2")
        owned.sort(key=lambda each: (not each[1], "mass" in str(each[0].title.unit)))
        read = [(slot, replace(block.read(slot), component=no)) for slot, no in owned if no]
        warnings += (f"column {slot.title.text!r} is not read" for slot, no in owned if not no)
    else:
        read = [(slot, block.read(slot)) for slot in slots]
    slot, column = read[0]
    if symbol in COMPOSITIONS:
        column = _on_stated_basis(block, slot, column)
    check_size(column, slot, block.rows, warnings)
    if symbol in COMPOSITIONS and slot.title.owner is None:
        warnings.append(
            f"{slot.title.text!r} names no component, and is read as that of "
            f"{components[0].names[0]}"
        )
    if "[1]" in slot.title.text and slot.title.owner == 1:
        warnings.append(f"{slot.title.text!r} is read as of the first component, not the second")
    for twin_slot, twin in read[1:]:
        if symbol == "partial":
            warnings.append(f"column {twin_slot.title.text!r} is not read: a set holds one of them")
            continue
        if (apart := np.flatnonzero(_disagree(symbol, column, twin))).size:
            raise InputError(
                f"{block.rows[apart[0]].place}: {slot.title.text!r} and {twin_slot.title.text!r} "
                "give one quantity and disagree: mend the value, or remove or retitle one column"
            )
        warnings.append(
            f"column {twin_slot.title.text!r} is not read, as {slot.title.text!r} gives "
            "the same quantity"
        )
    return column


def _on_stated_basis(block: Block, slot: Slot, column: Column) -> Column:
    """A bare x or y is a mole fraction, unless the text about the table says otherwise."""
    header, title = block.header, slot.title
    said = [
        (entry.place, line)
        for entry in header.entries.values()
        if entry.is_note or entry.key == "subject"
        for line in plain(entry.value).lower().split("; ")
        if re.search(SUBJECTS["basis"], line) and not _OF_SAMPLE.search(line)
    ]
    by_mass = any("mass" in str(each.title.unit) for each in block.group.own)
    if not said or by_mass or "mol" in title.text.lower() or not column.unit.startswith("mol"):
        return column
    place, line = said[0]
    cause = f"the text from {place} on says {line[:100]!r}"
    if header.hints.columns:
        header.warnings.append(f"{title.text!r} is read as a mole fraction, though {cause}")
        return column
    if not (found := _STATED_BASIS.search(line)):
        raise InputError(
            f"{cause}, so {title.text!r} may not be a mole fraction: title a mass fraction w1, "
            "and a mole fraction x1/(mol/mol)"
        )
    per_cent = "%" in column.unit or (found[1] or found[2]) not in ("frac", "basis")
    header.warnings.append(f"{title.text!r} is read by mass, like a column w1, as {cause}")
    own = "mass %" if per_cent else "mass fraction"
    return replace(column, unit=replace(title, unit=own).full_unit)


def _owner(slot: Slot, components: tuple[Substance, ...]) -> int | None:
    owner = slot.title.owner
    if slot.title.alias and number_of(slot.title.alias, components) != owner:
        raise InputError(
            f"column {slot.index + 1} is titled {slot.title.text!r}, but {slot.title.alias!r} is "
            f"neither component {owner} nor a known unit: title it as in x1, w1 or x1/(mol %)"
        )
    if isinstance(owner, str):
        return number_of(owner, components)
    if owner and owner > 2:
        raise InputError(
            f"column {slot.index + 1}, titled {slot.title.text!r}, is of a third component; the "
            "bank takes one or two"
        )
    return owner or (None if slot.title.symbol == "partial" else 1)


def _disagree(symbol: str, column: Column, twin: Column) -> list[bool]:
    if len({unit(each.unit, DIMENSIONS[symbol]).basis for each in (column, twin)}) > 1:
        return []
    one, other = in_si(column, symbol), in_si(twin, symbol)
    if symbol in COMPOSITIONS:
        other = other if column.component == twin.component else 1 - other
        return list(np.abs(one - other) > TWIN_FRACTIONS)
    return list(differ(symbol, one, other, STRAY.get(symbol, STRAY["p"])))


def _condition(block: Block, symbol: str, columns: dict[str, Column]) -> Column | None:
    column = columns.get(symbol)
    if column and not any(column.values):
        column = None
    stated = block.header.condition(symbol, in_column=column is not None)
    if column is None:
        if stated is None:
            return None
        measure, n_rows = stated[0], len(block.rows)
        stated_u = (measure.uncertainty,) * n_rows if measure.uncertainty else None
        return Column(measure.unit, (measure.digits,) * n_rows, stated_u)
    if stated:
        constant = stated[0].si(DIMENSIONS[symbol])
        apart = np.flatnonzero(differ(symbol, in_si(column, symbol), constant, STRAY[symbol]))
        if apart.size:
            raise InputError(
                f"{stated[1]} gives {stated[0]}, but {block.rows[apart[0]].place} has "
                f"{column.values[apart[0]]} {column.unit}: leave out the constant, or mend "
                "the table"
            )
    # A blank is a lost reading, unless most are blank while something else is measured.
    n_given = sum(map(bool, column.values))
    others = (other for name, other in columns.items() if name not in (symbol, "x", "y"))
    is_heading = column.values[0] and 2 * n_given <= len(column.values)
    if is_heading and any(len(set(other.values)) > n_given for other in others):
        return filled_down(column)
    return column


def _constant_composition(block: Block) -> Column | None:
    for entry in block.header.entries.values():
        title = None if entry.is_note else title_of(entry.key)
        if title and title.symbol == "x" and not title.uncertainty:
            number = printed(entry.value)
            if not number or number.unit or title.problem:
                raise InputError(
                    f"{entry.place}: {entry.value!r} is not a number; write it as in 'x1: 0.25'"
                )
            digits = digits_of(number, {".": ".", ",": ","})[0]
            return Column(
                title.full_unit, (digits,) * len(block.rows), component=int(title.owner or 1)
            )
    return None


def _with_uncertainties(block: Block, symbol: str, column: Column) -> Column:
    for slot in block.group.slots(symbol, uncertainty=True):
        title = slot.title
        if symbol == "gamma" and title.owner not in (None, column.component):
            continue
        if (
            symbol in COMPOSITIONS
            and "%" in column.unit
            and "%" not in str(title.unit)
            and title.uncertainty != "relative"
        ):
            block.header.warnings.append(
                f"column {title.text!r} is not read: say if it is in per cent"
            )
        else:
            column = with_uncertainty(column, title, block.read(slot).numbers())
    for entry in block.header.entries.values():
        named = None if entry.is_note else title_of(entry.key)
        if not named or not named.uncertainty or named.symbol != symbol.removesuffix("_second"):
            continue
        number = printed(entry.value.lstrip("± "))
        whole = number and title_of(f"{entry.key} [{number.unit}]" if number.unit else entry.key)
        if not number or not whole or (whole.problem and whole.uncertainty != "relative"):
            block.header.warnings.append(
                f"{entry.place}: {entry.key} = {entry.value} is not read: give a number and a unit"
            )
            continue
        size = float(digits_of(number, {".": ".", ",": ","})[0])
        column = with_uncertainty(column, whole, np.full(len(block.rows), size))
    return column
