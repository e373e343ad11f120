"""Records to rows and back. A record's fields are its table's columns."""

import json
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields
from itertools import repeat
from typing import Any, TypeVar

import numpy as np
import sqlalchemy as sa

from databank.numerics.arrays import PointArrays
from databank.store.schema.literature import sets

Row = tuple[Any, ...]
R = TypeVar("R")
P = TypeVar("P", bound=PointArrays)


def rows_of(table: sa.Table, record: Any, **given: Any) -> list[Row]:
    """A record's rows: one, or one for each point. `given` fills the columns that it lacks."""
    if isinstance(record, PointArrays):
        columns = (getattr(record, name) for name in table.c.keys())  # noqa: SIM118
        return list(zip(*map(_cells, columns), strict=False))
    return [row_of(table, {**given, **vars(record)})]


def row_of(table: sa.Table, values: Mapping[str, Any]) -> Row:
    cells = ((column, _plain(values.get(column.name))) for column in table.c)
    return tuple(
        json.dumps(value) if isinstance(column.type, sa.JSON) else value for column, value in cells
    )


def insert(connection: sa.Connection, table: sa.Table, rows: Sequence[Row]) -> None:
    # Straight to the driver: building a dictionary for each point costs more than the insert.
    if rows:
        quote = connection.dialect.identifier_preparer.quote
        mark = "?" if connection.dialect.paramstyle == "qmark" else "%s"
        names = ", ".join(quote(column.name) for column in table.c)
        marks = ", ".join([mark] * len(table.c))
        connection.exec_driver_sql(
            f"INSERT INTO {table.name} ({names}) VALUES ({marks})", list(rows)
        )


def next_number(connection: sa.Connection, column: sa.Column[int]) -> int:
    """The next free key. Safe inside `Database.writing`, which admits one writer."""
    return (connection.scalar(sa.select(sa.func.max(column))) or 0) + 1


def of_systems(table: sa.Table, systems: Collection[int]) -> sa.ColumnElement[bool]:
    """The rows of a result table that belong to these systems."""
    if "system_id" in table.c:
        return table.c.system_id.in_(systems)
    return table.c.set_id.in_(sa.select(sets.c.set_id).where(sets.c.system_id.in_(systems)))


def fetch(
    connection: sa.Connection, table: sa.Table, record: type[R], where: sa.ColumnElement[bool]
) -> dict[int, list[R]]:
    """Records by the table's first column, set_id or system_id, in the order of its key."""
    columns = [table.c[field.name] for field in fields(record)]  # type: ignore[arg-type]
    query = sa.select(table.c[0].label("owner"), *columns).where(where).order_by(*table.primary_key)
    found = defaultdict(list)
    for owner, *values in connection.execute(query):
        frozen = (tuple(value) if isinstance(value, list) else value for value in values)
        found[owner].append(record(**dict(zip((c.name for c in columns), frozen, strict=True))))
    return dict(found)


def fetch_points(
    connection: sa.Connection, table: sa.Table, record: type[P], where: sa.ColumnElement[bool]
) -> dict[int, P]:
    """One record of arrays for each set."""
    rows = connection.execute(sa.select(table).where(where).order_by(*table.primary_key)).all()
    if not rows:
        return {}
    arrays: dict[str, Any] = {
        column.name: np.array(values, dtype=_dtype(column))
        for column, values in zip(table.c, zip(*rows, strict=True), strict=True)
    }
    set_ids, starts = np.unique(arrays.pop("set_id"), return_index=True)
    ends = [*starts[1:].tolist(), len(rows)]
    return {
        set_id: record(set_id=set_id, **{name: a[start:end] for name, a in arrays.items()})  # type: ignore[call-arg]
        for set_id, start, end in zip(set_ids.tolist(), starts.tolist(), ends, strict=True)
    }


def _dtype(column: sa.ColumnElement[Any]) -> type:
    kind: type = column.type.python_type
    return object if kind is str else kind


def _cells(values: Any) -> Iterable[Any]:
    if not isinstance(values, np.ndarray):
        return repeat(values)
    if values.dtype.kind == "f":
        return [value if value - value == 0 else None for value in values.tolist()]
    cells: list[Any] = values.tolist()
    return cells


def _plain(value: Any) -> Any:
    """Python's own types, and null for a number that is not finite."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value]
