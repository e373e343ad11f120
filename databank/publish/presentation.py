"""The units and the temperature scale in which a report is printed."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from databank.errors import InputError, UsageError
from databank.kinds import KINDS
from databank.numerics.arrays import Floats
from databank.publish.description import Column
from databank.publish.notation import Marked, Text, join, mark
from databank.publish.rounding import Number, as_uncertainty, shortest, to_uncertainty
from databank.quantities.temperature_scales import change_scale, scale_named
from databank.quantities.units import Dimension, Unit, spelling, unit

SCALES = ("ITS-90", "IPTS-68")
DIMENSIONS: tuple[Dimension, ...] = (
    "temperature",
    "pressure",
    "molar energy",
    "molar volume",
    "density",
)
UNIT_SYSTEMS = {
    "si": ("K", "kPa", "J/mol", "cm3/mol", "kg/m3"),
    "cgs": ("degC", "mmHg", "cal/mol", "cm3/mol", "g/cm3"),
    "english": ("degF", "psia", "Btu/lbmol", "ft3/lbmol", "lb/ft3"),
}
X1, Y1, U = mark("*x*_{1}"), mark("*y*_{1}"), mark("*u*")
NUMBERS = {
    "x1": "*x*_{1}",
    "x1_second": "*x*_{1}″",
    "y1": "*y*_{1}",
    "gamma1": "*γ*_{1}",
    "gamma2": "*γ*_{2}",
}
EXCESS_COLUMNS = {"he": "he_j_mol", "ve": "ve_m3_mol"}
UNCERTAINTY_NOTE = mark("*u*: the standard uncertainty of the value to its left, in the same unit.")


@dataclass(frozen=True)
class Axis:
    """A quantity in its printed unit."""

    symbol: Text
    unit_name: str  # empty for a pure number
    unit: Unit
    scale: str = "ITS-90"  # another only for a temperature

    @property
    def title(self) -> Marked:
        return self.titled(self.symbol)

    def titled(self, symbol: Text) -> Marked:
        return over_unit(symbol, self.unit_name) if self.unit_name else join(symbol)

    def __call__(self, si: Floats) -> Floats:
        """SI values, and temperatures on ITS-90, as they are printed."""
        on_scale = change_scale(si, "ITS-90", self.scale)
        return self.unit.from_si(np.where(np.isnan(on_scale), si, on_scale))

    def one(self, si: float | None) -> float:
        return math.nan if si is None else float(self(np.array([si]))[0])

    def difference(self, si: Floats) -> Floats:
        return si / self.unit.factor

    def rounded(self, si: Floats, uncertainty: Floats | float) -> list[Number | None]:
        spread = self.difference(np.broadcast_to(uncertainty, si.shape))
        return list(map(to_uncertainty, self(si).tolist(), spread.tolist()))

    def uncertainties(self, si: Floats) -> list[Number | None]:
        return list(map(as_uncertainty, self.difference(si).tolist()))

    def uncertainty_column(self, si: Floats, of: Text | None = None) -> Column:
        full_title = self.titled(join(U, "(", of or self.symbol, ")"))
        return Column(U, self.uncertainties(si), full_title=full_title)

    def amount(self, number: Number | str | None) -> Marked:
        return self._with_unit(str(number))

    def estimate(self, si: float, uncertainty: float | None) -> Marked:
        """351.31 ± 0.03 K."""
        if not uncertainty:
            return self.amount(shortest(self.one(si)))
        u = uncertainty / self.unit.factor
        return self._with_unit(f"{to_uncertainty(self.one(si), u)} ± {as_uncertainty(u)}")

    def _with_unit(self, digits: str) -> Marked:
        text = digits.replace("-", "−") + " " * bool(self.unit_name)
        return join(text.replace(" ", "\N{NO-BREAK SPACE}"), unit_text(self.unit_name))


@dataclass(frozen=True)
class Presentation:
    scale: str = "ITS-90"
    units: Mapping[Dimension, str] = field(
        default_factory=lambda: dict(zip(DIMENSIONS, UNIT_SYSTEMS["si"], strict=True))
    )

    @classmethod
    def chosen(cls, scale: str = "ITS-90", units: str | Sequence[str] = "SI") -> Self:
        """`units` lists units, or systems of units; the last of each dimension holds."""
        try:
            named = scale_named(scale)
        except InputError:
            named = scale
        if named not in SCALES:
            raise UsageError(f"{scale!r} is no scale for an export; choose {' or '.join(SCALES)}")
        words = [each.strip() for each in (units.split(",") if isinstance(units, str) else units)]
        names = [name for word in ("si", *words) for name in UNIT_SYSTEMS.get(word.lower(), [word])]
        return cls(named, dict(map(_dimension_of, names)))

    def axis(self, symbol: str, dimension: Dimension) -> Axis:
        name = self.units[dimension]
        scale = self.scale if dimension == "temperature" else "ITS-90"
        return Axis(mark(symbol), name, unit(name, dimension), scale)

    def measured(self, kind: str) -> Axis:
        about = KINDS[kind]
        symbol = about.value_symbol or about.symbol
        if about.dimension == "ratio":
            return number_axis(symbol)
        return self.axis(symbol, about.dimension or "pressure")

    def column(self, name: str) -> Axis:
        """Of a column of the answers, such as `p_pa`."""
        if name in NUMBERS:
            return number_axis(NUMBERS[name])
        if name in EXCESS_COLUMNS.values():
            return self.measured(next(k for k, each in EXCESS_COLUMNS.items() if each == name))
        return {"t_k": self.t, "p_pa": self.p, "ge_j_mol": self.ge}[name]

    def excess(self, kind: str) -> Axis:
        """HE, or VE, which densities are reduced to as well."""
        return self.measured(KINDS[kind].reduced_to or kind)

    @property
    def t(self) -> Axis:
        letter = "t" if unit(self.units["temperature"], "temperature").offset else "T"
        return self.axis(f"*{letter}*_{{{self.scale[-2:]}}}", "temperature")

    @property
    def p(self) -> Axis:
        return self.axis("*P*", "pressure")

    @property
    def ge(self) -> Axis:
        return self.axis("*G*^{E}", "molar energy")


def number_axis(symbol: str) -> Axis:
    return Axis(mark(symbol), "", Unit(1.0))


def over_unit(symbol: Text, unit_name: str) -> Marked:
    shown = unit_text(unit_name)
    return (
        join(symbol, "/(", shown, ")") if re.search("[/ ]", unit_name) else join(symbol, "/", shown)
    )


def unit_text(name: str) -> Marked:
    """The bank's spelling of a unit, as it is printed."""
    name = re.sub(r"^1e(-?\d+)", lambda power: f"10^{{{power[1].replace('-', '−')}}}", name)
    return mark(re.sub(r"(?<=[mt])([23])\b", r"^{\1}", name).replace("deg", "°"))


def _dimension_of(name: str) -> tuple[Dimension, str]:
    for dimension in DIMENSIONS:
        try:
            if unit(name, dimension).basis in (None, "mass"):
                return dimension, spelling(name, dimension)
        except InputError:
            continue
    raise UsageError(
        f"{name!r} is no unit of temperature, pressure, molar energy, molar volume or mass "
        "density; give a list such as degC,mmHg,cal/mol, or SI, cgs or english"
    )
