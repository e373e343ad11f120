"""What the bank needs from a database system, beyond the SQL that both share."""

from typing import Any, Protocol

import sqlalchemy as sa

LOCK_WAIT_S = 60
BUSY = "another program is writing to the bank: try again when it has finished"
CANNOT_WRITE = "a query can only read: give one SELECT statement"
DISK_FAILED = "the disk is full or failing. What was stored is whole: free space, then repeat"
TOO_SLOW = "the query ran out of time"

Answer = tuple[list[str], list[tuple[Any, ...]]]


class Backend(Protocol):
    """A connection with the execution option `write` begins by shutting other writers out."""

    name: str  # for messages, and so without a password
    address: str | None  # by which another process on this machine opens the bank
    engine: sa.Engine
    driver_error: type[Exception]

    def query(
        self, connection: sa.Connection, sql: str, max_rows: int | None, timeout_s: float | None
    ) -> Answer:
        """Run one statement, as typed, with the database itself forbidding any write."""

    def explain(self, error: Any) -> str:
        """The driver's error in the evaluator's words."""

    def prepare(self) -> None:
        """Make an empty database fit to hold a bank."""

    def back_up(self, connection: sa.Connection, revision: str) -> str:
        """Copy the bank as it stands, and say where the copy is."""

    def check_references(self, connection: sa.Connection) -> None:
        """Refuse a migration that has broken a foreign key."""
