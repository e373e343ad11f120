"""The reports of a compound and of the bank, and what all share."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from databank.formats.records import Citation
from databank.publish import wording
from databank.publish.description import Block, Heading, Paragraph, Report, Table
from databank.publish.figures.pure import residual_figures
from databank.publish.notation import counted
from databank.publish.presentation import Presentation
from databank.publish.report_data import ReportData
from databank.publish.selection import Entry, Filters, Selection
from databank.publish.stamp import Stamp
from databank.publish.tables import lists, pure
from databank.publish.tables.one_set import points_table
from databank.records import LETTERS, DataSet

MOST_PURE_TABLES = 12  # a compound with more sets has its points in the flat tables alone
METHOD = (
    "The procedure follows Smith, Muthu, Dewan and Gierlach (1982), “Critical Evaluation of "
    "Vapor-Liquid Equilibrium, Heat of Mixing, and Volume Change of Mixing Data. General "
    "Procedures”."
)
RATINGS = "Ratings run from A (best) to E, by rules that are this program's own."


def compound_report(subject: ReportData[DataSet], shown: Presentation, stamp: Stamp) -> Report:
    (compound,) = subject.compounds
    names = [each for each in pure.PROPERTIES if each == subject.filters.kind] or pure.PROPERTIES
    served = pure.serving_the_table(compound, names)
    blocks = sections(
        (
            "Scope",
            [
                scope(subject.entries, subject.filters, shown),
                pure.components_table(subject.components),
            ],
        ),
        (
            "Constants and correlations",
            [
                pure.constants_table([compound], shown),
                pure.correlations_table(served, shown, whole=True),
            ],
        ),
        ("Recommended values", [pure.recommended_table(compound, names, shown)]),
        (
            "Used and Not Used",
            [
                pure.sources_table(served),
                *pure.used_tables(subject, shown),
                *residual_figures(subject, shown),
            ],
        ),
        (
            "The points",
            [points_table(each, shown) for each in subject.sets]
            if len(subject.sets) <= MOST_PURE_TABLES
            else (),
        ),
        *closing(subject),
    )
    subtitle = f"Critical evaluation of pure data: {wording.registry_numbers(subject.components)}."
    return Report(subject.name, compound.name, subtitle, blocks, stamp)


def index_report(
    chosen: Selection,
    documents: Mapping[int, Citation],
    reported: Collection[int],
    shown: Presentation,
    stamp: Stamp,
) -> Report:
    opening: list[Block] = [scope(chosen.entries, chosen.filters, shown)]
    if len(chosen.by_system()) > len(reported):
        opening.append(
            Paragraph("Export one system or one compound for an evaluation that is not here.")
        )
    subject = chosen.subject and wording.system_name(chosen.systems[chosen.subject].compounds)
    blocks = sections(
        ("Scope", opening),
        ("Systems", lists.index_tables(chosen, reported)),
        ("Documents", [lists.document_list(chosen, documents)]),
        ("Bibliography", [lists.bibliography(documents)]),
    )
    title = f"Index of the data on {subject}" if subject else "Index of the bank"
    return Report("index", title, "Systems, documents and bibliography.", blocks, stamp)


def sections(*titled: tuple[str, Iterable[Block]]) -> tuple[Block, ...]:
    """Those that are not empty, each under its heading."""
    found: list[Block] = []
    for title, blocks in titled:
        if filled := [each for each in blocks if not isinstance(each, Table) or each.columns]:
            found += [Heading(title), *filled]
    return tuple(found)


def closing(subject: ReportData[DataSet]) -> Iterator[tuple[str, list[Block]]]:
    none = Paragraph("None: every result is the program's own.")
    yield "Decisions", [lists.decisions_table(subject.decisions) if subject.decisions else none]
    yield "Bibliography", [lists.bibliography(subject.documents)]


def scope(entries: Sequence[Entry], filters: Filters, shown: Presentation) -> Paragraph:
    counts = Counter(each.verdict for each in entries)
    order = (*LETTERS, "used", "not used", "not evaluated")
    verdicts = ", ".join(
        f"{counts[each]} {'rated ' * (each in LETTERS)}{each}" for each in order if counts[each]
    )
    documents = len({each.mrl for each in entries})
    parts = (
        f"This report covers {counted(len(entries), 'set')} with "
        f"{counted(sum(each.n_points for each in entries), 'point')}, from "
        f"{counted(documents, 'document')}" + (f": {verdicts}." if verdicts else "."),
        f"Only sets {filters} are listed." if filters else "",
        RATINGS if any(each.rating for each in entries) else "",
        "Each document is cited by its number in the Master Reference List (MRL).",
        f"Temperatures are on {shown.scale}.",
        METHOD,
    )
    return Paragraph(" ".join(filter(None, parts)))
