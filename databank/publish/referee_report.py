"""The report on a new table, short enough for a referee to attach to a review."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from databank.mixture.against_correlation import TEST
from databank.mixture.records import MixtureSet
from databank.publish import wording
from databank.publish.description import Block, Figure, Heading, Paragraph, Report
from databank.publish.figures.comparison import all_sets_figures
from databank.publish.figures.diagrams import condition_of, diagrams_figure
from databank.publish.figures.one_set import set_figure
from databank.publish.figures.pure import residual_figures
from databank.publish.notation import counted, join
from databank.publish.presentation import Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.publish.reports import METHOD, RATINGS, sections
from databank.publish.stamp import Stamp
from databank.publish.tables import lists
from databank.publish.tables.appendix import appendix_table
from databank.publish.tables.one_set import points_table, rating_words, tests_table
from databank.publish.tables.queries import end_points_table, queries_table
from databank.records import DataSet

MOST_REFERENCES = 12


def referee_report(
    binaries: Sequence[ReportData[MixtureSet]],
    compounds: Sequence[ReportData[DataSet]],
    own: Collection[int],
    shown: Presentation,
    stamp: Stamp,
) -> Report:
    """On the `own` sets. The subjects' other sets are the literature."""
    blocks: list[Block] = []
    for binary in binaries:
        for file in (each for each in binary.sets if each.entry.set_id in own):
            blocks += _mixture_blocks(file, binary, own, shown)
    for compound in compounds:
        files = [each for each in compound.sets if each.entry.set_id in own]
        for each in files:
            blocks += [*_verdict(each, shown), *_queries(each)]
            blocks += [appendix_table(each), points_table(each, shown)]
        blocks += residual_figures(replace(compound, sets=files), shown)
    subjects: list[ReportData[DataSet]] = [*binaries, *compounds]
    entries = [entry for each in subjects for entry in each.entries]
    documents = {mrl: cited for each in subjects for mrl, cited in each.documents.items()}
    drawn = (s.mrl for b in blocks if isinstance(b, Figure) for p in b.panels for s in p.series)
    mrls = dict.fromkeys(
        [*(each.mrl for each in entries if each.set_id in own), *filter(None, drawn)]
    )
    listed = {mrl: documents[mrl] for mrl in sorted(list(mrls)[: MOST_REFERENCES + len(own)])}
    method = Paragraph(f"{RATINGS} Temperatures are on {shown.scale}. {METHOD}")
    blocks += sections(("Method and sources", [method, lists.bibliography(listed)]))
    names = ", ".join(dict.fromkeys(each.file for each in entries if each.set_id in own))
    return Report(
        "check", "Report on the data", f"From {names or 'no file'}.", tuple(blocks), stamp
    )


def _mixture_blocks(
    file: SetFile[MixtureSet],
    binary: ReportData[MixtureSet],
    own: Collection[int],
    shown: Presentation,
) -> Iterator[Block]:
    yield from _verdict(file, shown)
    if (test := file.data.tests.get(TEST)) and test.verdict != "not_applicable":
        outcome = "agrees with" if test.verdict == "pass" else "disagrees with"
        yield Paragraph(f"The table {outcome} the literature. {test.explanation}")
    others = [each for each in binary.sets if each.entry.set_id not in own]
    compared = list(_against_the_literature(file, replace(binary, sets=[file, *others]), shown))
    yield from compared
    yield end_points_table(file, shown)
    yield from _queries(file)
    yield tests_table(file, every=False)
    yield appendix_table(file)
    yield from filter(None, [set_figure(file, shown, binary.settings, 2 if compared else 4)])
    yield points_table(file, shown)


def _against_the_literature(
    file: SetFile[MixtureSet], binary: ReportData[MixtureSet], shown: Presentation
) -> Iterator[Figure]:
    """At the table's own condition if the bank's correlation reaches it; else among all sets."""
    entry, own = file.entry, [file.entry.set_id]
    assert binary.correlations
    condition = condition_of(file, binary.correlations)
    if condition and condition.has_values:
        yield diagrams_figure(f"literature-{entry.set_id}", [condition], binary, shown, own)
    elif len(binary.of_family(entry.family).sets) > 1:
        for figure in all_sets_figures(binary, entry.family, shown, own):
            if any(s.set_id in own for panel in figure.panels for s in panel.series):
                yield replace(figure, name=f"literature-{entry.set_id}")


def _verdict(file: SetFile[DataSet], shown: Presentation) -> Iterator[Block]:
    entry = file.entry
    yield Heading(
        join(f"{wording.system_name(file.components)}: ", wording.description(entry, shown))
    )
    verdict = rating_words(entry) or f"{wording.capitalised(entry.verdict)}."
    yield Paragraph(
        f"{verdict} {wording.for_print(entry.reason)} The set has "
        f"{counted(entry.n_points, 'point')}, from {entry.file}, {entry.label}."
    )
    yield from (Paragraph(wording.for_print(text)) for text in file.held_against)


def _queries(file: SetFile[DataSet]) -> Iterator[Block]:
    table = queries_table(file)
    yield table if table.columns else Paragraph("No point needs to be queried.")
