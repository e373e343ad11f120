"""Opening a bank, and its transactions."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import sqlalchemy as sa

from databank.errors import BankError
from databank.store.backend import Answer, Backend
from databank.store.migrate import bring_up_to_date
from databank.store.postgres import PostgreSQL
from databank.store.sqlite import MEMORY, SQLite

DEFAULT_BANK = "databank.sqlite"
IN_MEMORY = "sqlite://"
# The address is not repeated, since it may hold a password.
BAD_ADDRESS = (
    "the bank's address cannot be read: give a path, or postgresql://USER:PASSWORD@HOST/DATABASE "
    "with any @ in the password written as %40"
)


class Database:
    """An open bank. Threads may share it: each transaction has a connection to itself."""

    def __init__(
        self, location: str | os.PathLike[str] | None, *, create: bool, read_only: bool = False
    ) -> None:
        text = os.fspath(location or os.environ.get("DATABANK_URL") or DEFAULT_BANK)
        create = create and not read_only
        self._backend = _backend(text, create=create, read_only=read_only)
        self.name = self._backend.name
        self.address = self._backend.address
        self.engine = self._backend.engine
        self.read_only = read_only
        # A bank in memory has one connection, so threads take turns.
        self._turn: AbstractContextManager[object] = (
            nullcontext() if self.address else threading.RLock()
        )
        try:
            with self._guarded():
                bring_up_to_date(self._backend, create=create, read_only=read_only)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """One consistent view of the bank."""
        with self._guarded(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """One transaction, with no other writer in it: all of it is stored, or none."""
        if self.read_only:
            raise BankError(f"{self.name} was opened read-only")
        with self._guarded(), self.engine.connect() as connection:
            connection.execution_options(write=True)
            with connection.begin():
                yield connection

    def query(
        self, sql: str, *, max_rows: int | None = None, timeout_s: float | None = None
    ) -> Answer:
        """The column names and the first `max_rows` rows of a query, which cannot write."""
        if "\0" in sql or re.search("[\ud800-\udfff]", sql):
            raise BankError("the query holds a character that is not text")
        with self.reading() as connection:
            connection.begin()
            return self._backend.query(connection, sql, max_rows, timeout_s)

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with self._turn:
                yield
        except (sa.exc.DBAPIError, self._backend.driver_error) as error:
            cause = self._backend.explain(getattr(error, "orig", error))
            raise BankError(f"{self.name}: {cause}") from error


def _backend(text: str, *, create: bool, read_only: bool) -> Backend:
    if "://" not in text:
        if re.search(r"^postgres[\w+]*:|\bpassword=", text):
            raise BankError(BAD_ADDRESS)
        return SQLite(text, create=create, read_only=read_only)
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        raise BankError(BAD_ADDRESS) from None
    system = url.get_backend_name()
    if system == "sqlite":
        return SQLite(url.database or MEMORY, create=create, read_only=read_only)
    if system not in ("postgres", "postgresql"):
        raise BankError(f"a bank is kept in SQLite or PostgreSQL, not in {system}")
    if "@" in text.partition("@")[2]:
        raise BankError(BAD_ADDRESS)
    return PostgreSQL(url)
