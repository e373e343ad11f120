"""Compositions and densities that need molar masses to reach SI."""

from typing import TYPE_CHECKING

from databank.quantities.units import Basis

if TYPE_CHECKING:
    from databank.numerics.arrays import Floats


def mole_fraction(
    values: "Floats", basis: Basis | None, own: "Floats | float", other: "Floats | float"
) -> "Floats":
    """The mole fraction of the component that `values` describe; molar masses in kg/mol."""
    if basis == "mass":
        return values / own / (values / own + (1 - values) / other)
    if basis == "mole":
        return values
    moles_per_mole_of_other = {"molality": other, "mole ratio": 1.0, "mass ratio": other / own}
    ratio = values * moles_per_mole_of_other[str(basis)]
    return ratio / (1 + ratio)


def mass_density(values: "Floats", basis: Basis | None, molar_mass: "Floats") -> "Floats":
    """kg/m³ from a mass or amount density, or from a specific or molar volume."""
    if basis == "mole":
        return values * molar_mass
    if basis == "per mole":
        return molar_mass / values
    return 1 / values if basis == "per mass" else values
