"""ThermoML, the IUPAC format of the NIST/TRC archive."""

import re
from collections import defaultdict
from dataclasses import replace

from lxml import etree

from databank.errors import InputError
from databank.formats.records import Citation, Reading, ReportedSet, Skipped, Substance, bare_doi
from databank.formats.thermoml.blocks import NS, compound_id, fields_of, text
from databank.formats.thermoml.joining import join_vle
from databank.formats.thermoml.vocabulary import (
    CALCULATED,
    COMPOSITIONS,
    CONDITIONS,
    NotTaken,
    columns_of,
    kind_of,
)


def read_thermoml(content: bytes) -> Reading:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_blank_text=True)
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"not well-formed XML: {error}") from error
    if root.tag != f"{NS}DataReport":
        raise InputError("not a ThermoML file: its root is no DataReport")
    citation = _citation(root.find(f"{NS}Citation"))
    compounds = {compound_id(each): _substance(each) for each in root.iterchildren(f"{NS}Compound")}

    tables: list[ReportedSet] = []
    vle: dict[tuple[Substance, ...], list[ReportedSet]] = defaultdict(list)
    skipped = [Skipped("reaction", "a reaction") for _ in root.iterchildren(f"{NS}ReactionData")]
    for position, block in enumerate(root.iterchildren(f"{NS}PureOrMixtureData"), 1):
        label = f"#{block.findtext(f'{NS}nPureOrMixtureDataNumber') or position}"
        try:
            table = _table(block, label, citation, compounds)
        except NotTaken as reason:
            skipped.append(Skipped(label, *reason.args))
        except (KeyError, ValueError, StopIteration) as error:
            skipped.append(Skipped(label, "a faulty block", repr(error)))
        else:
            if table.kind != "vle":
                tables.append(table)
            elif table.components[::-1] in vle:
                vle[table.components[::-1]].append(_swapped(table))
            else:
                vle[table.components].append(table)
    tables += [table for blocks in vle.values() for table in join_vle(blocks)]
    sets = tuple(curve for table in tables for curve in table.curves())
    return Reading(sets, tuple(skipped), citation=citation)


def _table(
    block: etree._Element, label: str, citation: Citation, compounds: dict[str | None, Substance]
) -> ReportedSet:
    ids = [str(compound_id(each)) for each in block.iterchildren(f"{NS}Component")]
    phases = {text(each, "ePhase") or "" for each in block.iterchildren(f"{NS}PhaseID")}
    fields = fields_of(block)
    measured = fields[0]
    kind = kind_of(measured, phases, len(ids))
    if not measured.values:
        raise NotTaken("a faulty block", "it has no values")
    taken = [
        field
        for field in fields
        if field is measured or not field.is_property or field.name in {*CONDITIONS, *COMPOSITIONS}
    ]
    columns = columns_of(taken, ids)
    if len(ids) == 2 and not {"x", "y"} & set(columns):
        raise NotTaken("no composition", measured.name)
    return ReportedSet(
        kind=kind,
        citation=citation,
        components=tuple(compounds[each] for each in ids),
        label=label,
        columns=columns,
        rows=tuple(f"{label} row {row + 1}" for row in range(len(measured.values))),
        saturated=phases == {"Gas", "Liquid"},
        y_calculated=any(
            field.name in COMPOSITIONS
            and field.phase == "Gas"
            and CALCULATED.search(field.method or "")
            for field in taken
        ),
        method=measured.method,
    )


def _swapped(table: ReportedSet) -> ReportedSet:
    columns = {
        name: replace(column, component=3 - column.component) if name in "xy" else column
        for name, column in table.columns.items()
    }
    return replace(table, components=table.components[::-1], columns=columns)


def _citation(element: etree._Element | None) -> Citation:
    if element is None:
        return Citation()
    authors = tuple(
        re.sub(r"\[.*", "", each.text or "").strip()
        for each in element.iterchildren(f"{NS}sAuthor")
    )
    journal, volume, pages, year = (
        text(element, tag) for tag in ("sPubName", "sVol", "sPage", "yrPubYr")
    )
    place = ", ".join(filter(None, (volume, pages)))
    parts = ("; ".join(authors), journal, place, year and f"({year})")
    return Citation(
        text=" ".join(filter(None, parts)) or None,
        doi=bare_doi(text(element, "sDOI")),
        year=int(year) if year and year.isdigit() else None,
        authors=authors,
        title=text(element, "sTitle"),
        journal=journal,
        volume=volume,
        pages=pages,
    )


def _substance(element: etree._Element) -> Substance:
    names = element.iterchildren(f"{NS}sCommonName", f"{NS}sIUPACName", f"{NS}sCASName")
    cas = text(element, "nCASRNum")
    return Substance(
        names=tuple(name.text.strip() for name in names if name.text),
        inchikey=text(element, "sStandardInChIKey"),
        inchi=text(element, "sStandardInChI"),
        cas=cas and f"{cas[:-3]}-{cas[-3:-1]}-{cas[-1]}",
        formula=text(element, "sFormulaMolec"),
    )
