"""ITS-27, IPTS-48, IPTS-68 and ITS-90, by the tables of Goldberg and Weir in `chemicals`."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from databank.errors import InputError

if TYPE_CHECKING:
    from databank.numerics.arrays import Floats

# The first year of publication for which each scale is assumed: our policy.
FIRST_YEAR = {"ITS-90": 1990, "IPTS-68": 1969, "IPTS-48": 1949, "ITS-27": 1928}
ITS_27_DEPARTS_K = 903.15  # below this it has the numbers of IPTS-48


def scale_named(text: str) -> str:
    found = re.fullmatch(r"(?:IP?TS)?[\s\-–_]*(?:19)?(27|48|68|90)", text.strip(), re.IGNORECASE)
    if not found:
        raise InputError(f"{text!r} is no temperature scale; use one of {', '.join(FIRST_YEAR)}")
    return next(scale for scale in FIRST_YEAR if scale.endswith(found[1]))


def scale_of_year(year: int | None) -> str | None:
    """The scale in force when a paper appeared. There was none before 1928."""
    if year is None:
        return "ITS-90"
    return next((scale for scale, first in FIRST_YEAR.items() if year >= first), None)


def change_scale(t: "Floats", source: str, target: str) -> "Floats":
    """Kelvins on another scale; NaN where the tables do not reach."""
    if source == target:
        return t
    return np.array([_changed(value, source, target) for value in t.tolist()])


@lru_cache(maxsize=1 << 16)
def _changed(t: float, source: str, target: str) -> float:
    from chemicals.temperature import T_converter

    if not np.isfinite(t):
        return np.nan
    if source == "ITS-27" and t < ITS_27_DEPARTS_K:
        source = "IPTS-48"
    try:
        return float(T_converter(t, source.replace("IPTS", "ITS"), target.replace("IPTS", "ITS")))
    except ValueError:
        return np.nan
