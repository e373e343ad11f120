"""The report of a binary: the answer, the recommended values, the evidence, and a supplement."""

from collections.abc import Iterator, Sequence

from databank.kinds import KINDS
from databank.mixture.records import MixtureSet
from databank.publish import wording
from databank.publish.conditions import Recommended, recommended_conditions
from databank.publish.description import Block, Figure, PageBreak, Paragraph, Report, Table
from databank.publish.figures.comparison import comparison_figures
from databank.publish.figures.diagrams import BAND_NOTE, diagram_panel
from databank.publish.figures.legend import keyed
from databank.publish.figures.one_set import set_figure
from databank.publish.figures.trends import trend_panels
from databank.publish.presentation import Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.publish.reports import closing, scope, sections
from databank.publish.stamp import Stamp
from databank.publish.tables import overview, pure, summary
from databank.publish.tables.correlation import correlation_blocks
from databank.publish.tables.one_set import points_table
from databank.publish.tables.recommended import recommended_tables

Subject = ReportData[MixtureSet]

# Ours.
GOOD = "B"  # this letter or better has its points printed
MOST_GROUNDS = 40  # with more sets, the grounds of their ratings go to the supplement
MOST_FIGURES = 12  # of single sets
DIGITS = (
    "Measured values keep their reported digits. Derived values are rounded at the second digit "
    "of their estimated uncertainty. Each set is printed with its source's numbering of the "
    "components. Values marked calc are from the set's own fit, not from the correlation."
)


def binary_report(subject: Subject, shown: Presentation, stamp: Stamp) -> Report:
    name, at = wording.system_name(subject.components), recommended_conditions(subject, shown)
    is_large, grounds = len(subject.entries) > MOST_GROUNDS, summary.reasons_table(subject)
    values = [each for each in recommended_tables(subject, at, shown) if each.columns]
    blocks = sections(
        ("Summary", [*_summary(subject, at, shown), *[PageBreak()] * bool(values)]),
        ("Recommended values", values),
        ("The sets compared", comparison_figures(subject, shown)),
        (
            "The sets",
            [
                *summary.summary_tables(subject, shown),
                Paragraph("The supplement gives the grounds of each rating.")
                if is_large
                else grounds,
            ],
        ),
        ("The correlation", correlation_blocks(subject, shown)),
        (
            "Pure compounds and vapor model",
            [
                pure.components_table(subject.components),
                pure.constants_table(subject.compounds, shown),
                pure.correlations_table(pure.serving_the_sets(subject), shown, whole=False),
                summary.vapor_table(subject),
            ],
        ),
        ("Scope and method", [scope(subject.entries, subject.filters, shown)]),
        *closing(subject),
    )
    more = sections(
        ("The grounds of the ratings", [grounds] * is_large),
        ("The best sets", _best_blocks(subject, shown)),
    )
    about = "Single sets. The report has the recommended values and the bibliography."
    supplement = Report(f"{subject.name}-supplement", f"{name}: supplement", about, more, stamp)
    subtitle = (
        f"Critical evaluation of mixture data: {wording.registry_numbers(subject.components)}."
    )

    def other_sets() -> Iterator[Table]:
        printed = {each.entry.set_id for each in _best(subject)}
        return (points_table(s, shown) for s in subject.sets if s.entry.set_id not in printed)

    return Report(
        subject.name, name, subtitle, blocks, stamp, supplement if more else None, other_sets
    )


def _summary(subject: Subject, at: Recommended, shown: Presentation) -> Iterator[Block]:
    yield overview.verdict(subject)
    yield from _leading_figure(subject, at, shown)
    yield overview.key_values(subject, at, shown)
    yield overview.best_sets(subject, shown)
    yield from overview.unmeasured(subject, shown)


def _leading_figure(subject: Subject, at: Recommended, shown: Presentation) -> Iterator[Figure]:
    """The phase diagrams; where there are too few, the two liquids or the excess properties."""
    conditions = overview.leading(at)
    panels = [diagram_panel(each, subject, shown) for each in conditions[:2]]
    if subject.correlations and subject.correlations.cloud_curve:
        gaps = [each for each in subject.sets if "x1_second" in KINDS[each.entry.kind].compositions]
        panels[1:1] = [
            each for each in trend_panels(gaps, subject, shown) if each.name == "liquids"
        ]
    panels += [
        diagram_panel(each[0], subject, shown) for each in at.excess.values() if not panels[1:]
    ]
    if panels:
        caption = f"The recommended curves, with any points measured there. {BAND_NOTE}"
        yield Figure("summary", caption, keyed(panels[:2], subject), shared_legend=True)


def _best(subject: Subject) -> Sequence[SetFile[MixtureSet]]:
    """Those rated A or B, or else the best that a property has; all, if a rating chose them."""
    files = {each.entry.set_id: each for each in subject.sets if each.entry.rating}
    rated = [each for each in summary.in_order(subject.entries) if each.set_id in files]
    limits = {
        kind: max(GOOD, min(each.verdict for each in rated if each.kind == kind))
        for kind in {each.kind for each in rated}
    }
    chosen_by_rating = subject.filters.min_rating is not None
    return [files[e.set_id] for e in rated if chosen_by_rating or e.verdict <= limits[e.kind]]


def _best_blocks(subject: Subject, shown: Presentation) -> Iterator[Block]:
    if not (best := _best(subject)):
        return
    # Each property takes its turn, the best set first.
    ranks = {
        entry.set_id: rank
        for family in subject.families
        for rank, entry in enumerate(sorted(subject.of_family(family).entries, key=summary.merit))
    }
    curves = [each.entry.set_id for each in best if each.entry.n_points > 1]
    drawn = sorted(curves, key=ranks.__getitem__)[:MOST_FIGURES]
    few = f" Only the best {MOST_FIGURES} have a figure." * (len(curves) > MOST_FIGURES)
    yield Paragraph(DIGITS + few)
    for file in best:
        yield points_table(file, shown)
        if file.entry.set_id in drawn:
            yield from filter(None, [set_figure(file, shown, subject.settings, most_panels=4)])
