"""The constants of each second virial correlation for a compound with no measured B."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np

from databank.errors import NotEvaluable
from databank.pure.compound import Correlation, PureCompound
from databank.pure.equations.hayden_oconnell import ETA, nonpolar_omega
from databank.pure.equations.second_virial import (
    CONSTANT_NAMES,
    EQUATIONS,
    LEAST_POLAR,
    Constants,
    reduced_dipole,
)
from databank.pure.molecule.chemical_class import class_of
from databank.pure.vapor_phase.equation_constants import EVALUATOR, read_constants
from databank.pure.vapor_phase.virial_fit import KREGLEWSKI_WELLS, STEPS, fit_constants
from databank.quantities.constants import R

Default = tuple[dict[str, float], str]  # the constants, and where they come from
Frozen = tuple[tuple[str, float], ...]

TITLES = {
    "tsonopoulos": "Tsonopoulos",
    "pitzer-curl": "Pitzer-Curl",
    "oconnell-prausnitz": "O'Connell-Prausnitz",
    "nothnagel": "Nothnagel",
    "kreglewski": "Kreglewski",
    "hayden-oconnell": "Hayden-O'Connell",
}
# Ours, from how far the estimates lie from reference equations of state: standard and relative.
UNCERTAINTY = {"nonpolar": 0.05, **dict.fromkeys(("methanol", "alcohol", "phenol", "acid"), 0.25)}
POLAR_UNCERTAINTY = 0.15
REDUCED_RANGE = (0.4, 3.0)  # of a default, in Tr; ours
WIDE_RANGE = (100.0, 1000.0)  # in K, of entered constants where there is no Tc
# Ours: r = factor √(R Tc/Pc) gives 205 handbook radii of gyration with a median error of 6 %.
GYRATION_FACTOR = 1e-8
MAX_GYRATION_RADIUS = 1e-9  # m; Hayden and O'Connell's cubic in it turns down beyond


def _carbonyl_terms(mu_r: float) -> tuple[float, float]:
    return -2.14e-4 * mu_r - 4.308e-21 * mu_r**8, 0.0


def _halide_terms(mu_r: float) -> tuple[float, float]:
    return -2.188e-11 * mu_r**4 - 7.831e-21 * mu_r**8, 0.0


# Tsonopoulos's a and b as functions of μr (Tsonopoulos and Heidman 1990, from a transcription).
POLAR_TERMS: dict[str, Callable[[float], tuple[float, float]]] = {
    **dict.fromkeys(("ketone", "aldehyde", "nitrile", "ether", "ester"), _carbonyl_terms),
    "formate": _carbonyl_terms,
    **dict.fromkeys(("halide", "thiol", "sulfide"), _halide_terms),
    "alcohol": lambda mu_r: (0.0878, 0.00908 + 0.0006957 * mu_r),
}
# In debye: the median of the handbooks' measured values in each class. Halides vary too widely.
USUAL_DIPOLE = {
    **{"alcohol": 1.8, "phenol": 1.6, "ether": 1.3, "ketone": 2.8, "aldehyde": 2.7, "ester": 1.85},
    **{"formate": 1.9, "amine": 1.4, "amide": 3.8, "nitrile": 4.0, "nitro": 3.7, "thiol": 1.5},
    "sulfide": 1.6,
}
FIXED_TERMS = {"nonpolar": (0.0, 0.0), "methanol": (0.0878, 0.0525), "water": (-0.0109, 0.0)}
# O'Connell and Prausnitz's table of η was not found. These were fitted to the CRC Handbook's B.
ASSOCIATION = {
    "OKKJLVBELUTLKV-UHFFFAOYSA-N": {"eta": 1.23},  # methanol
    "LFQSCWFLJHTTHZ-UHFFFAOYSA-N": {"eta": 1.03},  # ethanol
    "BDERNNFJNOPAEC-UHFFFAOYSA-N": {"eta": 0.59},  # 1-propanol
    "XEKOWRVHYACXOJ-UHFFFAOYSA-N": {"eta": 0.49},  # ethyl acetate
    "CSCPPACGZOOCGX-UHFFFAOYSA-N": {"eta": 0.0, "omega": 0.187},  # acetone
}


def needed(compound: PureCompound, purpose: str, *names: str) -> dict[str, float]:
    """These constants of a compound, or NotEvaluable naming those that CDATA lacks."""
    if missing := [name for name in names if name not in compound.constants]:
        raise NotEvaluable(
            f"no vapor model: {purpose} needs {' and '.join(missing)} of {compound.name}; "
            "enter them with `databank override`"
        )
    return {name: compound.constants[name].value for name in names}


def default_correlation(compound: PureCompound, equation: str) -> Correlation:
    """One equation with its default constants, or NotEvaluable if CDATA lacks what it needs."""
    constants, origin = DEFAULTS[equation](compound)
    low, high = (compound.constants["Tc"].value * each for each in REDUCED_RANGE)
    return Correlation(
        property="virial",
        equation=equation,
        constants=constants,
        t_min_k=low,
        t_max_k=high,
        source=f"estimate: {TITLES[equation]}, {origin}",
        uncertainty=UNCERTAINTY.get(class_of(compound), POLAR_UNCERTAINTY),
    )


def class_default(compound: PureCompound) -> Correlation | None:
    """The correlation that suits the compound's chemical class, if any can be had."""
    by_class: dict[str, tuple[str, ...]] = {"acid": ("hayden-oconnell",), "hydrogen fluoride": ()}
    for equation in by_class.get(class_of(compound), ("tsonopoulos", "hayden-oconnell")):
        try:
            return default_correlation(compound, equation)
        except NotEvaluable:
            continue
    return None


