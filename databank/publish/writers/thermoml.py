"""ThermoML 4.0: one file for each document, with one block for each set.

It holds the literature as reported, with the evaluator's corrections. Only the units change,
exactly, to those that ThermoML prescribes.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from pathlib import Path
from typing import Any

import numpy as np
from lxml import etree
from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from databank.edit.conversion import Transcript
from databank.formats.records import VALUE_DIMENSION, Citation, Quantity
from databank.publish.notation import one_line
from databank.publish.selection import Entry
from databank.publish.stamp import Stamp
from databank.pure.compound import Identity
from databank.quantities.constants import ICE_POINT
from databank.quantities.temperature_scales import change_scale, scale_of_year
from databank.quantities.units import Dimension, unit

NAMESPACE = "http://www.iupac.org/namespaces/ThermoML"
E = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})
EXACT = Context(prec=12)
BOILING = "VaporPBoilingTAzeotropTandP"

# ThermoML's name, and the power of ten of its unit in SI.
VALUES = {
    ("he", None): ("Excess molar enthalpy (molar enthalpy of mixing), kJ/mol", 3),
    ("ve", None): ("Excess molar volume, m3/mol", 0),
    ("virial", None): ("2nd virial coefficient, m3/mol", 0),
    ("density", "mass"): ("Mass density, kg/m3", 0),
    ("density", "mole"): ("Amount density, mol/m3", 0),
    ("density", "per mole"): ("Molar volume, m3/mol", 0),
    ("density", "per mass"): ("Specific volume, m3/kg", 0),
}
COMPOSITIONS = {
    "mole": "Mole fraction",
    "mass": "Mass fraction",
    "molality": "Molality, mol/kg",
    "mole ratio": "Amount ratio of solute to solvent",
    "mass ratio": "Mass ratio of solute to solvent",
}


@dataclass(frozen=True)
class _Field:
    quantity: Quantity
    name: str
    phase: str
    compound: int | None
    values: Sequence[Decimal | None]
    uncertainties: Sequence[float | None]


def write_thermoml(
    cited: Citation,
    sets: Sequence[tuple[Entry, Transcript]],
    identities: Mapping[str, Identity],
    stamp: Stamp,
    path: Path,
) -> list[Path]:
    keys = dict.fromkeys(each.key for _, source in sets for each in source.components)
    numbers = {key: number for number, key in enumerate(keys, 1)}
    root = E.DataReport(
        E.Version(E.nVersionMajor("4"), E.nVersionMinor("0")),
        _citation(cited, stamp),
        *(_compound(identities[key], number) for key, number in numbers.items()),
        *(_block(entry, source, numbers) for entry, source in sets),
    )
    etree.ElementTree(root).write(path, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    return [path]


def _texts(**elements: object) -> Iterator[Any]:
    return (E(tag, one_line(str(text))) for tag, text in elements.items() if text)


def _citation(cited: Citation, stamp: Stamp) -> Any:
    scale = scale_of_year(cited.year) or "the source's own scale"
    origin = f"MRL {cited.mrl}. Temperatures are on {scale}. {stamp}"
    # A citation that was typed as one line stands whole for the publication.
    name = cited.journal if cited.authors or cited.journal else cited.text
    year = cited.year and f"{cited.year:04d}"
    return E.Citation(
        *_texts(eType="journal" if cited.journal else "unspecified", sDocumentOrigin=origin),
        *(E.sAuthor(one_line(each)) for each in cited.authors),
        *_texts(sPubName=name, yrPubYr=year, sTitle=cited.title, sDOI=cited.doi),
        *_texts(sVol=cited.volume, sPage=cited.pages),
    )


def _compound(identity: Identity, number: int) -> Any:
    digits = (identity.cas or "").replace("-", "")
    return E.Compound(
        E.RegNum(*_texts(nCASRNum=digits.isdigit() and digits, nOrgNum=number)),
        *_texts(sStandardInChI=identity.inchi, sStandardInChIKey=identity.inchikey),
        *_texts(sCommonName=identity.name, sFormulaMolec=identity.formula),
    )


def _registered(number: int | None) -> list[Any]:
    return [E.RegNum(E.nOrgNum(str(number)))] if number else []


def _block(entry: Entry, source: Transcript, numbers: Mapping[str, int]) -> Any:
    components = [numbers[each.key] for each in source.components]
    fields = {name: _field(source, name, components) for name in source.columns}
    measured = [fields[name] for name in _measured(entry, source)]
    variables = [each for each in fields.values() if each not in measured]
    two_phases = entry.kind in ("vle", "psat") or source.saturated
    phases = ["Gas"] if entry.kind == "virial" else ["Liquid", "Gas"][: 1 + two_phases]
    return E.PureOrMixtureData(
        E.nPureOrMixtureDataNumber(str(entry.set_id)),
        *(E.Component(*_registered(each)) for each in components),
        *_texts(sCompiler=f"databank set {entry.set_id}, verdict: {entry.verdict}"),
        *(_property(each, number, entry) for number, each in enumerate(measured, 1)),
        *(E.PhaseID(E.ePhase(each)) for each in phases),
        *(_variable(each, number) for number, each in enumerate(variables, 1)),
        *(
            E.NumValues(*_values(variables, row, "Variable", "Var"), *found)
            for row in range(entry.n_points)
            if (found := list(_values(measured, row, "Property", "Prop")))
        ),
    )


def _measured(entry: Entry, source: Transcript) -> list[Quantity]:
    """What ThermoML calls the properties; the other quantities are the variables."""
    columns = source.columns
    if "value" in columns:
        return ["value"]
    conditions: tuple[Quantity, ...] = ("t", "p") if entry.p_pa and not entry.t_k else ("p", "t")
    present = [name for name in conditions if name in columns]
    vapor: list[Quantity] = ["y"] if "x" in columns and "y" in columns else []
    if len(present) < 2 and vapor:
        return vapor
    # Every row needs a property.
    return [*sorted(present, key=lambda name: None in columns[name].values)[:1], *vapor]


def _field(source: Transcript, quantity: Quantity, components: Sequence[int]) -> _Field:
    column, power, compound = source.columns[quantity], 0, None
    dimensions: dict[Quantity, Dimension] = {"t": "temperature", "p": "pressure"}
    if quantity == "value":
        dimensions[quantity] = VALUE_DIMENSION[source.kind]
    measure = unit(column.unit, dimensions.get(quantity, "composition"))
    if quantity == "t":
        name = "Temperature, K"
    elif quantity == "p":
        name, power = "Pressure, kPa", 3
    elif quantity == "value":
        name, power = VALUES["density" if measure.basis else source.kind, measure.basis]
    else:
        name, compound = COMPOSITIONS[str(measure.basis)], components[column.component - 1]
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
    return _Field(
        quantity,
        name,
        "Gas" if quantity == "y" or source.kind == "virial" else "Liquid",
        compound,
        _on_the_year_s_scale(values, source) if quantity == "t" else values,
        [each and each * float(factor) for each in stated],
    )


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


def _property(field: _Field, number: int, entry: Entry) -> Any:
    group, name = {
        "t": (BOILING, "Boiling temperature at pressure P, K"),
        "p": (BOILING, "Vapor or sublimation pressure, kPa"),
        "y": ("CompositionAtPhaseEquilibrium", field.name),
    }.get(field.quantity, ("VolumetricProp", field.name))
    if entry.kind == "he":
        group = "ExcessPartialApparentEnergyProp"
    method = entry.method or "not stated"
    if field.quantity == "y":
        method = "calculated" if entry.y_calculated else "not stated"
    return E.Property(
        E.nPropNumber(str(number)),
        E(
            "Property-MethodID",
            E.PropertyGroup(E(group, *_texts(ePropName=name, sMethodName=method))),
            *_registered(field.compound),
        ),
        E.PropPhaseID(E.ePropPhase(field.phase)),
        E.ePresentation("Direct value, X"),
        *_assessment(field, "Prop"),
    )


def _variable(field: _Field, number: int) -> Any:
    kind = {"t": "eTemperature", "p": "ePressure"}.get(field.quantity, "eComponentComposition")
    return E.Variable(
        E.nVarNumber(str(number)),
        E.VariableID(E.VariableType(E(kind, field.name)), *_registered(field.compound)),
        E.VarPhaseID(E.eVarPhase(field.phase)),
        *_assessment(field, "Var"),
    )


def _assessment(field: _Field, role: str) -> list[Any]:
    return [E(f"{role}Uncertainty", E.nUncertAssessNum("1"))] if any(field.uncertainties) else []


def _values(fields: Sequence[_Field], row: int, tag: str, role: str) -> Iterator[Any]:
    for number, field in enumerate(fields, 1):
        if (value := field.values[row]) is None:
            continue
        element = E(
            f"{tag}Value",
            E(f"n{role}Number", str(number)),
            E(f"n{role}Value", f"{value:f}"),
            E(f"n{role}Digits", str(len(value.as_tuple().digits))),
        )
        if stated := field.uncertainties[row]:
            spread = E.nStdUncertValue(f"{stated:.12g}")
            element.append(E(f"{role}Uncertainty", E.nUncertAssessNum("1"), spread))
        yield element
