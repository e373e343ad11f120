"""A bank, or a part of it, from one database to another."""

from collections.abc import Collection
from typing import Any

import sqlalchemy as sa

from databank.errors import BankError
from databank.store.database import Database
from databank.store.rows import insert
from databank.store.schema import metadata
from databank.store.schema.literature import (
    compound_names,
    compounds,
    decisions,
    run_state,
    sets,
    skipped_blocks,
    systems,
)
from databank.store.schema.mdata import unifac_entries

ROWS_AT_A_TIME = 20_000


def copy_bank(source: Database, target: Database) -> None:
    """The source as it stands at one moment, into an empty bank, in one transaction."""
    with source.reading() as reader, target.writing() as writer:
        for table in metadata.sorted_tables:
            if writer.execute(sa.select(1).select_from(table).limit(1)).first():
                raise BankError(f"{target.name} already holds a bank: copy to a new place")
        for table in metadata.sorted_tables:
            _copy_rows(reader, writer, table, sa.true())


def copy_excerpt(
    reader: sa.Connection,
    writer: sa.Connection,
    *,
    with_sets: Collection[int],
    with_cdata: Collection[int],
) -> None:
    """What the stages need to evaluate new sets of some systems, into an empty bank.

    The systems `with_sets` come whole. Of the pure systems `with_cdata` come CDATA's record,
    and the sets of the papers that the former cite. Every document and every compound's name comes
    too, and the bank's last set, so that new ones get the numbers that the bank would give them.
    """
    papers = sa.select(sets.c.mrl).where(sets.c.system_id.in_(with_sets))
    wanted = sets.c.system_id.in_(with_sets) | (
        sets.c.system_id.in_(with_cdata) & sets.c.mrl.in_(papers)
    )
    set_ids = sa.select(sets.c.set_id).where(wanted)
    last = sets.c.set_id == sa.select(sa.func.max(sets.c.set_id)).scalar_subquery()
    system_ids = {*with_sets, *with_cdata}
    own = sa.select(systems.c.compound_a).where(systems.c.system_id.in_(system_ids))
    special = {
        sets: wanted | last,
        systems: sa.true(),
        compounds: sa.true(),
        compound_names: sa.true(),
        skipped_blocks: sa.false(),
        unifac_entries: sa.false(),
        run_state: sa.false(),
        decisions: decisions.c.set_id.is_(None) | decisions.c.set_id.in_(set_ids),
    }
    owners: dict[str, Any] = {"set_id": set_ids, "system_id": system_ids, "compound_id": own}
    for table in metadata.sorted_tables:
        by_owner = (table.c[key].in_(ids) for key, ids in owners.items() if key in table.c)
        _copy_rows(reader, writer, table, special.get(table, next(by_owner, sa.true())))


def _copy_rows(
    reader: sa.Connection, writer: sa.Connection, table: sa.Table, where: sa.ColumnElement[bool]
) -> None:
    columns = (sa.cast(c, sa.Text) if isinstance(c.type, sa.JSON) else c for c in table.c)
    query = sa.select(*columns).where(where).order_by(*table.primary_key)
    found = reader.execute(query.execution_options(yield_per=ROWS_AT_A_TIME))
    for rows in found.partitions():
        insert(writer, table, [tuple(row) for row in rows])
