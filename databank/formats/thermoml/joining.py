"""Join the separate blocks of one binary, on values and never on position."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np

from databank.formats.records import COMPILER, Column, Quantity, ReportedSet
from databank.numerics.arrays import Floats

KEY_DIGITS = 9  # x2 and 1 − x1 differ by binary rounding alone
# One block may print a key with fewer digits than another. The most that this may hide is ours:
# in K, as a fraction of P, and as a fraction of the whole.
ROUNDING: dict[Quantity, float] = {"t": 0.051, "p": 5.1e-4, "x": 5.1e-4, "y": 5.1e-4}
MOST_COMPARISONS = 1_000_000  # of rounded rows; larger blocks join on equal values alone


@dataclass(frozen=True)
class Plan:
    """The columns that one table can add to another, and those on which their rows must agree."""

    gifts: list[Quantity]
    keys: list[Quantity]
    least_rows: int = 1


@dataclass
class Offer:
    """Rows of the taker, and the row of the giver that completes each."""

    pairs: dict[int, int] = field(default_factory=dict)
    caveat: str | None = None


Planner = Callable[[ReportedSet, ReportedSet], Plan | None]
Matcher = Callable[[ReportedSet, ReportedSet, Plan], Offer]


def join(
    blocks: list[ReportedSet], planner: Planner, gives_last: Callable[[ReportedSet], bool]
) -> list[ReportedSet]:
    """Move each row that completes a row of another block there. The rest stay as they are."""
    tables = list(blocks)
    givers = sorted(range(len(tables)), key=lambda i: gives_last(tables[i]))
    for matcher in (_on_equal_keys, _on_rounded_keys):
        for giver in givers:
            while tables[giver].rows:
                offers = [
                    (_offer(tables[taker], tables[giver], planner, matcher), taker)
                    for taker in range(len(tables))
                    if taker != giver and tables[taker].rows
                ]
                offer, taker = max(
                    offers,
                    key=lambda each: (len(each[0].pairs), -abs(each[1] - giver)),
                    default=(Offer(), 0),
                )
                if not offer.pairs:
                    break
                tables[taker] = _completed(tables[taker], tables[giver], offer)
                given = set(offer.pairs.values())
                left = [row for row in range(len(tables[giver].rows)) if row not in given]
                tables[giver] = tables[giver].take(left)
    return [table for table in tables if table.rows]


def join_vle(blocks: list[ReportedSet]) -> list[ReportedSet]:
    # Compositions without a T or P of their own go first; then dew points join bubble points.
    return join(blocks, _plan_for_vle, gives_last=_is_complete)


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
    return "y" if "x" in taker.columns and all(taker.columns["x"].values) else "x"


def _plan_for_vle(taker: ReportedSet, giver: ReportedSet) -> Plan | None:
    gift = _gift(taker, giver)
    keys = [name for name in giver.columns if name != gift]
    if gift is None or gift not in giver.columns or len(keys) < 2:
        return None
    # Bubble and dew curves that were measured apart may share a T and P by chance.
    half = min(len(giver.rows), len(taker.rows)) // 2 if _is_complete(giver) else 0
    return Plan([gift], keys, half + 1)


def _offer(taker: ReportedSet, giver: ReportedSet, planner: Planner, matcher: Matcher) -> Offer:
    plan = planner(taker, giver)
    if plan is None or any(name not in taker.columns for name in plan.keys):
        return Offer()
    if any(taker.columns[name].unit != giver.columns[name].unit for name in plan.keys):
        return Offer()
    for gift in taker.columns.keys() & plan.gifts:
        held, offered = taker.columns[gift], giver.columns[gift]
        if all(held.values) or (held.unit, held.component) != (offered.unit, offered.component):
            return Offer()
        # A measured y and a calculated one must not share a column.
        if gift == "y" and taker.y_calculated != giver.y_calculated:
            return Offer()
    offer = matcher(taker, giver, plan)
    return offer if len(offer.pairs) >= plan.least_rows else Offer()


def _vacant(taker: ReportedSet, plan: Plan) -> list[bool]:
    held = [taker.columns[name].values for name in plan.gifts if name in taker.columns]
    return [not any(row) for row in zip(*held, strict=True)] or [True] * len(taker.rows)


def _on_equal_keys(taker: ReportedSet, giver: ReportedSet, plan: Plan) -> Offer:
    vacant, offered = _vacant(taker, plan), giver.columns[plan.gifts[0]]
    wanting, offer = _rows_by_key(taker, plan.keys), Offer()
    for key, rows in _rows_by_key(giver, plan.keys).items():
        empty = [row for row in wanting.get(key, ()) if vacant[row]]
        alike = len(rows) == 1 or len({offered.values[row] for row in rows}) == 1
        # Repeated keys pair off in order, but only where none is left over.
        if alike or len(empty) == len(rows):
            offer.pairs.update(zip(empty, rows, strict=False))
            if not alike:
                offer.caveat = "rows that repeat a key are paired in the order of the file"
    return offer


def _on_rounded_keys(taker: ReportedSet, giver: ReportedSet, plan: Plan) -> Offer:
    """Rows whose keys agree to the digits of the shorter, where that leaves no choice."""
    if len(taker.rows) * len(giver.rows) > MOST_COMPARISONS:
        return Offer()
    fits = np.ones((len(taker.rows), len(giver.rows)), dtype=bool)
    for name in plan.keys:
        own, other = taker.columns[name], giver.columns[name]
        apart = np.abs(_keys(own)[:, None] - _keys(other))
        fits &= apart <= ROUNDING[name] * (_keys(other) if name == "p" else 1)
        if not fits.any():
            return Offer()
        fits &= apart <= 0.501 * np.maximum(_last_places(own)[:, None], _last_places(other))
    fits &= np.array(_vacant(taker, plan))[:, None]
    fits &= (fits.sum(axis=1, keepdims=True) == 1) & (fits.sum(axis=0) == 1)
    pairs = {int(row): int(source) for row, source in np.argwhere(fits)}
    return Offer(pairs, "some rows are joined on keys that one block prints rounded")


def _keys(column: Column) -> Floats:
    values = column.numbers()
    if column.component == 2:
        return 1 - values if column.unit.endswith("fraction") else -values
    return values


def _last_places(column: Column) -> Floats:
    places = [int(Decimal(value or 0).as_tuple().exponent) for value in column.values]
    return 10.0 ** np.clip(places, -KEY_DIGITS, 0)


def _rows_by_key(table: ReportedSet, keys: list[Quantity]) -> dict[tuple[float, ...], list[int]]:
    numbers = [_keys(table.columns[name]).round(KEY_DIGITS).tolist() for name in keys]
    rows = defaultdict(list)
    for row, key in enumerate(zip(*numbers, strict=True) if keys else [()] * len(table.rows)):
        rows[key].append(row)
    return rows


def _completed(taker: ReportedSet, giver: ReportedSet, offer: Offer) -> ReportedSet:
    columns, rows = dict(taker.columns), list(taker.rows)
    for name, offered in giver.columns.items():
        # A key that the giver measured brings its uncertainty along.
        if offered.uncertainties or name not in columns or not all(columns[name].values):
            blank = Column(offered.unit, (None,) * len(rows), None, offered.component)
            columns[name] = _filled(columns.get(name, blank), offered, offer.pairs)
    for row, source in offer.pairs.items():
        rows[row] += f", {giver.rows[source]}"
    evaluators = taker.uncertainty_by, giver.uncertainty_by
    caveat = {f"block {giver.label}": offer.caveat} if offer.caveat else {}
    return replace(
        taker,
        label=" + ".join(dict.fromkeys(f"{taker.label} + {giver.label}".split(" + "))),
        columns=columns,
        rows=tuple(rows),
        y_calculated=taker.y_calculated or giver.y_calculated,
        uncertainty_by=COMPILER if COMPILER in evaluators else next(filter(None, evaluators), None),
        method="; ".join(dict.fromkeys(filter(None, (taker.method, giver.method)))) or None,
        notes={**(giver.notes if giver.variety else {}), **taker.notes, **caveat},
    )


def _filled(held: Column, offered: Column, pairs: dict[int, int]) -> Column:
    values = list(held.values)
    stated = list(held.uncertainties or (None,) * len(values))
    digits = list(held.digits or (None,) * len(values))
    for row, source in pairs.items():
        if not values[row]:
            values[row] = offered.values[source]
            digits[row] = offered.digits[source] if offered.digits else None
        if offered.uncertainties:
            stated[row] = stated[row] or offered.uncertainties[source]
    uncertainties = tuple(stated) if any(stated) else None
    return Column(held.unit, tuple(values), uncertainties, held.component, tuple(digits))
