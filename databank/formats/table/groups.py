"""Which columns are read, and which of them form a group beside another."""

import re
from dataclasses import dataclass, field, replace

from databank.errors import InputError
from databank.formats.table.grid import Row
from databank.formats.table.headings import Heading, titled
from databank.formats.table.keys import KEYS, key_of
from databank.formats.table.numbers import is_missing, is_number, printed
from databank.formats.table.symbols import EXAMPLES, Title
from databank.formats.table.titles import title_of

Conditions = tuple[tuple[str, str], ...]

_SECOND = re.compile(r"''|II|2$|β|second")


@dataclass(frozen=True)
class Slot:
    """A column of numbers."""

    index: int
    title: Title
    conditions: Conditions = ()

    @property
    def signature(self) -> tuple[object, ...]:
        title = self.title
        return title.symbol, title.full_unit, title.owner, title.uncertainty


@dataclass
class Group:
    """Columns that make points together. `shared` stand in front of several groups."""

    own: list[Slot]
    shared: list[Slot] = field(default_factory=list)

    def slots(self, symbol: str, *, uncertainty: bool = False) -> list[Slot]:
        return [
            slot
            for slot in (*self.own, *self.shared)
            if slot.title.symbol == symbol and bool(slot.title.uncertainty) == uncertainty
        ]

    @property
    def conditions(self) -> dict[str, str]:
        return {key: value for slot in self.own for key, value in slot.conditions}


@dataclass(frozen=True)
class Columns:
    groups: list[Group]
    keys: dict[str, tuple[int, str]]  # columns of header keys: their index and unit
    ignored: dict[int, str]


def columns_of(heading: Heading, rows: list[Row], stated: set[str]) -> Columns:
    """`stated` holds the conditions that a header line or the user gives."""
    if heading.doubt:
        raise InputError(heading.doubt)
    width = max(len(heading.titles), *(len(row.cells) for row in rows))
    titles = [*heading.titles, *[""] * (width - len(heading.titles))]
    shift = _counts_from_zero(titles, rows)
    filled = [i for i in range(width) if not all(is_missing(row.cell(i)) for row in rows)]
    slots: list[Slot] = []
    keys: dict[str, tuple[int, str]] = {}
    for index in filled:
        title, conditions = titled(titles[index])
        if title and isinstance(title.owner, int):
            title = replace(title, owner=title.owner + shift) if title.owner + shift else None
        if title and title.text == "t_k" and {"set_id", "t68_k"} & set(titles):
            title = replace(title, scale="90")  # from the bank's views, so already converted
        key = key_of(titles[index])
        is_numeric = any(printed(row.cell(index)) for row in rows)
        if (
            key
            and key[0] in KEYS
            and not (key[0] == "y calculated" and title and _has_fractions(rows, index))
        ):
            beside = slots and index - 1 not in filled and not titles[index - 1]
            if not beside and _is_key_column(key[0], index, rows):
                keys.setdefault(key[0], (index, key[1]))
        elif title and title.symbol and (is_numeric or not (title.problem or title.secondary)):
            slots.append(Slot(index, _with_unit_of_cells(title, index, rows), conditions))
        elif title and not title.symbol and slots and slots[-1].index == index - 1:
            of = slots[-1].title
            own: Title | None = replace(of, uncertainty=title.uncertainty)
            if title.unit:
                own = title_of(f"u({of.symbol})/{title.unit}")
            if own:
                own = replace(own, text=title.text, uncertainty=title.uncertainty)
                slots.append(replace(slots[-1], index=index, title=own))
    slots = _with_second_liquid([slot for slot in slots if _is_read(slot.title, slots, stated)])
    for slot in slots:
        if slot.title.problem and not slot.title.uncertainty:
            place = (heading.rows[0] if heading.rows else rows[0]).where(slot.index)
            raise InputError(
                f"{place}, titled {slot.title.text!r}: {slot.title.problem}; write a title such "
                f"as {EXAMPLES[slot.title.symbol]}, or name the columns with --columns"
            )
    used = {slot.index for slot in slots} | {index for index, _ in keys.values()}
    ignored = {index: titles[index] for index in filled if index not in used}
    return Columns(_groups(slots), keys, ignored)


def _counts_from_zero(titles: list[str], rows: list[Row]) -> bool:
    """Programs number components from 0. But x0 may be a feed, unless x1 is the rest of it."""
    if any(re.search(r"\w\[0\]", text) for text in titles):
        return True
    columns = {
        (title.symbol, title.owner): index
        for index, text in enumerate(titles)
        if (title := titled(text)[0]) and title.owner in (0, 1)
    }
    for symbol in "xy":
        if (symbol, 0) in columns and (symbol, 1) in columns:
            pairs = [[row.cell(columns[symbol, owner]) for owner in (0, 1)] for row in rows]
            totals = [sum(map(_roughly, pair)) for pair in pairs if all(map(is_number, pair))]
            whole = [min(abs(total - 1), abs(total / 100 - 1)) < 0.01 for total in totals]
            return 2 * sum(whole) > len(whole)
    return {owner for _, owner in columns} == {0}


