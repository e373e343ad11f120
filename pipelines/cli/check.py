"""`databank check`."""

from pathlib import Path
from typing import Annotated

import typer

from databank.settings.reduction import MODELS, OBJECTIVES
from databank.settings.vapor import VAPOR_MODELS
from pipelines.cli import common

Files = Annotated[list[Path], typer.Argument(help="Tables or ThermoML files.")]
Vapor = Annotated[str | None, typer.Option(metavar="NAME", help=f"{', '.join(VAPOR_MODELS)}.")]
Model = Annotated[str | None, typer.Option(metavar="NAME", help=f"{', '.join(MODELS)}.")]
Objective = Annotated[str | None, typer.Option(metavar="NAME", help=f"{', '.join(OBJECTIVES)}.")]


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
) -> None:
    """Evaluate files without a bank.

    Example: databank check isotherm.csv --components ethanol water --T "70 degC"
    """
    import databank

    checked = databank.check(
        *files,
        components=components or compound or (),
        T=t,
        P=p,
        columns=columns,
        vapor=vapor,
        model=model,
        objective=objective,
        settings=settings,
        strict=False,
    )
    for text in checked.warnings:
        common.warn(text)
    for category, count in checked._ingested.skipped.items():
        common.warn(f"{count} blocks not taken: {category}")
    if as_json:
        common.say_json(checked.as_dict())
    elif text := str(checked):
        common.say(text)
    common.exit_if_refused(checked._ingested.refused)


COMMANDS = (check,)
