"""The virial models of a pair: each correlation of B with its mixing rule."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from databank.errors import NotEvaluable
from databank.numerics.arrays import Floats
from databank.pure.compound import Correlation, PureCompound
from databank.pure.equations.second_virial import EQUATIONS, Constants, nothnagel_bound
from databank.pure.vapor_phase.virial_defaults import default_correlation
from databank.vapor.dimers import Dimerising
from databank.vapor.interface import Vapor
from databank.vapor.overrides import read_b12
from databank.vapor.pair import Pair, cross_volume, own_constants, symmetric
from databank.vapor.virial import Virial, VirialInPressure, VirialThroughC, chueh_prausnitz_c

Curve = Callable[[Floats], Floats]
POLAR_TERMS = ("a", "b", "eta", "dipole")
# How far outside its range, in K, a correlation of measured B still serves a mixture. Ours.
MAX_EXTRAPOLATION = 20.0


def stored_b(compound: PureCompound, t: Floats, equation: str | None = None) -> Correlation | None:
    """CDATA's first B correlation (of one equation) that reaches all of `t`, else its last."""
    found = [
        each
        for each in compound.correlations
        if each.property == "virial" and equation in (None, each.equation)
    ]
    for each in found[:-1]:
        if each.outside(t).max(initial=0.0) <= MAX_EXTRAPOLATION:
            return each
    return found[-1] if found else None


def is_polar(constants: Constants) -> bool:
    return any(constants.get(name) for name in POLAR_TERMS)


def correlation_of(pair: Pair, compound: PureCompound, equation: str | None) -> Correlation:
    """The stored B; or, if one equation is asked for and not stored, that with its defaults."""
    found = stored_b(compound, pair.t, equation)
    if found is None and equation is None:
        raise NotEvaluable(f"no vapor model: CDATA has no second virial of {compound.name}")
    found = found or default_correlation(compound, str(equation))
    beyond = found.outside(pair.t).max(initial=0.0)
    outside = f"; extrapolated by {beyond:.0f} K" if beyond >= 0.5 else ""
    pair.notes.append(f"Second virial of {compound.name}: {found.source}{outside}.")
    return found


def virial_through_b(equation: str | None, pair: Pair) -> Vapor:
    """One correlation for both compounds; with None, each its own."""
    form = VirialInPressure if pair.entry("virial_form") == "pressure" else Virial
    return form(pair.t, second_virials(equation, pair))


def second_virials(equation: str | None, pair: Pair) -> Floats:
    first, second = pure = [correlation_of(pair, each, equation) for each in pair.compounds]
    if equation == "nothnagel":
        cross = _nothnagel_cross(pair, pure)
    elif equation in ("pitzer-curl", "oconnell-prausnitz", "tsonopoulos"):
        cross = partial(EQUATIONS[equation], c=_cross_constants(pair, pure))
    else:
        cross = _amdur_mason(pair, pure)
    return symmetric(first(pair.t), cross(pair.t) + b12_correction(pair, cross), second(pair.t))


def b12_correction(pair: Pair, estimate: Curve) -> Floats | float:
    """What brings the estimate through the measured B12: linear between them, level beyond."""
    if (text := pair.entry("b12")) is None:
        return 0.0
    t, measured = read_b12(text)
    if np.isnan(t[0]):
        return float(measured[0]) - estimate(pair.t)
    return np.interp(pair.t, t, measured - estimate(t))


def amdur_mason(b11: Floats, b22: Floats, rule: str = "geometric") -> Floats:
    """B12 = −√(B11 B22) where both are negative; else, or by choice, (B11^⅓ + B22^⅓)³/8."""
    cube_root: Floats = (np.cbrt(b11) + np.cbrt(b22)) ** 3 / 8
    if rule == "cube-root":
        return cube_root
    return np.where((b11 < 0) & (b22 < 0), -np.sqrt(np.abs(b11 * b22)), cube_root)


def nothnagel(pair: Pair) -> Vapor:
    """As a virial equation; with an acid, as the chemical theory that it comes from."""
    if not pair.has_acid:
        return virial_through_b("nothnagel", pair)
    pure = [correlation_of(pair, each, "nothnagel") for each in pair.compounds]
    sizes = [each.constants["b"] for each in pure]
    first, second = (nothnagel_bound(pair.t, each.constants) for each in pure)
    cross = _nothnagel_cross(pair, pure)
    bound = cross(pair.t) + b12_correction(pair, cross) - sum(sizes) / 2
    free = (np.full(len(pair.t), each) for each in (sizes[0], cross_volume(*sizes), sizes[1]))
    return Dimerising(pair.t, symmetric(*free), symmetric(first, np.minimum(bound, 0.0), second))


def virial_through_c(equation: str | None, pair: Pair) -> Vapor:
    """Cijk = (Cij Cjk Cik)^⅓, a recalled rule, with Chueh and Prausnitz's Cij."""
    purpose, d = "the third virial coefficient", []
    tc = [each["Tc"] for each in pair.constants(purpose, "Tc")]
    vc = pair.critical_volumes(purpose)
    for compound in pair.compounds:
        entry = own_constants(compound, "virial-c")
        d.append(entry.constants["d"] if entry else 0.0)
        source = entry.source if entry else "the published d was not found (our fallback)"
        pair.notes.append(f"Third virial of {compound.name}: d = {d[-1]:g}, {source}.")
    c11, c22, c12 = (
        np.cbrt(chueh_prausnitz_c(pair.t, *each))
        for each in (
            *zip(tc, vc, d, strict=True),
            (pair.cross_temperature(*tc), cross_volume(*vc), sum(d) / 2),
        )
    )
    c = np.array([c11**3, c11 * c12**2, c22 * c12**2, c22**3])
    return VirialThroughC(pair.t, second_virials(equation, pair), c)


def _cross_constants(pair: Pair, pure: Sequence[Correlation]) -> Constants:
    """The constants of an imagined compound whose B is B12."""
    c1, c2 = (each.constants for each in pure)
    v1, v2 = pair.critical_volumes("B12")
    tc = pair.cross_temperature(c1["Tc"], c2["Tc"])
    z_sum = c1["Pc"] * v1 / c1["Tc"] + c2["Pc"] * v2 / c2["Tc"]
    cross = {"Tc": tc, "Pc": tc * z_sum / 2 / cross_volume(v1, v2)}
    cross["omega"] = (c1["omega"] + c2["omega"]) / 2
    both_polar = is_polar(c1) and is_polar(c2)
    for name in POLAR_TERMS:
        one, other = c1.get(name, 0.0), c2.get(name, 0.0)
        mean = math.sqrt(abs(one * other)) if name == "dipole" else (one + other) / 2
        cross[name] = mean if both_polar else 0.0
    return cross


def _nothnagel_cross(pair: Pair, pure: Sequence[Correlation]) -> Curve:
    c1, c2 = (each.constants for each in pure)
    pair.notes.append("Nothnagel's K12 was not found: it is taken as 2√(K1 K2) (our fallback).")
    mean_size = (c1["b"] + c2["b"]) / 2
    return lambda t: mean_size - np.sqrt(nothnagel_bound(t, c1) * nothnagel_bound(t, c2))


def _amdur_mason(pair: Pair, pure: Sequence[Correlation]) -> Curve:
    rule = pair.entry("cross_rule") or "geometric"
    pair.notes.append(f"The Amdur-Mason rule was not found: B12 is the {rule} mean (our fallback).")
    return lambda t: amdur_mason(pure[0](t), pure[1](t), rule)
