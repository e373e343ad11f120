"""Which stored sets a changed file revises. The rules are ours; docs/bank.md states them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import groupby
from typing import Any, Self

import sqlalchemy as sa

from databank.kinds import KINDS
from databank.store.literature import QUANTITIES
from databank.store.schema import metadata
from databank.store.schema.literature import decisions, reported_points, sets

Numbers = tuple[float | None, ...]
RESULT_TABLES = [
    table
    for table in metadata.sorted_tables
    if "set_id" in table.c and table not in (sets, reported_points, decisions)
]
_POINTS = sa.text(
    f"SELECT {', '.join(QUANTITIES)} FROM reported_points WHERE set_id = :set_id ORDER BY point_no"
)

_OF_DOCUMENT = sa.text(
    f"""SELECT s.set_id, kind, system_id, {", ".join(QUANTITIES)}
        FROM sets s JOIN reported_points USING (set_id)
        WHERE mrl = :mrl AND s.set_id > :after AND superseded_by IS NULL
        ORDER BY s.set_id, point_no"""
)


class Provenance(IntEnum):
    """How a stored set's file stands to the file that is being read."""

    OTHER = 0
    SAME_NAME = 1
    SAME_PLACE = 2
    SAME_BYTES = 3


@dataclass(frozen=True, eq=False)
class Series:
    """What a set is, and its printed values as numbers, whatever their units."""

    kind: str
    system_id: int
    columns: Mapping[str, Numbers]

    @classmethod
    def of(cls, kind: str, system_id: int, cells: Mapping[Any, Sequence[str | None]]) -> Self:
        """A partial pressure is compared as the pressure, which an older reader took it for."""
        columns = {
            compared_as(kind, name): tuple(None if cell is None else float(cell) for cell in column)
            for name, column in cells.items()
            if any(column)
        }
        return cls(kind, system_id, columns)

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)

    @cached_property
    def varying(self) -> set[str]:
        return {name for name, values in self.columns.items() if len(set(values)) > 1}

    @property
    def conditions(self) -> dict[str, float | None]:
        return {name: each[0] for name, each in self.columns.items() if name not in self.varying}

    def points(self, names: Collection[str]) -> list[Numbers]:
        return list(zip(*(self.columns[name] for name in sorted(names)), strict=True))


def compared_as(kind: str, column: str) -> str:
    return "p" if column == "value" and KINDS[kind].dimension == "pressure" else column


def series_of_document(
    connection: sa.Connection, mrl: int, after: int
) -> Iterator[tuple[int, Series]]:
    """Its current sets that are numbered above `after`, in order."""
    points = connection.execute(_OF_DOCUMENT, {"mrl": mrl, "after": after}).all()
    for (set_id, kind, system_id), rows in groupby(points, key=lambda row: row[:3]):
        cells = dict(zip(QUANTITIES, zip(*(row[3:] for row in rows), strict=True), strict=True))
        yield set_id, Series.of(kind, system_id, cells)


def load_series(connection: sa.Connection, row: Any) -> Series:
    """The series of a row of `sets`."""
    points = connection.execute(_POINTS, {"set_id": row.set_id})
    cells = dict(zip(QUANTITIES, zip(*points, strict=True), strict=True))
    return Series.of(row.kind, row.system_id, cells)


def revises(new: Series, old: Series, provenance: Provenance, *, same_document: bool) -> bool:
    """Whether `new` is a later form of `old`, and not another table."""
    alike = new.kind == old.kind and new.system_id == old.system_id
    sizes = len(new), len(old)
    # From any file: most points are the same, conditions too, and no column is lost.
    whole = alike and old.columns.keys() <= new.columns.keys()
    if whole and 2 * _in_common(new.points(old.columns), old.points(old.columns)) > max(sizes):
        return True
    if provenance == Provenance.OTHER:
        return False
    if provenance == Provenance.SAME_BYTES and new.columns == old.columns:
        return True
    # From a file of the same name: the numbers are the same, whatever the header now says.
    if 2 * shared_points(new, old) > min(sizes):
        return True
    # From the same place: the same series, at the same compositions or temperatures.
    axis = next((name for name in ("x", "y") if name in old.varying), "t")
    return (
        provenance >= Provenance.SAME_PLACE
        and same_document
        and alike
        and new.conditions.get("t") == old.conditions.get("t")
        and new.conditions.get("p") == old.conditions.get("p")
        and 2 * _in_common(new.columns.get(axis, ()), old.columns.get(axis, ())) > min(sizes)
    )


def shared_points(new: Series, old: Series) -> int:
    """How many points have the same numbers, the constant conditions apart."""
    if len(both := new.varying & old.varying) < 2:
        return 0
    # Unordered, since a corrected header may have swapped two columns.
    first, second = ([frozenset(point) for point in each.points(both)] for each in (new, old))
    return _in_common(first, second)


def surviving_points(new: Series, old: Series) -> dict[int, int]:
    """The new number of each old point that is unchanged. A corrected condition changes none."""
    both = new.columns.keys() & old.columns.keys()
    names = both & (new.varying | old.varying) or both
    places: dict[Numbers, list[int]] = defaultdict(list)
    for point_no, point in enumerate(new.points(names), 1):
        places[point].append(point_no)
    numbered = enumerate(old.points(names), 1)
    return {point_no: places[point].pop(0) for point_no, point in numbered if places[point]}


def supersede(connection: sa.Connection, set_id: int, file_id: int) -> None:
    """The set stays as it was reported; its results go."""
    connection.execute(sets.update().where(sets.c.set_id == set_id), {"superseded_by": file_id})
    for table in reversed(RESULT_TABLES):
        connection.execute(table.delete().where(table.c.set_id == set_id))


def _in_common(first: Sequence[Any], second: Sequence[Any]) -> int:
    return (Counter(first) & Counter(second)).total()
