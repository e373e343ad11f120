"""What a stage is: load, compute, store."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import sqlalchemy as sa

from databank.numerics.arrays import PointArrays
from databank.settings import Settings
from databank.store.rows import Row, point_rows, row_of


@dataclass(frozen=True)
class OfSystem:
    """A result that belongs to a compound or a binary, not to one set."""

    system_id: int
    record: object


@dataclass(frozen=True, kw_only=True)
class Stage:
    """The unit of work is a system: one compound, or one binary.

    `load` gives one item, with a `system_id`, for each system. `compute` is a pure function of
    items and settings, so it can run in any process; the records that it yields go to `tables`.
    """

    name: str
    version: int  # raise it when the method changes: stored results then become stale
    systems: Literal["all", "pure", "binary"]
    settings: tuple[str, ...]  # the sections that it reads
    load: Callable[[sa.Connection, Sequence[int]], Sequence[Any]]
    compute: Callable[[Sequence[Any], Settings], Iterable[object]]
    tables: Mapping[type, sa.Table]

    def rows(self, items: Sequence[Any], settings: Settings) -> dict[str, list[Row]]:
        """The results, as rows by the name of their table."""
        rows: dict[str, list[Row]] = defaultdict(list)
        points: dict[sa.Table, list[PointArrays]] = defaultdict(list)
        positions: Counter[tuple[str, int | None]] = Counter()
        for result in self.compute(items, settings):
            system_id, record = (
                (result.system_id, result.record)
                if isinstance(result, OfSystem)
                else (None, result)
            )
            table = self.tables[type(record)]
            if isinstance(record, PointArrays):
                points[table].append(record)
                continue
            owner = table.name, getattr(record, "set_id", system_id)
            positions[owner] += 1
            given = {"system_id": system_id, "stage": self.name, "position": positions[owner]}
            rows[table.name].append(row_of(table, given | vars(record)))
        return {**rows, **{table.name: point_rows(table, found) for table, found in points.items()}}
