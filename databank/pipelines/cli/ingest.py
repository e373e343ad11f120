"""`databank ingest`."""

from pathlib import Path
from typing import Annotated

import typer

from databank.pipelines.cli import common
from databank.pipelines.cli.summaries import say_ingested


def ingest(
    paths: Annotated[list[Path], typer.Argument(help="Files, folders, .zip, .tgz or .tar.xz.")],
    db: common.Db = None,
    components: common.Components = None,
    compound: common.Compound = None,
    t: common.Temperature = None,
    p: common.Pressure = None,
    columns: common.Columns = None,
    skimmed: Annotated[
        bool, typer.Option("--skimmed", help="Number new papers from 40,001.")
    ] = False,
    jobs: common.Jobs = None,
) -> None:
    """Store tables and ThermoML files, exactly as reported.

    Example: databank ingest papers/ isobar.csv --components ethanol water
    """
    from databank.pipelines.workers import local_cores

    with common.open_bank(db, create=True) as bank, common.progress_bars() as progress:
        report = bank.ingest(
            *paths,
            components=components or compound or (),
            T=t,
            P=p,
            columns=columns,
            skimmed=skimmed,
            strict=False,
            jobs=jobs or local_cores(),
            progress=progress,
        )
    say_ingested(report)
    common.exit_if_refused(report.refused)


COMMANDS = (ingest,)
