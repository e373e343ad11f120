"""Carrying the evaluator's decisions from a superseded set to its revision."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from databank.store.decisions import EXCLUDED, Target, in_force, record_decision
from databank.store.revisions import Series, compared_as, load_series, surviving_points
from databank.store.schema.literature import decisions, sets


def carry_decisions(connection: sa.Connection, old: Any, successors: Sequence[int]) -> list[str]:
    """Append each decision on the row `old` again, where its subject survives.

    Returns what the user should know.
    """
    if not (standing := _standing(connection, old)):
        return []
    before = load_series(connection, old)
    heirs = []
    for new in connection.execute(sa.select(sets).where(sets.c.set_id.in_(successors))).all():
        after = load_series(connection, new)
        heirs.append((new, after, surviving_points(after, before)))
    told, carried = [], []
    for decision in standing:
        if decision.mrl and all(new.mrl == old.mrl for new, _, _ in heirs):
            continue  # on the document, and so still in force
        targets = [
            (
                Target(set_id=new.set_id, point_no=points.get(decision.point_no)),
                _field_in(new, decision.field),
            )
            for new, after, points in heirs
            if (decision.point_no is None or decision.point_no in points)
            and _still_applies(decision, (old, before), (new, after))
        ]
        why = f"{decision.why} (decision {decision.decision_id}, carried from set {old.set_id})"
        for target, field in targets:
            if field not in in_force(connection).get(target, {}):
                what = field, decision.value
                record_decision(
                    connection, decision.action, target, *what, why=why, who=decision.who
                )
        if targets:
            carried.append(str(decision.decision_id))
        else:
            point = f"point {decision.point_no} of " if decision.point_no else ""
            told.append(
                f"decision {decision.decision_id} ({decision.action} {point}set {old.set_id}: "
                f"{decision.why}) has lapsed, since what it concerned has changed or gone: "
                "make it again if it still holds"
            )
    if carried:
        told.append(
            f"decisions carried from set {old.set_id} to its revision: {', '.join(carried)}"
        )
    return told


def _standing(connection: sa.Connection, old: Any) -> list[Any]:
    """The decisions in force on a set and its points, and then on its document."""
    concerned = (decisions.c.set_id == old.set_id) | (decisions.c.mrl == old.mrl)
    rows = connection.execute(
        sa.select(decisions).where(concerned).order_by(decisions.c.decision_id)
    )
    last = {(row.mrl, row.point_no, row.field): row for row in rows}
    standing = (row for row in last.values() if row.value is not None)
    return sorted(standing, key=lambda row: (row.mrl is not None, row.decision_id))


def _still_applies(decision: Any, old: tuple[Any, Series], new: tuple[Any, Series]) -> bool:
    """A correction lapses once the source has changed what it mended, lest it mend it twice."""
    (old_row, before), (new_row, after) = old, new
    field = decision.field
    if field in (EXCLUDED, "weight"):
        return True
    if field == "rating":
        return (before.kind, before.system_id) == (after.kind, after.system_id)
    column = compared_as(before.kind, field.removesuffix("_unit").removesuffix("_component"))
    if column not in before.columns:  # the scale, or a stated vapor pressure
        stated = [field] if field == "scale" else [field, "compound1"]
    else:
        stated = [f"{column}_unit"]
        stated += [f"{column}_component", "compound1"] if column[0] in "xy" else []
        kept = sum(value in after.columns.get(column, ()) for value in before.columns[column])
        if 2 * kept <= min(len(before), len(after)):
            return False
    return all(
        getattr(old_row, _field_in(old_row, name), None)
        == getattr(new_row, _field_in(new_row, name), None)
        for name in stated
    )


def _field_in(row: Any, field: str) -> str:
    """In a set of partial pressures, what was decided of the pressure concerns them."""
    is_partial = row.value_unit and compared_as(row.kind, "value") == "p"
    return f"value{field[1:]}" if is_partial and field in ("p", "p_unit") else field
