"""What ThermoML's property names mean to the bank, and which blocks it takes."""

import math
import re
from collections.abc import Sequence

from databank.formats.records import Column, Quantity
from databank.formats.thermoml.blocks import Field
from databank.records import Kind

NORMAL_BOILING = "Normal boiling temperature, K"
CONDITIONS: dict[str, tuple[Quantity, str]] = {
    "Temperature, K": ("t", "K"),
    "Boiling temperature at pressure P, K": ("t", "K"),
    NORMAL_BOILING: ("t", "K"),
    "Pressure, kPa": ("p", "kPa"),
    "Vapor or sublimation pressure, kPa": ("p", "kPa"),
}
COMPOSITIONS = {
    "Mole fraction": "mole fraction",
    "Mass fraction": "mass fraction",
    "Molality, mol/kg": "mol/kg",
    "Amount ratio of solute to solvent": "mole ratio",
    "Mass ratio of solute to solvent": "mass ratio",
}
VALUES: dict[str, tuple[Kind, str]] = {
    "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol": ("he", "kJ/mol"),
    "Excess molar volume, m3/mol": ("ve", "m3/mol"),
    "Mass density, kg/m3": ("mixture_density", "kg/m3"),
    "Amount density, mol/m3": ("mixture_density", "mol/m3"),
    "Molar volume, m3/mol": ("mixture_density", "m3/mol"),
    "Specific volume, m3/kg": ("mixture_density", "m3/kg"),
    "2nd virial coefficient, m3/mol": ("virial", "m3/mol"),
}
PURE_KINDS: dict[Kind, Kind] = {
    "vle": "psat",
    "mixture_density": "liquid_density",
    "virial": "virial",
}
CALCULATED = re.compile(r"calculat|barker|deriv|estimat|gibbs|mixon|reduction", re.IGNORECASE)


class NotTaken(Exception):
    """The arguments are a category for the summary, and perhaps a detail."""


def kind_of(measured: Field, phases: set[str], n_components: int) -> Kind:
    if n_components > 2:
        raise NotTaken("three or more components")
    if measured.name not in {*VALUES, *CONDITIONS, *COMPOSITIONS}:
        raise NotTaken("another property", measured.name)
    if measured.presentation not in (None, "Direct value, X"):
        raise NotTaken("a difference or ratio, not the value", str(measured.presentation))
    kind: Kind = VALUES[measured.name][0] if measured.name in VALUES else "vle"
    phases = phases - {"Air at 1 atmosphere"}
    if kind == "virial":
        fits = True
    elif kind == "vle":
        fits = phases == {"Gas", "Liquid"} or (phases == {"Liquid"} and measured.name in CONDITIONS)
    else:
        fits = measured.phase == "Liquid" and phases <= {"Gas", "Liquid"}
    if not fits:
        raise NotTaken("other phases", f"{measured.name}: {', '.join(sorted(phases))}")
    if n_components == 2:
        return kind
    if kind not in PURE_KINDS:
        raise NotTaken("another property", f"{measured.name} of one compound")
    return PURE_KINDS[kind]


def columns_of(fields: Sequence[Field], components: Sequence[str]) -> dict[Quantity, Column]:
    columns: dict[Quantity, Column] = {}
    for field in fields:
        component = 1
        if field.name in CONDITIONS:
            quantity, unit = CONDITIONS[field.name]
        elif field.name in VALUES:
            quantity, unit = "value", VALUES[field.name][1]
        elif field.name not in COMPOSITIONS:
            raise NotTaken("a variable that cannot be converted", field.name)
        elif field.compound not in components or field.phase is None:
            raise NotTaken("a faulty block", f"{field.name} names no component or no phase")
        else:
            quantity, unit = "y" if field.phase == "Gas" else "x", COMPOSITIONS[field.name]
            component = components.index(field.compound) + 1
        if not all(value is None or math.isfinite(float(value)) for value in field.values):
            raise NotTaken("a faulty block", f"{field.name} holds a value that is no number")
        stated = tuple(field.uncertainties) if any(field.uncertainties) else None
        columns.setdefault(quantity, Column(unit, tuple(field.values), stated, component))
        if field.name == NORMAL_BOILING:
            columns.setdefault("p", Column("kPa", ("101.325",) * len(field.values)))
    return columns