def _roughly(cell: str) -> float:
    found = re.match(r"\d*\.?\d+(?:[eE]-?\d+)?", cell.replace(",", "."))
    return float(found[0]) if found else 0.0


def _with_second_liquid(slots: list[Slot]) -> list[Slot]:
    """Of two liquids, the one that is numbered 2, or else printed second, is the second."""
    marks = list(dict.fromkeys(slot.title.liquid for slot in slots if slot.title.liquid))
    marks.sort(key=lambda mark: bool(_SECOND.search(mark)))
    if len(marks) > 2:
        raise InputError(f"the titles mark {len(marks)} liquids: title two, as x1' and x1''")
    if len(marks) == 1 and _SECOND.search(marks[0]):
        # As in x1 beside x1_second.
        beside = any(slot.title.symbol == "x" and not slot.title.liquid for slot in slots)
        marks = ["", *marks] if beside else marks
    if len(marks) < 2:
        return slots
    return [
        replace(slot, title=replace(slot.title, symbol="x_second"))
        if slot.title.liquid == marks[1]
        else slot
        for slot in slots
        # Beside both liquids, an unmarked composition is that of the whole sample.
        if slot.title.liquid or not marks[0] or slot.title.symbol != "x" or slot.title.uncertainty
    ]


def _has_fractions(rows: list[Row], index: int) -> bool:
    return any((number := printed(row.cell(index))) and number.mark for row in rows)


def _is_key_column(key: str, index: int, rows: list[Row]) -> bool:
    """Vapor pressures that change from row to row, or a list beside the table, head no sets."""
    cells = [cell for row in rows if (cell := row.cell(index))]
    if key in ("psat1", "psat2", "set", "purity"):
        return 2 * len(set(cells)) <= len(rows)
    in_a_list = 1 < len(cells) < len(rows) and all(row.cell(index) for row in rows[: len(cells)])
    return bool(rows[0].cell(index)) and not (in_a_list and len(set(cells)) == len(cells))


def _with_unit_of_cells(title: Title, index: int, rows: list[Row]) -> Title:
    """The unit may stand after each number, as in '48.33 kPa' or '6.2 %'."""
    first = next((number for row in rows if (number := printed(row.cell(index)))), None)
    if (
        first
        and first.unit
        and (title.problem or (first.unit == "%" and "%" not in str(title.unit)))
    ):
        longer = title_of(f"{title.text} [{first.unit}]")
        if longer and not longer.problem:
            return replace(longer, text=title.text)
    return title


def _is_read(title: Title, slots: list[Slot], stated: set[str]) -> bool:
    measured = [slot.title for slot in slots if not slot.title.uncertainty]
    symbols = {each.symbol for each in measured if not each.calculated}
    better = [
        each
        for each in measured
        if each.symbol == title.symbol
        and not (each.calculated or each.secondary or each.problem or each.of_vapor)
    ]
    if title.of_vapor:
        return False
    if title.uncertainty:
        return title.symbol in symbols and (not title.problem or title.uncertainty == "relative")
    if title.calculated:
        return title.symbol == "y" and not better
    if title.symbol == "partial":
        has_total = any(each.symbol == "p" and not each.calculated for each in measured)
        return bool(symbols & {"x", "y"}) and not has_total and "p" not in stated
    if title.symbol == "gamma":
        return not symbols & {"x", "y"}
    if title.symbol == "b" and "x" in symbols:
        return False
    if title.secondary and title.problem and title.symbol in ("b", "density"):
        return len(symbols - {"t", "b", "density"}) == 0 and not better
    if title.secondary and not title.marked and title.symbol in stated and symbols & {"x", "y"}:
        return False
    return not (better and (title.secondary or title.problem))


def _groups(slots: list[Slot]) -> list[Group]:
    common = [slot for slot in slots if not slot.conditions]
    if len(common) < len(slots) and len({slot.signature for slot in common}) == len(common):
        by_conditions: dict[Conditions, Group] = {}
        for slot in slots:
            if slot.conditions:
                by_conditions.setdefault(slot.conditions, Group([], common)).own.append(slot)
        return list(by_conditions.values())
    groups = [Group([])]
    for slot, following in zip(slots, [*slots[1:], None], strict=False):
        own = groups[-1].own
        seen = {each.signature for each in own}
        begins_alike = (
            len(own) > 1 and slot.title.symbol == own[0].title.symbol != own[-1].title.symbol
        )
        if slot.signature in seen or (begins_alike and following and following.signature in seen):
            groups.append(Group([]))
        groups[-1].own.append(slot)
    first = groups[0].own
    if len(groups) > 1:
        start = [slot.title.symbol for slot in first].index(groups[1].own[0].title.symbol)
        groups[0].own = first[start:]
        for group in groups:
            symbols = {slot.title.symbol for slot in group.own}
            group.shared = [slot for slot in first[:start] if slot.title.symbol not in symbols]
    return groups
