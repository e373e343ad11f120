"""`databank check` and `compare`: evaluating files without storing them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from databank.ge_models import MODELS
from databank.pipelines.cli import common
from databank.publish.text import text_table
from databank.settings.reduction import OBJECTIVES
from databank.settings.vapor import VAPOR_MODELS

if TYPE_CHECKING:
    from databank.pipelines.bank.checking import Checked

Files = Annotated[list[Path], typer.Argument(help="Tables or ThermoML files.")]
Vapor = Annotated[str | None, typer.Option(metavar="NAME", help=f"{', '.join(VAPOR_MODELS)}.")]
Model = Annotated[str | None, typer.Option(metavar="NAME", help=f"{', '.join(MODELS)}.")]
Objective = Annotated[str | None, typer.Option(metavar="NAME", help=f"{', '.join(OBJECTIVES)}.")]
Against = Annotated[
    str | None,
    typer.Option(
        "--db", metavar="PATH_OR_URL", help="Judge against this bank, which is only read."
    ),
]
Report = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a .pdf or .html report.")]


def check(
    files: Files,
    as_json: common.Json = False,
    components: common.Components = None,
    compound: common.Compound = None,
    t: common.Temperature = None,
    p: common.Pressure = None,
    columns: common.Columns = None,
    vapor: Vapor = None,
    model: Model = None,
    objective: Objective = None,
    settings: common.SettingsFile = None,
    report: Report = None,
    db: Against = None,
) -> None:
    """Evaluate files, alone or against a bank, and store nothing.

    Example: databank check isotherm.csv --components ethanol water --T "70 degC"
    """
    table = {"components": components or compound or (), "T": t, "P": p, "columns": columns}
    checked = _checked(
        files, db, **table, vapor=vapor, model=model, objective=objective, settings=settings
    )
    if report and checked._ingested.files:
        checked.report(report)
    if as_json:
        common.say_json(checked.as_dict())
    elif text := str(checked):
        common.say(text)
    common.exit_if_refused(checked._ingested.refused)


def compare(
    files: Files,
    components: common.Components = None,
    t: common.Temperature = None,
    p: common.Pressure = None,
    columns: common.Columns = None,
    vapor: Vapor = None,
    model: Model = None,
    settings: common.SettingsFile = None,
) -> None:
    """Fit VLE files under every objective function, and print the deviations side by side.

    Example: databank compare isotherm.csv --model nrtl
    """
    table = {"components": components or (), "T": t, "P": p, "columns": columns}
    checked = _checked(files, None, **table, vapor=vapor, model=model, settings=settings)
    deviations = checked.objectives()
    for data in checked.as_dict()["sets"]:
        rows = deviations[deviations["set_id"] == data["set_id"]].drop(columns="set_id")
        common.say(
            f"{data['file']}, set {data['set_id']}" + (f": {data['reason']}" if rows.empty else "")
        )
        if not rows.empty:
            cells = rows.astype(object).where(rows.notna(), None).to_numpy().tolist()
            common.say(text_table(list(rows), cells, digits=3, drop_empty=True) + "\n")
    common.exit_if_refused(checked._ingested.refused)


def _checked(files: list[Path], db: str | None, **options: Any) -> "Checked":
    from databank.pipelines import bank

    if db is None:
        checked = bank.check(*files, **options, strict=False)
    else:
        with bank.Bank(db, read_only=True) as against:
            checked = against.check(*files, **options, strict=False)
    for text in checked.read_as:
        common.warn(text, "read")
    for text in checked.warnings:
        common.warn(text)
    for category, count in checked._ingested.skipped.items():
        common.warn(f"{count} blocks not taken: {category}")
    return checked


COMMANDS = (check, compare)
