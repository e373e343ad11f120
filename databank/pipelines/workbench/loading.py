"""One system's part of the bank. An export's selection reads every set, too slowly for a page."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import sqlalchemy as sa
from flask import g

from databank.pipelines.workbench.state import reading
from databank.publish.citing import cited, load_documents
from databank.publish.selection import Entry, Selection, System
from databank.store.loading import load_identities

_ENTRIES = f"""
    SELECT {", ".join(each.name for each in fields(Entry))} FROM v_sets
    WHERE system_id = :id ORDER BY mrl, set_id"""
_MEMBERS = """
    SELECT p.system_id, c.key, COALESCE(c.cas, h.cas) AS cas, c.name
    FROM systems y
    JOIN compounds c ON c.compound_id IN (y.compound_a, y.compound_b)
    JOIN systems p ON p.compound_a = c.compound_id AND p.compound_b IS NULL
    LEFT JOIN handbook_entries h ON h.compound_id = c.compound_id
    WHERE y.system_id = :id ORDER BY c.key"""
_BY_ID = sa.text("SELECT * FROM v_sets WHERE set_id IN :ids").bindparams(
    sa.bindparam("ids", expanding=True)
)


def members(connection: sa.Connection, system_id: int) -> list[Any]:
    """The one or two compounds of a system, each with its own system's id; none if unknown."""
    return list(connection.execute(sa.text(_MEMBERS), {"id": system_id}))


def selection(connection: sa.Connection, system_id: int, set_id: int | None = None) -> Selection:
    found = members(connection, system_id)
    identities = load_identities(connection, [each.system_id for each in found])
    compounds = tuple(replace(identities[each.system_id], cas=each.cas) for each in found)
    entries = (Entry(*row) for row in connection.execute(sa.text(_ENTRIES), {"id": system_id}))
    return Selection(
        [each for each in entries if set_id in (None, each.set_id)],
        {system_id: System(system_id, compounds, "")},
        system_id,
    )


def sets_by_id(ids: Sequence[int]) -> dict[int, Any]:
    return {row.set_id: row for row in reading().execute(_BY_ID, {"ids": list(ids)})}


def cite(mrl: int) -> str:
    """A paper by its author, year and MRL number."""
    known = g.setdefault("cited", {})
    if mrl not in known:
        known[mrl] = cited(load_documents(reading(), [mrl])[mrl])
    return known[mrl]
