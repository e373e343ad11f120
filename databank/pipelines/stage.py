"""What a stage is: load, compute, store."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, repeat
from typing import Any, Literal

import sqlalchemy as sa

from databank.numerics.arrays import PointArrays
from databank.settings import Settings
from databank.store.rows import Row, point_rows, record_rows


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
        found: dict[sa.Table, list[Any]] = defaultdict(list)
        owners: dict[sa.Table, list[int | None]] = defaultdict(list)
        for result in self.compute(items, settings):
            system_id = None
            if isinstance(result, OfSystem):
                system_id, result = result.system_id, result.record
            table = self.tables[type(result)]
            found[table].append(result)
            owners[table].append(system_id)
        return {table.name: self._rows(table, found[table], owners[table]) for table in found}

    def _rows(
        self, table: sa.Table, records: Sequence[Any], system_ids: Sequence[int | None]
    ) -> list[Row]:
        if isinstance(records[0], PointArrays):
            return point_rows(table, records)
        given: dict[str, Sequence[Any]] = {
            "system_id": system_ids,
            "stage": [self.name] * len(records),
        }
        if "position" in table.c:
            counters: dict[int | None, Iterator[int]] = defaultdict(lambda: count(1))
            owners = map(getattr, records, repeat("set_id"), system_ids)
            given["position"] = [next(counters[each]) for each in owners]
        return record_rows(table, records, given)
