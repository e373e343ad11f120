"""The two measured excess properties, and how each is shown."""

from dataclasses import dataclass

from databank.settings.excess import ExcessSettings


@dataclass(frozen=True)
class ExcessProperty:
    name: str
    unit: str
    si_per_unit: float

    def shown(self, value: float) -> str:
        return f"{float(f'{value / self.si_per_unit:.3g}'):g} {self.unit}"

    def floor(self, limits: ExcessSettings) -> float:
        """The least scale of a curve: a nearly ideal mixture is not judged by per cent."""
        return limits.he_floor if self is HE else limits.ve_floor

    def impossible(self, limits: ExcessSettings) -> float:
        """More than any two liquids give."""
        return limits.he_impossible if self is HE else limits.ve_impossible

    def drift(self, limits: ExcessSettings) -> float:
        """By how much a curve may well change with each K, however small it is."""
        return limits.he_drift if self is HE else limits.ve_drift


HE = ExcessProperty("HE", "J/mol", 1.0)
VE = ExcessProperty("VE", "cm³/mol", 1e-6)
PROPERTY_OF = {"he": HE, "ve": VE, "mixture_density": VE}
