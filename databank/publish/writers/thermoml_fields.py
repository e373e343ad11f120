"""A set's columns as ThermoML's properties and variables, in the units that it prescribes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal

import numpy as np

from databank.edit.conversion import Transcript
from databank.formats.records import VALUE_DIMENSION, Quantity
from databank.formats.thermoml import vocabulary
from databank.formats.thermoml.equilibria import END
from databank.mixture.lle.kind import CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES, TIE_LINES
from databank.publish.selection import Entry
from databank.quantities.constants import ICE_POINT
from databank.quantities.temperature_scales import change_scale, scale_of_year
from databank.quantities.units import Dimension, unit
from databank.store.remarks import Remarks

EXACT = Context(prec=12)
LIQUID, FIRST_LIQUID, SECOND_LIQUID = vocabulary.LIQUIDS
# The schema's groups of properties.
BOILING, COMPOSITION = "VaporPBoilingTAzeotropTandP", "CompositionAtPhaseEquilibrium"
VOLUMETRIC = "VolumetricProp"

# By kind, or by the basis of a density: the group, the name, and the unit's power of ten in SI.
VALUES = {
    "vle": (COMPOSITION, vocabulary.PARTIAL_PRESSURE, 3),
    "he": (
        "ExcessPartialApparentEnergyProp",
        "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol",
        3,
    ),
    "ve": (VOLUMETRIC, "Excess molar volume, m3/mol", 0),
    "virial": (VOLUMETRIC, "2nd virial coefficient, m3/mol", 0),
    "gamma_infinite": ("ActivityFugacityOsmoticProp", vocabulary.ACTIVITY_COEFFICIENT, 0),
    "mass": (VOLUMETRIC, "Mass density, kg/m3", 0),
    "mole": (VOLUMETRIC, "Amount density, mol/m3", 0),
    "per mole": (VOLUMETRIC, "Molar volume, m3/mol", 0),
    "per mass": (VOLUMETRIC, "Specific volume, m3/kg", 0),
}
COMPOSITIONS = {
    "mole": "Mole fraction",
    "mass": "Mass fraction",
    "molality": "Molality, mol/kg",
    "mole ratio": "Amount ratio of solute to solvent",
    "mass ratio": "Mass ratio of solute to solvent",
}
# The group and the name of a temperature or a pressure that was measured.
Naming = dict[Quantity, tuple[str, str]]
OF_BOILING: Naming = {
    "t": (BOILING, "Boiling temperature at pressure P, K"),
    "p": (BOILING, vocabulary.VAPOR_PRESSURE),
}
OF_CLOUDING: Naming = {**OF_BOILING, "t": ("PhaseTransition", vocabulary.CLOUD_TEMPERATURE)}
OF_AN_AZEOTROPE: Naming = {
    "t": (BOILING, "Azeotropic temperature, K"),
    "p": (BOILING, "Azeotropic pressure, kPa"),
}


@dataclass(frozen=True)
class Field:
    """Components are numbered as in the set."""

    quantity: Quantity
    name: str
    group: str | None  # of a property; a variable has none
    phase: str
    component: int | None
    solvent: int | None
    values: Sequence[Decimal | None]
    uncertainties: Sequence[float | None]


@dataclass(frozen=True)
class Layout:
    properties: list[Field]
    variables: list[Field]
    phases: list[str]


def layout_of(entry: Entry, source: Transcript, remarks: Remarks) -> Layout:
    fields = {name: _field(source, name) for name in source.columns}
    phases = ["Gas"] if source.kind == "virial" else [LIQUID]
    has_gas = source.kind in ("vle", "psat", "azeotrope") or source.saturated
    if source.kind == "lle":
        variety = source.variety or _variety(source)
        measured = _of_two_liquids(fields, variety, remarks.notes.get(END))
        phases = [FIRST_LIQUID, SECOND_LIQUID]
        # The gas is what tells three-phase points from tie lines, and from consolute points.
        named = variety == CLOUD_POINTS or END in remarks.notes
        has_gas = variety == THREE_PHASES or (has_gas and named)
    elif source.kind == "azeotrope":
        measured = _of_an_azeotrope(fields)
    elif "value" in fields:
        measured = [fields["value"]]
    else:
        measured = _of_boiling(fields, isobaric=bool(entry.p_pa and not entry.t_k))
    taken = {each.quantity for each in measured}
    variables = [each for each in fields.values() if each.quantity not in taken]
    return Layout(measured, variables, [*phases, "Gas"] if has_gas else phases)


def _as_property(field: Field, naming: Naming) -> Field:
    group, name = naming.get(field.quantity, (COMPOSITION, field.name))
    return replace(field, group=group, name=name)


def _of_boiling(fields: dict[Quantity, Field], *, isobaric: bool) -> list[Field]:
    conditions: tuple[Quantity, ...] = ("t", "p") if isobaric else ("p", "t")
    present = [fields[name] for name in conditions if name in fields]
    measured = [fields["y"]] if "x" in fields and "y" in fields else []
    if len(present) == 2 or not measured:  # every row needs a property
        measured = [*sorted(present, key=lambda each: None in each.values)[:1], *measured]
    return [_as_property(each, OF_BOILING) for each in measured]


def _variety(source: Transcript) -> str:
    if "y" in source.columns:
        return THREE_PHASES
    return TIE_LINES if "x_second" in source.columns else CLOUD_POINTS


def _of_two_liquids(fields: dict[Quantity, Field], variety: str, end: str | None) -> list[Field]:
    naming, names = OF_CLOUDING, ["x", "x_second", "y"]
    if variety == THREE_PHASES:
        names.append("p")
    elif variety != TIE_LINES and "t" in fields and None not in fields["t"].values:
        names = ["t"]
    if variety == CONSOLUTE_POINTS:
        words = f"{end.capitalize()} consolute" if end in ("upper", "lower") else "Critical"
        naming = {"t": ("Criticals", f"{words} temperature, K")}
        if "t" not in fields and words != "Critical":
            naming = {"p": ("Criticals", f"{words} pressure, kPa"), **_of_a_point(fields, words)}
            names = list(naming)
    return [_as_property(fields[name], naming) for name in fields if name in names]


def _of_an_azeotrope(fields: dict[Quantity, Field]) -> list[Field]:
    naming = OF_AN_AZEOTROPE | _of_a_point(fields, "Azeotropic")
    if "p" in fields and "t" in fields and None not in fields["t"].values:
        del naming["p"]
    return [_as_property(each, naming) for name, each in fields.items() if name in naming]


def _of_a_point(fields: dict[Quantity, Field], words: str) -> Naming:
    """Such a composition has a name of its own only as a fraction."""
    x = fields.get("x")
    if x is None or x.solvent:
        return {}
    return {"x": (COMPOSITION, f"{words} composition: {x.name.lower()}")}


def _field(source: Transcript, quantity: Quantity) -> Field:
    column = source.columns[quantity]
    dimensions: dict[Quantity, Dimension] = {"t": "temperature", "p": "pressure"}
    if quantity == "value":
        dimensions[quantity] = VALUE_DIMENSION[source.kind]
    measure = unit(column.unit, dimensions.get(quantity, "composition"))
    group, power, component, solvent = None, 0, None, None
    if quantity == "t":
        name = "Temperature, K"
    elif quantity == "p":
        name, power = vocabulary.PRESSURE, 3
    elif quantity == "value":
        group, name, power = VALUES[measure.basis or source.kind]
        component = _whose_value(source)
    else:
        name, component = COMPOSITIONS[str(measure.basis)], column.component
        solvent = None if name.endswith("fraction") else 3 - component
    factor = Decimal(f"{measure.factor:.15g}").normalize().scaleb(-power)
    offset = Decimal(f"{measure.offset:.15g}")
    if quantity == "t" and source.ice_point and column.unit == "K":
        offset = Decimal(f"{ICE_POINT - source.ice_point:.6g}")
    values = [
        EXACT.multiply(Decimal(each) + offset if offset else Decimal(each), factor)
        if each
        else None
        for each in column.values
    ]
    stated = column.uncertainties or (None,) * len(values)
    return Field(
        quantity,
        name,
        group,
        _phase(source.kind, quantity),
        component,
        solvent,
        _on_the_year_s_scale(values, source) if quantity == "t" else values,
        [each and each * float(factor) for each in stated],
    )


def _whose_value(source: Transcript) -> int | None:
    if source.kind == "gamma_infinite":  # of the absent component
        x = source.columns["x"]
        return 3 - x.component if np.nanmax(x.numbers()) > 0 else x.component
    return source.columns["value"].component if source.kind == "vle" else None


def _phase(kind: str, quantity: Quantity) -> str:
    if quantity == "y" or kind == "virial" or (kind, quantity) == ("vle", "value"):
        return "Gas"
    if kind == "lle":
        return SECOND_LIQUID if quantity == "x_second" else FIRST_LIQUID
    return LIQUID


def _on_the_year_s_scale(t: list[Decimal | None], source: Transcript) -> list[Decimal | None]:
    """ThermoML cannot state a scale, so a reader must take that of the year of publication."""
    assumed = scale_of_year(source.year)
    if not (source.scale and assumed) or source.scale == assumed:
        return t
    changed = change_scale(np.array(t, dtype=float), source.scale, assumed).tolist()
    return [
        Decimal(f"{new:.6f}") if np.isfinite(new) else old
        for old, new in zip(t, changed, strict=True)
    ]
