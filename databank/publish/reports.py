"""What each report holds, and in what order. The model is an evaluation in JPCRD."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from databank.formats.records import Citation
from databank.mixture.records import MixtureSet
from databank.publish import wording
from databank.publish.description import Block, Heading, Paragraph, Report, Table
from databank.publish.figures.comparison import comparison_figures
from databank.publish.figures.one_set import set_figure
from databank.publish.figures.pure import residual_figures
from databank.publish.notation import counted, join, mark, sentence
from databank.publish.presentation import Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.publish.selection import Entry, Filters, Selection
from databank.publish.stamp import Stamp
from databank.publish.tables import lists, pure, summary
from databank.publish.tables.appendix import appendix_table
from databank.publish.tables.correlation import correlation_blocks
from databank.publish.tables.one_set import points_table, tests_table
from databank.publish.tables.recommended import recommended_tables
from databank.records import LETTERS, DataSet

GOOD = "B"  # this letter or better has its points printed
MOST_PURE_TABLES = 12  # a compound with more sets has its points in the flat tables alone
METHOD = (
    "The procedure follows Smith, Muthu, Dewan and Gierlach (1982), “Critical Evaluation of "
    "Vapor-Liquid Equilibrium, Heat of Mixing, and Volume Change of Mixing Data. General "
    "Procedures”."
)
RATINGS = "Ratings run from A (best) to E, by rules that are this program's own."
DIGITS = (
    "Measured values keep their reported digits. Derived values are rounded at the second digit "
    "of their estimated uncertainty."
)


def binary_report(subject: ReportData[MixtureSet], shown: Presentation, stamp: Stamp) -> Report:
    name = wording.system_name(subject.components)
    best = _best(subject)
    blocks = _sections(
        (
            "Scope",
            [
                _scope(subject.entries, subject.filters, shown),
                pure.components_table(subject.components),
            ],
        ),
        (
            "The sets",
            [
                *summary.summary_tables(subject, shown),
                summary.reasons_table(subject),
                *comparison_figures(subject, shown),
            ],
        ),
        (
            "Recommended values",
            [*recommended_tables(subject, shown)]
            or [Paragraph("None: no correlation rests on the sets that are listed here.")],
        ),
        (
            "The correlation",
            correlation_blocks(subject.mixture, name, shown) if subject.mixture else (),
        ),
        ("The best sets", _best_blocks(best, subject, shown)),
        (
            "Pure compounds and vapor model",
            [
                pure.constants_table(subject.compounds, shown),
                pure.correlations_table(pure.serving_the_sets(subject), shown, whole=False),
                summary.vapor_table(subject),
            ],
        ),
        *_closing(subject),
    )
    subtitle = (
        f"Critical evaluation of mixture data: {wording.registry_numbers(subject.components)}."
    )
    return Report(subject.name, name, subtitle, blocks, stamp)


def compound_report(subject: ReportData[DataSet], shown: Presentation, stamp: Stamp) -> Report:
    (compound,) = subject.compounds
    names = [each for each in pure.PROPERTIES if each == subject.filters.kind] or pure.PROPERTIES
    served = pure.serving_the_table(compound, names)
    blocks = _sections(
        (
            "Scope",
            [
                _scope(subject.entries, subject.filters, shown),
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
        *_closing(subject),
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
    scope: list[Block] = [_scope(chosen.entries, chosen.filters, shown)]
    if len(chosen.by_system()) > len(reported):
        scope.append(
            Paragraph("Export one system or one compound for an evaluation that is not here.")
        )
    subject = chosen.subject and wording.system_name(chosen.systems[chosen.subject].compounds)
    blocks = _sections(
        ("Scope", scope),
        ("Systems", lists.index_tables(chosen, reported)),
        ("Documents", [lists.document_list(chosen)]),
        ("Bibliography", [lists.bibliography(documents)]),
    )
    title = f"Index of the data on {subject}" if subject else "Index of the bank"
    return Report("index", title, "Systems, documents and bibliography.", blocks, stamp)


def referee_report(
    binaries: Sequence[ReportData[MixtureSet]],
    compounds: Sequence[ReportData[DataSet]],
    shown: Presentation,
    stamp: Stamp,
) -> Report:
    """Every set in full, for its author or a referee."""
    subjects: list[ReportData[DataSet]] = [*binaries, *compounds]
    entries = [entry for each in subjects for entry in each.entries]
    blocks: list[Block] = [Heading("Scope"), _scope(entries, Filters(), shown)]
    for binary in binaries:
        blocks += [Heading(wording.system_name(binary.components))]
        blocks += [pure.components_table(binary.components), *summary.summary_tables(binary, shown)]
        for file in binary.sets:
            figure = set_figure(file, shown, binary.settings)
            blocks += [*_verdict(file), tests_table(file), appendix_table(file)]
            blocks += [*filter(None, [figure]), points_table(file, shown)]
        served = pure.serving_the_sets(binary)
        if served:
            blocks += [Heading("Pure compounds and vapor model", 2)]
            blocks += [
                pure.correlations_table(served, shown, whole=False),
                summary.vapor_table(binary),
            ]
    for compound in compounds:
        blocks += [Heading(compound.components[0].name), pure.components_table(compound.components)]
        blocks += residual_figures(compound, shown)
        for each in compound.sets:
            blocks += [*_verdict(each), appendix_table(each), points_table(each, shown)]
    documents = {mrl: cited for each in subjects for mrl, cited in each.documents.items()}
    blocks += _sections(("Sources", [lists.bibliography(dict(sorted(documents.items())))]))
    files = ", ".join(dict.fromkeys(each.file for each in entries))
    return Report(
        "check", "Report on the data", f"From {files or 'no file'}.", tuple(blocks), stamp
    )


def _sections(*sections: tuple[str, Iterable[Block]]) -> tuple[Block, ...]:
    """Those that are not empty, each under its heading."""
    found: list[Block] = []
    for title, blocks in sections:
        if filled := [each for each in blocks if not isinstance(each, Table) or each.columns]:
            found += [Heading(title), *filled]
    return tuple(found)


def _closing(subject: ReportData[DataSet]) -> Iterator[tuple[str, list[Block]]]:
    none = Paragraph("None: every result is the program's own.")
    yield "Decisions", [lists.decisions_table(subject.decisions) if subject.decisions else none]
    yield "Bibliography", [lists.bibliography(subject.documents)]


def _scope(entries: Sequence[Entry], filters: Filters, shown: Presentation) -> Paragraph:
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


def _best(subject: ReportData[MixtureSet]) -> list[SetFile[MixtureSet]]:
    """Those rated A or B, or else the best that a property has; all, if a rating chose them."""
    files = {each.entry.set_id: each for each in subject.sets if each.entry.rating}
    rated = [
        files[each.set_id] for each in summary.in_order(subject.entries) if each.set_id in files
    ]

    def limit(kind: str) -> str:
        return max(GOOD, min(each.entry.verdict for each in rated if each.entry.kind == kind))

    chosen_by_rating = subject.filters.min_rating is not None
    return [e for e in rated if chosen_by_rating or e.entry.verdict <= limit(e.entry.kind)]


def _best_blocks(
    best: Sequence[SetFile[MixtureSet]], subject: ReportData[MixtureSet], shown: Presentation
) -> Iterator[Block]:
    if best:
        yield Paragraph(
            join(
                f"{DIGITS} Each set is printed with its source's numbering of the components. ",
                mark("Values marked calc are from the set's own fit, not from the correlation."),
            )
        )
    for file in best:
        yield points_table(file, shown)
        if figure := set_figure(file, shown, subject.settings, most_panels=4):
            yield figure


def _verdict(file: SetFile[DataSet]) -> Iterator[Block]:
    entry = file.entry
    verdict = f"rating {entry.rating}" if entry.rating else entry.verdict
    yield Heading(f"Set {entry.set_id}, {wording.KINDS[entry.kind]}: {verdict}", 2)
    yield Paragraph(f"From {entry.file}, {entry.label}. {wording.as_sentence(entry.reason)}")
    for finding in file.findings:
        yield Paragraph(f"Finding ({finding.cause.replace('_', ' ')}): {sentence(finding.message)}")
