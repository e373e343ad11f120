"""A bank that a laboratory shares, on a PostgreSQL server."""

from decimal import Decimal
from typing import Any

import sqlalchemy as sa

from databank.errors import BankError
from databank.store import backend
from databank.store.backend import Answer

WRITER_LOCK = int.from_bytes(b"databank")
CONNECT_WAIT_S = 10
CAUSES = {  # by SQLSTATE
    "25006": backend.CANNOT_WRITE,
    "53100": backend.DISK_FAILED,
    "55P03": backend.BUSY,
    "57014": backend.TOO_SLOW,
}


class PostgreSQL:
    def __init__(self, url: sa.URL) -> None:
        try:
            import psycopg
        except ImportError as error:
            raise BankError(
                "a PostgreSQL bank needs psycopg: in the project's folder, pip install "
                "'.[postgres]'"
            ) from error
        self.driver_error: type[Exception] = psycopg.Error
        # The query string can hold a password too.
        self.name = str(url.set(drivername="postgresql", query={}))
        url = url.set(drivername="postgresql+psycopg").update_query_dict(
            {"connect_timeout": str(CONNECT_WAIT_S), **url.query, "client_encoding": "utf8"}
        )
        self.address: str | None = url.render_as_string(hide_password=False)
        self.engine = sa.create_engine(url, pool_pre_ping=True, max_overflow=-1)
        sa.event.listen(self.engine, "begin", _begin)

    def query(
        self, connection: sa.Connection, sql: str, max_rows: int | None, timeout_s: float | None
    ) -> Answer:
        driver: Any = connection.connection.driver_connection
        try:
            if timeout_s is not None:
                driver.execute(f"SET LOCAL statement_timeout = {max(1, round(timeout_s * 1000))}")
            # The server declares a cursor for one query alone: no COMMIT, SET, COPY or DO.
            with driver.cursor("evaluator") as cursor:
                cursor.execute(sql)
                rows = cursor.fetchall() if max_rows is None else cursor.fetchmany(max_rows)
                names = [each.name for each in cursor.description or ()]
            return names, [tuple(map(_plain, row)) for row in rows]
        except self.driver_error as error:
            if getattr(error, "sqlstate", None) in ("42601", "0A000"):
                raise BankError(f"{self.explain(error)} ({backend.CANNOT_WRITE})") from error
            raise
        finally:
            connection.invalidate()  # with it goes any lock or setting that the query took

    def explain(self, error: Any) -> str:
        said = error.diag.message_primary or " ".join(str(error).split())
        return CAUSES.get(error.sqlstate, said)

    def prepare(self) -> None:
        """A new database needs nothing."""

    def back_up(self, connection: sa.Connection, revision: str) -> str:
        quote = connection.dialect.identifier_preparer.quote
        inspector = sa.inspect(connection)
        schema = f"{inspector.default_schema_name}_format_{revision}_backup"
        connection.exec_driver_sql(f"CREATE SCHEMA {quote(schema)}")
        for table in map(quote, inspector.get_table_names()):
            connection.exec_driver_sql(f"CREATE TABLE {quote(schema)}.{table} AS TABLE {table}")
        return f"the schema {schema}"

    def check_references(self, connection: sa.Connection) -> None:
        """The server holds them throughout."""


def _begin(connection: sa.Connection) -> None:
    if connection.get_execution_options().get("write"):
        # Read committed, so that a writer who has queued sees what the one before it stored.
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = {round(backend.LOCK_WAIT_S * 1000)}")
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({WRITER_LOCK})")
    else:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")


def _plain(value: Any) -> Any:
    """Sums and means as SQLite gives them."""
    if isinstance(value, Decimal):
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    return value
