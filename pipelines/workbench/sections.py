"""What each page shows of a dossier. The tables and figures are the reports' own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import sqlalchemy as sa

from databank.mixture.records import MixtureSet
from databank.publish import wording
from databank.publish.description import Block, Column, Figure, Paragraph, Table
from databank.publish.dossier import Dossier, SetFile, load_binary, load_compound
from databank.publish.figures.comparison import GROUPS, comparison_figures
from databank.publish.figures.one_set import set_figure
from databank.publish.figures.pure import residual_figures
from databank.publish.notation import join, mark
from databank.publish.presentation import Presentation
from databank.publish.rounding import Number, significant
from databank.publish.tables import pure, summary
from databank.publish.tables.appendix import appendix_table
from databank.publish.tables.constants import constants_text
from databank.publish.tables.correlation import correlation_blocks
from databank.publish.tables.one_set import points_table, tests_table
from databank.publish.tables.recommended import recommended_tables
from databank.pure.compound import Property
from databank.records import DataSet, Kind
from pipelines.workbench.loading import selection
from pipelines.workbench.plots import Plot, plot

SHOWN = Presentation()
RESIDUALS = (
    "Deviations from the correlation, measured − calculated. Open symbols are points not used."
)
COMPARISON = (
    "The sets, each at its own conditions, and their deviations from MDATA. Filled symbols are "
    "used in the correlation; open ones are not."
)


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[Block | Plot]


@dataclass(frozen=True)
class SetView:
    row: Any  # of v_sets
    dossier: Dossier[DataSet]
    file: SetFile[DataSet] | None  # None until the set is converted
    sections: Sequence[Section]


def property_sections(dossier: Dossier[DataSet], name: Property) -> list[Section]:
    own, (compound,) = _of_kinds(dossier, [name]), dossier.compounds
    served = pure.serving_the_table(compound, [name])
    return _filled(
        ("plots", "Residuals", _plots(residual_figures(own, SHOWN), own, RESIDUALS)),
        ("fit", "Correlations", [pure.correlations_table(served, SHOWN, whole=True)]),
        ("sets", "Used and Not Used", pure.used_tables(own, SHOWN)),
    )


def constants_sections(dossier: Dossier[DataSet]) -> list[Section]:
    (compound,) = dossier.compounds
    return _filled(
        ("constants", "Constants", [pure.constants_table([compound], SHOWN)]),
        ("values", "Recommended values", [pure.recommended_table(compound, pure.PROPERTIES, SHOWN)]),
    )


def comparison_sections(dossier: Dossier[MixtureSet], kind: Kind) -> list[Section]:
    own = _of_kinds(dossier, GROUPS[kind])
    return _filled(
        ("plots", "Comparison", _plots(comparison_figures(own, SHOWN), own, COMPARISON)),
        ("sets", "The sets", summary.summary_tables(own, SHOWN)),
        ("mdata", "Against MDATA", [_deviations_table(own)]),
        ("grounds", "Grounds", [summary.reasons_table(own)]),
        ("vapor", "Vapor model", [summary.vapor_table(own)]),
    )


def overview_sections(dossier: Dossier[MixtureSet]) -> list[Section]:
    return _filled(("sets", "The sets", summary.summary_tables(dossier, SHOWN)))


def mdata_sections(dossier: Dossier[MixtureSet]) -> list[Section]:
    name, mixture = wording.system_name(dossier.components), dossier.mixture
    none = [Paragraph("MDATA has no correlation: no set of this binary is rated well enough.")]
    served = pure.serving_the_sets(dossier)
    return _filled(
        ("fit", "The correlation", correlation_blocks(mixture, name, SHOWN) if mixture else none),
        ("values", "Recommended values", recommended_tables(dossier, SHOWN)),
        ("pure", "Pure compounds", [pure.correlations_table(served, SHOWN, whole=False)]),
    )


def set_view(connection: sa.Connection, row: Any) -> SetView:
    """`row` is of `v_sets`."""
    load = load_binary if row.name2 else load_compound
    chosen = selection(connection, row.system_id, row.set_id)
    dossier: Dossier[DataSet] = load(connection, chosen, row.system_id)
    reported = ("reported", "As reported", [_reported_table(connection, row.set_id)])
    if not dossier.sets:
        return SetView(row, dossier, None, _filled(reported))
    (file,) = dossier.sets
    points = ("points", "Converted and reduced", [points_table(file, SHOWN)])
    advice = ("advice", "Reporting", [appendix_table(file)])
    if not row.name2:
        plots = _plots(residual_figures(dossier, SHOWN), dossier, RESIDUALS)
        found = _filled(("plots", "Residuals", plots), points, reported, advice)
        return SetView(row, dossier, file, found)
    mixed = cast(SetFile[MixtureSet], file)
    figure = set_figure(mixed, SHOWN, dossier.settings)
    found = _filled(
        ("plots", "Plots", _plots(filter(None, [figure]), dossier)),
        points,
        ("tests", "Tests", [tests_table(mixed)]),
        ("vapor", "Vapor model", _vapor_blocks(mixed.data)),
        ("fits", "Fits", [_fits_table(mixed.data)]),
        reported,
        advice,
    )
    return SetView(row, dossier, file, found)


def _filled(*sections: tuple[str, str, Iterable[Block | Plot]]) -> list[Section]:
    found = (
        Section(name, title, [b for b in blocks if not isinstance(b, Table) or b.columns])
        for name, title, blocks in sections
    )
    return [each for each in found if each.blocks]


def _of_kinds(dossier: Dossier[Any], kinds: Sequence[str]) -> Dossier[Any]:
    return replace(
        dossier,
        entries=[each for each in dossier.entries if each.kind in kinds],
        sets=[each for each in dossier.sets if each.entry.kind in kinds],
    )


def _plots(
    figures: Iterable[Figure], dossier: Dossier[DataSet], caption: str | None = None
) -> list[Plot]:
    return [plot(parts, dossier, caption)] if (parts := list(figures)) else []


def _deviations_table(dossier: Dossier[MixtureSet]) -> Table:
    known = {each.entry.set_id: each.deviation for each in dossier.sets if each.deviation}
    entries = [each for each in summary.in_order(dossier.entries) if each.set_id in known]
    found = [known[each.set_id] for each in entries]
    return Table.of(
        "deviations",
        "How the correlation gives each set back.",
        *summary.keys(entries),
        Column("Rating", [each.rating for each in entries]),
        Column("Used in MDATA", ["yes" if each.used else "no" for each in found]),
        Column("RMS/%", [significant(each.deviation and 100 * each.deviation, 2) for each in found]),
        Column("Bias/%", [significant(each.bias and 100 * each.bias, 2) for each in found]),
        Column("Why not", [each.reason for each in found], prose=1),
        notes=[
            mark(
                "Of δ*P*/*P*, or of δ*H*^{E} or δ*V*^{E} over the set's largest value; "
                "calculated − measured."
            )
        ],
    )


def _vapor_blocks(data: MixtureSet) -> list[Block]:
    if not (match := data.match):
        return []
    row = f" (row {match.table_row} of the matching sequence)" if match.table_row else ""
    return [Paragraph(f"{match.vapor_model}{row}. {wording.as_sentence(match.explanation)}")]


def _fits_table(data: MixtureSet) -> Table:
    fits = data.fits
    return Table.of(
        "fits",
        "The set's own fits. Constants are in SI.",
        Column("Model", [each.model for each in fits]),
        Column("Objective", [each.objective for each in fits]),
        Column(mark("RMS δ*P*/Pa"), [significant(each.rms_p_pa, 3) for each in fits]),
        Column(mark("RMS δ*T*/K"), [significant(each.rms_t_k, 3) for each in fits]),
        Column(mark("Mean |δ*y*|"), [significant(each.mean_abs_y, 2) for each in fits]),
        Column("Constants", [join(constants_text(each.parameters, 5)) for each in fits], prose=2),
        Column("Remark", [each.remark for each in fits], prose=1),
    )


def _reported_table(connection: sa.Connection, set_id: int) -> Table:
    query = sa.text("SELECT * FROM v_reported_points WHERE set_id = :id ORDER BY point_no")
    points = connection.execute(query, {"id": set_id}).all()
    first = points[0]
    titles = {
        "t": f"t: {first.t_unit}",
        "p": f"p: {first.p_unit}",
        "x": f"x{first.x_component}: {first.x_unit}",
        "y": f"y{first.y_component}: {first.y_unit}",
        "value": f"value: {first.value_unit}",
    }
    cells = {name: [getattr(each, name) for each in points] for name in titles}
    return Table.of(
        "reported",
        f"The digits and units of {first.file}, which no decision changes.",
        Column("Point", [each.point_no for each in points]),
        *(Column(title, [c and Number(c) for c in cells[name]]) for name, title in titles.items()),
        Column("Source", [each.source_row for each in points]),
    )
