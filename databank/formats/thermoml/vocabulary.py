"""What ThermoML's property names mean to the bank, and which blocks it takes."""

import math
import re
from collections.abc import Mapping, Sequence

from databank.formats.records import Column, Quantity
from databank.formats.thermoml.blocks import Block, Field

DIRECT = "Direct value, X"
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
VALUES: dict[str, tuple[str, str]] = {
    "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol": ("he", "kJ/mol"),
    "Excess molar volume, m3/mol": ("ve", "m3/mol"),
    "Mass density, kg/m3": ("mixture_density", "kg/m3"),
    "Amount density, mol/m3": ("mixture_density", "mol/m3"),
    "Molar volume, m3/mol": ("mixture_density", "m3/mol"),
    "Specific volume, m3/kg": ("mixture_density", "m3/kg"),
    "2nd virial coefficient, m3/mol": ("virial", "m3/mol"),
}
CROSS_VIRIAL = ("Interaction virial coefficient, m3/mol", "Excess virial coefficient, m3/mol")
PURE_KINDS: dict[str, str] = {
    "vle": "psat",
    "mixture_density": "liquid_density",
    "virial": "virial",
}
# A y "calculated" from a calibration or a balance was measured all the same.
CALCULATED = re.compile(
    r"^(?!.*(calibrat|balance|densit|refract|chromat)).*"
    r"(calc|barker|deriv|estimat|gibbs|mixon|reduction|predict)",
    re.IGNORECASE,
)
FAULTY = "a faulty block"


class NotTaken(Exception):
    """The arguments are a category for the summary, and perhaps a detail."""


def kind_of(measured: Field, phases: set[str], n_components: int) -> str:
    if measured.name in CROSS_VIRIAL:
        raise NotTaken("a cross virial coefficient", measured.name)
    if measured.name not in VALUES and not is_state(measured):
        raise NotTaken("another property", measured.name)
    if (presentation := measured.leaves.get("ePresentation", DIRECT)) != DIRECT:
        raise NotTaken("a difference or ratio, not the value", presentation)
    kind: str = VALUES[measured.name][0] if measured.name in VALUES else "vle"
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
    if kind not in PURE_KINDS or measured.name in COMPOSITIONS:
        raise NotTaken("another property", f"{measured.name} of one compound")
    return PURE_KINDS[kind]


def is_state(field: Field) -> bool:
    """Whether this is a temperature, a pressure or a composition."""
    return field.name in CONDITIONS or field.name in COMPOSITIONS


def is_calculated(field: Field) -> bool:
    is_y = field.name in COMPOSITIONS and field.phase == "Gas"
    return is_y and ("Prediction" in field.leaves or bool(CALCULATED.search(field.method or "")))


def columns_of(
    block: Block, fields: Sequence[Field], number_of: Mapping[str | None, int]
) -> dict[Quantity, Column]:
    """Of two fields for one quantity, such as x1 and x2, the first is taken."""
    columns: dict[Quantity, Column] = {}
    for field in fields:
        component = 1
        if field.name in CONDITIONS:
            quantity, unit = CONDITIONS[field.name]
        elif field.name in VALUES and field.role == "Property":
            quantity, unit = "value", VALUES[field.name][1]
        elif field.name not in COMPOSITIONS:
            raise NotTaken("a variable that cannot be converted", field.name)
        elif field.compound not in number_of:
            raise NotTaken(FAULTY, f"its {field.name.lower()} is of no component of the block")
        elif set(number_of.values()) == {1}:
            continue  # of a pure compound
        else:
            phase = field.phase or _only_phase(fields[0])
            quantity, unit = "y" if phase == "Gas" else "x", COMPOSITIONS[field.name]
            component = number_of[field.compound]
        if quantity in columns:
            continue
        values, stated = tuple(block.values(field)), block.uncertainties(field)
        if not math.isfinite(sum(map(float, filter(None, values)))):
            raise NotTaken(FAULTY, f"{field.name} holds a value that is no number")
        if any(values):
            columns[quantity] = Column(
                unit, values, tuple(stated) if any(stated) else None, component
            )
    if any(field.name == NORMAL_BOILING for field in fields):
        columns.setdefault("p", Column("kPa", ("101.325",) * block.n_rows))
    return columns


def _only_phase(measured: Field) -> str | None:
    """A composition need not name its phase where the property is that of one phase."""
    if measured.name not in VALUES:
        raise NotTaken(FAULTY, "a composition names no phase")
    return measured.phase
