"""Second virial coefficients (Smith et al. 1982, Table 4), in m³/mol."""

import math
from collections.abc import Mapping

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.equations.hayden_oconnell import hayden_oconnell
from databank.quantities.constants import ATMOSPHERE, R

Constants = Mapping[str, float]

GAS_CONSTANT_CAL = 1.98719  # cal/(mol K), as Table 4 has it
# O'Connell and Prausnitz's limits on their polar terms, recalled.
LEAST_POLAR = 4.0  # in μr
HOTTEST_POLAR = 0.95  # in Tr


def reduced_dipole(dipole_squared: float, tc: float, pc: float) -> float:
    """μr = 10⁵ μ² Pc/Tc², with μ in debye and Pc in atm."""
    return 1e5 * dipole_squared * pc / ATMOSPHERE / tc**2


def pitzer_curl(t: Floats, c: Constants) -> Floats:
    """B Pc/(R Tc) = f0 + ω f1."""
    u = c["Tc"] / t
    f0 = 0.1445 - u * (0.330 + u * (0.1385 + 0.0121 * u))
    f1 = 0.073 + u * (0.46 - u * (0.50 + 0.097 * u)) - 0.0073 * u**8
    return R * c["Tc"] / c["Pc"] * (f0 + c["omega"] * f1)


def tsonopoulos(t: Floats, c: Constants) -> Floats:
    """B Pc/(R Tc) = f0 + ω f1 + a/Tr⁶ − b/Tr⁸."""
    u = c["Tc"] / t
    f0 = 0.1445 - u * (0.330 + u * (0.1385 + 0.0121 * u))
    f1 = 0.0637 + u**2 * (0.331 - 0.423 * u)
    steep = u**6 * (c["a"] - (0.000607 + 0.008 * c["omega"] + c["b"]) * u**2)
    return R * c["Tc"] / c["Pc"] * (f0 + c["omega"] * f1 + steep)


def oconnell_prausnitz(t: Floats, c: Constants) -> Floats:
    """B Pc/(R Tc) = f0 + ωH f1 + fμ − η exp[6.6 (0.7 − Tr)]; `omega` is the homomorph's."""
    tr = t / c["Tc"]
    polar = -c["eta"] * np.exp(6.6 * (0.7 - tr))
    if (mu_r := reduced_dipole(c["dipole"] ** 2, c["Tc"], c["Pc"])) >= LEAST_POLAR:
        ln = math.log(mu_r)
        polar += -5.237220 + 5.665807 * ln - 2.133816 * ln**2 + 0.2525373 * ln**3
        polar += (5.769770 - 6.181427 * ln + 2.283270 * ln**2 - 0.2649074 * ln**3) / tr
    return pitzer_curl(t, c) + R * c["Tc"] / c["Pc"] * np.where(tr <= HOTTEST_POLAR, polar, 0.0)


def kreglewski(t: Floats, c: Constants) -> Floats:
    """B/(2V*) = R1 − (1 − R1)(e^x − 1) − (R2 − 1)(e^−x − 1) − (R3 − R2)(e^−0.21x − 1)."""
    x = c["a"] * (1 + c["b"] / t) / t
    r1, r2, r3 = c["R1"], c["R2"], c["R3"]
    wells = (r2 - 1) * np.expm1(-x) + (r3 - r2) * np.expm1(-0.21 * x)
    return 2 * c["V"] * (r1 - (1 - r1) * np.expm1(x) - wells)


def nothnagel_bound(t: Floats, c: Constants) -> Floats:
    """−RTK = −3.06 b exp[h (1/T − 1.1/Tc)], with h = −ΔH/R; mended from the scan of Table 4."""
    tb = c["Tb"]
    h = c["d"] * tb * (8.75 + 4.576 * math.log10(tb)) / GAS_CONSTANT_CAL - tb
    return -3.06 * c["b"] * np.exp(h * (1 / t - 1.1 / c["Tc"]))


def nothnagel(t: Floats, c: Constants) -> Floats:
    """B = b − RTK."""
    return c["b"] + nothnagel_bound(t, c)


EQUATIONS = {
    "tsonopoulos": tsonopoulos,
    "pitzer-curl": pitzer_curl,
    "oconnell-prausnitz": oconnell_prausnitz,
    "nothnagel": nothnagel,
    "kreglewski": kreglewski,
    "hayden-oconnell": hayden_oconnell,
}
CONSTANT_NAMES = {
    "tsonopoulos": ("Tc", "Pc", "omega", "a", "b"),
    "pitzer-curl": ("Tc", "Pc", "omega"),
    "oconnell-prausnitz": ("Tc", "Pc", "omega", "dipole", "eta"),
    "nothnagel": ("Tc", "Tb", "b", "d"),
    "kreglewski": ("V", "a", "b", "R1", "R2", "R3"),
    "hayden-oconnell": ("Tc", "Pc", "w", "dipole", "eta"),
}
