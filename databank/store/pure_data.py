"""What the cdata stage takes, a compound's sets and handbook entry, and what it leaves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from databank.handbook.entries import HandbookEntry
from databank.pure.compound import Identity
from databank.pure.evaluation import Evaluation, Remark
from databank.records import DataSet
from databank.store.decisions import Target, in_force
from databank.store.loading import load_compounds, load_identities, load_sets
from databank.store.rows import fetch
from databank.store.schema.cdata import remarks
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


@dataclass(frozen=True)
class KeptEntry:
    compound_id: int
    cas: str | None
    entry: Mapping[str, Any]


def load_pure_data(connection: sa.Connection, system_ids: Collection[int]) -> list[PureData]:
    identities = load_identities(connection, system_ids)
    data = load_sets(connection, sets.c.system_id.in_(system_ids))
    decided = in_force(connection)
    query = (
        sa.select(systems.c.system_id, systems.c.compound_a, handbook_entries.c.entry)
        .outerjoin(handbook_entries, handbook_entries.c.compound_id == systems.c.compound_a)
        .where(systems.c.system_id.in_(system_ids))
    )
    return [
        PureData(
            system_id,
            compound_id,
            identities[system_id],
            tuple(data.get(system_id, ())),
            entry and HandbookEntry.from_json(entry),
            decided.get(Target(system_id=system_id), {}),
        )
        for system_id, compound_id, entry in connection.execute(query)
    ]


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
