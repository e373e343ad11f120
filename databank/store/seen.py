"""Marking a set's matters as seen."""

from collections.abc import Collection

import sqlalchemy as sa

from databank.store.decisions import evaluator
from databank.store.literature import now
from databank.store.rows import next_number
from databank.store.schema.seen import seen_marks


def seen_causes(connection: sa.Connection) -> dict[int, set[str]]:
    query = sa.select(seen_marks.c.set_id, seen_marks.c.causes).order_by(seen_marks.c.mark_id)
    return {set_id: set(causes) for set_id, causes in connection.execute(query)}


def mark_seen(connection: sa.Connection, set_id: int, causes: Collection[str]) -> None:
    mark = {"made_at": now(), "who": evaluator(), "set_id": set_id, "causes": sorted(causes)}
    connection.execute(
        seen_marks.insert(), {"mark_id": next_number(connection, seen_marks.c.mark_id), **mark}
    )
