"""Saturated liquid density equations (Smith et al. 1982, Table 3), in kg/m³."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.correlate.fitting import Form
from databank.pure.equations.handbook_forms import Constants
from databank.quantities.constants import R

# Table 3: Francis's first form holds below Tc − 20, and his second above Tc − 50.
FRANCIS_BELOW_K, FRANCIS_ABOVE_K = 20.0, 50.0
# The trial values of the nonlinear constants: D above the highest point, in K, and B.
POLE_DISTANCES = np.geomspace(35.0, 3500.0, 21)
EXPONENTS = np.linspace(1.6, 4.0, 25)


def rackett(t: Floats, c: Constants) -> Floats:
    """M/d = (R Tc/Pc) Z^[1 + (1 − Tr)^(2/7)]. Benzene at 25 °C:

    >>> benzene = {"Z": 0.2696, "Tc": 562.02, "Pc": 4906.3e3, "M": 0.07811}
    >>> rackett(np.array([298.15]), benzene).round(1).tolist()
    [874.6]
    """
    return c["M"] * c["Pc"] / (R * c["Tc"] * np.power(c["Z"], 1 + (1 - t / c["Tc"]) ** (2 / 7)))


def francis(t: Floats, c: Constants) -> Floats:
    """d = A − B T − C/(D − T)."""
    bend = np.where(t < c["D"], c["C"] / (c["D"] - t), np.nan) if c["C"] else 0.0
    return c["A"] - c["B"] * t - bend


def francis_critical(t: Floats, c: Constants) -> Floats:
    """d = dc + [A (Tc − T)]^(1/B)."""
    return c["dc"] + np.power(c["A"] * (c["Tc"] - t), 1 / c["B"])


EQUATIONS = {"rackett": rackett, "francis": francis, "francis-critical": francis_critical}


def forms(t: Floats, d: Floats, known: Mapping[str, float]) -> Iterator[Form]:
    """The equations that hold at these temperatures, in order of preference."""
    one, tc = np.ones(t.shape), known.get("Tc", np.inf)
    if {"Tc", "Pc", "M"} <= set(known):
        fixed = {name: known[name] for name in ("Tc", "Pc", "M")}
        power = -(1 + (1 - t / tc) ** (2 / 7))
        target = np.log(d * R * tc / (known["M"] * known["Pc"]))
        yield Form(
            "rackett",
            power[None, :, None],
            target,
            lambda _, found: {"Z": math.exp(found[0]), **fixed},
        )
        # With Pc fitted too, the level no longer dictates the slope.
        yield Form(
            "rackett",
            np.array([power, one]).T[None],
            target,
            lambda _, found: {
                "Z": math.exp(found[0]),
                **fixed,
                "Pc": fixed["Pc"] * math.exp(found[1]),
            },
        )
    if t.max() <= tc - FRANCIS_BELOW_K:
        # The shortened forms are ours: a level for one temperature, a line for a short range.
        for terms in ([1 / d], [1 / d, -t / d]):
            yield Form(
                "francis",
                np.array(terms).T[None],
                one,
                lambda _, found: dict(zip("ABCD", [*found, 0.0, 0.0, 0.0], strict=False)),
            )
        poles = t.max() + POLE_DISTANCES
        yield Form(
            "francis",
            np.stack(np.broadcast_arrays(1 / d, -t / d, -1 / d / (poles[:, None] - t)), axis=-1),
            one,
            lambda k, found: dict(zip("ABCD", [*found, float(poles[k])], strict=True)),
        )
    if t.min() >= tc - FRANCIS_ABOVE_K:

        def constants(k: int, found: list[float]) -> dict[str, float]:
            b = float(EXPONENTS[k])
            return {"A": max(found[1], 0.0) ** b, "B": b, "dc": found[0], "Tc": tc}

        rise = (tc - t) ** (1 / EXPONENTS[:, None]) / d
        yield Form(
            "francis-critical", np.stack(np.broadcast_arrays(1 / d, rise), axis=-1), one, constants
        )


def is_plausible(t: Floats, d: Floats) -> bool:
    """Whether a curve is positive, and nowhere rises by more than cold water's does."""
    return bool(d.min() > 0 and (np.log(d[1:] / d[:-1]) / (t[1:] - t[:-1])).max() < 3e-4)
