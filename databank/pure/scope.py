"""Which compounds TRL's program covers (Smith et al. 1982, section 1)."""

import re
from functools import cache

from databank.pure.compound import Identity

ELEMENTS = frozenset(
    {"C", "H", "D", "O", "N", "S", "F", "Cl", "Br", "I", "He", "Ne", "Ar", "Kr", "Xe", "Si"}
)


@cache
def outside_scope(compound: Identity) -> str | None:
    """Why mixtures of this compound are not evaluated, or None."""
    inchi = compound.inchi or ""
    # A salt is written as separate ions, or as an acid and a base joined by a dot.
    if "." in inchi.removeprefix("InChI=1S/").split("/")[0] or re.search(r"/[qp]", inchi):
        return f"electrolyte: {compound.name} is outside TRL's scope of nonelectrolytes"
    if others := sorted(set(re.findall("[A-Z][a-z]?", compound.formula or "")) - ELEMENTS):
        return f"element outside TRL's scope: {compound.name} contains {', '.join(others)}"
    return None
