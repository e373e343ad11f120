"""The free constants of a second virial correlation, fitted to values of B."""

from collections.abc import Sequence

import numpy as np

from databank.numerics.arrays import Floats, Ragged
from databank.numerics.least_squares import least_squares
from databank.pure.equations.second_virial import EQUATIONS, Constants

# The size of a telling change in each constant, so that the fit sees numbers near 1.
STEPS = {
    "tsonopoulos": {"a": 0.01, "b": 0.01},
    "oconnell-prausnitz": {"eta": 1.0},
    "nothnagel": {"b": 1e-4, "d": 0.1},
    "kreglewski": {"V": 1e-4, "a": 100.0, "b": 100.0},
}
# Kreglewski's published constants were not found. These widths of his wells are ours.
KREGLEWSKI_WELLS = {"R1": 0.7, "R2": 2.0, "R3": 4.0}


def fit_constants(
    equation: str,
    start: Constants,
    free: Sequence[str],
    t: Floats,
    b: Floats,
    scale: Floats,
    *,
    votes: Floats | None = None,
) -> dict[str, float]:
    """Minimise Σ z², where z = δB/scale; or, to find a median curve, Σ votes √(1 + z²)."""
    steps = np.array([STEPS[equation][name] for name in free])

    def constants(parameters: Floats) -> dict[str, float]:
        return {**start, **dict(zip(free, (parameters * steps).tolist(), strict=True))}

    def residuals(parameters: Floats) -> Floats:
        z = (EQUATIONS[equation](t, constants(parameters[:, 0])) - b) / scale
        return z if votes is None else z * np.sqrt(votes / (1 + np.hypot(1, z)))

    first = np.array([start[name] for name in free]) / steps
    solution = least_squares(lambda _: residuals, first[:, None], Ragged.of([len(t)]))
    return constants(solution.parameters[:, 0])


def fit_kreglewski(
    t: Floats, b: Floats, scale: Floats, votes: Floats | None = None
) -> dict[str, float]:
    """Kreglewski's equation needs no critical constants, so its start is sought in the data."""
    starts = []
    for depth in np.median(t) * np.geomspace(0.05, 15, 25):
        start = {"V": 1.0, "a": -depth, "b": 0.0, **KREGLEWSKI_WELLS}
        with np.errstate(all="ignore"):
            shape = EQUATIONS["kreglewski"](t, start)
            start["V"] = float(np.median(b / shape))
            misfit = np.average(np.abs(start["V"] * shape - b) / scale, weights=votes)
        starts.append((not start["V"] > 0, np.nan_to_num(misfit, nan=np.inf), start))
    start = min(starts, key=lambda each: each[:2])[2]
    return fit_constants("kreglewski", start, ("V", "a", "b"), t, b, scale, votes=votes)


def is_physical(equation: str, c: Constants) -> bool:
    """Whether volumes are positive and wells attract."""
    if equation == "kreglewski":
        return c["V"] > 0 and c["a"] < 0
    return equation != "nothnagel" or c["b"] > 0
