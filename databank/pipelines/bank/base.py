"""What every part of `Bank` stands on: the open database, SQL, and its copy."""

import os
from contextlib import closing
from typing import TYPE_CHECKING, Any, Self

import sqlalchemy as sa

from databank.errors import UsageError
from databank.store.copying import copy_bank
from databank.store.database import Database

if TYPE_CHECKING:
    import pandas as pd

FilePath = str | os.PathLike[str]


class OpenBank:
    def __init__(
        self, path_or_url: FilePath | None = None, *, create: bool = True, read_only: bool = False
    ) -> None:
        self._database = Database(path_or_url, create=create, read_only=read_only)

    def sql(self, query: str) -> "pd.DataFrame":
        """The result of a query, which cannot change the bank."""
        return frame(*self._database.query(query))

    def copy(self, target: FilePath) -> None:
        """Copy the whole bank to a new file or an empty PostgreSQL database."""
        if not os.fspath(target):
            raise UsageError("name the file or the database to copy to")
        with closing(Database(target, create=True)) as database:
            copy_bank(self._database, database)

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _select(self, query: str, **parameters: Any) -> list[dict[str, Any]]:
        with self._database.reading() as connection:
            return [dict(row) for row in connection.execute(sa.text(query), parameters).mappings()]


def frame(columns: Any, rows: Any) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=columns)
