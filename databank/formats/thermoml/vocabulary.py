"""What ThermoML's names of properties and phases mean to the bank, and which blocks it takes."""

import re
from dataclasses import dataclass
from functools import lru_cache

from databank.formats.records import Quantity
from databank.formats.thermoml.blocks import Field
from databank.mixture.lle.kind import CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES, TIE_LINES

DIRECT = "Direct value, X"
NORMAL_BOILING = "Normal boiling temperature, K"
PRESSURE, PARTIAL_PRESSURE = "Pressure, kPa", "Partial pressure, kPa"
VAPOR_PRESSURE = "Vapor or sublimation pressure, kPa"
CLOUD_TEMPERATURE = "Liquid-liquid equilibrium temperature, K"
TRIPLE_TEMPERATURE = "Triple point temperature, K"
ACTIVITY_COEFFICIENT = "Activity coefficient"

# Each name of a temperature, a pressure or a composition, with its column and unit.
Names = dict[str, tuple[Quantity, str]]
CONDITIONS: Names = {
    "Temperature, K": ("t", "K"),
    "Boiling temperature at pressure P, K": ("t", "K"),
    NORMAL_BOILING: ("t", "K"),
    PRESSURE: ("p", "kPa"),
    PARTIAL_PRESSURE: ("p", "kPa"),
    VAPOR_PRESSURE: ("p", "kPa"),
}
COMPOSITIONS: Names = {
    "Mole fraction": ("x", "mole fraction"),
    "Mass fraction": ("x", "mass fraction"),
    "Molality, mol/kg": ("x", "mol/kg"),
    "Amount ratio of solute to solvent": ("x", "mole ratio"),
    "Mass ratio of solute to solvent": ("x", "mass ratio"),
}
CLOUDING: Names = {CLOUD_TEMPERATURE: ("t", "K"), TRIPLE_TEMPERATURE: ("t", "K")}
CRITICAL: Names = {"Critical temperature, K": ("t", "K"), "Critical pressure, kPa": ("p", "kPa")}
_OF_A_POINT: Names = {
    "temperature, K": ("t", "K"),
    "pressure, kPa": ("p", "kPa"),
    "composition: mole fraction": ("x", "mole fraction"),
    "composition: mass fraction": ("x", "mass fraction"),
}
CONSOLUTE: Names = {
    f"{end} consolute {name}": held
    for end in ("Upper", "Lower")
    for name, held in _OF_A_POINT.items()
}
AZEOTROPIC: Names = {f"Azeotropic {name}": held for name, held in _OF_A_POINT.items()}
STATES = CONDITIONS | COMPOSITIONS | CLOUDING | CRITICAL | CONSOLUTE | AZEOTROPIC

# Each other property, with its kind and unit.
VALUES: dict[str, tuple[str, str]] = {
    "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol": ("he", "kJ/mol"),
    "Excess molar volume, m3/mol": ("ve", "m3/mol"),
    "Mass density, kg/m3": ("mixture_density", "kg/m3"),
    "Amount density, mol/m3": ("mixture_density", "mol/m3"),
    "Molar volume, m3/mol": ("mixture_density", "m3/mol"),
    "Specific volume, m3/kg": ("mixture_density", "m3/kg"),
    "2nd virial coefficient, m3/mol": ("virial", "m3/mol"),
    ACTIVITY_COEFFICIENT: ("gamma_infinite", "1"),
}
PURE_KINDS = {"vle": "psat", "mixture_density": "liquid_density", "virial": "virial"}
# Properties that are near to ours, by how their names start, and what the summary calls them.
NEAR_MISSES = {
    ("Interaction virial", "Excess virial"): "a cross virial coefficient",
    ("Henry's Law", "Ostwald", "Bunsen"): "a Henry or Ostwald constant",
    ("Amount concentration", "Mass concentration"): "a concentration by volume",
}
LIQUIDS = ("Liquid", "Liquid mixture 1", "Liquid mixture 2")
AIR = "Air at 1 atmosphere"  # it stands for the pressure, and is no phase of the mixture

# A y "calculated" from a calibration or a balance was measured all the same.
CALCULATED = re.compile(
    r"^(?!.*(calibrat|balance|densit|refract|chromat)).*"
    r"(calc|barker|deriv|estimat|gibbs|mixon|reduction|predict|smooth|correlat|\bfit|regress"
    r"|equation of state|\beos\b|nrtl|wilson|uniquac|unifac|margules|van laar|redlich)",
    re.IGNORECASE,
)
# The elements that stand in place of a method of measurement.
UNMEASURED = {
    "Prediction": "a prediction, not a measurement",
    "CriticalEvaluation": "a critical evaluation, not a measurement",
}
PREDICTION_TYPES = (
    *("Ab initio", "Molecular dynamics", "Semiempirical quantum methods", "Molecular mechanics"),
    *("Statistical mechanics", "Corresponding states", "Correlation", "Group contribution"),
)
FAULTY = "a faulty block"


