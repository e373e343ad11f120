"""`databank demo` and `export`."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli import common
from pipelines.cli.summaries import say_status

STARTER_LIBRARY = Path(__file__).parents[2] / "seed_data"


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the tables.")] = Path(
        "demo"
    ),
    db: Annotated[
        str | None, typer.Option(help="The bank; else databank.sqlite in that folder.")
    ] = None,
) -> None:
    """Take the starter library from ingest to exported tables."""
    out.mkdir(parents=True, exist_ok=True)
    location = db or str(out / "databank.sqlite")
    with common.open_bank(location, create=True) as bank:
        with common.progress_bars() as progress:
            bank.ingest(STARTER_LIBRARY, progress=progress)
            report = bank.run(progress=progress)
        say_status(bank.status())
        bank.export(out / "tables")
    common.say(f"\nThe tables are in {out / 'tables'}. Next: databank list --db {location}")
    common.warn("the starter figures are second-hand: check the articles before you cite them")
    common.exit_if_refused(report.errors)


def export(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write in.")],
    form: Annotated[str, typer.Option("--format", help="csv.")] = "csv",
    db: common.Db = None,
) -> None:
    """Write evaluated tables.

    Example: databank export --format csv --out tables
    """
    with common.open_bank(db) as bank:
        common.warn_if_stale(bank)
        for path in bank.export(out, format=form):
            common.say(str(path))


COMMANDS = (demo, export)
