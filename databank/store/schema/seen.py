"""The items of the workbench's queue that an evaluator has looked at."""

import sqlalchemy as sa

from databank.store.schema.base import metadata, reference, required

# Appended, like decisions, though a mark changes no result. The last on a set is in force.
seen_marks = sa.Table(
    "seen_marks",
    metadata,
    sa.Column("mark_id", sa.Integer, primary_key=True, autoincrement=False),
    required("made_at"),
    required("who"),
    reference("sets.set_id"),
    required("causes", sa.JSON),  # those that were seen; none puts the set back in the queue
)
