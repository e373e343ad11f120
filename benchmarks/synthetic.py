"""Synthetic VLE tables with laboratory noise, and faults to plant in any table.

The liquid is `thermo`'s NRTL and the vapor is ideal, so these tables are for `--vapor raoult`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from databank.numerics.arrays import Floats
from databank.quantities.constants import ICE_POINT

SIGMA_Y, SIGMA_P = 0.002, 0.001
COMPOUNDS = {
    "acetone": "67-64-1",
    "methanol": "67-56-1",
    "hexane": "110-54-3",
    "ethanol": "64-17-5",
    "benzene": "71-43-2",
    "heptane": "142-82-5",
    "water": "7732-18-5",
    "toluene": "108-88-3",
    "octane": "111-65-9",
}
LEAST_VOLATILITY = 1.25  # of the pure pair: with equal vapor pressures a swap is no fault


@dataclass(frozen=True)
class Table:
    """Pure ends, if given, are rows with x1 = 0 or 1."""

    components: tuple[str, str]
    isobaric: bool
    x1: Floats
    y1: Floats
    t: Floats
    p: Floats
    p_unit: str = "kPa"

    def text(self, reference: str = "Synthetic data") -> str:
        first, second = self.components
        rows = zip(self.x1, self.y1, self.t, self.p / 1000, strict=True)
        return (
            f"reference: {reference}\ncomponents: {first}(1) + {second}(2)\n"
            f"\nx1,y1,T/K,P/{self.p_unit}\n"
        ) + "".join(f"{x:.5f},{y:.5f},{t:.3f},{p:.7g}\n" for x, y, t, p in rows)


def synthetic(rng: np.random.Generator, *, isobaric: bool, noise: float = 1.0) -> Table:
    """A random miscible liquid of two real compounds, with its pure ends."""
    while True:
        first, second = (str(name) for name in rng.choice(list(COMPOUNDS), 2, replace=False))
        b = rng.uniform(-0.4, 1.4, 2) * 340
        if b.sum() < 1.9 * 340 and abs(np.log(psat(first, 340) / psat(second, 340))) > np.log(
            LEAST_VOLATILITY
        ):
            break
    n = int(rng.integers(11, 20))
    x1 = np.round([0, *(np.arange(n) + rng.uniform(0.3, 0.7, n)) / n, 1], 4)
    held = rng.choice([40e3, 70e3, 101.325e3]) if isobaric else round(rng.uniform(313, 363), 2)
    t, p, y1 = np.array([bubble_point((first, second), b, x, held, isobaric) for x in x1]).T
    inner = (x1 > 0) & (x1 < 1)
    y1 = np.where(inner, np.clip(y1 + noise * rng.normal(0, SIGMA_Y, len(x1)), 1e-4, 1 - 1e-4), x1)
    error = noise * rng.normal(0, SIGMA_P, len(x1))
    t, p = (t + error / _slope(t), p) if isobaric else (t, p * (1 + error))
    return Table((first, second), isobaric, x1, y1, t, p)


def bubble_point(
    names: tuple[str, str], b: Floats, x1: float, held: float, isobaric: bool
) -> tuple[float, float, float]:
    """T, P and y1, with τ12 and τ21 = b/T and α = 0.3."""
    from thermo.nrtl import NRTL_gammas_binaries

    def partial(t: float) -> Floats:
        x = min(max(x1, 1e-12), 1 - 1e-12)
        gamma = NRTL_gammas_binaries([x, 1 - x], b[0] / t, b[1] / t, 0.3, 0.3)
        return np.array(
            [x1 * gamma[0] * psat(names[0], t), (1 - x1) * gamma[1] * psat(names[1], t)]
        )

    t = brentq(lambda t: partial(t).sum() - held, 280, 420) if isobaric else held
    return t, held if isobaric else partial(t).sum(), partial(t)[0] / partial(t).sum()


def psat(name: str, t: float) -> float:
    return float(_curve(name)(t) or np.nan)


@cache
def _curve(name: str) -> Callable[[float], float]:
    from thermo import VaporPressure

    curve: Callable[[float], float] = VaporPressure(CASRN=COMPOUNDS[name], method="HEOS_FIT")
    return curve


def _slope(t: Floats) -> Floats:
    """A typical d ln P/dT, to turn an error in P into one in T."""
    return 12.5 / t


def _one_inner_point(table: Table, rng: np.random.Generator) -> Floats:
    room = np.flatnonzero((table.y1 > 0.04) & (table.y1 < 0.96) & (table.x1 > 0) & (table.x1 < 1))
    chosen = rng.choice(room if room.size else np.arange(1, len(table.x1) - 1))
    error: Floats = (np.arange(len(table.x1)) == chosen) * rng.choice([-1.0, 1.0])
    return error


def _pressure_error(table: Table, error: Floats) -> Table:
    if table.isobaric:
        return replace(table, t=table.t - error / _slope(table.t))
    return replace(table, p=table.p * (1 + error))


def y_misprint(table: Table, rng: np.random.Generator, size: float = 0.03) -> Table:
    return replace(table, y1=table.y1 + size * _one_inner_point(table, rng))


def p_misprint(table: Table, rng: np.random.Generator, size: float = 0.03) -> Table:
    return _pressure_error(table, size * _one_inner_point(table, rng))


def swapped(table: Table, rng: np.random.Generator) -> Table:
    return replace(table, components=table.components[::-1])


def wrong_unit(table: Table, rng: np.random.Generator) -> Table:
    """The numbers are in mmHg, mbar, bar or psia, and the heading still says kPa."""
    return replace(table, p=table.p * rng.choice([7.50062, 10.0, 0.01, 0.145038]))


def slipped_decimal(table: Table, rng: np.random.Generator) -> Table:
    return replace(table, p=table.p * rng.choice([0.1, 100.0]))


def celsius_as_kelvin(table: Table, rng: np.random.Generator) -> Table:
    return replace(table, t=table.t - ICE_POINT)


def wrong_compound(table: Table, rng: np.random.Generator) -> Table:
    """One compound is named as another, whose vapor pressure is 1.5 to 20 times lower or higher.

    A table for which there is no such compound stays as it is.
    """
    ends, names = [np.flatnonzero(table.x1 == x1)[0] for x1 in (1, 0)], []

    def apart(name: str, end: int) -> float:
        return float(abs(np.log(psat(name, table.t[end]) / table.p[end])))

    for index in (0, 1):
        # A real table names its other compound by InChIKey, so that one is known by its boiling.
        other = table.components[1 - index]
        unlike = (name for name in COMPOUNDS if apart(name, ends[1 - index]) > 0.1)
        near = (name for name in unlike if np.log(1.5) < apart(name, ends[index]) < np.log(20))
        names += [(name, other) if index == 0 else (other, name) for name in near]
    return replace(table, components=names[rng.integers(len(names))]) if names else table


def wrong_psat(table: Table, rng: np.random.Generator, size: float = 0.04) -> Table:
    return _pressure_error(table, (table.x1 == rng.integers(2)) * rng.choice([-size, size]))


def biased_y(table: Table, rng: np.random.Generator, size: float = 0.15) -> Table:
    return replace(table, y1=table.y1 + rng.choice([-size, size]) * table.y1 * (1 - table.y1))


def more_volatile(table: Table, rng: np.random.Generator, size: float) -> Table:
    """As if component 1 were a compound whose vapor pressure is higher by this fraction."""
    raised = 1 + size * table.y1
    return replace(table, p=table.p * raised, y1=table.y1 * (1 + size) / raised)


# Each fault, how to plant it, and the cause that should be named.
FAULTS: dict[str, tuple[Callable[[Table, np.random.Generator], Table], str | None]] = {
    "none": (lambda table, rng: table, None),
    "one y off by 0.03": (y_misprint, "outlier"),
    "one P off by 3 %": (p_misprint, "outlier"),
    "components swapped": (swapped, "swapped_components"),
    "wrong pressure unit": (wrong_unit, "wrong_unit"),
    "a vapor pressure 4 % off": (wrong_psat, "psat_mismatch"),
    "y biased by 0.15·y1·y2": (biased_y, "vapor_composition_bias"),
    "wrong compound": (wrong_compound, "wrong_compound"),
    "°C titled K": (celsius_as_kelvin, "wrong_unit"),
    "slipped decimal point in P": (slipped_decimal, "wrong_unit"),
}
# The faults that have a size, with the sizes to try.
GRADED: dict[str, tuple[Callable[[Table, np.random.Generator, float], Table], str, list[float]]] = {
    "one y, off by": (y_misprint, "outlier", [0.008, 0.012, 0.016, 0.024]),
    "one P, off by a fraction": (p_misprint, "outlier", [0.008, 0.012, 0.016, 0.024]),
    "a vapor pressure, off by a fraction": (wrong_psat, "psat_mismatch", [0.015, 0.02, 0.025]),
    "y, biased by b·y1·y2": (biased_y, "vapor_composition_bias", [0.04, 0.055, 0.07]),
    "a compound, more volatile by a fraction": (more_volatile, "wrong_compound", [0.2, 0.3, 0.4]),
}
