"""Known names that a name may be a misspelling of."""

import difflib
import re
from collections.abc import Iterable

from databank.handbook.identities import normalised
from databank.handbook.mending import geometry
from databank.handbook.name_tables import common_names

MOST_SLIPS = 2  # letters in which a misspelt name differs from the right one; ours


def suggestions(text: str, others: Iterable[str] = ()) -> list[str]:
    """The nearest first. `others` are names beside the handbook's."""
    typed = normalised(text).lower()
    digits, letters = re.findall(r"\d+", typed), set(typed)
    allowed = MOST_SLIPS if len(typed) > 5 else 1
    near = []
    for name in {*common_names(), *others}:
        if abs(len(name) - len(typed)) > allowed or len(letters ^ set(name)) > 2 * allowed:
            continue
        if name == typed or geometry(name) != geometry(typed) or (name.isalpha() and len(name) < 5):
            continue
        # Another locant or index makes another compound, not a slip; 0 for o is one.
        if re.findall(r"\d+", name) != digits and not re.search(r"[a-z][01]([a-z]|$)", typed):
            continue
        matcher = difflib.SequenceMatcher(None, typed, name)
        same = sum(block.size for block in matcher.get_matching_blocks())
        if (slips := max(len(typed), len(name)) - same) <= allowed and same > 2:
            row = common_names().get(name)
            near.append((slips, bool(row and row.name.lower() != name), -same, name))
    by_compound: dict[object, str] = {}
    for *_, name in sorted(near):
        by_compound.setdefault(common_names().get(name, name), name)
    return list(by_compound.values())[:3]
