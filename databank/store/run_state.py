"""A few numbers that change whenever the bank does, and that cost nothing to read."""

from dataclasses import dataclass

import sqlalchemy as sa

from databank.store.rows import insert
from databank.store.schema.literature import run_state

# The inputs are only ever appended, and a change to a document comes with a row of `files`.
_STATE = """
    SELECT (SELECT MAX(serial) FROM run_state), (SELECT MAX(finished) FROM run_state),
           (SELECT MAX(file_id) FROM files), (SELECT MAX(system_id) FROM systems),
           (SELECT MAX(decision_id) FROM decisions), (SELECT MAX(policy_id) FROM policies)"""


@dataclass(frozen=True)
class State:
    serial: int
    finished: str | None
    inputs: tuple[int | None, ...]


def read_state(connection: sa.Connection) -> State:
    serial, finished, *inputs = connection.exec_driver_sql(_STATE).one()
    return State(serial or 0, finished, tuple(inputs))


def write_state(connection: sa.Connection, state: State) -> None:
    connection.execute(run_state.delete())
    insert(connection, run_state, [(state.serial, state.finished)])
