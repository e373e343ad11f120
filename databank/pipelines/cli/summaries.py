"""The summaries that `ingest`, `run` and `status` print."""

import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from databank.pipelines.cli.common import say, warn
from databank.publish.text import text_table

if TYPE_CHECKING:
    from databank.pipelines.bank import Bank
    from databank.pipelines.bank.running import Status
    from databank.pipelines.ingest import IngestReport
    from databank.pipelines.runner import Change

MOST_CHANGES = 20
INGEST_AGAIN = (
    "Files that an older release read: {count}. Ingest them again: they may gain LLE, γ∞ and "
    "azeotrope sets, or be read better. Nothing is duplicated, and decisions are kept. "
    "`databank status --json` names them all."
)
OUTCOMES = ("A", "B", "C", "D", "E", "not_evaluated", "used", "not_used")


def say_ingested(report: "IngestReport") -> None:
    for text in report.warnings:
        warn(text)
    say(
        f"Read {report.n_files} files: {report.new_sets.total()} new sets, "
        f"{report.known_sets} already in the bank, {len(report.refused)} refused."
    )
    if report.superseded:
        say(f"Revisions have superseded {len(report.superseded)} sets.")
    _say_counts("New sets", dict(report.new_sets.most_common()))
    _say_counts(
        "Blocks that the bank does not take (see v_skipped)", dict(report.skipped.most_common())
    )


def say_changes(bank: "Bank", changes: Sequence["Change"]) -> None:
    """The letters that a run changed. A set's first letter is no change."""
    from databank.publish.citing import cited, load_documents

    moved = {each.set_id: each for each in changes if each.before}
    if not moved:
        return
    shown = ", ".join(map(str, sorted(moved)[:MOST_CHANGES]))
    with bank._database.reading() as connection:
        query = f"SELECT * FROM v_sets WHERE set_id IN ({shown}) ORDER BY set_id"
        found = connection.exec_driver_sql(query).all()
        papers = load_documents(connection, {row.mrl for row in found})
    rows = [
        (
            row.set_id,
            f"{moved[row.set_id].before} → {moved[row.set_id].after}",
            " + ".join(filter(None, (row.name1, row.name2))),
            row.kind,
            cited(papers[row.mrl]),
        )
        for row in found
    ]
    say(f"\nSets whose letter or status changed: {len(moved)}\n")
    say(text_table(("set", "change", "system", "kind", "paper"), rows))
    say(f"and {len(moved) - len(rows)} more\n" if len(moved) > len(rows) else "")


def say_status(status: "Status") -> None:
    total = sum(sum(tally.values()) for tally in status.sets.values())
    say(f"In the bank: {status.documents} documents, {status.compounds} compounds, {total} sets.")
    if total:
        rows = [(kind, *map(tally.get, OUTCOMES)) for kind, tally in sorted(status.sets.items())]
        say("\n" + text_table(("kind", *OUTCOMES), rows, drop_empty=True))
    _say_counts("Not evaluated", status.not_evaluated)
    attention = {
        **status.findings,
        **({"an undecided test": status.undecided} if status.undecided else {}),
    }
    _say_counts(
        "Sets for the evaluator's eye (see v_findings, or `databank show SET_ID`)", attention
    )
    _say_counts("Blocks that the bank does not take (see v_skipped)", status.skipped)
    _say_counts("Compounds and binaries that `databank run` would redo", status.stale)
    _say_older_files(status.to_ingest_again)


def _say_older_files(files: Mapping[str, Sequence[str]]) -> None:
    if not files:
        return
    say("\n" + textwrap.fill(INGEST_AGAIN.format(count=len(files)), 100))
    by_sign = defaultdict(list)
    for name, signs in files.items():
        for sign in signs:
            by_sign[sign].append(name)
    for sign, names in by_sign.items():
        say(f"{len(names):8}  {sign}: {', '.join(names[:3])}{', ...' * (len(names) > 3)}")


def _say_counts(title: str, counts: Mapping[str, int]) -> None:
    if counts:
        say(f"\n{title}:")
        for name, count in counts.items():
            say(f"{count:8}  {name}")
