"""The queue of sets that need a person. The order is ours."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import sqlalchemy as sa

from databank.publish.wording import name_of_test
from databank.store.decisions import Target, in_force

UNDECIDED = "undecided"
# How much of a set each matter puts in doubt: all its values, its rating, or little.
WHOLE, RATING, LITTLE = 2, 1, 0
GRAVITY = {
    "wrong_unit": WHOLE,
    "swapped_components": WHOLE,
    "wrong_compound": WHOLE,
    "exchanged_phases": WHOLE,
    "disagrees_with_others": WHOLE,
    "psat_mismatch": RATING,
    "vapor_composition_bias": RATING,
    "phase_split": RATING,
    "vapor_model_sensitive": RATING,
    UNDECIDED: RATING,
    "outlier": LITTLE,
    "duplicate": LITTLE,
    "understated_uncertainty": LITTLE,
}
_SETS = """
    SELECT s.set_id, s.mrl, s.system_id, s.kind, m.deviation,
           CASE WHEN o.status = 'used' OR m.used THEN 1 ELSE 0 END AS used
    FROM sets s
    LEFT JOIN outcomes o ON o.set_id = s.set_id
    LEFT JOIN mdata_sets m ON m.set_id = s.set_id
    WHERE s.superseded_by IS NULL"""
_PURE_BIAS = (
    "SELECT set_id, AVG(deviation_percent) / 100 FROM screened_points WHERE used GROUP BY 1"
)


@dataclass(frozen=True)
class Matter:
    cause: str
    message: str


@dataclass(frozen=True)
class Item:
    set_id: int
    matters: Sequence[Matter]  # the gravest first
    used: bool  # in CDATA or MDATA, so that recommended values rest on it
    shift: float  # of a recommended value, relative, if the set were left out; zero if not used
    papers: int  # the others whose sets of its kind and system are used
    system_id: int

    @property
    def causes(self) -> set[str]:
        return {each.cause for each in self.matters}

    @property
    def consequence(self) -> tuple[bool, float, int, int]:
        """A set that is not used counts most where mending it would give the only data."""
        gravity = _gravity(self.matters[0])
        return self.used and gravity > LITTLE, self.shift, gravity, -self.papers


@dataclass(frozen=True)
class Group:
    """The items of one compound or binary, which are best judged together."""

    system_id: int
    items: Sequence[Item]


def grouped(items: Sequence[Item]) -> list[Group]:
    """In the order of each group's first item."""
    found = defaultdict(list)
    for each in items:
        found[each.system_id].append(each)
    return [Group(*each) for each in found.items()]


def queue(connection: sa.Connection) -> list[Item]:
    """A matter leaves the queue when a decision is in force on its set, or on its point."""
    decided = in_force(connection)
    matters: dict[int, list[Matter]] = defaultdict(list)
    for set_id, point_no, cause, message in connection.exec_driver_sql(
        "SELECT set_id, point_no, cause, message FROM findings ORDER BY set_id, stage, position"
    ).all():
        if Target(set_id=set_id, point_no=point_no) not in decided:
            matters[set_id].append(Matter(cause, message))
    for set_id, test, explanation in connection.exec_driver_sql(
        "SELECT set_id, test, explanation FROM tests WHERE verdict = 'undecided' ORDER BY 1, 2"
    ).all():
        is_said = any(each.message.startswith(explanation) for each in matters[set_id])
        words = "As above." if is_said else explanation
        matters[set_id].append(Matter(UNDECIDED, f"{name_of_test(test)} test: {words}"))

    sets = connection.exec_driver_sql(_SETS).all()
    bias = {row[0]: row[1] for row in connection.exec_driver_sql(_PURE_BIAS)}
    voices = defaultdict(set)
    for row in sets:
        if row.used:
            voices[row.system_id, row.kind].add(row.mrl)
    items = []
    for row in sets:
        if (
            row.set_id not in matters
            or {Target(set_id=row.set_id), Target(mrl=row.mrl)} & decided.keys()
        ):
            continue
        others = len(voices[row.system_id, row.kind] - {row.mrl})
        # Taking one of n equal voices from a mean moves it by that voice's deviation over n − 1.
        shift = abs(row.deviation or bias.get(row.set_id) or 0.0) / max(others, 1)
        own = sorted(matters[row.set_id], key=_gravity, reverse=True)
        items.append(Item(row.set_id, own, bool(row.used), shift * row.used, others, row.system_id))
    return sorted(items, key=lambda each: (each.consequence, -each.set_id), reverse=True)


def _gravity(matter: Matter) -> int:
    return GRAVITY.get(matter.cause, RATING)
