"""Opening a bank, and its transactions."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from databank.errors import BankError
from databank.store.migrate import bring_up_to_date

DEFAULT_BANK = "databank.sqlite"
IN_MEMORY = "sqlite://"
LOCK_WAIT_S = 60


class Database:
    def __init__(self, location: str | os.PathLike[str] | None, *, create: bool) -> None:
        text = os.fspath(location or os.environ.get("DATABANK_URL") or DEFAULT_BANK)
        self.url = sa.make_url(text) if "://" in text else sa.URL.create("sqlite", database=text)
        is_sqlite = self.url.get_backend_name() == "sqlite"
        self.name = (self.url.database or "memory") if is_sqlite else str(self.url)
        if is_sqlite and self.url.database and not create and not Path(self.name).exists():
            raise BankError(f"there is no bank at {self.name}: `databank ingest` creates one")
        self.engine = _sqlite_engine(self.url) if is_sqlite else sa.create_engine(self.url)
        with self._named_errors():
            bring_up_to_date(self.engine)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """One consistent view of the bank."""
        with self._named_errors(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """One transaction, with no other writer in it: all of it is stored, or none."""
        with self._named_errors(), self.engine.execution_options(write=True).begin() as connection:
            yield connection

    def query(self, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
        """The column names and rows of an evaluator's query, which cannot write."""
        with self.reading() as connection:
            connection.exec_driver_sql("PRAGMA query_only = ON")
            try:
                result = connection.exec_driver_sql(sql)
                return list(result.keys()), [tuple(row) for row in result]
            finally:
                connection.exec_driver_sql("PRAGMA query_only = OFF")

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _named_errors(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            raise BankError(f"{self.name}: {error.orig}") from error


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    engine = sa.create_engine(url, connect_args={"timeout": LOCK_WAIT_S, "isolation_level": None})

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA journal_mode = WAL")  # readers work during a run
        connection.execute("PRAGMA synchronous = NORMAL")

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        write = connection.get_execution_options().get("write")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")

    return engine
