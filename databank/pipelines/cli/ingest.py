"""`databank ingest`."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from databank.errors import UsageError
from databank.pipelines.cli import common
from databank.pipelines.cli.summaries import say_ingested
from databank.publish.text import text_table

if TYPE_CHECKING:
    from databank.pipelines.ingest import IngestReport, NewSet
    from databank.pipelines.workers import Progress

MOST_SETS_LISTED = 40
SYSTEMS_LISTED = 5
MEGABYTES_A_LINE = 20
CREDIT = (
    "The data are from the NIST/TRC ThermoML Archive, doi:10.18434/mds2-2422. "
    "Cite it, and the papers whose data you use."
)


def ingest(
    paths: Annotated[
        list[str] | None,
        typer.Argument(help="Files, folders, .zip, .tgz or .tar.xz, or http(s) addresses."),
    ] = None,
    db: common.Db = None,
    components: common.Components = None,
    compound: common.Compound = None,
    t: common.Temperature = None,
    p: common.Pressure = None,
    columns: common.Columns = None,
    nist: Annotated[
        bool, typer.Option("--nist", help="Download NIST's ThermoML Archive, and store it all.")
    ] = False,
    skimmed: Annotated[
        bool, typer.Option("--skimmed", help="Number new papers from 40,001.")
    ] = False,
    jobs: common.Jobs = None,
) -> None:
    """Store tables and ThermoML files, exactly as reported.

    Example: databank ingest papers/ isobar.csv --components ethanol water
    """
    from databank.pipelines.bank.ingesting import Download, downloaded
    from databank.pipelines.workers import local_cores

    if not (paths or nist):
        raise UsageError("Missing argument: name files, folders or addresses, or give --nist")
    # Before the bank is opened, so that a failed download leaves no empty one.
    with common.progress_bars() as progress:
        given = downloaded(paths or (), nist=nist, progress=progress or _progress_in_lines())
    downloads = [each for each in given if isinstance(each, Download)]
    failures = [f"{each.url}: {each.problem}" for each in downloads if each.problem]
    if len(failures) == len(given):
        common.exit_if_refused(failures)
    for each in downloads:
        if each.file:
            common.warn(f"{each.url} is kept as {each.file}", "download")
    with common.open_bank(db, create=True) as bank, common.progress_bars() as progress:
        report = bank.ingest(
            *given,
            components=components or compound or (),
            T=t,
            P=p,
            columns=columns,
            skimmed=skimmed,
            strict=False,
            jobs=jobs or local_cores(),
            progress=progress,
        )
    for line in report.tables:
        common.warn(line, "read")
    say_ingested(report)
    _say_new_sets(report)
    if nist and given[-1].file:
        common.say(f"\n{CREDIT}")
    common.exit_if_refused(report.refused)


def _progress_in_lines() -> "Progress":
    """For a log, where a bar cannot be drawn."""
    told: set[tuple[int, int | None]] = set()

    def advance(step: str, done: int, total: int | None) -> None:
        if (mark := (done // MEGABYTES_A_LINE, total)) not in told:
            told.add(mark)
            common.warn(f"{done} of {total} MB" if total else f"{done} MB", "download")

    return advance


def _say_new_sets(report: "IngestReport") -> None:
    if report.twins:
        common.say(f"\nJSON files passed over, as their XML twins were read: {report.twins}")
    if report.repeats:
        common.say(f"\nSets that their file holds twice, each stored once: {report.repeats}")
    if len(report.added) > MOST_SETS_LISTED:
        _summarise(report.added)
    elif report.added:
        rows = [
            (each.set_id, each.kind, " + ".join(each.compounds), each.n_points, each.mrl)
            for each in report.added
        ]
        common.say("\n" + text_table(("new set", "kind", "system", "points", "MRL"), rows))


def _summarise(added: Sequence["NewSet"]) -> None:
    systems = Counter(" + ".join(sorted(each.compounds)) for each in added)
    common.say(
        f"\nThe new sets are numbered {added[0].set_id} to {added[-1].set_id}; "
        f"`databank list` shows them.\nDocuments: {len({each.mrl for each in added})}. "
        f"Compounds and binaries: {len(systems)}, of which these have most new sets:"
    )
    for name, count in systems.most_common(SYSTEMS_LISTED):
        common.say(f"{count:8}  {name}")


COMMANDS = (ingest,)
