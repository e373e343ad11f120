"""Join the separate P, T, x and y blocks of one binary, on values and never on position."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from databank.formats.records import Column, Quantity, ReportedSet

KEY_DIGITS = 9  # x2 and 1 − x1 differ by binary rounding alone


def join_vle(blocks: list[ReportedSet]) -> list[ReportedSet]:
    """Move each row that completes a row of another block there. The rest stay as they are."""
    tables = list(blocks)
    # Compositions without a T or P of their own go first; then dew points join bubble points.
    for giver in sorted(range(len(tables)), key=lambda i: _is_complete(tables[i])):
        while tables[giver].rows:
            offers = [
                (_pairs(tables[taker], tables[giver]), taker)
                for taker in range(len(tables))
                if taker != giver
            ]
            pairs, taker = max(
                offers, key=lambda offer: (len(offer[0]), -abs(offer[1] - giver)), default=({}, 0)
            )
            if not pairs:
                break
            tables[taker] = _completed(tables[taker], tables[giver], pairs)
            given = set(pairs.values())
            left = [row for row in range(len(tables[giver].rows)) if row not in given]
            tables[giver] = tables[giver].take(left)
    return [table for table in tables if table.rows]


def _is_complete(table: ReportedSet) -> bool:
    return "t" in table.columns and "p" in table.columns


def _gift(taker: ReportedSet, giver: ReportedSet) -> Quantity | None:
    """The composition that `giver` can add to the T and P of `taker`."""
    if not _is_complete(taker):
        return None
    if _is_complete(giver):
        return "y" if "x" in taker.columns and "x" not in giver.columns else None
    if "x" not in giver.columns or "y" not in giver.columns:
        return None
    return "y" if all(taker.columns.get("x", Column("", (None,))).values) else "x"


def _pairs(taker: ReportedSet, giver: ReportedSet) -> dict[int, int]:
    """Rows of `taker`, and the row of `giver` that belongs to each."""
    gift = _gift(taker, giver)
    keys = [name for name in giver.columns if name != gift]
    if gift is None or gift not in giver.columns or len(keys) < 2:
        return {}
    if any(name not in taker.columns for name in keys):
        return {}
    if any(taker.columns[name].unit != giver.columns[name].unit for name in keys):
        return {}
    held, offered = taker.columns.get(gift), giver.columns[gift]
    if held and (held.unit, held.component) != (offered.unit, offered.component):
        return {}

    wanting, giving = _rows_by_key(taker, keys), _rows_by_key(giver, keys)
    pairs: dict[int, int] = {}
    for key, rows in giving.items():
        empty = [row for row in wanting.get(key, ()) if not (held and held.values[row])]
        # Repeated keys pair off in order, but only where that leaves no choice.
        if len(empty) == len(rows) or len({offered.values[row] for row in rows}) == 1:
            pairs.update(zip(empty, rows, strict=False))
    # Bubble and dew curves that were measured apart may share a T and P by chance.
    if _is_complete(giver) and 2 * len(pairs) <= min(len(giver.rows), len(taker.rows)):
        return {}
    return pairs


def _rows_by_key(table: ReportedSet, keys: list[Quantity]) -> dict[tuple[float, ...], list[int]]:
    numbers = []
    for name in keys:
        column = table.columns[name]
        values = column.numbers()
        if column.component == 2:
            values = 1 - values if column.unit.endswith("fraction") else -values
        numbers.append(np.round(values, KEY_DIGITS).tolist())
    rows = defaultdict(list)
    for row, key in enumerate(zip(*numbers, strict=True)):
        rows[key].append(row)
    return rows


def _completed(taker: ReportedSet, giver: ReportedSet, pairs: dict[int, int]) -> ReportedSet:
    gift = _gift(taker, giver)
    assert gift
    nothing = (None,) * len(taker.rows)
    offered = giver.columns[gift]
    held = taker.columns.get(gift, Column(offered.unit, nothing))
    values, stated = list(held.values), list(held.uncertainties or nothing)
    rows = list(taker.rows)
    for row, source in pairs.items():
        values[row] = offered.values[source]
        stated[row] = offered.uncertainties[source] if offered.uncertainties else None
        rows[row] += f", {giver.rows[source]}"
    column = replace(offered, values=tuple(values), uncertainties=tuple(stated))
    return replace(
        taker,
        label=f"{taker.label} + {giver.label}",
        columns={**taker.columns, gift: column},
        rows=tuple(rows),
        y_calculated=taker.y_calculated or giver.y_calculated,
        method="; ".join(dict.fromkeys(filter(None, (taker.method, giver.method)))) or None,
    )
