"""Sets and points, stored exactly as reported."""

import hashlib
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import count, repeat
from typing import Any, TypeVar, get_args

import sqlalchemy as sa

from databank.errors import InputError
from databank.formats.records import Quantity, Reading, ReportedSet, Substance
from databank.pure.compound import Identity
from databank.store.compounds import identify, store_compound
from databank.store.rows import NULL, Row, insert, next_number, row_of
from databank.store.schema.literature import reported_points, sets, systems

T = TypeVar("T")

QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
_LATER_SYSTEMS = (
    sa.select(systems)
    .where(systems.c.system_id > sa.bindparam("last"))
    .order_by(systems.c.system_id)
)


@dataclass(frozen=True)
class ReadFile:
    name: str  # without its folder
    place: str | None  # a digest of its path; a DataFrame has none
    sha256: str
    reading: Reading
    contents: tuple[str, ...]  # `content_of` each set

    def is_at(self, place: str | None) -> bool:
        return place is not None and place == self.place


@dataclass(frozen=True)
class Identified:
    """A reported set whose compounds are in the bank."""

    reported: ReportedSet
    compounds: tuple[int, ...]  # in the source's order
    identities: tuple[Identity, ...]
    system_id: int
    digest: str  # the same for the same measurements, wherever they stand in whichever file


class Register:
    """The compounds and systems met so far. It must not outlive a rollback."""

    def __init__(self) -> None:
        self._compounds: dict[Substance, tuple[Identity, int]] = {}
        self._systems: dict[tuple[int, ...], int] = {}  # by their compounds, in order of key
        self._last_system = 0

    def identified(
        self, connection: sa.Connection, file: ReadFile, warnings: list[str], refused: list[str]
    ) -> list[Identified]:
        """A compound that is refused costs only its own sets."""
        taken = []
        for reported, content in zip(file.reading.sets, file.contents, strict=True):
            try:
                members = [self._compound(connection, e, warnings) for e in reported.components]
            except InputError as error:
                refused.append(str(error))
                continue
            identities, ids = zip(*members, strict=True)
            if len(set(ids)) < len(ids):
                refused.append(f"{reported.label}: both components are {identities[0].name}")
                continue
            keys = [each.key for each in identities]
            system = ids if keys == sorted(keys) else ids[::-1]
            taken.append((reported, ids, identities, system, digest_of(content, keys)))
        self._store_systems(connection, [system for *_, system, _ in taken])
        return [
            Identified(reported, ids, identities, self._systems[system], digest)
            for reported, ids, identities, system, digest in taken
        ]

    def _store_systems(self, connection: sa.Connection, wanted: Sequence[tuple[int, ...]]) -> None:
        """All of a file's at once, since a statement costs more than its rows."""
        if all(each in self._systems for each in wanted):
            return
        for system_id, *ids in connection.execute(_LATER_SYSTEMS, {"last": self._last_system}):
            self._systems[tuple(filter(None, ids))] = self._last_system = system_id
        new = [each for each in dict.fromkeys(wanted) if each not in self._systems]
        self._systems.update(zip(new, count(self._last_system + 1)))
        self._last_system += len(new)
        insert(connection, systems, [(self._systems[each], *each, None)[:3] for each in new])

    def _compound(
        self, connection: sa.Connection, substance: Substance, warnings: list[str]
    ) -> tuple[Identity, int]:
        if substance not in self._compounds:
            identity = identify(connection, substance, warnings)
            compound_id = store_compound(connection, identity, substance.names)
            self._compounds[substance] = identity, compound_id
        return self._compounds[substance]


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def in_parts(values: Sequence[T]) -> Iterator[Sequence[T]]:
    """A query takes only so many parameters."""
    return (values[start : start + 1000] for start in range(0, len(values), 1000))


def digest_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def content_of(reported: ReportedSet) -> str:
    """A digest of all that a set's results depend on, but for its compounds and its year."""
    columns = []
    for name, column in sorted(reported.columns.items()):
        printed = " ".join([value or "" for value in column.values])
        # As bytes, since printing a float takes longer than all the rest.
        uncertainties = [-1.0 if u is None else u for u in column.uncertainties or ()]
        packed = struct.pack(f"<{len(uncertainties)}d", *uncertainties).hex()
        columns.append((name, column.unit, column.component, printed, packed))
    stated = reported.scale, reported.ice_point, reported.psat
    marks = reported.saturated, reported.y_calculated, *filter(None, [reported.variety])
    return digest_of(reported.kind, columns, *stated, *marks)


def store_sets(
    connection: sa.Connection, new: Sequence[Identified], mrl: int, file_id: int
) -> list[int]:
    if not new:
        return []
    first = next_number(connection, sets.c.set_id)
    numbered = list(enumerate(new, first))
    insert(connection, sets, [_set_row(each, set_id, mrl, file_id) for set_id, each in numbered])
    points = [row for set_id, each in numbered for row in _point_rows(each.reported, set_id)]
    insert(connection, reported_points, points)
    return [set_id for set_id, _ in numbered]


def _set_row(each: Identified, set_id: int, mrl: int, file_id: int) -> Row:
    reported = each.reported
    values: dict[str, Any] = {
        **vars(reported),
        **dict(zip(("compound1", "compound2"), each.compounds, strict=False)),
        **dict(zip(("psat1", "psat2"), reported.psat, strict=True)),
        "set_id": set_id,
        "mrl": mrl,
        "file_id": file_id,
        "system_id": each.system_id,
        "digest": each.digest,
        "n_points": len(reported.rows),
    }
    for name, column in reported.columns.items():
        values |= {f"{name}_unit": column.unit, f"{name}_component": column.component}
    return row_of(sets, values)


def _point_rows(reported: ReportedSet, set_id: int) -> "zip[Row]":
    n_points = len(reported.rows)
    nothing = (NULL,) * n_points
    columns = [reported.columns.get(name) for name in QUANTITIES]
    return zip(
        repeat(set_id, n_points),
        range(1, n_points + 1),
        reported.rows,
        *(column.printed() if column else nothing for column in columns),
        *((column and column.uncertainties) or nothing for column in columns),
        strict=True,
    )
