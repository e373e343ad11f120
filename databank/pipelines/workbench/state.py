"""What all requests share: the open bank, its reruns, and answers kept until the bank changes."""

import secrets
from collections.abc import Callable
from typing import Any, TypeVar

import sqlalchemy as sa
from flask import current_app, g

from databank.errors import UsageError
from databank.pipelines.bank import Bank
from databank.pipelines.fingerprints import is_finished, make_plan
from databank.pipelines.workbench.reruns import Reruns
from databank.store.run_state import State, read_state

T = TypeVar("T")


class Workbench:
    def __init__(self, location: str | None, *, read_only: bool) -> None:
        self.bank = Bank(location, create=False, read_only=read_only)
        self.database = self.bank._database
        if not self.database.address:
            raise UsageError("the workbench needs a bank in a file or in PostgreSQL")
        self.read_only = read_only
        self.token = secrets.token_urlsafe(32)
        self.reruns = Reruns(self.database)
        self._kept: dict[object, tuple[State, Any]] = {}

    def kept(self, connection: sa.Connection, compute: Callable[[sa.Connection], T]) -> T:
        """The answer of `compute`, made again only after someone has changed the bank."""
        state = read_state(connection)
        if (found := self._kept.get(compute)) is None or found[0] != state:
            found = self._kept[compute] = state, compute(connection)
        return found[1]

    def is_stale(self, connection: sa.Connection) -> bool:
        if is_finished(connection):
            return False
        return self.reruns.running is not None or self.kept(connection, _has_stale_results)

    def close(self) -> None:
        self.reruns.close()
        self.bank.close()


def workbench() -> Workbench:
    return current_app.extensions["workbench"]


def reading() -> sa.Connection:
    """The request's one view of the bank, so that its results and its stale mark agree."""
    if "connection" not in g:
        g.connection = g.held.enter_context(workbench().database.reading())
    return g.connection


def rows(query: str, **parameters: Any) -> list[Any]:
    return list(reading().execute(sa.text(query), parameters))


def _has_stale_results(connection: sa.Connection) -> bool:
    return not make_plan(connection).is_current
