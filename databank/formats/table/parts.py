"""The columns and rows that each kind of set takes from a table."""

from collections.abc import Iterator
from dataclasses import replace

from databank.formats.records import Column, Quantity, Substance
from databank.formats.table.groups import Columns
from databank.formats.table.labels import rows_of_kind
from databank.formats.table.points import Block, limiting_columns
from databank.formats.table.subjects import Subject
from databank.mixture.lle.kind import THREE_PHASES

# The quantities that a set needs, and all that it takes, beside its value.
QUANTITIES: dict[str, tuple[tuple[Quantity, ...], tuple[Quantity, ...]]] = {
    "vle": (("t", "p"), ("t", "p", "x", "y")),
    "psat": (("t", "p"), ("t", "p")),
    "virial": (("t",), ("t", "p", "x", "y")),
    "liquid_density": (("t",), ("t", "p")),
    "lle": (("t", "x"), ("t", "p", "x", "y", "x_second")),
    "azeotrope": (("t",), ("t", "p", "x")),
    "gamma_infinite": (("t",), ("t", "p")),
}
OF_A_LIQUID: tuple[tuple[Quantity, ...], tuple[Quantity, ...]] = (("t", "x"), ("t", "p", "x"))


def parts_of(
    subject: Subject,
    block: Block,
    columns: Columns,
    read: dict[str, Column],
    components: tuple[Substance, ...],
) -> Iterator[tuple[Subject, dict[Quantity, Column], list[int]]]:
    """The columns and rows of each set that a table holds on one subject."""
    names = QUANTITIES.get(subject.kind, OF_A_LIQUID)[1]
    taken = {name: read[name] for name in names if name in read}
    rows = rows_of_kind(subject.kind, block, columns)
    if subject.symbol == "gamma":
        for column in limiting_columns(block, components):
            absent = Column(
                "mole fraction", ("0" if column.component == 1 else "1",) * len(block.rows)
            )
            yield subject, {**taken, "x": absent, "value": replace(column, component=1)}, rows
        return
    if subject.symbol:
        taken["value"] = read[subject.symbol]
    if subject.kind == "azeotrope" and "y" in read:
        taken["x"] = read["y"]  # of a heteroazeotrope, the vapor's counts
    if "x_second" in taken and "x" not in taken:
        taken["x"] = taken.pop("x_second")
    if second := taken.get("x_second"):
        first = taken["x"]
        rest = dict(taken)
        del rest["x_second"]
        lone = [row for row in rows if second.values[row] and not first.values[row]]
        if subject.variety == THREE_PHASES:
            # Outside the gap, such a table goes on with one liquid and its vapor.
            boiling = Subject("vle", saturated=True)
            whole = [row for row in rows if not second.values[row]]
            rows = [row for row in rows if row not in whole + lone]
            yield from ((boiling, rest, whole),) if whole else ()
            yield from ((boiling, {**rest, "x": second}, lone),) if lone else ()
        elif (first.unit, first.component) == (second.unit, second.component):
            taken["x"], taken["x_second"] = (
                _exchanged(first, second, lone),
                _exchanged(second, first, lone),
            )
        else:
            rows = [row for row in rows if row not in lone]
            yield subject, {**rest, "x": second}, lone
    yield subject, taken, rows


def _exchanged(column: Column, other: Column, rows: list[int]) -> Column:
    """A column with the other's cells in these rows: a liquid that stands alone is the first."""
    n_rows, chosen = len(column.values), set(rows)
    return stacked([column, other]).take([row + n_rows * (row in chosen) for row in range(n_rows)])


def stacked(own: list[Column]) -> Column:
    stated = tuple(u for each in own for u in each.uncertainties or (None,) * len(each.values))
    values = tuple(value for each in own for value in each.values)
    return replace(own[0], values=values, uncertainties=stated if any(stated) else None)
