"""What the pages of a compound and a binary show: the reports' own tables and figures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from databank.mixture.records import MixtureSet
from databank.pipelines.workbench.plots import Plot, plot
from databank.publish.conditions import recommended_conditions
from databank.publish.description import Block, Column, Figure, Paragraph, Table
from databank.publish.figures.comparison import all_sets_figures
from databank.publish.figures.pure import residual_figures
from databank.publish.notation import mark
from databank.publish.presentation import Presentation
from databank.publish.report_data import ReportData
from databank.publish.rounding import significant
from databank.publish.tables import pure, summary
from databank.publish.tables.correlation import correlation_blocks
from databank.publish.tables.recommended import recommended_tables
from databank.pure.compound import Property
from databank.records import DataSet

SHOWN = Presentation()
RESIDUALS = (
    "Deviations from the correlation, measured − calculated. Open symbols are points not used."
)


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[Block | Plot]


def property_sections(subject: ReportData[DataSet], name: Property) -> list[Section]:
    own, (compound,) = subject.of_family(name), subject.compounds
    served = pure.serving_the_table(compound, [name])
    return filled(
        ("plots", "Residuals", plots_of(residual_figures(own, SHOWN), own, RESIDUALS)),
        ("fit", "Correlations", [pure.correlations_table(served, SHOWN, whole=True)]),
        ("sets", "Used and Not Used", pure.used_tables(own, SHOWN)),
    )


def constants_sections(subject: ReportData[DataSet]) -> list[Section]:
    (compound,) = subject.compounds
    return filled(
        ("constants", "Constants", [pure.constants_table([compound], SHOWN)]),
        (
            "values",
            "Recommended values",
            [pure.recommended_table(compound, pure.PROPERTIES, SHOWN)],
        ),
    )


def comparison_sections(subject: ReportData[MixtureSet], kind: str) -> list[Section]:
    own = subject.of_family(kind)
    return filled(
        ("plots", "Comparison", [plot([each], own) for each in all_sets_figures(own, kind, SHOWN)]),
        ("sets", "The sets", summary.summary_tables(own, SHOWN)),
        ("mdata", "Against MDATA", [_deviations_table(own)]),
        ("grounds", "Grounds", [summary.reasons_table(own)]),
        ("vapor", "Vapor model", [summary.vapor_table(own)]),
    )


def overview_sections(subject: ReportData[MixtureSet]) -> list[Section]:
    return filled(("sets", "The sets", summary.summary_tables(subject, SHOWN)))


def mdata_sections(subject: ReportData[MixtureSet]) -> list[Section]:
    none = [Paragraph("MDATA has no correlation: no set of this binary is rated well enough.")]
    served = pure.serving_the_sets(subject)
    return filled(
        ("fit", "The correlation", [*correlation_blocks(subject, SHOWN)] or none),
        ("pure", "Pure compounds", [pure.correlations_table(served, SHOWN, whole=False)]),
    )


def recommended_sections(subject: ReportData[MixtureSet]) -> list[Section]:
    """Apart from the correlation, since an isobar's azeotropes can take a second to find."""
    at = recommended_conditions(subject, SHOWN)
    tables = [each.for_print() for each in recommended_tables(subject, at, SHOWN)]
    return filled(("values", "Recommended values", tables or [Paragraph("None.")]))


def filled(*sections: tuple[str, str, Iterable[Block | Plot]]) -> list[Section]:
    found = (
        Section(name, title, [b for b in blocks if not isinstance(b, Table) or b.columns])
        for name, title, blocks in sections
    )
    return [each for each in found if each.blocks]


def plots_of(
    figures: Iterable[Figure], subject: ReportData[DataSet], caption: str | None = None
) -> list[Plot]:
    return [plot(parts, subject, caption)] if (parts := list(figures)) else []


def _deviations_table(subject: ReportData[MixtureSet]) -> Table:
    known = {each.entry.set_id: each.deviation for each in subject.sets if each.deviation}
    entries = [each for each in summary.in_order(subject.entries) if each.set_id in known]
    found = [known[each.set_id] for each in entries]
    return Table.of(
        "deviations",
        "How the correlation gives each set back.",
        *summary.keys(subject, entries),
        Column("Rating", [each.rating for each in entries]),
        Column("Used in MDATA", ["yes" if each.used else "no" for each in found]),
        Column(
            "RMS/%", [significant(each.deviation and 100 * each.deviation, 2) for each in found]
        ),
        Column("Bias/%", [significant(each.bias and 100 * each.bias, 2) for each in found]),
        Column("Why not", [each.reason for each in found], prose=2),
        notes=[
            mark(
                "Of δ*P*/*P*, of δ ln *γ*, or of δ*H*^{E} or δ*V*^{E} over the set's largest "
                "value; calculated − measured."
            )
        ],
    )
