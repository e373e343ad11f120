"""The four Redlich-Kwong forms of a pair."""

from collections.abc import Sequence

import numpy as np

from databank.errors import NotEvaluable
from databank.numerics.arrays import Floats, Ragged
from databank.numerics.least_squares import least_squares
from databank.pure.compound import PureCompound
from databank.pure.vapor_phase.virial_defaults import needed
from databank.quantities.constants import R
from databank.vapor.bwr import BenedictWebbRubin, generalized_constants
from databank.vapor.cubic import Cubic, PengRobinson, RedlichKwong
from databank.vapor.interface import Vapor
from databank.vapor.pair import Pair, critical_z, cross_volume, own_constants, stored, symmetric
from databank.vapor.roots import largest_root

Omegas = tuple[Floats | float, Floats | float]  # Ωa and Ωb
ORIGINAL = (RedlichKwong.omega_a, RedlichKwong.omega_b)
BISECTIONS = 50


def redlich_kwong(pair: Pair) -> Vapor:
    pure = pair.constants("Redlich-Kwong", "Tc", "Pc")
    return _van_der_waals_mixing(RedlichKwong, pair, [np.sqrt(c["Tc"] / pair.t) for c in pure])


def peng_robinson(pair: Pair) -> Vapor:
    alphas = []
    for c in pair.constants("Peng-Robinson", "Tc", "Pc", "omega"):
        kappa = 0.37464 + 1.54226 * c["omega"] - 0.26992 * c["omega"] ** 2
        alphas.append((1 + kappa * (1 - np.sqrt(pair.t / c["Tc"]))) ** 2)
    return _van_der_waals_mixing(PengRobinson, pair, alphas)


def chueh_prausnitz(pair: Pair) -> Vapor:
    return _chueh_prausnitz_mixing(pair, [_constant_omegas(pair, each) for each in pair.compounds])


def lu(pair: Pair) -> Vapor:
    """Table 5, footnote c: beside a stored Lu, a stored Chueh-Prausnitz keeps its constant Ω."""
    is_lu = [_is_chosen(each, "rk-lu") for each in pair.compounds]
    omegas = [
        _constant_omegas(pair, compound)
        if any(is_lu) and not own and _is_chosen(compound, "rk-chueh-prausnitz")
        else _lu_omegas(pair, compound)
        for compound, own in zip(pair.compounds, is_lu, strict=True)
    ]
    return _chueh_prausnitz_mixing(pair, omegas)


def saturation_omegas(tr: Floats, pr: Floats, z_liquid: Floats) -> tuple[Floats, Floats]:
    """The Ωa and Ωb that give the liquid's volume, and equal fugacities, at saturation."""
    low, high = np.zeros(len(tr)), z_liquid
    with np.errstate(all="ignore"):
        for _ in range(BISECTIONS):
            beta = (low + high) / 2
            a = (1 / (z_liquid - beta) - 1) * z_liquid * (z_liquid + beta)
            z = largest_root(-np.ones(len(tr)), a - beta - beta**2, -a * beta)
            vapor, liquid = (
                each - np.log(each - beta) - a / beta * np.log1p(beta / each)
                for each in (z, z_liquid)
            )
            # A larger b needs a larger a, which steadies the liquid until no vapor root is left.
            too_large = (liquid < vapor) | (z < z_liquid * (1 + 1e-9))
            low, high = np.where(too_large, low, beta), np.where(too_large, beta, high)
    return a * tr**2.5 / pr, beta * tr / pr


def _is_chosen(compound: PureCompound, equation: str) -> bool:
    entry = stored(compound, equation)
    return bool(entry and entry.choice)


def _van_der_waals_mixing(form: type[Cubic], pair: Pair, alphas: Sequence[Floats]) -> Vapor:
    """a12 = √(a1 a2) (1 − k12)."""
    pure = pair.constants("a cubic", "Tc", "Pc")
    a1, a2 = (
        form.omega_a * (R * c["Tc"]) ** 2 / c["Pc"] * alpha
        for c, alpha in zip(pure, alphas, strict=True)
    )
    b = np.array([np.full(len(pair.t), form.omega_b * R * c["Tc"] / c["Pc"]) for c in pure])
    return form(pair.t, symmetric(a1, np.sqrt(a1 * a2) * (1 - pair.k12()), a2), b)


