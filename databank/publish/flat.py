"""The views as flat tables for programs: SI, all digits, one row of titles."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sqlalchemy as sa

from databank.publish.selection import Selection
from databank.publish.stamp import Stamp
from databank.publish.writers.sheets import Sheet
from databank.store.views import VIEWS

ABOUT = "The bank's views: SI units as the columns name them, t_k on ITS-90, nothing rounded."


def flat_sheets(connection: sa.Connection, chosen: Selection, stamp: Stamp) -> Iterator[Sheet]:
    """Each sheet's rows must be read before the next sheet is asked for."""
    only = [("only sets", str(chosen.filters))] if chosen.filters else []
    yield Sheet("about", ("item", "text"), [("tables", ABOUT), *only, *stamp.facts()])
    for view in VIEWS:
        titles = list(connection.exec_driver_sql(f"SELECT * FROM {view} WHERE 1 = 0").keys())
        keys = [each for each in ("set_id", "point_no") if each in titles and view != "v_decisions"]
        order = ", ".join(keys or ["1", "2"])
        rows = connection.exec_driver_sql(f"SELECT * FROM {view} ORDER BY {order}")
        kept = filter(_belongs(titles, chosen), rows) if chosen.subject or chosen.filters else rows
        yield Sheet(view.removeprefix("v_"), titles, kept)


def _belongs(titles: Sequence[str], chosen: Selection) -> Callable[[Any], bool]:
    """A row belongs by the narrowest key that it has a value for."""
    systems = [chosen.systems[each] for each in chosen.by_system()]
    compounds = {each for system in systems for each in system.compounds}
    alone = {(each,) for each in compounds}
    pure = {key for key, each in chosen.systems.items() if each.compounds in alone}
    wanted: dict[str, set[Any]] = {
        "set_id": {each.set_id for each in chosen.entries},
        "system_id": {each.system_id for each in systems} | pure,
        "mrl": {each.mrl for each in chosen.entries},
        "inchikey": {each.inchikey for each in compounds},
        "name": {each.name for each in compounds},
    }
    keys = [(titles.index(name), values) for name, values in wanted.items() if name in titles]

    def belongs(row: Any) -> bool:
        for index, values in keys:
            if row[index] is not None:
                return row[index] in values
        return True

    return belongs
