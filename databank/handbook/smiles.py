"""Enough of SMILES to tell whether two strings are one uncharged molecule, stereo aside."""

import re
from collections import Counter
from dataclasses import dataclass

from databank.handbook.formulas import hill_formula

VALENCES = {"B": (3,), "C": (4,), "N": (3, 5), "O": (2,), "P": (3, 5), "S": (2, 4, 6)}
ORDERS = {"=": 2, "#": 3}
_TOKEN = re.compile(
    r"\[(?P<element>[A-Z][a-z]?|[bcnops])@*(?P<h>H\d?)?[-+]?\]|(?P<bare>Cl|Br|[BCNOPSFIbcnops])"
    r"|(?P<ring>%\d\d|\d)|[-=#:/\\()]"
)


@dataclass(frozen=True)
class Molecule:
    atoms: tuple[tuple[str, int], ...]  # each element, with its hydrogens
    bonds: tuple[tuple[int, int], ...]

    @property
    def formula(self) -> str:
        counts = Counter(element for element, _ in self.atoms)
        counts["H"] += sum(hydrogens for _, hydrogens in self.atoms)
        return hill_formula(counts)

    @property
    def shape(self) -> list[list[tuple[int, str, int]]]:
        """Each atom's view of all the others: the same in whatever order they were written."""
        return sorted(self._view(start) for start in range(len(self.atoms)))

    def _view(self, start: int) -> list[tuple[int, str, int]]:
        distance, front = {start: 0}, {start}
        while front:
            step = distance[min(front)] + 1
            front = {sum(b) - at for b in self.bonds for at in b if at in front} - set(distance)
            distance |= dict.fromkeys(front, step)
        return sorted((steps, *self.atoms[at]) for at, steps in distance.items())


def molecule_of(smiles: str) -> Molecule | None:
    """None for a salt, an isotope, or text that cannot be read.

    >>> molecule_of("c1ccccc1O").shape == molecule_of("C1=CC=C(C=C1)O").shape
    True
    """
    tokens = list(_TOKEN.finditer(smiles[:500]))
    if "".join(each[0] for each in tokens) != smiles or not smiles:
        return None
    atoms: list[re.Match[str]] = []
    bonds: dict[tuple[int, int], int] = {}
    branches: list[int] = []
    rings: dict[str, tuple[int, int]] = {}
    last, order = -1, 1
    for token in tokens:
        if token["element"] or token["bare"]:
            if atoms:
                bonds[last, len(atoms)] = order
            last = len(atoms)
            atoms.append(token)
        elif last < 0 or (token[0] == ")" and not branches):
            return None
        elif token["ring"] in rings:
            other, opened_as = rings.pop(token["ring"])
            bonds[other, last] = max(order, opened_as)
        elif token["ring"]:
            rings[token["ring"]] = last, order
        elif token[0] == "(":
            branches.append(last)
        elif token[0] == ")":
            last = branches.pop()
        order = ORDERS.get(token[0], 1)
    if rings or branches:
        return None
    used = [sum(n for bond, n in bonds.items() if at in bond) for at in range(len(atoms))]
    return Molecule(tuple(map(_atom, atoms, used)), tuple(bonds))


def _atom(token: re.Match[str], bonds: int) -> tuple[str, int]:
    if token["element"]:
        return token["element"].title(), int(token["h"][1:] or 1) if token["h"] else 0
    if token["bare"].islower():
        return token["bare"].upper(), max(3 - bonds, 0) if token["bare"] == "c" else 0
    valence = next((v for v in VALENCES.get(token["bare"], (1,)) if v >= bonds), bonds)
    return token["bare"], valence - bonds