def entered_correlation(compound: PureCompound) -> Correlation | None:
    """The evaluator's equation or constants; those not entered come from CDATA or the defaults."""
    equation, text = (
        compound.overrides.get(f"virial_{name}") for name in ("equation", "constants")
    )
    if text is None:
        return default_correlation(compound, equation) if equation else None
    equation, entered = equation or "tsonopoulos", read_constants(text)
    if strangers := sorted(set(entered) - set(CONSTANT_NAMES[equation])):
        raise NotEvaluable(f"{TITLES[equation]} has no constant {strangers[0]}")
    at_hand = {name: each.value for name, each in compound.constants.items()} | KREGLEWSKI_WELLS
    with suppress(NotEvaluable):
        at_hand |= DEFAULTS[equation](compound)[0]
    at_hand |= entered
    if missing := [name for name in CONSTANT_NAMES[equation] if name not in at_hand]:
        raise NotEvaluable(f"{TITLES[equation]} also needs {', '.join(missing)}")
    low, high = (at_hand["Tc"] * each for each in REDUCED_RANGE) if "Tc" in at_hand else WIDE_RANGE
    return Correlation(
        property="virial",
        equation=equation,
        constants={name: at_hand[name] for name in CONSTANT_NAMES[equation]},
        t_min_k=low,
        t_max_k=high,
        source=f"{EVALUATOR}: {TITLES[equation]}, with {', '.join(entered)} entered",
    )


def _pitzer_curl(compound: PureCompound) -> Default:
    return needed(compound, "Pitzer-Curl", "Tc", "Pc", "omega"), "which has no polar terms"


def _tsonopoulos(compound: PureCompound) -> Default:
    c, kind = needed(compound, "Tsonopoulos", "Tc", "Pc", "omega"), class_of(compound)
    dipole, caveat = compound.constant("dipole"), ""
    if dipole is None and kind in USUAL_DIPOLE:
        dipole = USUAL_DIPOLE[kind]
        caveat = f", with the class's usual dipole moment, {dipole:g} D (our fallback)"
    mu_r = reduced_dipole((dipole or 0.0) ** 2, c["Tc"], c["Pc"])
    if kind in FIXED_TERMS:
        (a, b), origin = FIXED_TERMS[kind], f"class {kind}"
    elif dipole is None:
        a, b, origin = 0.0, 0.0, "without polar terms, for want of a dipole moment"
    elif mu_r < LEAST_POLAR:
        a, b, origin = 0.0, 0.0, "without polar terms, as the dipole moment is slight"
    elif kind in POLAR_TERMS:
        (a, b), origin = POLAR_TERMS[kind](mu_r), f"class {kind}"
    else:
        (a, b), origin = _carbonyl_terms(mu_r), f"class {kind} taken as a ketone (our fallback)"
    return {**c, "a": a, "b": b}, origin + caveat


