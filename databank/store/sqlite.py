"""A bank in one SQLite file, or in memory."""

import math
import os
import sqlite3
import time
from contextlib import closing
from itertools import count, islice
from pathlib import Path
from typing import Any

import numpy as np
import sqlalchemy as sa

from databank.errors import BankError
from databank.store import backend
from databank.store.backend import Answer

# An id taken from a DataFrame is NumPy's integer, which sqlite3 would bind as bytes.
sqlite3.register_adapter(np.int64, int)

MEMORY = ":memory:"
CAUSES = {
    "SQLITE_AUTH": backend.CANNOT_WRITE,
    "SQLITE_BUSY": backend.BUSY,
    "SQLITE_CANTOPEN": "it cannot be opened: check its permissions and those of its folder",
    "SQLITE_CORRUPT": "the file is damaged: go back to a copy",
    "SQLITE_FULL": backend.DISK_FAILED,
    "SQLITE_INTERRUPT": backend.TOO_SLOW,
    "SQLITE_IOERR": backend.DISK_FAILED,
    "SQLITE_NOTADB": "the file is no bank: name the bank with --db",
    "SQLITE_READONLY": "the file or its folder is read-only: work on a `databank copy`",
}
# What `PRAGMA query_only` lets through, and yet could write or could switch it off.
FORBIDDEN = (
    sqlite3.SQLITE_ATTACH,
    sqlite3.SQLITE_DETACH,
    sqlite3.SQLITE_PRAGMA,
    sqlite3.SQLITE_SAVEPOINT,
    sqlite3.SQLITE_TRANSACTION,
)
DESCRIBING_PRAGMAS = {
    *("table_list", "table_info", "table_xinfo", "index_list", "index_info", "foreign_key_list"),
    *("foreign_key_check", "integrity_check", "quick_check"),
}


