"""Records to rows and back. A record's fields are its table's columns.

A run moves millions of cells, so rows go to and from the driver as plain tuples. In a row to be
stored NaN means null and a flag may be 0 or 1: sqlite3 binds those thrice as fast as None or True.
"""

import json
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import cache
from itertools import repeat
from operator import attrgetter, itemgetter
from typing import Any, TypeVar

import numpy as np
import orjson
import sqlalchemy as sa
from numpy.typing import NDArray

from databank.numerics.arrays import PointArrays
from databank.store.schema.literature import sets

Row = tuple[Any, ...]
R = TypeVar("R")
P = TypeVar("P", bound=PointArrays)

NULL = math.nan
AS_THEY_ARE = frozenset({str, int, bool, type(None)})
JSON_OPTIONS = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS
# What a database says of rows that it will not take, as against a fault of its own.
REFUSED_ROWS = (sa.exc.IntegrityError, sa.exc.DataError, sa.exc.ProgrammingError)


def point_rows(table: sa.Table, records: Sequence[Any]) -> list[Row]:
    """The rows of many sets' points, made a column at a time."""
    counts = [len(record.point_no) for record in records]
    columns = ([getattr(record, name) for record in records] for name in _layout(table)[0])
    return list(zip(*(_cells(parts, counts) for parts in columns), strict=True))


def record_rows(
    table: sa.Table, records: Sequence[Any], given: Mapping[str, Sequence[Any]]
) -> list[Row]:
    """The rows of records of one type. A column that they lack is `given`, or else null."""
    names, in_json = _layout(table)
    own, columns = vars(records[0]), []
    for index, name in enumerate(names):
        if name in own:
            cells = list(map(attrgetter(name), records))
        else:
            cells = list(given.get(name, repeat(None, len(records))))
        if index in in_json:
            cells = list(map(_json, cells))
        elif not AS_THEY_ARE.issuperset(map(type, cells)):
            cells = list(map(_plain, cells))
        columns.append(cells)
    return list(zip(*columns, strict=True))


def row_of(table: sa.Table, values: Mapping[str, Any]) -> Row:
    """A column that `values` lacks is null."""
    names, in_json = _layout(table)
    cells = [c if type(c) in AS_THEY_ARE else _plain(c) for c in map(values.get, names)]
    for index in in_json:
        cells[index] = json.dumps(cells[index])
    return tuple(cells)


def insert(connection: sa.Connection, table: sa.Table, rows: Sequence[Row]) -> None:
    if not rows:
        return
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(_insertion(table, "?"), list(rows))
    else:
        columns = map(_typed, table.c, zip(*rows, strict=True))
        connection.exec_driver_sql(_insertion(table, "%s"), list(zip(*columns, strict=True)))


def next_number(connection: sa.Connection, column: sa.Column[int]) -> int:
    """The next free key. Safe inside `Database.writing`, which admits one writer."""
    last = connection.exec_driver_sql(f"SELECT MAX({column.name}) FROM {column.table.name}")
    return (last.scalar() or 0) + 1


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
    selected = (sa.cast(c, sa.Text) if isinstance(c.type, sa.JSON) else c for c in columns)
    query = sa.select(table.c[0].label("owner"), *selected).where(where)
    return _records(record, columns, tuples(connection, query.order_by(*table.primary_key)))


def as_fetched(table: sa.Table, record: type[R], rows: Sequence[Row]) -> dict[int, list[R]]:
    """What `fetch` would give once these rows were stored."""
    names = _layout(table)[0]
    wanted = [field.name for field in fields(record)]  # type: ignore[arg-type]
    ordered = sorted(rows, key=itemgetter(*(names.index(each.name) for each in table.primary_key)))
    cells = itemgetter(0, *map(names.index, wanted))
    return _records(record, [table.c[name] for name in wanted], list(map(cells, ordered)))


def _records(
    record: type[R], columns: Sequence[sa.ColumnElement[Any]], rows: Sequence[Row]
) -> dict[int, list[R]]:
    if not rows:
        return {}
    owners, *cells = zip(*rows, strict=True)
    names = [column.name for column in columns]
    found = defaultdict(list)
    for owner, values in zip(owners, zip(*map(_values, columns, cells), strict=True), strict=True):
        found[owner].append(_made(record, zip(names, values, strict=True)))
    return dict(found)


