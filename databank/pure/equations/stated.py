"""A vapor-pressure equation as a paper prints it, read into SI constants.

Nothing is assumed that could change a number: the base of the logarithm and both units must be
given, and a sign that may belong to either of two conventions is refused.
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from databank.errors import InputError
from databank.numerics.arrays import Floats
from databank.pure.equations.registry import EQUATIONS
from databank.quantities.units import Dimension, Unit, si_magnitude, unit

EXAMPLE = "antoine A=6.87987 B=1196.76 C=219.161 log10 mmHg degC"
# The name of each form: its equation in the registry, and the letters of its constants.
FORMS = {
    "antoine": ("antoine", "ABC"),
    "clausius-clapeyron": ("antoine", "AB"),
    "extended-antoine": ("extended-antoine", "ABCDEFG"),
    "dippr-101": ("dippr-101", "ABCDE"),
    "wagner-3-6": ("wagner-3-6", "ABCD"),
    "wagner-2.5-5": ("wagner-2.5-5", "ABCD"),
    "riedel": ("riedel", "ABCD"),
    "frost-kalkwarf": ("frost-kalkwarf", "ABCD"),
    "riedel-plank-miller-2": ("riedel-plank-miller-2", "ABCD"),
    "riedel-plank-miller-3": ("riedel-plank-miller-3", "ABCDE"),
    "vapres-2": ("vapres-2", "ABCDE"),
}
BASES = {"ln": 1.0, "loge": 1.0, "log10": math.log(10), "lg": math.log(10), "log": math.log(10)}
# Ours: only hydrogen, helium and neon have a positive C in kelvins, and theirs is below this.
LARGEST_C_K = 10.0

_DIGITS = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NUMBER = rf"[-+]?{_DIGITS}"
_RANGE = re.compile(rf"(?:from )?({_NUMBER}) to ({_NUMBER}) ?([^\s,;)]+)")
_CRITICAL = re.compile(rf"\b([TP]c) ?= ?({_NUMBER} ?[^\s,;)]+)", re.IGNORECASE)
_WRITTEN_OUT = re.compile(
    r"(?:antoine:?)?(?P<base>ln|loge|log10|log|lg)[(\[]p[a-z0-9°*]*/(?P<p>[^)\]]+)[)\]]="
    rf"(?P<A>{_NUMBER})(?P<sign>[-+])(?P<B>{_DIGITS})/[(\[]+t/(?P<t>[a-z°]+)\)?"
    rf"(?P<C>[-+]{_DIGITS})?[)\]]*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class StatedEquation:
    equation: str
    constants: Mapping[str, float]  # for Pa, K and natural logarithms
    limits: tuple[float, float] | None  # in K, if the text gives a range

    def __call__(self, t: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return EQUATIONS[self.equation](t, self.constants)

    def sound_range(self) -> tuple[float, float] | None:
        """The stated range, or else where the curve rises from 1 Pa to 25 MPa."""
        if self.limits:
            p = self(np.linspace(*self.limits, 20))
            return self.limits if p[0] > 0 and (np.diff(p) > 0).all() and p[-1] < 1e8 else None
        t = np.geomspace(2.0, 1500.0, 1000)
        p = self(t)
        rows = np.flatnonzero((p[:-1] >= 1) & (p[1:] > p[:-1]) & (p[1:] <= 2.5e7))
        longest = max(np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1), key=len)
        return (float(t[longest[0]]), float(t[longest[-1] + 1])) if len(longest) > 20 else None


def checked_equation(text: str) -> str:
    """The text to store, if it can be read; else an InputError that says what it lacks."""
    stated_equation(text)
    return " ".join(text.split())


@lru_cache(maxsize=1 << 10)
def stated_equation(text: str) -> StatedEquation:
    """Read a form's name with its constants and units, or Antoine's equation written out.

    Water boils at one atmosphere by either:

    >>> named = stated_equation("antoine 8.07131 1730.63 233.426 log10 mmHg degC")
    >>> written = stated_equation("log10(P/mmHg) = 8.07131 - 1730.63/(t/degC + 233.426)")
    >>> [round(float(each(np.array(373.15))) / 1000, 1) for each in (named, written)]
    [101.3, 101.3]
    """
    plain = " ".join(re.sub("[−–]", "-", unicodedata.normalize("NFKC", text)).split())
    try:
        limits = None
        if span := _RANGE.search(plain):
            low, high = (_kelvins(f"{each} {span[3]}") for each in span.group(1, 2))
            limits, plain = (low, high), plain.replace(span[0], "")
        written = _WRITTEN_OUT.fullmatch(plain.replace(" ", "").strip(",;"))
        found = StatedEquation(*(_written_out(written) if written else _named(plain)), limits)
        if not found.sound_range():
            raise InputError("it gives no pressure that rises with T as a liquid's does")
    except InputError as error:
        raise InputError(f"the equation {text!r} cannot be used: {error}") from None
    return found


def _written_out(found: re.Match[str]) -> tuple[str, dict[str, float]]:
    b = float(found["B"]) * (1 if found["sign"] == "-" else -1)
    given = {"A": float(found["A"]), "B": b, "C": float(found["C"] or 0)}
    units = unit(found["p"], "pressure"), unit(found["t"], "temperature")
    return "antoine", _antoine(given, BASES[found["base"].lower()], *units)


def _named(text: str) -> tuple[str, dict[str, float]]:
    critical = {name.title(): value for name, value in _CRITICAL.findall(text)}
    text = re.sub(r" ?= ?", "=", _CRITICAL.sub("", text))
    if re.search(r"\d,\d", text) and "." not in text:
        raise InputError("write its constants with decimal points, and spaces between them")
    name, *words = re.split(r"[\s,;:()]+", text.strip(" ,;()"))
    if name.lower() not in FORMS:
        raise InputError(f"open it with one of {', '.join(FORMS)}, as in {EXAMPLE!r}")
    equation, letters = FORMS[name.lower()]
    numbers = [word for word in words if re.fullmatch(rf"([A-Za-z]=)?{_NUMBER}", word)]
    given = {
        word[0].upper() if "=" in word else letter: float(word.rpartition("=")[2])
        for letter, word in zip(letters, numbers, strict=False)
    }
    if len(numbers) != len(letters) or set(given) != set(letters):
        raise InputError(f"{name} takes the constants {', '.join(letters)}")
    bases = {BASES[word.lower()] for word in words if word.lower() in BASES}
    rest = [word for word in words if word not in numbers and word.lower() not in BASES]
    p_unit, t_unit = _units(rest)

    if equation == "antoine":
        if len(bases) != 1 or not p_unit or not t_unit:
            raise InputError(f"give ln or log10, and the units of P and T, as in {EXAMPLE!r}")
        # B is subtracted in every convention; some papers print the minus sign as part of it.
        found = _antoine({"C": 0.0, **given, "B": abs(given["B"])}, bases.pop(), p_unit, t_unit)
        if found["C"] > LARGEST_C_K:
            raise InputError(
                "the form is A − B/(T + C); check the unit of T, and where the paper has T − C, "
                "change the sign of C"
            )
        return equation, found
    if bases - {1.0} or t_unit not in (None, Unit(1.0)):
        raise InputError(f"{name} is written with ln and in kelvins")
    if equation.startswith("wagner"):
        if set(critical) != {"Tc", "Pc"}:
            raise InputError("give its critical point too, as in Tc=562.05 K Pc=4895 kPa")
        pc = float(si_magnitude(critical["Pc"], "pressure"))
        return equation, {**given, "Tc": _kelvins(critical["Tc"]), "Pc": pc}
    if not p_unit:
        raise InputError("give the unit of P")
    given["A"] += math.log(p_unit.factor)
    if equation == "frost-kalkwarf":
        given["D"] /= p_unit.factor
    return equation, given


def _antoine(given: Mapping[str, float], base: float, p: Unit, t: Unit) -> dict[str, float]:
    return {
        "A": base * given["A"] + math.log(p.factor),
        "B": base * given["B"] * t.factor,
        "C": (given["C"] - t.offset) * t.factor,
    }


def _units(words: list[str]) -> tuple[Unit | None, Unit | None]:
    found: dict[Dimension, Unit] = {}
    dimensions: tuple[Dimension, ...] = ("pressure", "temperature")
    for word in words:
        for dimension in (each for each in dimensions if each not in found):
            try:
                found[dimension] = unit(re.sub(r"(?i)^[pt][/=]", "", word), dimension)
                break
            except InputError:
                continue
        else:
            raise InputError(f"{word!r} is no constant, logarithm or further unit")
    return found.get("pressure"), found.get("temperature")


def _kelvins(text: str) -> float:
    return float(si_magnitude(text, "temperature"))
