"""What the pages of a compound and a binary show: the reports' own tables and figures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from databank.mixture.records import MixtureSet
from databank.pipelines.workbench.plots import Plot, plot
from databank.publish import wording
from databank.publish.description import Block, Column, Figure, Paragraph, Table
from databank.publish.figures.comparison import CAPTIONS, GROUPS, comparison_figures
from databank.publish.figures.pure import residual_figures
from databank.publish.notation import Text, join, listed, mark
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
USED_IN_MDATA = "The correlation is MDATA's. Filled symbols are used in it; open ones are not."


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[Block | Plot]


def property_sections(subject: ReportData[DataSet], name: Property) -> list[Section]:
    own, (compound,) = _of_kinds(subject, [name]), subject.compounds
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
    own = _of_kinds(subject, GROUPS[kind])
    plots = plots_of(comparison_figures(own, SHOWN), own)
    return filled(
        ("plots", "Comparison", [replace(each, caption=_compared(each)) for each in plots]),
        ("sets", "The sets", summary.summary_tables(own, SHOWN)),
        ("mdata", "Against MDATA", [_deviations_table(own)]),
        ("grounds", "Grounds", [summary.reasons_table(own)]),
        ("vapor", "Vapor model", [summary.vapor_table(own)]),
    )


def overview_sections(subject: ReportData[MixtureSet]) -> list[Section]:
    return filled(("sets", "The sets", summary.summary_tables(subject, SHOWN)))


def mdata_sections(subject: ReportData[MixtureSet]) -> list[Section]:
    name, mixture = wording.system_name(subject.components), subject.mixture
    none = [Paragraph("MDATA has no correlation: no set of this binary is rated well enough.")]
    served = pure.serving_the_sets(subject)
    return filled(
        ("fit", "The correlation", correlation_blocks(mixture, name, SHOWN) if mixture else none),
        ("pure", "Pure compounds", [pure.correlations_table(served, SHOWN, whole=False)]),
    )


def recommended_sections(subject: ReportData[MixtureSet]) -> list[Section]:
    """Apart from the correlation, since an isobar's azeotropes can take a second to find."""
    tables = list(recommended_tables(subject, SHOWN))
    return filled(("values", "Recommended values", tables or [Paragraph("None.")]))


def filled(*sections: tuple[str, str, Iterable[Block | Plot]]) -> list[Section]:
    found = (
        Section(name, title, [b for b in blocks if not isinstance(b, Table) or b.columns])
        for name, title, blocks in sections
    )
    return [each for each in found if each.blocks]


def _of_kinds(subject: ReportData[Any], kinds: Sequence[str]) -> ReportData[Any]:
    return replace(
        subject,
        entries=[each for each in subject.entries if each.kind in kinds],
        sets=[each for each in subject.sets if each.entry.kind in kinds],
    )


def plots_of(
    figures: Iterable[Figure], subject: ReportData[DataSet], caption: str | None = None
) -> list[Plot]:
    return [plot(parts, subject, caption)] if (parts := list(figures)) else []


def _compared(drawn: Plot) -> Text:
    panels = zip("abcd", drawn.panels, strict=False)
    parts = [join(f"({letter}) ", CAPTIONS[each["name"]]) for letter, each in panels]
    return listed([*parts, USED_IN_MDATA], " ")


def _deviations_table(subject: ReportData[MixtureSet]) -> Table:
    known = {each.entry.set_id: each.deviation for each in subject.sets if each.deviation}
    entries = [each for each in summary.in_order(subject.entries) if each.set_id in known]
    found = [known[each.set_id] for each in entries]
    return Table.of(
        "deviations",
        "How the correlation gives each set back.",
        *summary.keys(entries),
        Column("Rating", [each.rating for each in entries]),
        Column("Used in MDATA", ["yes" if each.used else "no" for each in found]),
        Column(
            "RMS/%", [significant(each.deviation and 100 * each.deviation, 2) for each in found]
        ),
        Column("Bias/%", [significant(each.bias and 100 * each.bias, 2) for each in found]),
        Column("Why not", [each.reason for each in found], prose=1),
        notes=[
            mark(
                "Of δ*P*/*P*, or of δ*H*^{E} or δ*V*^{E} over the set's largest value; "
                "calculated − measured."
            )
        ],
    )
