"""Molecular formulas and their molar masses."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cache

# As `chemicals` has them. Importing it for the rarer elements takes a third of a second.
ATOMIC_MASSES = {
    **{"H": 1.00794, "D": 2.014102, "T": 3.0160492, "B": 10.811, "C": 12.0107, "N": 14.0067},
    **{"O": 15.9994, "F": 18.9984032, "Si": 28.0855, "P": 30.973761, "S": 32.065, "Cl": 35.453},
    **{"Br": 79.904, "I": 126.90447},
}
_ELEMENTS = re.compile(
    "A[cglmrstu]|B[aehikr]?|C[adeflmnorsu]?|D[bsy]?|E[rsu]|F[elmr]?|G[ade]|H[efgos]?|I[nr]?|Kr?|"
    "L[airuv]|M[cdgnot]|N[abdehiop]?|O[gs]?|P[abdmortu]?|R[abefghnu]|S[bcegimnr]?|T[abcehilms]?|"
    "U|V|W|Xe|Yb?|Z[nr]"
)
_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d{0,3}|\((?:[A-Z][a-z]?\d{0,3})+\)\d{0,2})+")


@cache
def atoms_of(formula: str) -> dict[str, int]:
    """Empty for text that is no formula.

    >>> atoms_of("(CH3)2CO")
    {'C': 3, 'H': 6, 'O': 1}
    """
    if len(formula) > 100 or not _FORMULA.fullmatch(formula):
        return {}
    flat = re.sub(r"\((\w+)\)(\d*)", lambda group: group[1] * int(group[2] or 1), formula)
    atoms: Counter[str] = Counter()
    for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", flat):
        atoms[element] += int(count or 1)
    # D and T count only beside digits, or else DMSO and THF would be formulas.
    is_word = formula.isalpha() and bool({"D", "T"} & set(atoms)) and len(atoms) > 2
    return dict(atoms) if all(map(_ELEMENTS.fullmatch, atoms)) and not is_word else {}


def hill_formula(atoms: Mapping[str, int]) -> str:
    """Carbon, then hydrogen, then the alphabet; with no carbon, the alphabet alone."""
    first = {"C": "0", "H": "1"} if "C" in atoms else {}
    order = sorted((each for each in atoms if atoms[each]), key=lambda e: first.get(e, e))
    return "".join(each + (str(atoms[each]) if atoms[each] > 1 else "") for each in order)


def molar_mass(formula: str) -> float | None:
    """kg/mol, or None for a formula that cannot be read."""
    atoms = sorted(atoms_of(formula).items())
    return sum(_atomic_mass(element) * count for element, count in atoms) / 1000 or None


def _atomic_mass(element: str) -> float:
    if element in ATOMIC_MASSES:
        return ATOMIC_MASSES[element]
    from chemicals.elements import molecular_weight

    return float(molecular_weight({element: 1}))
