"""A cell as printed digits: decimal commas, Unicode signs, uncertainties and footnote marks."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from databank.errors import InputError

LONGEST_CELL = 200  # a longer one is prose, and no pattern need look at it
DITTO = {'"', "''", "〃", "”", "“", "„", "ditto", "idem", "do."}

_MISSING = re.compile(
    r"-*|\.{1,4}|/|\?+|\*+|#?n[./]? ?[adm]\.?|nan|null|none|<na>|\\n|missing|"
    r"not (measured|determined|available|reported)",
    re.IGNORECASE,
)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‒‐‑", "-") | {"’": "'", "′": "'", "º": "°", "˚": "°", "٫": ","}
)
_DIGITS = r"(?:[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:(?<=[.,]\d{3}) \d{1,3})?"
_EXPONENT = r"(?:[eEdD]| ?[x×*·⋅] ?10(?:\^|\*\*|(?=[-+])))([-+]?\d{1,3})"
_NUMBER = re.compile(
    rf"'?([-+]?) ?({_DIGITS})(?: ?\((\d+|\d*[.,]\d+)\))?(?:{_EXPONENT})?"
    rf"(?: ?(?:±|\+/?-) ?(\d*[.,]?\d+(?:[eE][-+]?\d{{1,2}})?)( ?%)?)?"
    r" ?((?:[^\W\d]|[%°*†‡§^\[(]).*)?",
    re.ASCII,
)
_FOOTNOTE = re.compile(r"(?:\^\w{1,2}(?:,\^?\w)*|[*†‡§]+|\[\w{1,2}\]|\([a-z]\)|(?<!\S)[a-df]\)?)$")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class Printed:
    """A number in its parts, before the decimal mark is known."""

    sign: str
    digits: str
    last_places: str | None  # the 3 of 48.33(3)
    exponent: str | None
    plus_minus: str | None
    relative: bool
    unit: str

    @property
    def mark(self) -> str | None:
        """The last point or comma."""
        return next((each for each in reversed(self.digits) if each in ".,"), None)

    @property
    def decimal_mark(self) -> str | None:
        """The decimal mark that this number shows its writer to use, if it does."""
        mark = self.mark
        if mark and self.digits.count(mark) > 1:
            return OTHER_MARK[mark]
        return (
            mark if mark and (self.exponent or not _GROUPED[mark].fullmatch(self.digits)) else None
        )


def plain(text: str) -> str:
    """One spelling for dashes, spaces and subscripts. Superscripts follow a ^."""
    if not text.isascii():
        text = _RAISED.sub(r"^\g<0>", text).translate(_SIGNS)
        text = re.sub("[ᵃᵇᶜᵈᵉᶠᵍª]", r"^\g<0>", text)
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return " ".join(text.split())


def is_missing(cell: str) -> bool:
    return not cell or bool(_MISSING.fullmatch(plain(cell)))


@lru_cache(maxsize=1 << 16)
def printed(cell: str) -> Printed | None:
    """A number, and any text after it as its unit."""
    found = _NUMBER.fullmatch(plain(cell)) if len(cell) <= LONGEST_CELL else None
    if not found:
        return None
    sign, digits, places, exponent, plus_minus, per_cent, rest = found.groups()
    if digits == "10" and re.fullmatch(r"\^\d+", rest or ""):
        digits, exponent = "1", rest[1:]  # a power, not a footnote mark
    unit = _FOOTNOTE.sub("", rest or "").strip()
    return Printed(sign, digits, places, exponent, plus_minus, bool(per_cent), unit)


def is_number(cell: str) -> bool:
    number = printed(cell)
    return number is not None and number.unit in ("", "%")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells leave no doubt of."""
    return {mark for cell in cells if (number := printed(cell)) and (mark := number.decimal_mark)}


def column_marks(cells: list[str], of_table: set[str]) -> dict[str, str]:
    """For a number like 1,013 or 1.013 in this column: its mark, and the decimal mark then meant.

    A mark is left out where the column and its table leave both readings open.
    """
    own = decimal_marks(cells)
    numbers = [number for cell in cells if (number := printed(cell))]
    hundreds = any(not number.mark and len(number.digits) == 3 for number in numbers)
    meant = {}
    for mark, other in OTHER_MARK.items():
        thousands = any(mark in each.digits and each.decimal_mark == other for each in numbers)
        if mark in own:
            meant[mark] = mark
        elif thousands or (hundreds and of_table == {other}):
            meant[mark] = other
        elif of_table == {mark} or (mark == "." and of_table != {","}):
            meant[mark] = mark
    return meant


def digits_of(number: Printed, marks: dict[str, str]) -> tuple[str, float | None]:
    """The digits as `float` reads them, and the uncertainty printed with them."""
    decimal = number.decimal_mark or (marks.get(number.mark) if number.mark else ".")
    if decimal is None:
        raise InputError(
            f"{number.digits!r} may be {re.sub('[.,]', '.', number.digits)} or "
            f"{re.sub('[.,]', '', number.digits)}: write it without a thousands separator, and "
            "use one decimal mark throughout"
        )
    whole, point, places = re.sub("[ ']", "", number.digits).partition(decimal)
    group = OTHER_MARK[decimal]
    if (group in whole and not _GROUPED[group].fullmatch(whole)) or not (places or "0").isdigit():
        raise InputError(f"{number.digits!r} is not a number: mend its points and commas")
    power = f"e{number.exponent}" if number.exponent else ""
    text = f"{number.sign.strip('+')}{whole.replace(group, '')}{point and '.'}{places}{power}"
    if not math.isfinite(float(text)):
        raise InputError(f"{text} is too large a number: mend its exponent")
    stated = (number.plus_minus or number.last_places or "").replace(",", ".")
    if not stated:
        return text, None
    if number.plus_minus:
        return text, float(stated) * (abs(float(text)) / 100 if number.relative else 1)
    return text, float(stated + power) / (1 if "." in stated else 10 ** len(places))
