"""ThermoML, the IUPAC format of the NIST/TRC archive. Each block ends in a set or as skipped."""

import re
from dataclasses import replace

from lxml import etree

from databank.errors import InputError
from databank.formats.records import Citation, Reading, ReportedSet, Skipped, Substance, bare_doi
from databank.formats.thermoml.blocks import Block, leaves_of
from databank.formats.thermoml.compounds import Compounds
from databank.formats.thermoml.documents import NS, tree_of_json, tree_of_xml
from databank.formats.thermoml.equilibria import join_azeotropes, join_lle
from databank.formats.thermoml.joining import join_vle
from databank.formats.thermoml.tables import tables_of
from databank.formats.thermoml.vocabulary import FAULTY, NotTaken

# The kinds whose points are spread over several blocks.
JOINS = {"vle": join_vle, "lle": join_lle, "azeotrope": join_azeotropes}
MOST_FAULTS_NAMED = 5


def read_thermoml(content: bytes) -> Reading:
    warnings: list[str] = []
    return _read(tree_of_xml(content, warnings), warnings)


def read_thermoml_json(content: bytes) -> Reading:
    warnings: list[str] = []
    return _read(tree_of_json(content, warnings), warnings)


def _read(root: etree._Element, warnings: list[str]) -> Reading:
    citation, compounds = _citation(root.find(f"{NS}Citation")), Compounds(root)
    tables: list[ReportedSet] = []
    spread: dict[tuple[str, str | None, frozenset[Substance]], list[ReportedSet]] = {}
    reactions = enumerate(root.iterchildren(f"{NS}ReactionData"), 1)
    skipped = [Skipped(f"reaction {number}", "a reaction") for number, _ in reactions]
    for position, element in enumerate(root.iterchildren(f"{NS}PureOrMixtureData"), 1):
        number = next(element.iterchildren(f"{NS}nPureOrMixtureDataNumber"), None)
        label = f"#{position if number is None else (number.text or '').strip()}"
        try:
            found = list(tables_of(Block(element), label, citation, compounds))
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
    faults = [f"block {e.label} is left out: {e.detail}" for e in skipped if e.category == FAULTY]
    if faults and not (tables or spread):
        raise InputError(f"nothing could be taken from it: {'; '.join(faults[:MOST_FAULTS_NAMED])}")
    warnings += faults
    tables += [table for (kind, *_), blocks in spread.items() for table in JOINS[kind](blocks)]
    sets = tuple(curve for table in tables for curve in table.curves())
    return Reading(sets, tuple(skipped), tuple(warnings), citation)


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
