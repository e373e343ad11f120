"""The units that the literature uses, and their SI values.

Unit text from a file is looked up in a table, never evaluated: a general parser reads `C` as
coulomb and `mb` as millibarn, and knows no `ata` or `psia`. The tests hold the table equal to pint.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from databank.errors import InputError
from databank.quantities.constants import ATMOSPHERE, ICE_POINT

if TYPE_CHECKING:
    from databank.numerics.arrays import Floats

Dimension = Literal[
    "temperature", "pressure", "composition", "molar energy", "molar volume", "density", "ratio"
]
# What a number is counted in, where turning it into SI takes the molar mass.
Basis = Literal["mole", "mass", "molality", "mole ratio", "mass ratio", "per mass", "per mole"]


@dataclass(frozen=True)
class Unit:
    """SI = (value + offset) · factor."""

    factor: float
    offset: float = 0.0
    basis: Basis | None = None

    def to_si(self, values: "Floats") -> "Floats":
        return (values + self.offset) * self.factor

    def from_si(self, values: "Floats") -> "Floats":
        return values / self.factor - self.offset


MM_HG = 133.322387415
PSI = 6894.757293168361
OLD_MILLILITRE = 1.000028e-6  # m³: the litre of 1901 to 1964 (recalled value)

# The first spelling of each row is the one that the bank stores.
UNITS: dict[Dimension, dict[str, Unit]] = {
    "temperature": {
        "K|kelvin|kelvins|degK|degkelvin|К": Unit(1.0),
        "degC|C|celsius|degcelsius|centigrade|oC|degС": Unit(1.0, ICE_POINT),
        "degF|F|fahrenheit|degfahrenheit|oF": Unit(1 / 1.8, 459.67),
        "degR|R|rankine|degrankine": Unit(1 / 1.8),
    },
    "pressure": {
        "Pa|N/m2|pascal|pascals|Paa|Па": Unit(1.0),
        "hPa": Unit(1e2),
        "kPa|kN/m2|kilopascal|kilopascals|kPaa|кПа": Unit(1e3),
        "MPa|MN/m2|N/mm2|megapascal|МПа": Unit(1e6),
        "GPa": Unit(1e9),
        "dyn/cm2|dyne/cm2|dynes/cm2": Unit(0.1),
        "mPa": Unit(1e-3),
        "bar|bara|bars": Unit(1e5),
        "mbar|mb|millibar": Unit(1e2),
        "atm|atmosphere|atmospheres|atma": Unit(ATMOSPHERE),
        "torr": Unit(ATMOSPHERE / 760),
        "mtorr|millitorr": Unit(ATMOSPHERE / 760e3),
        "mmHg|mm of Hg|mmHg(0C)|mmHg_0C|mm of mercury|mm mercury|mmQS|мм рт. ст.": Unit(MM_HG),
        "cmHg": Unit(10 * MM_HG),
        "inHg|inHg(32F)|inHg_32F|inches Hg|in of Hg": Unit(25.4 * MM_HG),
        "inHg_60F|inHg60F": Unit(3376.8485),
        "kgf/cm2|at|ata|kg/cm2|kp/cm2": Unit(98066.5),
        "psia|psi|lbf/in2|lb/in2": Unit(PSI),
        "lbf/ft2|lb/ft2|psf": Unit(PSI / 144),
        "mmH2O|mm water|mmWS|kgf/m2": Unit(9.80665),
        "inH2O|in water": Unit(25.4 * 9.80665),
    },
    "composition": {
        "mole fraction|mol/mol|kmol/kmol|mol frac|1|-": Unit(1.0, basis="mole"),
        "mol %|mole %|mole percent|% mol": Unit(0.01, basis="mole"),
        "mass fraction|weight fraction|mass frac|wt frac|kg/kg|g/g|lb/lb|w/w": Unit(
            1.0, basis="mass"
        ),
        "mass %|wt %|weight %|mass percent|% w/w|g/100 g solution": Unit(0.01, basis="mass"),
        "mol/kg": Unit(1.0, basis="molality"),
        "mole ratio": Unit(1.0, basis="mole ratio"),
        "mass ratio": Unit(1.0, basis="mass ratio"),
    },
    "molar energy": {
        "J/mol|kJ/kmol|Jmol-1": Unit(1.0),
        "kJ/mol|kJmol-1|MJ/kmol": Unit(1e3),
        "J/kmol": Unit(1e-3),
        "GJ/kmol": Unit(1e6),
        "cal/mol|cal_th/mol|kcal/kmol": Unit(4.184),
        "kcal/mol": Unit(4184.0),
        "cal_it/mol": Unit(4.1868),
        "cal_15/mol": Unit(4.1855),
        "Btu/lbmol": Unit(2.326),
    },
    "molar volume": {
        "m3/mol|m3mol-1": Unit(1.0),
        "L/mol|dm3/mol|m3/kmol": Unit(1e-3),
        "cm3/mol|mL/mol|cc/mol|L/kmol|cm3mol-1": Unit(1e-6),
        "mL_1901/mol": Unit(OLD_MILLILITRE),
        "mm3/mol": Unit(1e-9),
        "ft3/lbmol": Unit(0.3048**3 / 453.59237),
    },
    "density": {
        "kg/m3|g/L|g/dm3|mg/mL|mg/cm3|kgm-3": Unit(1.0, basis="mass"),
        "g/cm3|g/mL|g/cc|kg/L|kg/dm3|gcm-3": Unit(1e3, basis="mass"),
        "g/mL_1901": Unit(1e-3 / OLD_MILLILITRE, basis="mass"),
        "lb/ft3": Unit(0.45359237 / 0.3048**3, basis="mass"),
        "lb/gal": Unit(0.45359237 / (231 * 0.0254**3), basis="mass"),
        "mol/m3": Unit(1.0, basis="mole"),
        "mol/cm3|mol/cc|mol/mL": Unit(1e6, basis="mole"),
        "lbmol/ft3": Unit(453.59237 / 0.3048**3, basis="mole"),
        "mol/L|mol/dm3|kmol/m3": Unit(1e3, basis="mole"),
        "m3/kg": Unit(1.0, basis="per mass"),
        "cm3/g|mL/g|cc/g|L/kg|dm3/kg": Unit(1e-3, basis="per mass"),
        "ft3/lb": Unit(0.3048**3 / 0.45359237, basis="per mass"),
        "m3/mol": Unit(1.0, basis="per mole"),
        "L/mol|dm3/mol|m3/kmol": Unit(1e-3, basis="per mole"),
        "cm3/mol|mL/mol|cc/mol": Unit(1e-6, basis="per mole"),
    },
    "ratio": {"1|-": Unit(1.0)},
}

_DIALECT = (
    (r"\s+per\s+", "/"),
    (r"(?<=\w)[ _,.]*abs(olute)?\.?$|(?<=[a-z]{3})[ _,]+a$", ""),
    (r"\bsq\.? ?(c?m|mm|in|ft)\b", r"\g<1>2"),
    (r"\bcu\.? ?(c?m|ft)\b", r"\g<1>3"),
    (r"\bkg[ -]?mol(es?)?\b|\bkmoles?\b", "kmol"),
    (r"\blb[ -]?mol(es?)?\b", "lbmol"),
    (r"(?<=/)\s*(gm?[ -]?)?mole?$|^(gm?[ -]?)?mol(es?)?(?=/)", "mol"),
    (r"\b(gm|grams?)\b", "g"),
    (r"\blit(er|re)s?\b", "L"),
    (r"\bjoules?\b", "J"),
    (r"\blbm\b", "lb"),
)
_POWER_OF_TEN = re.compile(r"1e(-?\d{1,2}) (.+)")
_MEASURE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")


@lru_cache(maxsize=1 << 10)
def spelling(text: str, dimension: Dimension) -> str:
    """The bank's spelling of a unit, which may start with a power of ten: '1e-6 m3/mol'."""
    if scaled := _POWER_OF_TEN.fullmatch(text):
        return f"1e{scaled[1]} {spelling(scaled[2], dimension)}"
    wanted = _normalised(text)
    spellings = _spellings(dimension)
    if wanted in spellings:
        return spellings[wanted]
    # Case is forgiven only where it cannot matter: mPa is not MPa.
    alike = {name for typed, name in spellings.items() if typed.lower() == wanted.lower()}
    if len(alike) == 1:
        return alike.pop()
    if alike and wanted[0] == "M":
        return "MPa"
    if alike:
        raise InputError(f"{text!r} may be MPa or mPa: write it with its capitals")
    if re.fullmatch(r"(psi|m?bar|[km]?pa|atm?|kgf?/cm2|mmhg)[_,]?(g|gau?ge|ü)", wanted.lower()):
        raise InputError(f"{text!r} is a gauge pressure: add the barometer's reading to it first")
    known = ", ".join(dict.fromkeys(spellings.values()))
    raise InputError(f"{text!r} is not a known unit of {dimension}; use one of {known}")


