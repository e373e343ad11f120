"""`Bank.sets` and `Bank.show`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

from databank.errors import UsageError
from databank.kinds import require_kind
from databank.pipelines.bank.base import OpenBank, frame
from databank.publish.explanation import explain, summarise
from databank.records import LETTERS
from databank.store.compounds import find_compound, find_system

if TYPE_CHECKING:
    import pandas as pd


class Browsing(OpenBank):
    def sets(
        self,
        *,
        system: Sequence[str] = (),
        compound: str | None = None,
        kind: str | None = None,
        mrl: int | None = None,
        min_rating: str | None = None,
    ) -> "pd.DataFrame":
        """The rows of `v_sets` that meet every condition given."""
        return frame(*self._sets(system, compound, kind, mrl, min_rating))

    def show(self, set_id: int, *, brief: bool = False) -> str:
        """A set's rating explained, down to the source row; if `brief`, on one screen."""
        with self._database.reading() as connection:
            return (summarise if brief else explain)(connection, set_id)

    def _sets(
        self,
        system: Sequence[str],
        compound: str | None,
        kind: str | None,
        mrl: int | None,
        min_rating: str | None,
    ) -> tuple[list[str], list[tuple[Any, ...]]]:
        require_kind(kind)
        if min_rating not in (None, *LETTERS):
            raise UsageError(f"{min_rating!r} is no rating; choose a letter from A to E")
        with self._database.reading() as connection:
            conditions = {
                "system_id = :{}": find_system(connection, *system) if system else None,
                "set_id IN (SELECT set_id FROM sets WHERE :{} IN (compound1, compound2))": (
                    compound and (find_compound(connection, compound)[0] or -1)
                ),
                "kind = :{}": kind,
                "mrl = :{}": mrl,
                "rating <= :{}": min_rating,
            }
            given = [(text, value) for text, value in conditions.items() if value is not None]
            where = "".join(f" AND {text.format(f'v{i}')}" for i, (text, _) in enumerate(given))
            result = connection.execute(
                sa.text(f"SELECT * FROM v_sets WHERE 1 = 1{where} ORDER BY set_id"),
                {f"v{i}": value for i, (_, value) in enumerate(given)},
            )
            return list(result.keys()), [tuple(row) for row in result]