class SQLite:
    driver_error: type[Exception] = sqlite3.Error

    def __init__(self, name: str, *, create: bool, read_only: bool) -> None:
        self.name = name
        self._read_only = read_only
        self._path = None if name == MEMORY else _checked(name, create=create)
        self.address = str(self._path) if self._path else None
        pool: dict[str, Any] = {"poolclass": sa.QueuePool, "max_overflow": -1}
        if self._path is None:
            pool = {"poolclass": sa.StaticPool}
        elif not _writable(self._path):
            pool = {"poolclass": sa.NullPool}  # an immutable connection would miss later changes
        self.engine = sa.create_engine("sqlite://", creator=self._connect, **pool)
        sa.event.listen(self.engine, "begin", _begin)

    def query(
        self, connection: sa.Connection, sql: str, max_rows: int | None, timeout_s: float | None
    ) -> Answer:
        driver: Any = connection.connection.driver_connection
        deadline = time.monotonic() + (math.inf if timeout_s is None else timeout_s)
        driver.execute("PRAGMA query_only = ON")
        driver.set_authorizer(_authorise)
        driver.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)
        try:
            with closing(driver.execute(sql)) as cursor:
                if cursor.description is None:
                    raise BankError(backend.CANNOT_WRITE)
                return [each[0] for each in cursor.description], list(islice(cursor, max_rows))
        except sqlite3.Error as error:
            # Ctrl-C lands in the progress handler, and SQLite reports it as any other interruption.
            if _code(error) == "SQLITE_INTERRUPT" and time.monotonic() <= deadline:
                raise KeyboardInterrupt from None
            if _code(error) == "SQLITE_READONLY" or "not authorized" in str(error):
                raise BankError(backend.CANNOT_WRITE) from error
            raise
        finally:
            driver.set_progress_handler(None, 0)
            driver.set_authorizer(None)
            driver.execute("PRAGMA query_only = OFF")

    def explain(self, error: Any) -> str:
        return CAUSES.get(_code(error), str(error))

    def prepare(self) -> None:
        """The write-ahead log lets readers work during a run. The file remembers the choice."""
        deadline = time.monotonic() + backend.LOCK_WAIT_S
        with closing(self._connect()) as driver:
            while True:
                try:
                    driver.execute("PRAGMA journal_mode = WAL")
                    return
                except sqlite3.OperationalError as error:  # this pragma does not wait by itself
                    if _code(error) != "SQLITE_BUSY" or time.monotonic() > deadline:
                        raise
                    time.sleep(0.05)

    def back_up(self, connection: sa.Connection, revision: str) -> str:
        suffixes = (f".{number}" if number > 1 else "" for number in count(1))
        names = (Path(f"{self._path}.format-{revision}{suffix}.backup") for suffix in suffixes)
        target = next(name for name in names if not name.exists())
        partial = target.with_suffix(".partial")
        try:
            partial.unlink(missing_ok=True)
            with closing(self._connect()) as source, closing(sqlite3.connect(partial)) as copy:
                source.backup(copy)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
        return str(target)

    def check_references(self, connection: sa.Connection) -> None:
        if broken := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise BankError(f"it would leave rows of {broken[0]} without their {broken[2]}")

    def _connect(self) -> sqlite3.Connection:
        driver = sqlite3.connect(
            self._uri(),
            uri=True,
            timeout=backend.LOCK_WAIT_S,
            isolation_level=None,
            check_same_thread=False,
        )
        try:
            driver.execute("PRAGMA foreign_keys = ON")
            driver.execute("PRAGMA synchronous = FULL")  # a decision must outlive a power cut
            driver.execute("PRAGMA cache_size = -65536")  # KiB
            driver.execute("PRAGMA wal_autocheckpoint = 10000")  # pages
        except sqlite3.Error:
            driver.close()
            raise
        return driver

    def _uri(self) -> str:
        if self._path is None:
            return MEMORY
        uri = self._path.as_uri()
        if _writable(self._path):
            return f"{uri}?mode=ro" if self._read_only else uri
        # A reader has to make a log unless it is told that no writer is at work.
        return f"{uri}?mode=ro" if Path(f"{self._path}-wal").exists() else f"{uri}?immutable=1"


def _checked(name: str, *, create: bool) -> Path:
    path = Path(name).expanduser().resolve()
    if path.is_dir():
        raise BankError(f"{name} is a folder, not a bank: name a file")
    if path.exists():
        # SQLite would take a file of one byte for an empty database, and write over it.
        if 0 < path.stat().st_size < 512:
            raise BankError(f"{name}: {CAUSES['SQLITE_NOTADB']}")
    elif not create:
        raise BankError(f"there is no bank at {name}: `databank ingest` creates one")
    elif not path.parent.is_dir():
        raise BankError(f"{name} cannot be created: its folder does not exist")
    elif not _writable(path):
        raise BankError(f"{name} cannot be created: its folder is read-only")
    return path


def _writable(path: Path) -> bool:
    effective = os.access in os.supports_effective_ids
    places = (path.parent, path) if path.exists() else (path.parent,)
    return all(os.access(place, os.W_OK, effective_ids=effective) for place in places)


def _begin(connection: sa.Connection) -> None:
    options = connection.get_execution_options()
    if options.get("migrating"):  # SQLite alters a table by dropping it and making it again
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    elif options.get("write"):
        connection.exec_driver_sql("PRAGMA foreign_keys = ON")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("write") else "BEGIN")


def _authorise(action: int, subject: str | None, *_: str | None) -> int:
    describes = action == sqlite3.SQLITE_PRAGMA and str(subject).lower() in DESCRIBING_PRAGMAS
    return sqlite3.SQLITE_DENY if action in FORBIDDEN and not describes else sqlite3.SQLITE_OK


def _code(error: Exception) -> str:
    """The primary result code: SQLITE_IOERR for SQLITE_IOERR_WRITE."""
    return "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
