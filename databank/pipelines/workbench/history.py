"""Decisions as an evaluator made them: one line for all the points of one stroke."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from databank.publish.wording import numbers
from databank.store.decisions import EXCLUDED


@dataclass(frozen=True)
class Stroke:
    first: Any  # a row of v_decisions
    numbers: str
    points: Mapping[int, str]  # by set; empty for a whole set
    effect: str
    undoable: Sequence[int]  # those that no later decision has replaced


def strokes(decisions: Sequence[Any]) -> list[Stroke]:
    """The latest first, from rows of `v_decisions` in their order."""
    last = {(d.mrl, d.system_id, d.set_id, d.point_no, d.field): d.decision_id for d in decisions}
    standing = set(last.values())
    found = []
    for _, same in groupby(decisions, _stroke_of):
        group = list(same)
        points: dict[int, list[int]] = defaultdict(list)
        for each in group:
            if each.set_id:
                points[each.set_id] += filter(None, [each.point_no])
        ids = [each.decision_id for each in group]
        found.append(
            Stroke(
                group[0],
                numbers(ids),
                {set_id: numbers(each) for set_id, each in points.items()},
                _effect(group[0]),
                [each for each in ids if each in standing],
            )
        )
    return found[::-1]


def _stroke_of(d: Any) -> tuple[Any, ...]:
    minute = d.made_at[:16]
    return minute, d.who, d.why, d.action, d.field, d.value, d.mrl, d.system_id, not d.point_no


def _effect(decision: Any) -> str:
    if decision.field == EXCLUDED:
        return {"yes": "excluded", "no": "kept in", None: "restored"}[decision.value]
    if decision.value is None:
        return f"{decision.field} withdrawn"
    return f"{decision.field} = {decision.value}"
