"""Storing what a file reports."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import PurePath
from typing import Any, get_args

import sqlalchemy as sa

from databank.errors import InputError
from databank.formats.records import Citation, Quantity, Reading, ReportedSet, Substance
from databank.pure.compound import Identity
from databank.store.compounds import identify, store_compound, store_system
from databank.store.documents import store_document
from databank.store.rows import insert, next_number, row_of, rows_of
from databank.store.schema.literature import files, reported_points, sets, skipped_blocks

QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)


@dataclass
class Stored:
    """What one file came to."""

    set_ids: list[int] = field(default_factory=list)  # all its sets, new or known
    new_kinds: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def store_reading(
    connection: sa.Connection, reading: Reading, name: str, sha256: str, *, skimmed: bool
) -> Stored:
    stored = Stored(warnings=list(reading.warnings))
    known: dict[Substance, tuple[Identity, int]] = {}
    by_document: dict[Citation, list[ReportedSet]] = defaultdict(list)
    if reading.citation:
        by_document[reading.citation] = []
    for reported in reading.sets:
        by_document[reported.citation].append(reported)
        for substance in reported.components:
            if substance not in known:
                identity = identify(connection, substance, stored.warnings)
                known[substance] = identity, store_compound(connection, identity, substance.names)

    for citation, reported_sets in by_document.items():
        mrl = store_document(connection, citation, PurePath(name).name, sha256, skimmed=skimmed)
        file_id = _store_file(connection, mrl, PurePath(name).name, sha256, reading)
        held = sa.select(sets.c.digest, sets.c.set_id).where(sets.c.mrl == mrl)
        set_ids = {digest: set_id for digest, set_id in connection.execute(held)}  # noqa: C416
        for reported in reported_sets:
            members = [known[substance] for substance in reported.components]
            digest = _digest(reported, [identity.key for identity, _ in members])
            if digest not in set_ids:
                origin = {"mrl": mrl, "file_id": file_id, "digest": digest}
                set_ids[digest] = _store_set(connection, reported, members, origin)
                stored.new_kinds.append(reported.kind)
            stored.set_ids.append(set_ids[digest])
    return stored


def _store_file(
    connection: sa.Connection, mrl: int, name: str, sha256: str, reading: Reading
) -> int:
    file_id: int | None = connection.scalar(
        sa.select(files.c.file_id).where(files.c.mrl == mrl, files.c.sha256 == sha256)
    )
    if file_id is None:
        file_id = next_number(connection, files.c.file_id)
        insert(connection, files, [(file_id, mrl, name, sha256, now())])
        rows = [rows_of(skipped_blocks, each, file_id=file_id)[0] for each in reading.skipped]
        insert(connection, skipped_blocks, rows)
    return file_id


def _store_set(
    connection: sa.Connection,
    reported: ReportedSet,
    members: list[tuple[Identity, int]],
    origin: dict[str, Any],
) -> int:
    ids = [compound_id for _, compound_id in members]
    if len(set(ids)) < len(ids):
        raise InputError(f"{reported.label}: both components are {members[0][0].name}")
    set_id = next_number(connection, sets.c.set_id)
    in_order = [compound_id for _, compound_id in sorted(members, key=lambda each: each[0].key)]
    values = {
        **vars(reported),
        **origin,
        **dict(zip(("compound1", "compound2"), ids, strict=False)),
        **dict(zip(("psat1", "psat2"), reported.psat, strict=True)),
        "set_id": set_id,
        "system_id": store_system(connection, in_order),
        "n_points": len(reported.rows),
    }
    for name, column in reported.columns.items():
        values |= {f"{name}_unit": column.unit, f"{name}_component": column.component}
    insert(connection, sets, [row_of(sets, values)])

    nothing = (None,) * len(reported.rows)
    columns = [reported.columns.get(name) for name in QUANTITIES]
    cells = zip(
        reported.rows,
        *(column.values if column else nothing for column in columns),
        *((column and column.uncertainties) or nothing for column in columns),
        strict=True,
    )
    insert(connection, reported_points, [(set_id, no, *row) for no, row in enumerate(cells, 1)])
    return set_id


def _digest(reported: ReportedSet, keys: list[str]) -> str:
    """The same for the same measurements, wherever they stand in whichever file."""
    content = (
        reported.kind,
        keys,
        sorted(reported.columns.items()),
        reported.scale,
        reported.ice_point,
        reported.psat,
        reported.y_calculated,
    )
    return hashlib.sha256(repr(content).encode()).hexdigest()[:32]
