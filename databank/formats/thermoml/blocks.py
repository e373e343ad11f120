"""A ThermoML `PureOrMixtureData` block as named columns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from lxml import etree

from databank.formats.thermoml.documents import NAMESPACE, NS

COVERAGE = 2.0  # of an expanded uncertainty, unless the block states its own
NORMAL_COVERAGE = {"68": 1.0, "90": 1.645, "99": 2.576, "99.7": 3.0}  # by level of confidence

# By the element that describes a field: its number, and its cell and value in a row.
_IN_ROWS = {
    "Property": ("nPropNumber", "PropertyValue", "nPropValue"),
    "Variable": ("nVarNumber", "VariableValue", "nVarValue"),
}
# The authors' own come before the combined ones, which are mostly the compiler's.
_UNCERTAINTIES = {
    "Property": (
        ("PropUncertainty", "nStdUncertValue"),
        ("PropUncertainty", "nExpandUncertValue"),
        ("CombinedUncertainty", "nCombStdUncertValue"),
        ("CombinedUncertainty", "nCombExpandUncertValue"),
    ),
    "Variable": (("VarUncertainty", "nStdUncertValue"), ("VarUncertainty", "nExpandUncertValue")),
    "Constraint": (
        ("ConstrUncertainty", "nStdUncertValue"),
        ("ConstrUncertainty", "nExpandUncertValue"),
    ),
}

Leaves = dict[str, str]


@dataclass(frozen=True)
class Field:
    """A property, a variable or a constraint. `compound` is whose it is, if it says."""

    role: str  # the name of its element
    name: str
    phase: str | None
    compound: str | None
    leaves: Leaves  # all the text under its element
    solvents: tuple[str | None, ...] = ()

    @property
    def method(self) -> str | None:
        """The compiler's codes carry a factor, as in 'EBULLIO:UFactor:8', which is kept."""
        found = (self.leaves.get(tag) for tag in ("eMethodName", "sMethodName", "ePredictionType"))
        return next(filter(None, found), None)


class Block:
    """The rows are read only for the fields that are wanted: they are most of a file."""

    def __init__(self, element: etree._Element) -> None:
        self._element = element
        self.n_rows = int(_path("count(t:NumValues)")(element))
        self._texts: dict[str, list[str]] = {}

    def fields(self, role: str) -> list[Field]:
        return [_field(role, each) for each in self._element.iterchildren(NS + role)]

    def values(self, field: Field) -> list[str | None]:
        if field.role == "Constraint":
            return [field.leaves["nConstraintValue"]] * self.n_rows
        return self._cells(field, f"t:{_IN_ROWS[field.role][2]}")

    def uncertainties(self, field: Field) -> list[float | None]:
        """Standard uncertainties. The first kind that a row has is taken."""
        stated: list[float | None] = [None] * self.n_rows
        for holder, tag in _UNCERTAINTIES[field.role]:
            if field.role == "Constraint":
                cells = [field.leaves.get(tag)] * self.n_rows
            elif all(stated) or next(self._element.iter(NS + tag), None) is None:
                continue
            else:
                cells = self._cells(field, f"t:{holder}/t:{tag}")
            coverage = _coverage(field.leaves, holder) if "Expand" in tag else 1.0
            sizes = {text: _size(text, coverage) if text else None for text in set(cells)}
            stated = [old or sizes[new] for old, new in zip(stated, cells, strict=True)]
        return stated

    def _cells(self, field: Field, leaf: str) -> list[str | None]:
        number_tag, cell, _ = _IN_ROWS[field.role]
        number = field.leaves[number_tag]
        numbers, texts = self._all(f"t:{cell}/t:{number_tag}"), self._all(f"t:{cell}/{leaf}")
        if not texts:
            return [None] * self.n_rows
        # Nearly every block has each cell in each row, and so can be read in one sweep.
        if len(texts) == len(numbers) and numbers.count(number) == self.n_rows:
            return [text for own, text in zip(numbers, texts, strict=True) if own == number]
        in_row = _path(f"string(t:{cell}[t:{number_tag} = $number]/{leaf})")
        rows = self._element.iterchildren(f"{NS}NumValues")
        return [in_row(row, number=float(number)).strip() or None for row in rows]

    def _all(self, path: str) -> list[str]:
        if path not in self._texts:
            found = _path(f"t:NumValues/{path}/text()")(self._element)
            self._texts[path] = list(map(str.strip, found))
        return self._texts[path]


def leaves_of(element: etree._Element) -> Leaves:
    """The text of the first element of each name under this one."""
    start = len(NS)
    return {each.tag[start:]: (each.text or "").strip() for each in reversed([*element.iter()])}


def compound_id(leaves: Leaves) -> str | None:
    """The registration number, whichever kind the file uses."""
    return next(iter(compound_ids(leaves)), None)


def compound_ids(leaves: Leaves) -> list[str]:
    return [
        f"{tag} {leaves[tag]}" for tag in ("nCompIndex", "nOrgNum", "nCASRNum") if leaves.get(tag)
    ]


def _field(role: str, element: etree._Element) -> Field:
    leaves = leaves_of(element)
    solvents: tuple[str | None, ...] = ()
    if "Solvent" in leaves:
        named = (each for solvent in element.iter(f"{NS}Solvent") for each in solvent)
        solvents = tuple(filter(None, (compound_id(leaves_of(each)) for each in named)))
        # Its number is not that of the compound whose composition this is.
        etree.strip_elements(element, f"{NS}Solvent")
        leaves = leaves_of(element)
    if role == "Property":
        name, phase = leaves.get("ePropName", "an unnamed property"), leaves.get("ePropPhase")
    else:
        kind = next(element.iter(f"{NS}{role}Type"))
        name = (kind[0].text or "").strip()
        phase = leaves.get("eVarPhase") or leaves.get("eConstraintPhase")
    return Field(role, name, phase, compound_id(leaves), leaves, solvents)


def _coverage(leaves: Leaves, holder: str) -> float:
    comb = "Comb" if holder == "CombinedUncertainty" else ""
    level = leaves.get(f"n{comb}UncertLevOfConfid", "").removesuffix(".0")
    return _size(leaves.get(f"n{comb}CoverageFactor", "0"), 1.0) or NORMAL_COVERAGE.get(
        level, COVERAGE
    )


def _size(text: str, coverage: float) -> float | None:
    size = float(text) / coverage
    return size if 0 < size < float("inf") else None


@cache
def _path(expression: str) -> Callable[..., Any]:
    return etree.XPath(expression, namespaces={"t": NAMESPACE}, smart_strings=False, regexp=False)
