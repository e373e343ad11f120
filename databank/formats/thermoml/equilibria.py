"""What two liquids, infinite dilution and azeotropes need beyond a block's columns."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from databank.formats.records import Column, Quantity, ReportedSet, Skipped
from databank.formats.thermoml.blocks import Field
from databank.formats.thermoml.joining import Plan, join
from databank.formats.thermoml.vocabulary import CONDITIONS, CONSOLUTE, TRIPLE_TEMPERATURE, NotTaken
from databank.mixture.lle.kind import CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES, TIE_LINES
from databank.numerics.curves import LIQUID_LN_P_DRIFT, constant_pressure

END = "consolute point"  # the note that says "upper" or "lower"
OVERALL = "composition"  # the note on a block that is joined to no other
FINITE = "an activity coefficient, not at infinite dilution"


def at_infinite_dilution(table: ReportedSet, solute: int) -> Iterator[ReportedSet | Skipped]:
    """The rows of a table of activity coefficients in which the solute is absent."""
    x = table.columns.get("x")
    if x is None:
        raise NotTaken("no composition", "an activity coefficient")
    of_solute = x.component == solute
    if not (of_solute or x.unit.endswith("fraction")):
        raise NotTaken(FINITE)
    absent = 0.0 if of_solute else 1.0
    rows = [row for row, each in enumerate(x.values) if each and float(each) == absent]
    if len(rows) < len(table.rows):
        yield Skipped(table.label, FINITE, f"{len(table.rows) - len(rows)} of {len(table.rows)}")
    if rows:
        # Nothing is nothing on every basis, so no molar mass is needed.
        nothing = Column("mole fraction", ("0",) * len(table.rows), None, solute)
        yield replace(table, columns={**table.columns, "x": nothing}).take(rows)


def as_two_liquids(table: ReportedSet, measured: Field) -> ReportedSet:
    if measured.name in CONSOLUTE:
        return replace(table, notes={END: measured.name.split()[0].lower()})
    if measured.name == TRIPLE_TEMPERATURE and len({"x", "x_second"} & table.columns.keys()) == 1:
        return replace(table, variety=CLOUD_POINTS)  # under their own vapor
    if table.variety == THREE_PHASES and "t" not in table.columns and measured.name in CONDITIONS:
        return replace(table, notes={OVERALL: "P is given against it: it may be the overall one"})
    return table


def join_lle(blocks: list[ReportedSet]) -> list[ReportedSet]:
    """The blocks of one variety. A liquid that stays alone is `x`, whatever its label."""
    if blocks[0].variety != CLOUD_POINTS:
        blocks = join(blocks, _plan_for_lle, gives_last=lambda table: "x" in table.columns)
    return [part for table in blocks for part in _with_first_liquid(table)]


def join_azeotropes(blocks: list[ReportedSet]) -> list[ReportedSet]:
    return join(blocks, _on_shared_columns, gives_last=lambda table: "x" in table.columns)


def _plan_for_lle(taker: ReportedSet, giver: ReportedSet) -> Plan | None:
    if taker.variety == CONSOLUTE_POINTS:
        if len({each.notes[END] for each in (taker, giver) if END in each.notes}) > 1:
            return None
        return _on_shared_columns(taker, giver, needs_key=len(taker.rows) + len(giver.rows) > 2)
    # Three phases have one degree of freedom. Beside two liquids alone, P hardly fixes anything.
    enough = {"t", "p"} if taker.variety == THREE_PHASES else {"t"}
    if OVERALL in taker.notes or OVERALL in giver.notes:
        return None
    keys: list[Quantity] = [name for name in ("t", "p") if _has(taker, name) and _has(giver, name)]
    gifts = [name for name in giver.columns if name not in keys]
    if taker.variety == TIE_LINES and "p" in keys and _at_one_pressure(taker, giver):
        keys.remove("p")
    return _plan(giver, gifts, keys) if enough.intersection(keys) else None


def _at_one_pressure(*tables: ReportedSet) -> bool:
    """One block may say 101 kPa, and the other 101.325."""
    p = np.concatenate([table.columns["p"].numbers() for table in tables])
    return constant_pressure(p, LIQUID_LN_P_DRIFT) is not None


def _on_shared_columns(
    taker: ReportedSet, giver: ReportedSet, *, needs_key: bool = True
) -> Plan | None:
    keys = [name for name in giver.columns if _has(taker, name)]
    gifts = [name for name in giver.columns if name not in keys]
    return _plan(giver, gifts, keys) if keys or not needs_key else None


def _plan(giver: ReportedSet, gifts: list[Quantity], keys: list[Quantity]) -> Plan | None:
    return Plan(gifts, keys) if gifts and all(_has(giver, name) for name in gifts) else None


def _has(table: ReportedSet, name: Quantity) -> bool:
    return name in table.columns and all(table.columns[name].values)


def _with_first_liquid(table: ReportedSet) -> list[ReportedSet]:
    second = table.columns.get("x_second")
    if second is None:
        return [table]
    first = table.columns["x"].values if "x" in table.columns else (None,) * len(table.rows)
    alone = [row for row, value in enumerate(second.values) if value and not first[row]]
    if not alone:
        return [table]
    moved = table.take(alone)
    columns: dict[Quantity, Column] = {
        "x" if name == "x_second" else name: column for name, column in moved.columns.items()
    }
    rest = table.take(sorted(set(range(len(first))) - set(alone)))
    return [each for each in (rest, replace(moved, columns=columns)) if each.rows]
