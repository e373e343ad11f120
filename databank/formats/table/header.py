"""What holds for some rows: the header's keys, checked against what the user says."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.errors import InputError
from databank.formats.records import Citation, Hints, Substance, bare_doi
from databank.formats.table.components import (
    EXAMPLE,
    components_of,
    is_same,
    key_of_substance,
    substance_of,
)
from databank.formats.table.keys import Entry, conditions_in, is_equation
from databank.formats.table.numbers import digits_of, printed
from databank.formats.table.symbols import DIMENSIONS
from databank.numerics.arrays import Floats
from databank.pure.equations.stated import checked_equation
from databank.quantities.temperature_scales import scale_named
from databank.quantities.units import Dimension, spelling, unit

# Several entries under one key stand for as many groups of columns.
Stated = dict[str, list[Entry]]

AS_NOTES = ("source", "kind", "solute", "solvent")  # in a column they part sets
FLAGS = {"t": "--T", "p": "--P"}
_NAMES = ("components", "component 1", "component 2", "identifier 1", "identifier 2")
_PAPER = ("reference", "doi", "year", "mrl", "temperature scale", "ice point")
# A new value of a key ends what was stated along with the old one.
ENDS = {
    "t": ("psat1", "psat2"),
    "components": (*_NAMES, "psat1", "psat2", "purity"),
    "component 1": ("components", "identifier 1", "psat1", "purity"),
    "component 2": ("components", "identifier 2", "psat2", "purity"),
    "reference": (*_PAPER, "method", "purity"),
    "doi": _PAPER,
}
YES, NO = (
    ("yes", "true", "1", "y", "ja", "calculated"),
    ("no", "false", "0", "n", "nein", "measured"),
)
YEARS = range(1800, 2101)
ICE_POINTS = (272.9, 273.3)  # K


@dataclass(frozen=True)
class Measure:
    digits: str
    unit: str
    uncertainty: float | None = None

    def si(self, dimension: Dimension) -> Floats:
        return unit(self.unit, dimension).to_si(np.array(float(self.digits)))

    def __str__(self) -> str:
        return f"{self.digits} {self.unit}"


def updated(stated: Stated, entries: Iterable[Entry]) -> Stated:
    """What holds after some more header lines."""
    new: Stated = defaultdict(list)
    for entry in entries:
        if entry.value:
            new[f"note: {entry.key}" if entry.is_note else entry.key].append(entry)
    kept = dict(stated)
    for key, found in new.items():
        found[:] = [each for each in found if not each.in_passing] or found
        if key in stated and stated[key][0].value != found[0].value:
            for ended in ENDS.get(key, ()):
                if key != "t" or not _holds_equation(kept, ended):
                    kept.pop(ended, None)
            for own in ("psat1", "psat2") if key in ("reference", "doi") else ():
                if _holds_equation(kept, own):
                    del kept[own]
    return kept | new


def _holds_equation(stated: Stated, key: str) -> bool:
    """An equation holds at every temperature, but only in its own paper."""
    return key in stated and is_equation(key, stated[key][0].value)


def for_group(stated: Stated, number: int, n_groups: int) -> dict[str, Entry]:
    """One entry for each key, as it holds for one of the groups of columns."""
    chosen = {}
    for key, entries in stated.items():
        first, values = entries[0], list(dict.fromkeys(each.value for each in entries))
        is_text = key in ("method", "purity", "reference", "source", "subject", "phase")
        if len(entries) == n_groups and entries[-1].place == first.place:
            chosen[key] = entries[number]
        elif len(values) == 1 or first.is_note or is_text:
            chosen[key] = Entry(
                first.key, "; ".join(values), first.place, first.is_note, first.in_passing
            )
        elif not first.in_passing:
            other = next(each for each in entries if each.value != first.value)
            raise InputError(
                f"{first.place} gives {first.value!r} and {other.place} gives {other.value!r} for "
                "the same rows: keep one, or put each above its own rows"
            )
    return chosen


def measure_of(text: str, dimension: Dimension, place: str, marks: set[str]) -> Measure:
    """A number with its unit. `marks` are the decimal marks of the table."""
    number = printed(re.sub(r"^\((.*?)\)|\s+\(.*[A-Za-z].*\)$|\.$", r"\1", text.strip()))
    try:
        if not number or not number.unit:
            example = "298.15 K" if dimension == "temperature" else "101.325 kPa"
            raise InputError(
                f"{text!r} is not a {dimension}: give a number and a unit, as in {example}"
            )
        if re.search(r"(?i)gau?ge|\bg\b|\brel|über|vacuum", text):
            raise InputError(f"{text!r} is a gauge pressure: give the absolute one")
        conditions, rest = conditions_in(f"1 {number.unit}")
        name = spelling(
            conditions[0][1][2:] if len(conditions) == 1 and rest.isalpha() else number.unit,
            dimension,
        )
        # Only a small unit of pressure is ever counted in thousands.
        thousands = dimension == "pressure" and unit(name, dimension).factor < 200
        meant = {
            mark: mark
            for mark in ".,"
            if marks == {mark}
            or (mark == "." and not (thousands and marks == {","}))
            or (mark == "," and dimension == "temperature" and len(number.digits) > 5)
        }
        digits, uncertainty = digits_of(number, meant)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return Measure(digits, name, uncertainty)


def differ(symbol: str, one: Floats, other: Floats, tolerance: float) -> "np.ndarray[Any, Any]":
    """`tolerance` is in kelvins for a temperature, and in per cent for a pressure."""
    limit = tolerance if symbol == "t" else tolerance / 100 * np.abs(other)
    return np.asarray(np.abs(one - other) > limit)


class Header:
    """The keys that hold for one set of rows."""

    def __init__(
        self, entries: dict[str, Entry], hints: Hints, marks: set[str], warnings: list[str]
    ):
        self.entries, self.hints, self.marks, self.warnings = entries, hints, marks, warnings

    def text(self, key: str) -> str | None:
        return self.entries[key].value if key in self.entries else None

    def condition(self, symbol: str, *, in_column: bool) -> tuple[Measure, str] | None:
        """The constant T or P, and who states it."""
        dimension, flag = DIMENSIONS[symbol], FLAGS[symbol]
        entry, hint = self.entries.get(symbol), getattr(self.hints, symbol)
        given = measure_of(hint, dimension, flag, set()) if hint else None
        # Beside a column, a key may as well give the range of its values.
        if entry and in_column and (entry.in_passing or not _is_one_measure(entry.value)):
            entry = None
        if entry is None:
            return (given, flag) if given else None
        own = measure_of(entry.value, dimension, entry.place, self.marks)
        if given and differ(symbol, own.si(dimension), given.si(dimension), 0.011):
            if not entry.in_passing:
                raise InputError(
                    f"{entry.place} gives {own}, but {flag} gives {given}: leave out {flag}, or "
                    "mend the file"
                )
            self.warnings.append(f"{flag} {given} is used, though {entry.place} speaks of {own}")
            return given, flag
        if entry.in_passing and not given:
            self.warnings.append(f"the {dimension}, {own}, is taken from the text in {entry.place}")
        return own, entry.place

    def components(self, n_wanted: int) -> tuple[Substance, ...]:
        own, entry = self._own_components(n_wanted)
        names = self.hints.components
        given = (
            components_of(names[0], n_wanted)
            if len(names) == 1
            else tuple(map(substance_of, names))
        )
        if given and own and entry:
            said = f"{entry.place} names {' + '.join(each.names[0] for each in own)}"
            pairs = [pair for pair in zip(own, given, strict=False) if not is_same(*pair)]
            if not pairs and len(own) == len(given):
                return own
            # A name that identifies nothing, such as a formula of several isomers, may be replaced.
            clash = any(
                key_of_substance(mine) or any(is_same(mine, each) for each in given)
                for mine, _ in pairs
            )
            if (clash or len(own) > len(given)) and not entry.in_passing:
                raise InputError(
                    f"{said}, but the components given are {' + '.join(names)}: leave out "
                    "--components, or mend the file"
                )
            self.warnings.append(
                f"the components given, {' + '.join(names)}, are used, though {said}"
            )
        elif entry and entry.in_passing:
            self.warnings.append(
                f"the components, {entry.value}, are taken from the text in {entry.place}"
            )
        found = given or own
        place = f"{entry.place}: " if entry and not given else ""
        if len(found) > 2:
            raise InputError(f"{place}{len(found)} components are named; the bank takes one or two")
        if not found and n_wanted == 1:
            raise InputError(
                "no compound is named: add a line such as 'components: ethanol', or use "
                "--compound NAME"
            )
        if len(found) < n_wanted:
            named = f"only {found[0].names[0]!r} is" if found else "no components are"
            raise InputError(f"{place}{named} named: add a line {EXAMPLE}, or use --components A B")
        return found

    def citation(self) -> Citation:
        text = self.text("reference")
        doi = bare_doi(self.text("doi"))
        if doi is None and (found := re.search(r"\b10\.\d{4,9}/[^\s,;]*[^\s,;.]", text or "")):
            doi = found[0]
        year = self._whole_number("year", YEARS)
        cited = set(re.findall(r"\(((?:18|19|20)\d\d)\)", text or ""))
        if year is None and len(cited) == 1:
            year = int(cited.pop())
        return Citation(text, doi, year, self._whole_number("mrl", range(1, 10**9)))

    def scale(self) -> str | None:
        entry = self.entries.get("temperature scale")
        try:
            return scale_named(entry.value) if entry else None
        except InputError as error:
            raise InputError(f"{self.entries['temperature scale'].place}: {error}") from None

    def ice_point(self) -> float | None:
        if not (entry := self.entries.get("ice point")):
            return None
        text = entry.value if entry.value[-1].isalpha() else f"{entry.value} K"
        measure = measure_of(text, "temperature", entry.place, self.marks)
        if measure.unit != "K" or not ICE_POINTS[0] < float(measure.digits) < ICE_POINTS[1]:
            raise InputError(
                f"{entry.place}: the ice point is the source's kelvins for 0 °C, such as 273.16 K"
            )
        return float(measure.digits)

    def psat(self, key: str) -> str | None:
        if not (entry := self.entries.get(key)):
            return None
        if entry.value[0].isalpha():
            try:
                return checked_equation(entry.value)
            except InputError as error:
                raise InputError(f"{entry.place}: {error}") from None
        measure = measure_of(entry.value, "pressure", entry.place, self.marks)
        if float(measure.digits) <= 0:
            raise InputError(f"{entry.place}: a vapor pressure must be above zero")
        return str(measure)

    def is_true(self, key: str) -> bool:
        entry = self.entries.get(key)
        if entry and entry.value.lower() not in YES + NO:
            raise InputError(f"{entry.place}: {key!r} takes yes or no, not {entry.value!r}")
        return entry is not None and entry.value.lower() in YES

    def notes(self) -> dict[str, str]:
        kept = (each for each in self.entries.values() if each.is_note or each.key in AS_NOTES)
        return {each.key: each.value for each in kept}

    def _own_components(self, n_wanted: int) -> tuple[tuple[Substance, ...], Entry | None]:
        keys = [(f"component {no}", f"identifier {no}") for no in (1, 2, 3)]
        named = [pair for pair in keys if set(pair) & set(self.entries)]
        entry = self.entries.get("components")
        if entry and not (entry.in_passing and named):
            try:
                found = components_of(entry.value, n_wanted)
            except InputError as error:
                raise InputError(f"{entry.place}: {error}") from None
            identifiers = [self.text(identifier) or "" for _, identifier in keys]
            pairs = zip(found, [*identifiers, *[""] * len(found)], strict=False)
            return tuple(
                substance_of(each.names[0], key) if key else each for each, key in pairs
            ), entry
        if not named and {"solute", "solvent"} <= set(self.entries):
            named = [("solute", ""), ("solvent", "")]
        if not named:
            return (), None
        found = tuple(
            substance_of(self.text(name) or "", self.text(key) or "") for name, key in named
        )
        return found, self.entries.get(named[0][0]) or self.entries[named[0][1]]

    def _whole_number(self, key: str, allowed: range) -> int | None:
        if not (entry := self.entries.get(key)):
            return None
        found = re.fullmatch(
            r"\(?(\d{1,9})(?:[.,]0{1,2})?[a-z]?\)?", re.sub(r"[,. ](?=\d{3})", "", entry.value)
        )
        if not found or int(found[1]) not in allowed:
            raise InputError(
                f"{entry.place}: {key!r} takes a whole number from {allowed[0]} to {allowed[-1]}, "
                f"not {entry.value!r}"
            )
        return int(found[1])


def _is_one_measure(text: str) -> bool:
    number = printed(text)
    return number is not None and bool(number.unit) and not re.search(r"\d\d", number.unit)