def _chueh_prausnitz_mixing(pair: Pair, omegas: Sequence[Omegas]) -> Vapor:
    """a12 from the mean Ωa, Tc12, and Pc12 = Zc12 R Tc12/Vc12."""
    c1, c2 = pure = pair.constants("Chueh-Prausnitz mixing", "Tc", "Pc", "omega")
    tc = pair.cross_temperature(c1["Tc"], c2["Tc"])
    vc = cross_volume(*pair.critical_volumes("Chueh-Prausnitz mixing"))
    cross = {"Tc": tc, "Pc": critical_z((c1["omega"] + c2["omega"]) / 2) * R * tc / vc}
    (a1, _), (a2, _) = omegas
    a = (
        omega_a * R**2 * c["Tc"] ** 2.5 / (c["Pc"] * np.sqrt(pair.t))
        for omega_a, c in ((a1, c1), ((a1 + a2) / 2, cross), (a2, c2))
    )
    b = [
        np.full(len(pair.t), omega_b * R * c["Tc"] / c["Pc"])
        for (_, omega_b), c in zip(omegas, pure, strict=True)
    ]
    return RedlichKwong(pair.t, symmetric(*a), np.array(b))


def _constant_omegas(pair: Pair, compound: PureCompound) -> Omegas:
    if entry := own_constants(compound, "rk-chueh-prausnitz"):
        pair.notes.append(f"Ωa and Ωb of {compound.name}: {entry.source}.")
        return entry.constants["omega_a"], entry.constants["omega_b"]
    pair.notes.append(
        f"Ωa and Ωb of {compound.name} were not found: they are fitted to the saturated vapor of "
        "Han and Starling's equation (our fallback)."
    )
    c = needed(compound, "Chueh-Prausnitz", "Tc", "Pc", "Vc", "omega", "Tb")
    t = np.linspace(c["Tb"], 0.98 * c["Tc"], 15)
    p = compound.estimate("psat", t).values
    constants = generalized_constants(c["Tc"], c["Vc"], c["omega"])
    z = p / (R * t * BenedictWebbRubin.of(t, [constants] * 2).density(p, np.ones(len(t))))
    if (known := np.isfinite(z)).sum() < 5:
        raise NotEvaluable(
            f"no vapor model: Chueh-Prausnitz needs the vapor pressure of {compound.name} up to "
            "Tc, or its rk_chueh_prausnitz_constants from `databank override`"
        )
    tr, pr, z = t[known] / c["Tc"], p[known] / c["Pc"], z[known]

    def residuals(omegas: Floats) -> Floats:
        a, beta = omegas[0] * pr / tr**2.5, omegas[1] * pr / tr
        relative_pressure: Floats = 1 / (z - beta) - a / (z * (z + beta))
        return relative_pressure - 1

    fit = least_squares(lambda _: residuals, np.array([ORIGINAL]).T, Ragged.of([len(z)]))
    return fit.parameters[0, 0], fit.parameters[1, 0]


def _lu_omegas(pair: Pair, compound: PureCompound) -> Omegas:
    c = needed(compound, "Lu's form", "Tc", "Pc")
    tr = pair.t / c["Tc"]
    if entry := own_constants(compound, "rk-lu"):
        pair.notes.append(f"Ωa(T) and Ωb(T) of {compound.name}: {entry.source}.")
        a, b = (sum(entry.constants[f"{name}{k}"] * tr**k for k in range(3)) for name in "ab")
        return a, b
    pair.notes.append(
        f"Lu's coefficients were not found: Ωa and Ωb of {compound.name} are solved from its "
        "vapor pressure and liquid volume (our fallback)."
    )
    p, density = (compound.estimate(name, pair.t).values for name in ("psat", "liquid_density"))
    z_liquid = p * (compound.identity.molar_mass or np.nan) / (density * R * pair.t)
    if not (z_liquid > 0)[tr < 1].all():
        raise NotEvaluable(
            f"no vapor model: Lu's form needs the vapor pressure and density of {compound.name}"
        )
    a, b = saturation_omegas(tr, p / c["Pc"], z_liquid)
    return np.where(tr < 1, a, ORIGINAL[0]), np.where(tr < 1, b, ORIGINAL[1])
