"""ThermoML, the IUPAC format of the NIST/TRC archive. Each block ends in a set or as skipped."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from lxml import etree

from databank.formats.records import Citation, Reading, ReportedSet, Skipped, Substance, bare_doi
from databank.formats.thermoml.blocks import Block, Field, compound_id, leaves_of
from databank.formats.thermoml.columns import columns_of, whose
from databank.formats.thermoml.compounds import Compound, compounds_of
from databank.formats.thermoml.documents import NS, tree_of_json, tree_of_xml
from databank.formats.thermoml.equilibria import (
    as_two_liquids,
    at_infinite_dilution,
    join_azeotropes,
    join_lle,
)
from databank.formats.thermoml.joining import join_vle
from databank.formats.thermoml.vocabulary import (
    FAULTY,
    STATES,
    NotTaken,
    Phases,
    is_calculated,
    kind_of,
)

# The kinds whose points are spread over several blocks.
JOINS = {"vle": join_vle, "lle": join_lle, "azeotrope": join_azeotropes}


def read_thermoml(content: bytes) -> Reading:
    warnings: list[str] = []
    return _read(tree_of_xml(content, warnings), warnings)


def read_thermoml_json(content: bytes) -> Reading:
    warnings: list[str] = []
    return _read(tree_of_json(content, warnings), warnings)


def _read(root: etree._Element, warnings: list[str]) -> Reading:
    citation, compounds = _citation(root.find(f"{NS}Citation")), compounds_of(root)
    tables: list[ReportedSet] = []
    spread: dict[tuple[str, str | None, frozenset[Substance]], list[ReportedSet]] = {}
    reactions = enumerate(root.iterchildren(f"{NS}ReactionData"), 1)
    skipped = [Skipped(f"reaction {number}", "a reaction") for number, _ in reactions]
    for position, element in enumerate(root.iterchildren(f"{NS}PureOrMixtureData"), 1):
        number = next(element.iterchildren(f"{NS}nPureOrMixtureDataNumber"), None)
        label = f"#{position if number is None else (number.text or '').strip()}"
        try:
            found = list(_tables(element, label, citation, compounds))
        except NotTaken as reason:
            found = [Skipped(label, *reason.args)]
        except (LookupError, ValueError, StopIteration, RuntimeError) as error:
            found = [Skipped(label, FAULTY, f"an element is missing or no number: {error}")]
        for each in found:
            if isinstance(each, Skipped):
                skipped.append(each)
            elif each.kind not in JOINS:
                tables.append(each)
            else:
                own = spread.setdefault((each.kind, each.variety, frozenset(each.components)), [])
                own.append(_swapped(each) if own and own[0].components != each.components else each)
    warnings += (
        f"block {each.label} is left out: {each.detail}"
        for each in skipped
        if each.category == FAULTY
    )
    tables += [table for (kind, *_), blocks in spread.items() for table in JOINS[kind](blocks)]
    sets = tuple(curve for table in tables for curve in table.curves())
    return Reading(sets, tuple(skipped), tuple(warnings), citation)


def _tables(
    element: etree._Element,
    label: str,
    citation: Citation,
    compounds: dict[str | None, Compound | None],
) -> Iterator[ReportedSet | Skipped]:
    """One table for each kind of data among the block's properties."""
    members = list(element.iterchildren(f"{NS}Component"))
    if len(members) > 2:
        raise NotTaken("three or more components")
    block = Block(element)
    phases = Phases.of(
        (each.findtext(f"{NS}ePhase") or "").strip()
        for each in element.iterchildren(f"{NS}PhaseID")
    )
    properties = block.fields("Property")
    if not properties or not members:
        raise NotTaken(FAULTY, "it names no property or no component")
    measured: dict[tuple[str, str | None], list[Field]] = defaultdict(list)
    for field in properties:
        try:
            measured[kind_of(field, phases, len(members))].append(field)
        except NotTaken as reason:
            yield Skipped(label, *reason.args)
    if not measured:
        return

    samples = [leaves_of(each) for each in members]
    components = [_compound(compounds, compound_id(each)) for each in samples]
    if len({each.substance.inchikey or each.substance for each in components}) < len(components):
        raise NotTaken(FAULTY, "both of its components are the same compound")
    number_of = {
        key: no
        for no, each in enumerate(components, 1)
        for key, known in compounds.items()
        if known is each
    }
    purities = (
        each.purity(own.get("nSampleNm")) for each, own in zip(components, samples, strict=True)
    )
    purity = "; ".join(filter(None, purities)) or None
    states = [field for fields in measured.values() for field in fields if field.name in STATES]
    states += block.fields("Variable") + block.fields("Constraint")
    for (kind, variety), fields in measured.items():
        for own in [[]] if fields[0].name in STATES else [[field] for field in fields]:
            columns = columns_of(block, [*(own or fields), *states], kind, phases, number_of)
            located = variety or kind == "azeotrope" or {"x", "y"} & columns.keys()
            if len(components) == 2 and not located:
                raise NotTaken("no composition", fields[0].name)
            table = ReportedSet(
                kind=kind,
                citation=citation,
                components=tuple(each.substance for each in components),
                label=label,
                columns=columns,
                rows=tuple(f"{label} row {row + 1}" for row in range(block.n_rows)),
                saturated=phases.gas and bool(phases.liquids),
                variety=variety,
                y_calculated=any(map(is_calculated, fields)),
                method=(own or fields)[0].method,
                purity=purity,
            )
            if kind == "lle":
                table = as_two_liquids(table, fields[0])
            for each in _measured_rows(table, [block.values(field) for field in own or fields]):
                if kind == "gamma_infinite" and isinstance(each, ReportedSet):
                    yield from at_infinite_dilution(each, whose(own[0], number_of))
                else:
                    yield each


