"""One line that says how a table was read."""

from collections.abc import Mapping

from databank.formats.records import Column, Quantity
from databank.formats.table.groups import Group
from databank.formats.table.subjects import Subject
from databank.kinds import KINDS

WORDS = {
    **{"t": "T", "p": "P", "he": "HE", "ve": "VE", "density": "density", "b": "B"},
    **{"x": "liquid", "y": "vapor", "x_second": "second liquid"},
    **{"partial": "partial pressure", "gamma": "γ∞"},
}


def how_read(subject: Subject, group: Group, columns: Mapping[Quantity, Column]) -> str:
    """The kind of set, and each column with its unit or its basis."""
    parts = []
    for name, column in columns.items():
        symbol = subject.symbol if name == "value" and subject.symbol else name
        slots = group.slots(symbol) or (group.slots("x_second") + group.slots("y")) * (name == "x")
        words = f"{WORDS[symbol]} in {column.unit}"
        owner = column.component
        if symbol == "gamma":
            owner = 1 if columns["x"].values[0] == "0" else 2
            words = f"γ∞ of component {owner}"
        elif name in ("x", "y", "x_second"):
            words = f"{column.unit} of component {owner} in the {WORDS[symbol]}"
        elif symbol == "partial":
            words += f" of component {owner}"
        own = [slot for slot in slots if slot.title.full_unit == column.unit] or slots
        own = [slot for slot in own if slot.title.owner == owner] or own
        if own:
            parts.append(f"{own[0].title.text!r} as {words}")
        elif subject.symbol != "gamma" or name != "x":
            parts.append(f"a stated {words}")
    variety = f" ({subject.variety})" if subject.variety else ""
    return f"{KINDS[subject.kind].words}{variety}; {', '.join(parts)}"
