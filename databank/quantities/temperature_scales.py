"""ITS-27, IPTS-48, IPTS-68 and ITS-90, by the tables of Goldberg and Weir."""

import re
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from databank.errors import InputError
from databank.quantities.scale_differences import DIFFERENCES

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
    t90 = t + _difference(t, source)
    # The difference changes so slowly with T that each substitution gains two digits.
    changed = t90
    for _ in range(4 if target != "ITS-90" else 0):
        changed = t90 - _difference(changed, target)
    return changed


def _difference(t: "Floats", scale: str) -> "Floats":
    """T90 − T, by a cubic spline through the scale's table."""
    if scale == "ITS-90":
        return np.zeros_like(t)
    knots, differences, curvatures = _spline(scale)
    i = np.clip(np.searchsorted(knots, t) - 1, 0, len(knots) - 2)
    step = knots[i + 1] - knots[i]
    b = (np.where((t >= knots[0]) & (t <= knots[-1]), t, np.nan) - knots[i]) / step
    a = 1 - b
    bend = (a**3 - a) * curvatures[i] + (b**3 - b) * curvatures[i + 1]
    found: Floats = a * differences[i] + b * differences[i + 1] + bend * step**2 / 6
    if scale == "ITS-27":
        return np.where(t < ITS_27_DEPARTS_K, _difference(t, "IPTS-48"), found)
    return found


@cache
def _spline(scale: str) -> tuple["Floats", "Floats", "Floats"]:
    """The not-a-knot spline. It is solved here, as importing SciPy takes longer than a check."""
    pairs = [pair.split(":") for pair in DIFFERENCES[scale].split()]
    knots, differences = np.array(pairs, dtype=float).T
    h = np.diff(knots)
    inner = np.arange(1, len(h))
    matrix = np.zeros((len(knots), len(knots)))
    matrix[inner, inner - 1], matrix[inner, inner + 1] = h[:-1], h[1:]
    matrix[inner, inner] = 2 * (h[:-1] + h[1:])
    matrix[0, :3] = h[1], -(h[0] + h[1]), h[0]
    matrix[-1, -3:] = h[-1], -(h[-2] + h[-1]), h[-2]
    bends = np.pad(6 * np.diff(np.diff(differences) / h), 1)
    return knots, differences, np.linalg.solve(matrix, bends).astype(float)
