"""The queue of sets that need a person. The order is ours."""

from collections import Counter, defaultdict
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
    "disagrees_with_others": WHOLE,
    "psat_mismatch": RATING,
    "vapor_composition_bias": RATING,
    "phase_split": RATING,
    "vapor_model_sensitive": RATING,
    UNDECIDED: RATING,
    "outlier": LITTLE,
    "duplicate": LITTLE,
}
_SETS = """
    SELECT s.set_id, s.mrl, s.system_id, s.compound1, s.compound2,
           CASE WHEN o.status = 'used' OR m.used THEN 1 ELSE 0 END
    FROM sets s
    LEFT JOIN outcomes o ON o.set_id = s.set_id
    LEFT JOIN mdata_sets m ON m.set_id = s.set_id
    WHERE s.superseded_by IS NULL"""


@dataclass(frozen=True)
class Matter:
    cause: str
    message: str


@dataclass(frozen=True)
class Item:
    set_id: int
    matters: Sequence[Matter]  # the gravest first
    used: bool  # in CDATA or MDATA, so that recommended values rest on it
    reach: int  # the sets of its binary; for a pure set, the mixture sets of its compound

    @property
    def consequence(self) -> tuple[bool, int, int]:
        gravity = _gravity(self.matters[0])
        return self.used and gravity > LITTLE, gravity, self.reach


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
        matters[set_id].append(Matter(UNDECIDED, f"{name_of_test(test)} test: {explanation}"))

    sets = connection.exec_driver_sql(_SETS).all()
    of_system = Counter(row[2] for row in sets)
    of_compound = Counter(each for row in sets if row[4] for each in row[3:5])
    items = [
        Item(
            set_id,
            sorted(matters[set_id], key=_gravity, reverse=True),
            bool(used),
            of_system[system_id] if second else of_compound[first],
        )
        for set_id, mrl, system_id, first, second, used in sets
        if set_id in matters
        if Target(set_id=set_id) not in decided and Target(mrl=mrl) not in decided
    ]
    return sorted(items, key=lambda each: (each.consequence, -each.set_id), reverse=True)


def _gravity(matter: Matter) -> int:
    return GRAVITY.get(matter.cause, RATING)