def _hayden_oconnell(compound: PureCompound) -> Default:
    c, kind = needed(compound, "Hayden-O'Connell", "Tc", "Pc"), class_of(compound)
    c["eta"] = float(compound.overrides.get("eta", ETA.get(kind, 0.0)))
    c["dipole"] = compound.constant("dipole") or 0.0
    c["w"], shape = _shape(compound, c)
    unknown = "dipole" not in compound.constants and kind != "nonpolar"
    polar = ", without a dipole moment, as none is known" if unknown else ""
    return c, f"class {kind}, η = {c['eta']:g}{polar}{shape}"


def _oconnell_prausnitz(compound: PureCompound) -> Default:
    title = TITLES["oconnell-prausnitz"]
    if class_of(compound) == "nonpolar":
        c = needed(compound, title, "Tc", "Pc", "omega")
        return {**c, "dipole": 0.0, "eta": 0.0}, "class nonpolar"
    c = needed(compound, title, "Tc", "Pc")
    c |= {"omega": _shape(compound, c)[0], "dipole": compound.constant("dipole") or 0.0, "eta": 0.0}
    if known := ASSOCIATION.get(compound.identity.key):
        return c | known, "with η fitted to the CRC Handbook's B (our fallback)"
    return _imitation(compound, "oconnell-prausnitz", c)


def _shape(compound: PureCompound, c: Constants) -> tuple[float, str]:
    """The acentric factor of a nonpolar molecule of the same shape, and any caveat."""
    radius, caveat = compound.constant("gyration_radius"), ""
    if radius is None:
        radius = GYRATION_FACTOR * math.sqrt(R * c["Tc"] / c["Pc"])
        caveat = ", with the radius of gyration estimated from Tc/Pc (our fallback)"
    return nonpolar_omega(min(radius, MAX_GYRATION_RADIUS)), caveat


def _nothnagel(compound: PureCompound) -> Default:
    c = needed(compound, "Nothnagel", "Tc", "Tb", "Pc")
    c |= {"b": 0.199 * R * c["Tc"] / c.pop("Pc"), "d": 0.33}
    if class_of(compound) == "nonpolar":
        return c, "with the general b and d (recalled)"
    return _imitation(compound, "nothnagel", c)


def _kreglewski(compound: PureCompound) -> Default:
    c = needed(compound, "Kreglewski", "Tc", "Pc")
    # A tenth of R Tc/Pc is near the liquid's volume at 0.6 Tc.
    start = {"V": 0.1 * R * c["Tc"] / c["Pc"], "a": -0.8 * c["Tc"], "b": 10.0, **KREGLEWSKI_WELLS}
    return _imitation(compound, "kreglewski", start)


def _imitation(compound: PureCompound, equation: str, start: Constants) -> Default:
    """The published constants were not found, so the equation is fitted to the class's own."""
    if (model := class_default(compound)) is None:
        raise NotEvaluable(
            f"no vapor model: {TITLES[equation]} needs measured B of {compound.name}, or its "
            "virial_constants from `databank override`"
        )
    fitted = _fit_to(equation, tuple(start.items()), model.equation, tuple(model.constants.items()))
    names = ", ".join(STEPS[equation])
    return dict(fitted), f"with {names} fitted to {TITLES[model.equation]}'s B (our fallback)"


@lru_cache(maxsize=4096)
def _fit_to(equation: str, start: Frozen, model: str, constants: Frozen) -> Constants:
    t = dict(constants)["Tc"] * np.linspace(0.55, 0.94, 12)
    b = EQUATIONS[model](t, dict(constants))
    return fit_constants(equation, dict(start), tuple(STEPS[equation]), t, b, np.abs(b))


DEFAULTS: dict[str, Callable[[PureCompound], Default]] = {
    "tsonopoulos": _tsonopoulos,
    "pitzer-curl": _pitzer_curl,
    "oconnell-prausnitz": _oconnell_prausnitz,
    "nothnagel": _nothnagel,
    "kreglewski": _kreglewski,
    "hayden-oconnell": _hayden_oconnell,
}
