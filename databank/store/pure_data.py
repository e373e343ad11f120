"""What the cdata stage takes, a compound's sets and handbook entry, and what it leaves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from databank.handbook.entries import HandbookEntry
from databank.pure.compound import Identity
from databank.pure.evaluation import Evaluation, Remark
from databank.pure.screen.ends import Ends
from databank.records import DataSet
from databank.store.decisions import Target, in_force
from databank.store.ends import load_ends
from databank.store.loading import load_compounds, load_identities, load_sets
from databank.store.rows import fetch, tuples
from databank.store.schema.cdata import handbook_editions, remarks
from databank.store.schema.line import stage_runs
from databank.store.schema.literature import handbook_entries, sets, systems


@dataclass(frozen=True)
class PureData:
    system_id: int
    compound_id: int
    identity: Identity
    sets: tuple[DataSet, ...]
    handbook: HandbookEntry | None  # None until it has been looked up
    overrides: Mapping[str, str]
    ends: Ends | None = None


@dataclass(frozen=True)
class KeptEntry:
    compound_id: int
    cas: str | None
    entry: Mapping[str, Any]


@dataclass(frozen=True)
class KeptEdition:
    compound_id: int
    edition: int
    entry: Mapping[str, Any]


def load_pure_data(connection: sa.Connection, system_ids: Collection[int]) -> list[PureData]:
    identities = load_identities(connection, system_ids)
    data = load_sets(connection, sets.c.system_id.in_(system_ids))
    decided = in_force(connection)
    query = sa.select(*systems.c["system_id", "compound_a"]).where(
        systems.c.system_id.in_(system_ids)
    )
    compound_of: dict[int, int] = dict(tuples(connection, query.order_by(systems.c.system_id)))
    ends = load_ends(connection, compound_of.values(), decided)
    entries = _kept_entries(connection, list(compound_of.values()))
    return [
        PureData(
            system_id,
            compound_id,
            identities[system_id],
            tuple(data.get(system_id, ())),
            entries.get(compound_id),
            decided.get(Target(system_id=system_id), {}),
            ends.get(compound_id),
        )
        for system_id, compound_id in compound_of.items()
    ]


def _kept_entries(connection: sa.Connection, ids: Collection[int]) -> dict[int, HandbookEntry]:
    """The latest edition of each."""
    latest: dict[int, Any] = {}
    for table in (handbook_entries, handbook_editions):
        query = sa.select(*table.c["compound_id", "entry"]).where(table.c.compound_id.in_(ids))
        for row in connection.execute(query.order_by(*table.primary_key)):
            latest[row.compound_id] = row.entry
    return {key: HandbookEntry.from_json(entry) for key, entry in latest.items()}


def load_evaluation(connection: sa.Connection, compound_id: int) -> Evaluation | None:
    """A compound's stored record, or None if the cdata stage has not made one."""
    system_id = connection.scalar(
        sa.select(systems.c.system_id)
        .join(stage_runs, stage_runs.c.system_id == systems.c.system_id)
        .where(systems.c.compound_a == compound_id, systems.c.compound_b.is_(None))
        .where(stage_runs.c.stage == "cdata", stage_runs.c.error.is_(None))
    )
    if system_id is None:
        return None
    noted = fetch(connection, remarks, Remark, remarks.c.system_id == system_id)
    compound = load_compounds(connection, [system_id])[system_id]
    return Evaluation(compound, tuple(noted.get(system_id, ())))
