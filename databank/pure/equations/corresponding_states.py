"""The last resort, where neither the bank nor a handbook has a correlation. Always labelled."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from databank.pure.compound import ESTIMATED, Correlation, PureCompound, knots
from databank.pure.correlate.regions import FittedProperty
from databank.pure.equations.vapor_pressure import acentric_factor, ambrose_walton
from databank.pure.median import median
from databank.quantities.constants import ATMOSPHERE

LOWEST_TR = 0.4
# Our standard uncertainties: in ln P at Tb and for each unit of ln P from it, and in density.
AT_BOILING, PER_LN_P, OF_DENSITY = 0.04, 0.07, 0.1
TOWARDS_PC = 0.015  # in place of PER_LN_P between Tb and a measured critical point
WITH_ESTIMATED_TC = 2.5  # the factor on the errors where Tc or Pc is itself an estimate


def last_resort(compound: PureCompound, kind: FittedProperty) -> Correlation | None:
    known = {name: each.value for name, each in compound.constants.items()}
    # An estimated boiling point can be 50 K out, and a vapor pressure from it fivefold.
    if not {"Tb", "Tc", "Pc"} <= set(known) or compound.constants["Tb"].is_estimate:
        return None
    omega = acentric_factor(np.array([known["Tb"] / known["Tc"]]), ATMOSPHERE / known["Pc"])
    if not -0.4 < omega < 1.5:
        return None
    guessed = any(compound.constants[name].is_estimate for name in ("Tc", "Pc"))
    factor = WITH_ESTIMATED_TC if guessed else 1.0
    if kind.name == "psat":
        return _vapor_pressure(known, omega, factor)
    mass = compound.identity.molar_mass
    return _density(known, omega, mass, factor) if mass else None


def _vapor_pressure(known: Mapping[str, float], omega: float, factor: float) -> Correlation:
    terms = dict(zip("ABCD", ambrose_walton(omega).tolist(), strict=True))
    curve = Correlation(
        property="psat",
        equation="wagner-2.5-5",
        constants={**terms, "Tc": known["Tc"], "Pc": known["Pc"]},
        t_min_k=LOWEST_TR * known["Tc"],
        t_max_k=known["Tc"],
        source=f"{ESTIMATED}: corresponding states (Ambrose and Walton), from Tb, Tc and Pc",
        preferred_k=(),
    )
    ln_p = np.log(curve(knots(curve)) / ATMOSPHERE)
    per_ln_p = np.where((ln_p > 0) & (factor == 1), TOWARDS_PC, factor * PER_LN_P)
    by_knot = np.hypot(AT_BOILING, per_ln_p * ln_p).round(3)
    return replace(curve, uncertainty=median(by_knot), uncertainties=tuple(by_knot.tolist()))


def _density(
    known: Mapping[str, float], omega: float, molar_mass: float, factor: float
) -> Correlation:
    z = 0.29056 - 0.08775 * omega  # Yamada and Gunn (1973)
    return Correlation(
        property="liquid_density",
        equation="rackett",
        constants={"Z": z, "Tc": known["Tc"], "Pc": known["Pc"], "M": molar_mass},
        t_min_k=0.3 * known["Tc"],
        t_max_k=known["Tc"],
        source=f"{ESTIMATED}: corresponding states (Rackett; Yamada and Gunn), from Tb, Tc and Pc",
        uncertainty=factor * OF_DENSITY,
        preferred_k=(),
    )
