"""A ThermoML `PureOrMixtureData` block as named columns."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from lxml import etree

from databank.formats.records import AUTHORS, COMPILER
from databank.formats.thermoml.documents import NAMESPACE, NS

COVERAGE = 2.0  # of an expanded uncertainty, unless the block states its own
NORMAL_COVERAGE = {"68": 1.0, "90": 1.645, "99": 2.576, "99.7": 3.0}  # by level of confidence
COMBINED = "CombinedUncertainty"

# By the element that describes a field: its cell in a row, and how its leaves are named.
_IN_ROWS = {"Property": ("PropertyValue", "nProp"), "Variable": ("VariableValue", "nVar")}
# The authors' own come before the combined ones, which are mostly the compiler's.
_UNCERTAINTIES = {
    "Property": (
        ("PropUncertainty", "nStdUncertValue"),
        ("PropUncertainty", "nExpandUncertValue"),
        (COMBINED, "nCombStdUncertValue"),
        (COMBINED, "nCombExpandUncertValue"),
    ),
    "Variable": (("VarUncertainty", "nStdUncertValue"), ("VarUncertainty", "nExpandUncertValue")),
    "Constraint": (
        ("ConstrUncertainty", "nStdUncertValue"),
        ("ConstrUncertainty", "nExpandUncertValue"),
    ),
}
_HEAD = tuple(NS + tag for tag in ("Component", "PhaseID", *_UNCERTAINTIES))

Leaves = dict[str, str]
Cells = Sequence[str | None]


@dataclass(frozen=True, eq=False)
class Field:
    """A property, a variable or a constraint. `compound` is whose it is, if it says."""

    role: str  # the name of its element
    name: str
    phase: str | None
    compound: str | None
    of_the_phase: bool  # `compound` is named only as what the phase is made of
    solvents: tuple[str, ...]
    leaves: Leaves  # all the text under its element

    @property
    def method(self) -> str | None:
        """The compiler's codes carry a factor, as in 'EBULLIO:UFactor:8', which is kept."""
        found = (self.leaves.get(tag) for tag in ("eMethodName", "sMethodName", "ePredictionType"))
        return next(filter(None, found), None)


