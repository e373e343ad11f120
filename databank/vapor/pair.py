"""What a vapor model is built from, and the look-ups that its builders share."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import EquationChoice, PureCompound
from databank.pure.molecule.chemical_class import class_of
from databank.pure.vapor_phase.virial_defaults import needed
from databank.quantities.constants import R


@dataclass(frozen=True)
class Pair:
    """Two compounds at some temperatures. A builder leaves its assumptions in `notes`."""

    compounds: tuple[PureCompound, PureCompound]
    overrides: Mapping[str, str]
    t: Floats
    notes: list[str] = field(default_factory=list)
    applied: set[str] = field(default_factory=set)  # the evaluator's entries that were used

    @property
    def has_acid(self) -> bool:
        return any(class_of(each) == "acid" for each in self.compounds)

    def entry(self, name: str) -> str | None:
        self.applied.add(name)
        return self.overrides.get(name)

    def k12(self) -> float:
        return float(self.entry("k12") or 0.0)

    def constants(self, purpose: str, *names: str) -> list[dict[str, float]]:
        return [needed(each, purpose, *names) for each in self.compounds]

    def critical_volumes(self, purpose: str) -> list[float]:
        volumes = []
        for compound in self.compounds:
            if (vc := compound.constant("Vc")) is None:
                c = needed(compound, purpose, "Tc", "Pc")
                vc = critical_z(compound.constant("omega") or 0.0) * R * c["Tc"] / c["Pc"]
                self.notes.append(f"Vc of {compound.name} is estimated from ω (our fallback).")
            volumes.append(vc)
        return volumes

    def cross_temperature(self, first: float, second: float) -> float:
        """Tc12 = √(Tc1 Tc2) (1 − k12)."""
        return math.sqrt(first * second) * (1 - self.k12())


def critical_z(omega: float) -> float:
    """Zc = 0.291 − 0.08 ω, as Chueh and Prausnitz (1967) take it."""
    return 0.291 - 0.08 * omega


def cross_volume(first: float, second: float) -> float:
    """V12 = (V1^⅓ + V2^⅓)³/8."""
    return (math.cbrt(first) + math.cbrt(second)) ** 3 / 8


def symmetric(first: Floats, cross: Floats, second: Floats) -> Floats:
    return np.array([[first, cross], [cross, second]])


def stored(compound: PureCompound, equation: str) -> EquationChoice | None:
    return next((each for each in compound.equations_of_state if each.equation == equation), None)


def own_constants(compound: PureCompound, equation: str) -> EquationChoice | None:
    """The stored entry, if it has constants of the compound's own."""
    entry = stored(compound, equation)
    return entry if entry and entry.constants else None
