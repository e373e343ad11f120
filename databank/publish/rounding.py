"""Numbers with the digits that they are printed with."""

import math
from dataclasses import dataclass
from decimal import Decimal

UNCERTAINTY_DIGITS = 2  # JCGM 100:2008 (the GUM), 7.2.6: at most two significant digits
PLAIN_RANGE = (1e-5, 1e7)  # outside it, a number is written with a power of ten


@dataclass(frozen=True)
class Number:
    digits: str  # as `float` reads them

    def __float__(self) -> float:
        return float(self.digits)

    def __str__(self) -> str:
        return self.digits


def fixed(value: float | None, decimals: int) -> Number | None:
    """Rounded to so many decimals; a negative count rounds to tens, hundreds and so on."""
    if value is None or not math.isfinite(value):
        return None
    rounded = round(float(value), decimals) + 0.0  # adding zero turns −0 into 0
    if rounded and not PLAIN_RANGE[0] <= abs(rounded) < PLAIN_RANGE[1]:
        return Number(f"{rounded:.{min(15, max(0, _magnitude(rounded) + decimals))}e}")
    return Number(f"{rounded:.{max(decimals, 0)}f}")


def significant(value: float | None, digits: int) -> Number | None:
    if value is None or not math.isfinite(value):
        return None
    return fixed(value, decimals_for(value, digits)) if value else Number("0")


def shortest(value: float | None, digits: int = 6) -> Number | None:
    """At most so many digits, and no trailing zeros: for a condition or a limit."""
    if value is None or not math.isfinite(value):
        return None
    return Number(f"{float(f'{value:.{digits}g}'):.{max(digits, 7)}g}")


def to_uncertainty(value: float | None, uncertainty: float | None) -> Number | None:
    """Rounded at the last digit of its uncertainty; to four digits where that is not known."""
    if uncertainty is None or not 0 < uncertainty < math.inf:
        return significant(value, 4)
    return fixed(value, decimals_for(uncertainty, UNCERTAINTY_DIGITS))


def as_uncertainty(value: float | None) -> Number | None:
    return significant(value, UNCERTAINTY_DIGITS)


def decimals_for(value: float, digits: int) -> int:
    """The decimals that show so many significant digits, also where 0.0996 becomes 0.10."""
    return digits - 1 - _magnitude(float(f"{value:.{digits - 1}e}"))


def last_place(digits: str) -> float:
    """What a unit in the last printed digit is worth."""
    return float(10.0 ** max(-30, min(30, int(Decimal(digits).as_tuple().exponent))))


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value)))
