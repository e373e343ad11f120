"""The correlation that best represents a compound's measured B (Smith et al. 1982, section 4.4).

TRL fitted nothing. The published constants of three of its equations were not found, so here a
constant may be fitted, at a price.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from databank.errors import NotEvaluable
from databank.numerics.arrays import Floats
from databank.pure.compound import Correlation, PureCompound
from databank.pure.equations.second_virial import EQUATIONS, Constants
from databank.pure.molecule.chemical_class import class_of
from databank.pure.vapor_phase.virial_defaults import TITLES, default_correlation, needed
from databank.pure.vapor_phase.virial_fit import fit_constants, fit_kreglewski, is_physical
from databank.pure.vapor_phase.virial_screening import Measured, size
from databank.settings.vapor import VirialSettings

Candidate = tuple[str, tuple[str, ...]]  # an equation, and the constants that are fitted

# A tie goes to the first, and those with a mixing rule of their own come first.
FLEXIBLE = (("nothnagel", ("b", "d")), ("kreglewski", ("V", "a", "b")))
GENERAL = (("tsonopoulos", ()), ("pitzer-curl", ()))
POLAR = (("tsonopoulos", ("a",)), ("oconnell-prausnitz", ("eta",)), ("tsonopoulos", ("a", "b")))
CANDIDATES: dict[str, tuple[Candidate, ...]] = {
    "nonpolar": (*GENERAL, *FLEXIBLE),
    "acid": (("hayden-oconnell", ()), *FLEXIBLE),
    "polar": (*GENERAL, *POLAR, *FLEXIBLE),
}


def best_correlation(
    compound: PureCompound, points: Measured, settings: VirialSettings
) -> Correlation | None:
    """The least n ln s² + k ln n (Schwarz's criterion), where s is floored at the precision."""
    if len(points.t) < settings.min_points:
        return None
    votes, scale = points.votes(settings), size(points.b, settings)
    # A stated uncertainty below the usual precision earns no more weight.
    weights = votes / np.maximum(1.0, points.u / (settings.precision * scale)) ** 2
    n = max((votes / points.weight).sum(), math.e**2)

    best, lowest = None, math.inf
    for (equation, free), constants in _fits(compound, points, scale / np.sqrt(weights), settings):
        with np.errstate(all="ignore"):
            squares = ((EQUATIONS[equation](points.t, constants) - points.b) / scale) ** 2
        variance = np.average(squares, weights=weights) + settings.precision**2
        if (score := n * math.log(variance) + len(free) * math.log(n)) < lowest:
            fitted = f"{', '.join(free)} fitted" if free else "no constant fitted"
            best = Correlation(
                property="virial",
                equation=equation,
                constants=constants,
                t_min_k=float(points.t.min()),
                t_max_k=float(points.t.max()),
                source=f"the bank's data: {TITLES[equation]}, {fitted}",
                rmsd=math.sqrt(squares.mean()),
                uncertainty=math.sqrt(variance),
            )
            lowest = score
    return best


def _fits(
    compound: PureCompound, points: Measured, scale: Floats, settings: VirialSettings
) -> Iterator[tuple[Candidate, Constants]]:
    candidates = CANDIDATES.get(class_of(compound), CANDIDATES["polar"])
    if forced := compound.overrides.get("virial_equation"):
        candidates = tuple(each for each in candidates if each[0] == forced) or ((forced, ()),)
    t, b = points.t, points.b
    # One constant sets the level; more need a trend, and so a range of temperature.
    most = min(len(t) - 2, len(np.unique(t.round())) if np.ptp(t) >= settings.min_span else 1)
    for equation, free in candidates:
        if len(free) > max(most, 0):
            continue
        with suppress(NotEvaluable):
            if equation == "kreglewski":
                constants = fit_kreglewski(t, b, scale)
            else:
                constants = _start(compound, equation)
                if free:
                    constants = fit_constants(equation, constants, free, t, b, scale)
            if is_physical(equation, constants):
                yield (equation, free), constants


def _start(compound: PureCompound, equation: str) -> dict[str, float]:
    if equation == "nothnagel" and "Pc" not in compound.constants:
        return needed(compound, "Nothnagel", "Tc", "Tb") | {"b": 1.5e-4, "d": 0.33}
    return dict(default_correlation(compound, equation).constants)
