"""The options and the output that the commands share. Heavy imports wait until a command runs."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from databank.publish.text import printable

if TYPE_CHECKING:
    from databank.pipelines.bank import Bank
    from databank.pipelines.workers import Progress

Db = Annotated[
    str | None,
    typer.Option(
        "--db", metavar="PATH_OR_URL", help="The bank; else DATABANK_URL, else ./databank.sqlite."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
System = Annotated[tuple[str, str] | None, typer.Option(metavar="A B", help="One binary.")]
MinRating = Annotated[str | None, typer.Option(metavar="LETTER", help="This letter or better.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Processes; by default one for each core.")]
SettingsFile = Annotated[
    Path | None,
    typer.Option("--settings", metavar="FILE", help="Settings, as `databank settings` prints."),
]
Components = Annotated[
    tuple[str, str] | None,
    typer.Option(metavar="A B", help="The components, if the table names none."),
]
Compound = Annotated[str | None, typer.Option(metavar="NAME", help="One compound.")]
Temperature = Annotated[str | None, typer.Option("--T", help='The temperature, such as "70 degC".')]
Pressure = Annotated[str | None, typer.Option("--P", help='The pressure, such as "760 mmHg".')]
Columns = Annotated[str | None, typer.Option(help="The columns, such as x1,y1,P/kPa.")]


def open_bank(db: str | None, *, create: bool = False) -> "Bank":
    from databank.pipelines.bank import Bank

    return Bank(db, create=create)


def has_no_bank(db: str | None) -> bool:
    """A bank that was named must exist: a slip in its path must not pass for having none."""
    from databank.store.database import DEFAULT_BANK

    return not (db or os.environ.get("DATABANK_URL") or Path(DEFAULT_BANK).exists())


def say(text: str = "") -> None:
    print(printable(text))


def say_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False, default=str))


def warn(text: str, kind: str = "warning") -> None:
    print(printable(f"{kind}: {text}"), file=sys.stderr)


def warn_if_stale(bank: "Bank") -> None:
    if not bank.is_current():
        warn("some results are missing or out of date: use `databank run`")


def exit_if_refused(messages: list[str]) -> None:
    for message in messages:
        warn(message, "error")
    if messages:
        raise typer.Exit(1)


@contextmanager
def progress_bars() -> Iterator["Progress | None"]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TimeElapsedColumn

    columns = ("{task.description:8}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    tasks: dict[str, TaskID] = {}
    with Progress(*columns, console=Console(stderr=True), transient=True) as bars:

        def advance(step: str, done: int, total: int | None) -> None:
            if step not in tasks:
                tasks[step] = bars.add_task(step, total=total)
            bars.update(tasks[step], completed=done)

        yield advance
