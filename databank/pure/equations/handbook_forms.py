"""The equations of handbook correlations: vapor pressure in Pa, liquid density in kg/m³.

They are evaluated here from stored constants, so that a bank outlives the library it drew on.
"""

from collections.abc import Mapping

import numpy as np

from databank.numerics.arrays import Floats

Constants = Mapping[str, float]

_TERMS = [f"c{k}" for k in range(40)]


def antoine(t: Floats, c: Constants) -> Floats:
    """ln P = A − B/(T + C)."""
    return np.exp(c["A"] - c["B"] / (t + c["C"]))


def extended_antoine(t: Floats, c: Constants) -> Floats:
    """ln P = A + B/(T + C) + D T + E ln T + F T^G."""
    tail = c["D"] * t + c["E"] * np.log(t) + c["F"] * t ** c["G"]
    return np.exp(c["A"] + c["B"] / (t + c["C"]) + tail)


def wagner_3_6(t: Floats, c: Constants) -> Floats:
    """ln(P/Pc) = (Aτ + Bτ^1.5 + Cτ³ + Dτ⁶)/Tr."""
    return _wagner(t, c, 3, 6)


def wagner_25_5(t: Floats, c: Constants) -> Floats:
    """ln(P/Pc) = (Aτ + Bτ^1.5 + Cτ^2.5 + Dτ⁵)/Tr."""
    return _wagner(t, c, 2.5, 5)


def dippr_101(t: Floats, c: Constants) -> Floats:
    """ln P = A + B/T + C ln T + D T^E."""
    return np.exp(c["A"] + c["B"] / t + c["C"] * np.log(t) + c["D"] * t ** c["E"])


def ln_polynomial(t: Floats, c: Constants) -> Floats:
    """ln P = Σ c_k u^k, where u runs from −1 at Tmin to 1 at Tmax."""
    return np.exp(_polynomial(t, c))


def dippr_105(t: Floats, c: Constants) -> Floats:
    """d = M A/B^[1 + (1 − T/C)^D]."""
    return c["M"] * c["A"] / np.power(c["B"], 1 + (1 - t / c["C"]) ** c["D"])


def ppds_density(t: Floats, c: Constants) -> Floats:
    """d = dc + Aτ^0.35 + Bτ^(2/3) + Cτ + Dτ^(4/3)."""
    tau = 1 - t / c["Tc"]
    return (
        c["dc"]
        + c["A"] * tau**0.35
        + c["B"] * tau ** (2 / 3)
        + (c["C"] + c["D"] * tau ** (1 / 3)) * tau
    )


def volume_polynomial(t: Floats, c: Constants) -> Floats:
    """M/d = Σ c_k u^k, where u runs from −1 at Tmin to 1 at Tmax."""
    return c["M"] / _polynomial(t, c)


def _wagner(t: Floats, c: Constants, third: float, fourth: float) -> Floats:
    tau = 1 - t / c["Tc"]
    series = c["A"] * tau + c["B"] * tau**1.5 + c["C"] * tau**third + c["D"] * tau**fourth
    return c["Pc"] * np.exp(series * c["Tc"] / t)


def _polynomial(t: Floats, c: Constants) -> Floats:
    u = (2 * t - c["Tmax"] - c["Tmin"]) / (c["Tmax"] - c["Tmin"])
    coefficients = np.array([c[name] for name in _TERMS[: int(c["degree"]) + 1]])
    inside = np.minimum(np.maximum(u, -1), 1)
    powers = np.vander(inside, len(coefficients), increasing=True)
    values: Floats = (powers * coefficients).sum(axis=1)
    if (u == inside).all():
        return values
    # A high polynomial runs wild outside its range: continue along the tangent at its end.
    slope: Floats = (powers[:, :-1] * np.polynomial.polynomial.polyder(coefficients)).sum(axis=1)
    return values + slope * (u - inside)


EQUATIONS = {
    "antoine": antoine,
    "extended-antoine": extended_antoine,
    "wagner-3-6": wagner_3_6,
    "wagner-2.5-5": wagner_25_5,
    "dippr-101": dippr_101,
    "ln-polynomial": ln_polynomial,
    "dippr-105": dippr_105,
    "ppds-density": ppds_density,
    "volume-polynomial": volume_polynomial,
}
