"""ThermoML 4.0: one file for each document, with one block for each set.

It holds the literature as reported, with the evaluator's corrections. Only the units change,
exactly, to those that ThermoML prescribes.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from databank.edit.conversion import Transcript
from databank.formats.records import AUTHORS, COMPILER, Citation, is_from_thermoml
from databank.formats.thermoml.blocks import COVERAGE
from databank.formats.thermoml.compounds import PURITIES, STATED_PURITY
from databank.formats.thermoml.documents import NAMESPACE
from databank.formats.thermoml.vocabulary import ACTIVITY_COEFFICIENT, DIRECT
from databank.publish.notation import one_line
from databank.publish.selection import Entry
from databank.publish.stamp import Stamp
from databank.publish.writers.thermoml_fields import Field, layout_of
from databank.pure.compound import Identity
from databank.quantities.temperature_scales import scale_of_year
from databank.store.remarks import Purity, Remarks

E = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})
EVALUATORS = {AUTHORS: "Author", COMPILER: "Data file compiler", None: "Not recorded"}
PROPAGATED = "Propagation of evaluated standard uncertainties"


@dataclass(frozen=True)
class _Context:
    """What the fields of one block share."""

    entry: Entry
    components: Sequence[int]  # the file's number of each
    uncertainty_by: str | None

    def registered(self, component: int | None) -> list[Any]:
        return [_registered(self.components[component - 1])] if component else []

    def is_combined(self, role: str) -> bool:
        """A compiler's uncertainty of a property includes those of the variables."""
        return role == "Prop" and self.uncertainty_by == COMPILER