class NotTaken(Exception):
    """The arguments are a category for the summary, and perhaps a detail."""


@dataclass(frozen=True)
class Phases:
    """The phases of a block. Two liquids may have one name."""

    names: tuple[str, ...]
    liquids: tuple[str, ...]
    gas: bool
    fluids_only: bool

    @staticmethod
    @lru_cache
    def of(names: tuple[str, ...]) -> "Phases":
        own = tuple(sorted(name for name in names if name != AIR))
        liquids = tuple(name for name in own if name in LIQUIDS)
        return Phases(own, liquids, "Gas" in own, set(own) <= {"Gas", *LIQUIDS})

    def composition(self, phase: str | None) -> Quantity:
        """The column of a phase. A label tells two liquids apart, but not which is the richer."""
        if phase == "Gas":
            return "y"
        first = LIQUIDS[1] if LIQUIDS[1] in self.liquids else min(self.liquids, default=None)
        return "x_second" if phase in self.liquids and phase != first else "x"


def kind_of(measured: Field, phases: Phases, n_components: int) -> tuple[str, str | None]:
    """The kind of set that a property makes, and its variety."""
    name = measured.name
    if name not in VALUES and name not in STATES:
        near = (words for starts, words in NEAR_MISSES.items() if name.startswith(starts))
        raise NotTaken(next(near, "another property"), name)
    if (presentation := measured.leaves.get("ePresentation", DIRECT)) != DIRECT:
        raise NotTaken("a difference or ratio, not the value", presentation)
    kind, variety = _kind_in(phases, measured)
    if n_components == 1 and (kind not in PURE_KINDS or name in COMPOSITIONS):
        raise NotTaken("another property", f"{name} of one compound")
    for element, words in UNMEASURED.items():
        # A calculated y is kept beside the measured P, and marked.
        if element in measured.leaves and not (kind == "vle" and is_vapor(measured)):
            raise NotTaken(words, ": ".join(filter(None, (name, measured.method))))
    return (kind if n_components == 2 else PURE_KINDS[kind]), variety


def _kind_in(phases: Phases, measured: Field) -> tuple[str, str | None]:
    name, n_liquids = measured.name, len(phases.liquids)
    kind = VALUES[name][0] if name in VALUES else None
    if kind == "virial":
        return kind, None
    if phases.fluids_only:
        # The phase of an activity coefficient is often given as the gas.
        if kind == "gamma_infinite" or (kind and measured.phase == "Liquid" and _one(phases)):
            return kind, None
        if name in AZEOTROPIC:
            return "azeotrope", None
        if not kind and (variety := _variety_of_lle(name, phases)):
            return "lle", variety
        if n_liquids == 1 and phases.gas and (name in CONDITIONS or name in COMPOSITIONS):
            return "vle", None
        if phases.names == ("Liquid",) and name in CONDITIONS:
            return "vle", None
    if name in CRITICAL or name == TRIPLE_TEMPERATURE:
        raise NotTaken("another property", name)
    raise NotTaken("other phases", f"{name}: {', '.join(dict.fromkeys(phases.names))}")


def _one(phases: Phases) -> bool:
    """Whether the liquid is whole, and not one of a pair."""
    return set(phases.liquids) <= {"Liquid"}


def _variety_of_lle(name: str, phases: Phases) -> str | None:
    if name in CONSOLUTE:
        return CONSOLUTE_POINTS
    if name == CLOUD_TEMPERATURE:
        return CLOUD_POINTS
    if len(phases.liquids) != 2:
        return None
    if name in CRITICAL:  # beside a gas, it may be a liquid and the gas that merge
        return None if phases.gas else CONSOLUTE_POINTS
    if phases.gas:
        return THREE_PHASES
    return TIE_LINES if name in COMPOSITIONS else CLOUD_POINTS


def is_vapor(field: Field) -> bool:
    return field.name in COMPOSITIONS and field.phase == "Gas"


def is_calculated(field: Field) -> bool:
    unmeasured = UNMEASURED.keys() & field.leaves.keys()
    return is_vapor(field) and bool(unmeasured or CALCULATED.search(field.method or ""))
