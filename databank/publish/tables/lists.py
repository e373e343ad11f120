"""The index, the document list, the bibliography and the evaluator's decisions."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from databank.formats.records import Citation
from databank.kinds import KINDS
from databank.publish import wording
from databank.publish.citing import author_and_year
from databank.publish.description import Cell, Column, Link, Table
from databank.publish.notation import listed, sentence
from databank.publish.selection import Entry, Selection, System
from databank.records import LETTERS

MIXTURE_KINDS = tuple(name for name, kind in KINDS.items() if 1 not in kind.components)
PURE_KINDS = tuple(name for name, kind in KINDS.items() if 1 in kind.components)


def index_tables(chosen: Selection, reported: Collection[int]) -> Iterator[Table]:
    """`reported` are the systems that have a report in the same export."""
    found = [(chosen.systems[key], entries) for key, entries in chosen.by_system().items()]
    found.sort(key=lambda each: _names(each[0]).lower())
    for size, name, kinds in ((2, "binaries", MIXTURE_KINDS), (1, "compounds", PURE_KINDS)):
        rows = [each for each in found if len(each[0].compounds) == size]
        names: list[Cell] = [
            Link(_names(each), each.file_name) if each.system_id in reported else _names(each)
            for each, _ in rows
        ]
        counts = [
            Counter[str](key for e in sets for key in (e.kind, e.verdict)) for _, sets in rows
        ]
        verdicts = LETTERS if size == 2 else ("used", "not used")
        yield Table.of(
            name,
            f"{name.capitalize()}: the number of sets of each property, and with each verdict.",
            Column("Binary" if size == 2 else "Compound", names, prose=1),
            Column("CAS", [" + ".join(c.cas or "?" for c in _by_name(each)) for each, _ in rows]),
            Column("Papers", [len({each.mrl for each in sets}) for _, sets in rows]),
            *(Column(wording.KIND_SYMBOLS[k], [each[k] or None for each in counts]) for k in kinds),
            *(
                Column(wording.capitalised(verdict), [each[verdict] or None for each in counts])
                for verdict in verdicts
            ),
            Column("Not evaluated", [each["not evaluated"] for each in counts]),
        )


def document_list(chosen: Selection, documents: Mapping[int, Citation]) -> Table:
    """What each paper holds."""
    held: dict[tuple[int, int], list[Entry]] = defaultdict(list)
    for entry in chosen.entries:
        held[entry.mrl, entry.system_id].append(entry)
    kinds = [dict.fromkeys(each.kind for each in sets) for sets in held.values()]
    return Table.of(
        "document-list",
        "What each document holds.",
        Column("MRL", [mrl for mrl, _ in held]),
        Column("Paper", [author_and_year(documents[mrl]) for mrl, _ in held], prose=2),
        Column("System", [_names(chosen.systems[key]) for _, key in held], prose=3),
        Column("Property", [listed(wording.KIND_SYMBOLS[k] for k in each) for each in kinds]),
        Column("Sets", [wording.numbers(e.set_id for e in s) for s in held.values()], prose=1),
        Column("Points", [sum(each.n_points for each in sets) for sets in held.values()]),
        Column("Verdicts", [", ".join(sorted({e.verdict for e in s})) for s in held.values()], 1),
    )


def bibliography(documents: Mapping[int, Citation]) -> Table:
    return Table.of(
        "bibliography",
        "The documents, by their numbers in the Master Reference List.",
        Column("MRL", list(documents)),
        Column("Reference", [_reference(each) for each in documents.values()], prose=1),
    )


def decisions_table(decisions: Sequence[Any]) -> Table:
    return Table.of(
        "decisions",
        "The evaluator's decisions, in order. The last on any matter is in force.",
        Column("No.", [each.decision_id for each in decisions]),
        Column("Made", [f"{each.made_at[:10]} by {each.who}" for each in decisions], prose=2),
        Column("Decision", [_decision(each) for each in decisions], prose=3),
        Column("Why", [each.why for each in decisions], prose=4),
    )


def _by_name(system: System) -> list[Any]:
    return sorted(system.compounds, key=lambda each: each.name.lower())


def _names(system: System) -> str:
    return " + ".join(each.name for each in _by_name(system))


def _reference(cited: Citation) -> str:
    """Volume and pages are named, as the appendix of Smith et al. 1982 asks."""
    parts = [cited.text or ""]
    if cited.authors and cited.journal:
        pages = cited.pages and f"{'pp.' if '-' in cited.pages else 'p.'} {cited.pages}"
        place = (cited.volume and f"Vol. {cited.volume}", pages)
        source = ", ".join(filter(None, (cited.journal, *place)))
        year = f" ({cited.year})" if cited.year else ""
        parts = ["; ".join(cited.authors), cited.title or "", source + year]
    text = " ".join(sentence(each) for each in parts if each)
    return f"{text} doi:{cited.doi}" if cited.doi and cited.doi not in text else text


def _decision(decision: Any) -> str:
    place = (
        " + ".join(filter(None, (decision.name1, decision.name2))),
        decision.mrl and f"MRL {decision.mrl}",
        decision.set_id and f"set {decision.set_id}",
        decision.point_no and f"point {decision.point_no}",
    )
    text = f"{decision.action} {', '.join(filter(None, place))}"
    if decision.action in ("exclude", "restore"):
        return text
    value = "withdrawn" if decision.value is None else f"= {decision.value}"
    return f"{text}: {decision.field} {value}"