@cache
def unit(text: str, dimension: Dimension) -> Unit:
    name, power = spelling(text, dimension), 1.0
    if scaled := _POWER_OF_TEN.fullmatch(name):
        name, power = scaled[2], 10.0 ** int(scaled[1])
    found = next(found for row, found in UNITS[dimension].items() if row.split("|")[0] == name)
    return Unit(found.factor * power, found.offset / power, found.basis)


def split_measure(text: str, dimension: Dimension) -> tuple[str, str]:
    """'70 °C' as its printed digits and the bank's spelling of its unit."""
    parts = _MEASURE.fullmatch(text.replace("−", "-")[:100])
    if not parts or not parts[2]:
        example = next(iter(_spellings(dimension).values()))
        raise InputError(
            f"{text!r} is not a {dimension}: give a number and a unit, as in {example}"
        )
    return parts[1], spelling(parts[2], dimension)


def si_magnitude(quantity: Any, dimension: Literal["temperature", "pressure"]) -> "Floats":
    """Check and strip the unit of a pint quantity, or of text such as '350 K'."""
    if isinstance(quantity, str):
        digits, name = split_measure(quantity, dimension)
        values = unit(name, dimension).to_si(np.array(float(digits)))
    else:
        import pint

        if not isinstance(quantity, pint.Quantity):
            raise InputError(f"the {dimension} has no unit: give a pint quantity, or text")
        try:
            si = quantity.m_as("K" if dimension == "temperature" else "Pa")
        except pint.DimensionalityError:
            raise InputError(f"{quantity.units} is not a unit of {dimension}") from None
        values = np.asarray(si, dtype=np.float64)
    if not np.all(np.isfinite(values) & (values > 0)):
        raise InputError(f"{quantity} is not a possible absolute {dimension}")
    return values


@cache
def _spellings(dimension: Dimension) -> dict[str, str]:
    rows = [row.split("|") for row in UNITS[dimension]]
    return {_normalised(typed): row[0] for row in rows for typed in row}


def _normalised(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[º˚∘]", "°", text)).replace("−", "-").strip()
    text = re.sub(r"\*\*|\^|[()]", "", text.replace("°", "deg"))
    text = re.sub(r"(?i)^(degrees?|grad)(?=[ _CFKR])", "deg", text)
    # Simulators write N/sqm, gm/cc, kg/cum, kJ/kgmole and bar_abs.
    for pattern, usual in _DIALECT:
        text = re.sub(pattern, usual, text, flags=re.IGNORECASE)
    # J·mol-1 and kg m-3 are J/mol and kg/m3.
    text = re.sub(r"[\s·⋅∙.*]+([A-Za-z]+)-1$", r"/\1", text)
    text = re.sub(r"[\s·⋅∙.*]+([A-Za-z]+)-([23])$", r"/\1\2", text)
    return re.sub(r"[\s.]+|(?<=\w)-", "", text)