def write_thermoml(
    cited: Citation,
    sets: Sequence[tuple[Entry, Transcript]],
    identities: Mapping[str, Identity],
    stamp: Stamp,
    path: Path,
    remarks: Mapping[int, Remarks] | None = None,
) -> list[Path]:
    keys = dict.fromkeys(each.key for _, source in sets for each in source.components)
    numbers = {key: number for number, key in enumerate(keys, 1)}
    samples: dict[int, dict[Purity | None, int]] = defaultdict(dict)
    blocks = [
        _block(entry, source, (remarks or {}).get(entry.set_id, Remarks()), numbers, samples)
        for entry, source in sets
    ]
    root = E.DataReport(
        E.Version(E.nVersionMajor("4"), E.nVersionMinor("0")),
        _citation(cited, stamp),
        *(_compound(identities[key], number, samples[number]) for key, number in numbers.items()),
        *blocks,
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


def _compound(identity: Identity, number: int, samples: Mapping[Purity | None, int]) -> Any:
    digits = (identity.cas or "").replace("-", "")
    return E.Compound(
        E.RegNum(*_texts(nCASRNum=digits.isdigit() and digits, nOrgNum=number)),
        *_texts(sStandardInChI=identity.inchi, sStandardInChIKey=identity.inchikey),
        *_texts(sCommonName=identity.name, sFormulaMolec=identity.formula),
        *(E.Sample(E.nSampleNm(str(no)), *_purity(each)) for each, no in samples.items()),
    )


def _purity(purity: Purity | None) -> list[Any]:
    if purity is None:
        return []
    stated: dict[str, object] = {"sPurifMethod": purity.words and STATED_PURITY + purity.words}
    for tag, unit in PURITIES.items():
        if purity.figure and unit == purity.unit:
            stated |= {tag: purity.figure, f"{tag}Digits": _n_digits(Decimal(purity.figure))}
    return [E.purity(*_texts(nStep=1, **stated, sAnalMeth=purity.method))]


def _registered(number: int) -> Any:
    return E.RegNum(E.nOrgNum(str(number)))


def _block(
    entry: Entry,
    source: Transcript,
    remarks: Remarks,
    numbers: Mapping[str, int],
    samples: dict[int, dict[Purity | None, int]],
) -> Any:
    """It adds its components' samples to `samples`, which numbers those of each compound."""
    components = [numbers[each.key] for each in source.components]
    # An older reader did not keep whose a ThermoML file's uncertainties were.
    by = remarks.uncertainty_by or (None if is_from_thermoml(entry.label) else AUTHORS)
    context, layout = _Context(entry, components, by), layout_of(entry, source, remarks)
    members = (
        E.Component(
            _registered(each),
            E.nSampleNm(str(samples[each].setdefault(purity, len(samples[each]) + 1))),
        )
        for each, purity in zip(components, remarks.purities, strict=False)
    )
    return E.PureOrMixtureData(
        E.nPureOrMixtureDataNumber(str(entry.set_id)),
        *members,
        *_texts(sCompiler=f"databank set {entry.set_id}, verdict: {entry.verdict}"),
        *(_property(each, number, context) for number, each in enumerate(layout.properties, 1)),
        *(E.PhaseID(E.ePhase(each)) for each in layout.phases),
        *(_variable(each, number, context) for number, each in enumerate(layout.variables, 1)),
        *(
            E.NumValues(*_values(layout.variables, row, "Variable", "Var", context), *found)
            for row in range(entry.n_points)
            if (found := list(_values(layout.properties, row, "Property", "Prop", context)))
        ),
    )


def _property(field: Field, number: int, context: _Context) -> Any:
    method = context.entry.method or "not stated"
    if field.quantity == "y":
        method = "calculated" if context.entry.y_calculated else "not stated"
    return E.Property(
        E.nPropNumber(str(number)),
        E(
            "Property-MethodID",
            E.PropertyGroup(E(field.group, *_texts(ePropName=field.name, sMethodName=method))),
            *context.registered(field.component),
        ),
        E.PropPhaseID(E.ePropPhase(field.phase)),
        E.ePresentation(DIRECT),
        *map(E.Solvent, context.registered(field.solvent)),
        *_texts(eStandardState=field.name == ACTIVITY_COEFFICIENT and "Pure compound"),
        *_assessment(field, "Prop", context),
    )


def _variable(field: Field, number: int, context: _Context) -> Any:
    kind = {"t": "eTemperature", "p": "ePressure"}.get(field.quantity, "eComponentComposition")
    return E.Variable(
        E.nVarNumber(str(number)),
        E.VariableID(E.VariableType(E(kind, field.name)), *context.registered(field.component)),
        E.VarPhaseID(E.eVarPhase(field.phase)),
        *map(E.Solvent, context.registered(field.solvent)),
        *_assessment(field, "Var", context),
    )


def _assessment(field: Field, role: str, context: _Context) -> list[Any]:
    if not any(field.uncertainties):
        return []
    evaluator = EVALUATORS[context.uncertainty_by]
    if not context.is_combined(role):
        return [E(f"{role}Uncertainty", *_texts(nUncertAssessNum=1, sUncertEvaluator=evaluator))]
    return [
        E.CombinedUncertainty(
            *_texts(nCombUncertAssessNum=1, sCombUncertEvaluator=evaluator),
            *_texts(eCombUncertEvalMethod=PROPAGATED, nCombCoverageFactor=f"{COVERAGE:g}"),
            *_texts(nCombUncertLevOfConfid=95),
        )
    ]


def _values(
    fields: Sequence[Field], row: int, tag: str, role: str, context: _Context
) -> Iterator[Any]:
    # The archive's own numbers go back as it writes them: the zeros are in the count of digits.
    drops_zeros = is_from_thermoml(context.entry.label)
    for number, field in enumerate(fields, 1):
        if (value := field.values[row]) is None:
            continue
        element = E(
            f"{tag}Value",
            E(f"n{role}Number", str(number)),
            E(f"n{role}Value", f"{value.normalize() if drops_zeros else value:f}"),
            E(f"n{role}Digits", str(_n_digits(value))),
        )
        if (stated := field.uncertainties[row]) and context.is_combined(role):
            spread = E.nCombExpandUncertValue(f"{COVERAGE * stated:.12g}")
            element.append(E.CombinedUncertainty(E.nCombUncertAssessNum("1"), spread))
        elif stated:
            spread = E.nStdUncertValue(f"{stated:.12g}")
            element.append(E(f"{role}Uncertainty", E.nUncertAssessNum("1"), spread))
        yield element


def _n_digits(value: Decimal) -> int:
    return len(value.as_tuple().digits)
