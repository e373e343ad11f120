"""A whole bank, from one database to another."""

import sqlalchemy as sa

from databank.errors import BankError
from databank.store.database import Database
from databank.store.rows import insert
from databank.store.schema import metadata

ROWS_AT_A_TIME = 20_000


def copy_bank(source: Database, target: Database) -> None:
    """The source as it stands at one moment, into an empty bank, in one transaction."""
    with source.reading() as reader, target.writing() as writer:
        for table in metadata.sorted_tables:
            if writer.execute(sa.select(1).select_from(table).limit(1)).first():
                raise BankError(f"{target.name} already holds a bank: copy to a new place")
        for table in metadata.sorted_tables:
            columns = (sa.cast(c, sa.Text) if isinstance(c.type, sa.JSON) else c for c in table.c)
            query = sa.select(*columns).order_by(*table.primary_key)
            found = reader.execute(query.execution_options(yield_per=ROWS_AT_A_TIME))
            for rows in found.partitions():
                insert(writer, table, [tuple(row) for row in rows])
