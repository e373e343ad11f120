"""`databank copy`."""

from typing import Annotated

import typer

from databank.errors import UsageError
from databank.pipelines.cli import common


def copy(
    banks: Annotated[
        list[str], typer.Argument(metavar="[SOURCE] TARGET", help="Paths or PostgreSQL URLs.")
    ],
    db: common.Db = None,
) -> None:
    """Copy the whole bank to a new file or an empty PostgreSQL database. This is the backup.

    Example: databank copy backup.sqlite --db postgresql://evaluator@localhost/bank
    """
    *sources, target = banks
    if len(sources) + (db is not None) > 1:
        raise UsageError("name one source, before the target or with --db, and one target")
    with common.open_bank(sources[0] if sources else db) as bank:
        bank.copy(target)
    common.say("The bank is copied.")


COMMANDS = (copy,)
