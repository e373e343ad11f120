"""What the page of one set shows, whether the set is in the bank or only read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import sqlalchemy as sa

from databank.mixture.records import MixtureSet
from databank.pipelines.workbench.loading import selection
from databank.pipelines.workbench.sections import RESIDUALS, SHOWN, Section, filled, plots_of
from databank.publish import wording
from databank.publish.description import Block, Column, Paragraph, Table
from databank.publish.figures.one_set import set_figure
from databank.publish.figures.pure import residual_figures
from databank.publish.notation import join, mark
from databank.publish.report_data import ReportData, SetFile, load_binary, load_compound
from databank.publish.rounding import Number, fixed, significant
from databank.publish.tables.appendix import appendix_table
from databank.publish.tables.constants import constants_text
from databank.publish.tables.one_set import points_table, tests_table
from databank.records import DataSet
from databank.store.schema.mixture import vapor_trials


@dataclass(frozen=True)
class SetView:
    row: Any  # of v_sets
    subject: ReportData[DataSet]
    file: SetFile[DataSet] | None  # None until the set is converted
    sections: Sequence[Section]


def set_view(connection: sa.Connection, row: Any) -> SetView:
    """`row` is of `v_sets`."""
    load = load_binary if row.name2 else load_compound
    chosen = selection(connection, row.system_id, row.set_id)
    subject: ReportData[DataSet] = load(connection, chosen, row.system_id)
    reported = ("reported", "As reported", [_reported_table(connection, row.set_id)])
    if not subject.sets:
        return SetView(row, subject, None, filled(reported))
    (file,) = subject.sets
    points = ("points", "Converted and reduced", [points_table(file, SHOWN)])
    advice = ("advice", "Reporting", [appendix_table(file)])
    if not row.name2:
        plots = plots_of(residual_figures(subject, SHOWN), subject, RESIDUALS)
        found = filled(("plots", "Residuals", plots), reported, points, advice)
        return SetView(row, subject, file, found)
    mixed = cast(SetFile[MixtureSet], file)
    figure = set_figure(mixed, SHOWN, subject.settings)
    found = filled(
        ("plots", "Plots", plots_of(filter(None, [figure]), subject)),
        ("tests", "Tests", [tests_table(mixed)]),
        reported,
        points,
        ("vapor", "Vapor model", _vapor_blocks(connection, mixed.data)),
        ("fits", "Fits", [_fits_table(mixed.data)]),
        advice,
    )
    return SetView(row, subject, file, found)


def _vapor_blocks(connection: sa.Connection, data: MixtureSet) -> list[Block]:
    if not (match := data.match):
        return []
    row = f" (row {match.table_row} of the matching sequence)" if match.table_row else ""
    why = Paragraph(f"{wording.as_sentence(match.explanation)} Model: {match.vapor_model}{row}.")
    tried = sa.select(vapor_trials).where(vapor_trials.c.set_id == data.set_id)
    trials = connection.execute(tried.order_by(vapor_trials.c.vapor_model)).all()
    return [why, _trials_table(trials)] if trials else [why]


def _trials_table(trials: Sequence[Any]) -> Table:
    def said(trial: Any, test: str) -> str | None:
        statistic = significant(trial.statistics.get(test), 3)
        return f"{statistic} {trial.verdicts[test]}" if statistic else None

    return Table.of(
        "trials",
        "The set under each equation that suits it.",
        Column("Model", [each.vapor_model for each in trials]),
        Column(
            join(SHOWN.ge.title, mark(", *x*_{1} = 0.5")),
            [fixed(each.ge_j_mol[len(each.ge_j_mol) // 2], 1) for each in trials],
        ),
        *(
            Column(wording.name_of_test(test), [said(each, test) for each in trials])
            for test in trials[0].statistics
        ),
    )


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
        "t": f"t/{first.t_unit}",
        "p": f"p/{first.p_unit}",
        "x": f"x{first.x_component}/({first.x_unit})".removesuffix("/(mole fraction)"),
        "x_second": f"x{first.x_second_component}″/({first.x_second_unit})".removesuffix(
            "/(mole fraction)"
        ),
        "y": f"y{first.y_component}/({first.y_unit})".removesuffix("/(mole fraction)"),
        "value": f"value/({first.value_unit})",
    }
    cells = {name: [each._mapping[name] for each in points] for name in titles}
    return Table.of(
        "reported",
        "The source's digits and units, which no decision changes.",
        Column("Point", [each.point_no for each in points]),
        *(Column(title, [c and Number(c) for c in cells[name]]) for name, title in titles.items()),
        Column("Source", [each.source_row for each in points], prose=1),
    )
