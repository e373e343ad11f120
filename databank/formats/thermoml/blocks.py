"""A ThermoML `PureOrMixtureData` block as named columns."""

from dataclasses import dataclass

from lxml import etree

NS = "{http://www.iupac.org/namespaces/ThermoML}"
COVERAGE = 2.0  # an expanded uncertainty is for 95 %

_ROW, _VARIABLE, _PROPERTY = f"{NS}NumValues", f"{NS}nVarNumber", f"{NS}nPropNumber"
_VALUES = (f"{NS}nVarValue", f"{NS}nPropValue")
_UNCERTAINTIES = {
    f"{NS}nCombExpandUncertValue": COVERAGE,
    f"{NS}nExpandUncertValue": COVERAGE,
    f"{NS}nCombStdUncertValue": 1.0,
    f"{NS}nStdUncertValue": 1.0,
}
_ROW_TAGS = (_ROW, _VARIABLE, _PROPERTY, *_VALUES, *_UNCERTAINTIES)


@dataclass(frozen=True)
class Field:
    """A property, a variable or a constraint. `compound` is whose it is, if it says."""

    name: str
    phase: str | None
    compound: str | None
    values: list[str | None]
    uncertainties: list[float | None]
    is_property: bool = False
    presentation: str | None = None
    method: str | None = None


def compound_id(element: etree._Element) -> str | None:
    """The registration number under an element, whichever kind the file uses."""
    for tag in ("nOrgNum", "nCASRNum", "nCompIndex"):
        if number := text(element, tag):
            return f"{tag} {number}"
    return None


def text(element: etree._Element, tag: str) -> str | None:
    found = next(element.iter(NS + tag), None)
    return None if found is None else (found.text or "").strip() or None


def fields_of(block: etree._Element) -> list[Field]:
    n_rows = len(block.findall(_ROW))
    numbered: dict[tuple[str, str | None], Field] = {}
    for element in block.iterchildren(f"{NS}Property"):
        numbered[_PROPERTY, text(element, "nPropNumber")] = Field(
            text(element, "ePropName") or "an unnamed property",
            text(element, "ePropPhase"),
            compound_id(element),
            [None] * n_rows,
            [None] * n_rows,
            is_property=True,
            presentation=text(element, "ePresentation"),
            method=text(element, "eMethodName") or text(element, "sMethodName"),
        )
    for element in block.iterchildren(f"{NS}Variable"):
        field = _condition(element, "VariableType", "eVarPhase", [None] * n_rows)
        numbered[_VARIABLE, text(element, "nVarNumber")] = field
    _fill(block, numbered)
    constraints = [
        _condition(
            each, "ConstraintType", "eConstraintPhase", [text(each, "nConstraintValue")] * n_rows
        )
        for each in block.iterchildren(f"{NS}Constraint")
    ]
    return [*numbered.values(), *constraints]


def _condition(element: etree._Element, kind: str, phase: str, values: list[str | None]) -> Field:
    name = "".join(map(str, next(element.iter(NS + kind)).itertext())).strip()
    return Field(name, text(element, phase), compound_id(element), values, [None] * len(values))


def _fill(block: etree._Element, numbered: dict[tuple[str, str | None], Field]) -> None:
    row, field = -1, None
    for element in block.iter(*_ROW_TAGS):
        tag = element.tag
        if tag == _ROW:
            row += 1
        elif row < 0:
            continue
        elif tag in (_VARIABLE, _PROPERTY):
            field = numbered[tag, (element.text or "").strip()]
        elif field and tag in _VALUES:
            field.values[row] = (element.text or "").strip()
        elif field:
            field.uncertainties[row] = float(element.text or "") / _UNCERTAINTIES[tag]
