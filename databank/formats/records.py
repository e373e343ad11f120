"""What a reader finds in a file: the literature, exactly as reported."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, Self

import numpy as np

from databank.kinds import KINDS
from databank.numerics.arrays import Floats
from databank.quantities.units import Dimension, unit

Quantity = Literal["t", "p", "x", "y", "value", "x_second"]
VALUE_DIMENSION = {name: kind.dimension for name, kind in KINDS.items() if kind.dimension}
AUTHORS, COMPILER = "authors", "compiler"  # who may have estimated an uncertainty
MOST_DIGITS = 17  # that a source can be believed to have printed


@dataclass(frozen=True)
class Citation:
    text: str | None = None
    doi: str | None = None
    year: int | None = None
    mrl: int | None = None
    authors: tuple[str, ...] = ()
    title: str | None = None
    journal: str | None = None
    volume: str | None = None
    pages: str | None = None


@dataclass(frozen=True)
class Substance:
    """A compound as its source names it. A name may be a CAS number or an InChIKey."""

    names: tuple[str, ...]
    inchikey: str | None = None
    inchi: str | None = None
    cas: str | None = None
    formula: str | None = None
    smiles: str | None = None


@dataclass(frozen=True)
class Column:
    """One quantity at every point: printed digits that `float` can read, or None."""

    unit: str  # as `units.spelling` gives it
    values: tuple[str | None, ...]
    uncertainties: tuple[float | None, ...] | None = None  # standard, in the column's unit
    component: int = 1  # whose composition, or partial pressure, this is
    digits: tuple[str | None, ...] | None = None  # counts, where a file drops trailing zeros

    def printed(self) -> Sequence[str | None]:
        """The values, with the trailing zeros that their paper printed."""
        return list(map(_with_zeros, self.values, self.digits)) if self.digits else self.values

    def numbers(self) -> Floats:
        return np.array([float(value) if value else np.nan for value in self.values])

    def take(self, rows: Sequence[int]) -> Self:
        values, stated, digits = self.values, self.uncertainties, self.digits
        return type(self)(
            self.unit,
            tuple([values[row] for row in rows]),
            stated and tuple([stated[row] for row in rows]),
            self.component,
            digits and tuple([digits[row] for row in rows]),
        )


@dataclass(frozen=True, kw_only=True)
class ReportedSet:
    kind: str
    citation: Citation
    components: tuple[Substance, ...]
    label: str  # where it stands in the file
    columns: Mapping[Quantity, Column]  # a constant condition is repeated at each point
    rows: tuple[str, ...]  # where each point stands in the file
    scale: str | None = None
    ice_point: float | None = None  # the kelvins of 0 °C, if the source states them
    psat: tuple[str | None, str | None] = (None, None)  # stated, each as 'digits unit'
    saturated: bool = False
    y_calculated: bool = False
    variety: str | None = None  # one of its kind's `varieties`
    uncertainty_by: str | None = None  # AUTHORS or COMPILER, where any is stated
    method: str | None = None
    purity: str | None = None
    notes: Mapping[str, str] = field(default_factory=dict)
    read_as: str | None = None  # how a table was read: its kind, columns, units and basis

    def curves(self) -> list[Self]:
        """This table as one set for each isotherm or isobar in it."""
        kind = KINDS[self.kind]
        if kind.split is None or not (kind.boils or "t" in self.columns):
            return [self]
        partial = kind.dimension == "pressure" and "p" not in self.columns
        t, p = self._in_si("t", "temperature"), self._in_si("value" if partial else "p", "pressure")
        composition = self.columns.get("x") or self.columns.get("y")
        x = composition.numbers() if composition else np.full(len(t), np.nan)
        parts = kind.split(t, p, np.fmax(x, -1))
        return [self] if len(parts) == 1 else [self.take(rows) for rows in parts]

    def take(self, rows: Sequence[int]) -> Self:
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        filled = {name: column for name, column in columns.items() if any(column.values)}
        return replace(self, columns=filled, rows=tuple([self.rows[row] for row in rows]))

    def _in_si(self, quantity: Quantity, dimension: Dimension) -> Floats:
        if quantity not in self.columns:
            return np.full(len(self.rows), np.nan)
        column = self.columns[quantity]
        return unit(column.unit, dimension).to_si(column.numbers())


@dataclass(frozen=True)
class Skipped:
    """A part of a file that the bank does not take. The summary counts them by `category`."""

    label: str
    category: str
    detail: str = ""


@dataclass(frozen=True)
class Reading:
    sets: tuple[ReportedSet, ...]
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()
    citation: Citation | None = None  # where the whole file is one document


@dataclass(frozen=True)
class Hints:
    """What the user says of a table that does not say it itself."""

    components: tuple[str, ...] = ()
    t: str | None = None
    p: str | None = None
    columns: str | None = None


def is_from_thermoml(label: str) -> bool:
    """Whether a set with this label was a numbered block of a ThermoML file."""
    return label.startswith("#")


@lru_cache(maxsize=50_000)
def _with_zeros(value: str | None, digits: str | None) -> str | None:
    if not (value and digits and digits.isdecimal() and int(digits) <= MOST_DIGITS):
        return value
    mantissa, e, exponent = value.lower().partition("e")
    written = len(mantissa.replace(".", "").lstrip("+-0"))
    if not 0 < written < int(digits):
        return value
    return f"{mantissa}{'.' * ('.' not in mantissa)}{'0' * (int(digits) - written)}{e}{exponent}"


def bare_doi(text: str | None) -> str | None:
    bare = re.sub(r"^(https?://(dx\.)?doi\.org/|doi:?\s*)", "", (text or "").strip(), flags=re.I)
    return bare or None