def _measured_rows(
    table: ReportedSet, values: list[list[str | None]]
) -> Iterator[ReportedSet | Skipped]:
    """A row may give only a limit for its property, or only another property."""
    if table.rows and all(values[0]):
        yield table
        return
    rows = [row for row, cells in enumerate(zip(*values, strict=True)) if any(cells)]
    if rows:
        yield table.take(rows)
    if len(rows) < len(table.rows) or not rows:
        yield Skipped(
            table.label, "rows with no value", f"{len(table.rows) - len(rows)} of {len(table.rows)}"
        )


def _compound(compounds: dict[str | None, Compound | None], key: str | None) -> Compound:
    compound = compounds.get(key)
    if compound is None:
        many = key in compounds
        raise NotTaken(
            FAULTY,
            f"{'several compounds have' if many else 'no compound has'} its {key or 'number'}",
        )
    if not (compound.substance.names or compound.substance.inchikey or compound.substance.cas):
        raise NotTaken(FAULTY, "a component has no name, CAS number or InChIKey")
    return compound


def _swapped(table: ReportedSet) -> ReportedSet:
    columns = {
        name: replace(column, component=3 - column.component) if name not in ("t", "p") else column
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
    leaves = leaves_of(element)
    journal, volume, pages, title = (
        leaves.get(tag) or None for tag in ("sPubName", "sVol", "sPage", "sTitle")
    )
    year = leaves.get("yrPubYr") or leaves.get("yrYrPub") or ""
    place = ", ".join(filter(None, (volume, pages)))
    source = journal or title or ""
    # A citation that came from a table is exported whole, as the name of the publication.
    dated = year and (authors or year not in source)
    parts = ("; ".join(authors), source, place, f"({year})" if dated else "")
    return Citation(
        text=" ".join(filter(None, parts)) or None,
        doi=bare_doi(leaves.get("sDOI")),
        year=int(year) if re.fullmatch("[0-9]{4}", year) else None,
        authors=authors,
        title=title,
        journal=journal,
        volume=volume,
        pages=pages,
    )