class Block:
    """The rows are read only for the fields that are wanted: they are most of a file."""

    def __init__(self, element: etree._Element) -> None:
        self._element = element
        self._head: dict[str, list[etree._Element]] = defaultdict(list)
        for each in element.iterchildren(*_HEAD):
            self._head[each.tag].append(each)
        self._texts: dict[str, list[str]] = {}
        self._n_rows: int | None = None
        self.evaluators: set[str] = set()  # of the uncertainties that have been read

    @property
    def n_rows(self) -> int:
        if self._n_rows is None:
            self._n_rows = int(_path("count(t:NumValues)")(self._element))
        return self._n_rows

    def elements(self, tag: str) -> list[etree._Element]:
        return self._head[NS + tag]

    def phases(self) -> tuple[str, ...]:
        named = (name for each in self.elements("PhaseID") for name in each.iter(f"{NS}ePhase"))
        return tuple([(name.text or "").strip() for name in named])

    def fields(self, role: str) -> list[Field]:
        return [_field(role, etree.tostring(each)) for each in self.elements(role)]

    def values(self, field: Field) -> Cells:
        if field.role == "Constraint":
            return [field.leaves["nConstraintValue"]] * self.n_rows
        return self._cells(field, f"{_IN_ROWS[field.role][1]}Value")

    def digits(self, field: Field) -> Cells:
        """How many digits the paper printed: the archive drops the zeros at a number's end."""
        if field.role == "Constraint":
            return [field.leaves.get("nConstrDigits")] * self.n_rows
        return self._cells(field, f"{_IN_ROWS[field.role][1]}Digits")

    def uncertainties(self, field: Field) -> list[float | None] | None:
        """Standard uncertainties. The first kind that a row has is taken."""
        stated: list[float | None] | None = None
        for holder, tag in _UNCERTAINTIES[field.role]:
            if field.role == "Constraint":
                if tag not in field.leaves:
                    continue
                cells: Cells = [field.leaves[tag]] * self.n_rows
            elif (stated and all(stated)) or not self._all(tag):
                continue
            else:
                cells = self._cells(field, tag, holder)
            coverage = _coverage(field.leaves, holder) if "Expand" in tag else 1.0
            sizes = {text: _size(text, coverage) if text else None for text in set(cells)}
            new = list(map(sizes.__getitem__, cells))
            if stated:
                new = [old or size for old, size in zip(stated, new, strict=True)]
            if any(new) and new != stated:
                stated = new
                self.evaluators.add(_evaluator(field.leaves, holder))
        return stated

    def _cells(self, field: Field, tag: str, holder: str | None = None) -> Cells:
        cell, prefix = _IN_ROWS[field.role]
        number, texts = field.leaves[f"{prefix}Number"], self._all(tag)
        if not texts:
            return [None] * self.n_rows
        # Nearly every block has each cell in each row, in one order, and is read in one sweep.
        width = len(self.elements(field.role))
        numbers = self._numbers(field.role)
        if holder in (None, COMBINED) and len(texts) == len(numbers) == width * self.n_rows:
            for place in range(width):
                if numbers[place::width].count(number) == self.n_rows and all(texts):
                    return texts[place::width]
        leaf = f"t:{holder}/t:{tag}" if holder else f"t:{tag}"
        in_row = _path(f"string(t:{cell}[t:{prefix}Number = $number]/{leaf})")
        rows = self._element.iterchildren(f"{NS}NumValues")
        return [in_row(row, number=float(number)).strip() or None for row in rows]

    def _numbers(self, role: str) -> list[str]:
        """Which field each cell is of; nothing, unless the rows follow the fields' own numbers."""
        if role not in self._texts:
            described = self.elements(role)
            early = next(described[-1].itersiblings(f"{NS}NumValues", preceding=True), None)
            numbers = self._all(f"{_IN_ROWS[role][1]}Number")
            self._texts[role] = numbers[len(described) :] if early is None else []
        return self._texts[role]

    def _all(self, tag: str) -> list[str]:
        if tag not in self._texts:
            self._texts[tag] = [(each.text or "").strip() for each in self._element.iter(NS + tag)]
        return self._texts[tag]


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


@lru_cache(maxsize=4096)
def _field(role: str, xml: bytes) -> Field:
    """By its text, since an archive describes the same few fields over and over."""
    element = etree.fromstring(xml)
    named = (each for solvent in element.iter(f"{NS}Solvent") for each in solvent)
    solvents = tuple(filter(None, (compound_id(leaves_of(each)) for each in named)))
    # A solvent's number is not that of the compound whose composition this is.
    etree.strip_elements(element, f"{NS}Solvent")
    leaves = leaves_of(element)
    if role == "Property":
        name, phase = leaves.get("ePropName", "an unnamed property"), leaves.get("ePropPhase")
    else:
        kind = next(element.iter(f"{NS}{role}Type"))
        name = (kind[0].text or "").strip()
        phase = leaves.get("eVarPhase") or leaves.get("eConstraintPhase")
    own = next(element.iterchildren(f"{NS}{role}ID", f"{NS}Property-MethodID"), element)
    of_the_phase = compound_id(leaves_of(own)) is None
    return Field(role, name, phase, compound_id(leaves), of_the_phase, solvents, leaves)


def _evaluator(leaves: Leaves, holder: str) -> str:
    """With no name, a plain uncertainty is taken for the authors', and a combined one is not."""
    named = leaves.get("sCombUncertEvaluator" if holder == COMBINED else "sUncertEvaluator")
    by_authors = "author" in named.lower() if named else holder != COMBINED
    return AUTHORS if by_authors else COMPILER


def _coverage(leaves: Leaves, holder: str) -> float:
    comb = "Comb" if holder == COMBINED else ""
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