def _made(record: type[R], values: Iterable[tuple[str, Any]]) -> R:
    """From all its fields, as pickle does it: a frozen record's constructor is thrice as slow."""
    made = object.__new__(record)
    vars(made).update(values)
    return made


def fetch_points(
    connection: sa.Connection, table: sa.Table, record: type[P], where: sa.ColumnElement[bool]
) -> dict[int, P]:
    """One record of arrays for each set."""
    query = sa.select(table).where(where).order_by(*table.primary_key)
    return _point_records(table, record, tuples(connection, query))


def points_as_fetched(table: sa.Table, record: type[P], rows: Sequence[Row]) -> dict[int, P]:
    """What `fetch_points` would give once these rows were stored."""
    return _point_records(table, record, sorted(rows, key=itemgetter(0, 1)))


def _point_records(table: sa.Table, record: type[P], rows: Sequence[Row]) -> dict[int, P]:
    if not rows:
        return {}
    arrays = dict(
        zip(table.c.keys(), map(_array, table.c, zip(*rows, strict=True)), strict=True),
    )
    set_ids, starts = np.unique(arrays.pop("set_id"), return_index=True)
    parts = list(map(slice, starts.tolist(), [*starts[1:].tolist(), len(rows)]))
    names, columns = ["set_id", *arrays], (map(a.__getitem__, parts) for a in arrays.values())
    return {
        values[0]: _made(record, zip(names, values, strict=True))
        for values in zip(set_ids.tolist(), *columns, strict=True)
    }


def tuples(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Row]:
    """The driver's own rows, in which a flag may be 0 or 1."""
    with connection.execute(query) as result:
        return list(result.cursor.fetchall())


@cache
def _layout(table: sa.Table) -> tuple[list[str], list[int]]:
    """The names of the columns, and the places of those that hold JSON."""
    in_json = [index for index, column in enumerate(table.c) if isinstance(column.type, sa.JSON)]
    return [str(column.name) for column in table.c], in_json


@cache
def _insertion(table: sa.Table, mark: str) -> str:
    names = ", ".join(f'"{column.name}"' for column in table.c)
    return f"INSERT INTO {table.name} ({names}) VALUES ({', '.join([mark] * len(table.c))})"


def _typed(column: sa.ColumnElement[Any], cells: Row) -> Iterable[Any]:
    is_flag = isinstance(column.type, sa.Boolean)
    return (None if c is None or c != c else bool(c) if is_flag else c for c in cells)


def _values(column: sa.ColumnElement[Any], cells: Row) -> Iterable[Any]:
    if isinstance(column.type, sa.JSON):
        decoded = orjson.loads(f"[{','.join(cell or 'null' for cell in cells)}]")
        return (tuple(value) if isinstance(value, list) else value for value in decoded)
    if isinstance(column.type, sa.Boolean):
        return (None if cell is None else bool(cell) for cell in cells)
    return cells


def _array(column: sa.ColumnElement[Any], cells: Row) -> NDArray[Any]:
    kind = column.type.python_type
    return np.fromiter(cells, object if kind is str else kind, len(cells))  # None becomes NaN


def _cells(parts: list[Any], counts: list[int]) -> list[Any]:
    if not isinstance(parts[0], np.ndarray):
        return [cell for each in map(repeat, map(_plain, parts), counts) for cell in each]
    if list(map(len, parts)) != counts:
        raise ValueError("a column does not have one value for each point")
    values = np.concatenate(parts)
    if values.dtype.kind == "f":
        values[np.isinf(values)] = NULL
    elif values.dtype.kind == "b":
        values = values.astype(int)
    cells: list[Any] = values.tolist()
    return cells


def _json(value: Any) -> str:
    """A number that is not finite becomes null."""
    return orjson.dumps(value, _plain, JSON_OPTIONS).decode()


def _plain(value: Any) -> Any:
    """Python's own types, and null for a number that is not finite."""
    if type(value) in AS_THEY_ARE:
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f" and np.isfinite(value).all():
            return value.tolist()
        return _plain(value.tolist())
    if isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value]
