"""`databank run`, `status` and `settings`."""

from dataclasses import asdict
from typing import Annotated

import typer

from databank.pipelines.cli import common
from databank.pipelines.cli.summaries import say_changes, say_status


def run(
    stages: Annotated[
        list[str] | None, typer.Argument(help="convert, cdata, match, reduce, assess, rate, mdata.")
    ] = None,
    db: common.Db = None,
    jobs: common.Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Compute on this Dask cluster.")
    ] = None,
    settings: common.SettingsFile = None,
) -> None:
    """Recompute whatever is stale, up to the last stage named.

    Example: databank run --settings policy.toml
    """
    from databank.pipelines.workers import local_cores

    with common.open_bank(db) as bank:
        with common.progress_bars() as progress:
            report = bank.run(
                *stages or (),
                jobs=jobs or local_cores(),
                scheduler=scheduler,
                settings=settings,
                progress=progress,
            )
        redone = ", ".join(f"{name} {count}" for name, count in report.redone.items() if count)
        common.say(f"Compounds and binaries redone: {redone}." if redone else "Nothing is stale.")
        if redone and not report.changes:
            common.say("No letter changed.")
        say_changes(bank, report.changes)
        if redone:
            say_status(bank.status())
    common.exit_if_refused(report.errors)


def status(db: common.Db = None, as_json: common.Json = False) -> None:
    """Count what the bank holds, what is stale, and what needs the evaluator's eye."""
    with common.open_bank(db) as bank:
        found = bank.status()
    if as_json:
        common.say_json(asdict(found))
    else:
        say_status(found)


def settings(
    db: common.Db = None,
    defaults: Annotated[
        bool, typer.Option("--defaults", help="The defaults, not a bank's.")
    ] = False,
) -> None:
    """Print every threshold with its meaning and source, as a file to edit.

    Example: databank settings > policy.toml
    """
    from databank.settings import Settings

    if defaults or common.has_no_bank(db):
        common.say(Settings().as_toml())
    else:
        with common.open_bank(db) as bank:
            common.say(bank.settings())


COMMANDS = (run, status, settings)
