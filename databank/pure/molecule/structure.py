"""A molecule's atoms and bonds, from the formula, connection and hydrogen layers of its InChI."""

import re
from dataclasses import dataclass

MOBILE_GROUP = re.compile(r"\(H\d*-?,([\d,]+)\)")
FIXED_HYDROGENS = re.compile(r"([\d,-]+)H(\d*)")


@dataclass(frozen=True)
class Atom:
    element: str
    neighbours: tuple[int, ...]  # places in the molecule; hydrogen is not among them
    hydrogens: int
    mobile: bool  # it shares a hydrogen with other atoms, as both oxygens of COOH do

    @property
    def coordination(self) -> int:
        """An InChI has no bond orders: a carbon with three partners has a double bond."""
        return len(self.neighbours) + self.hydrogens


def atoms_of(inchi: str) -> tuple[Atom, ...] | None:
    """The atoms other than hydrogen; None for a salt or a text that cannot be read."""
    formula, *rest = inchi.partition("/")[2].split("/")
    if not re.fullmatch(r"([A-Z][a-z]?\d*)+", formula):
        return None
    # Atoms are numbered in the formula's order. A later layer of the same letter is isotopic.
    elements = [
        element
        for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", formula)
        for _ in range(int(count or 1))
        if element != "H"
    ]
    layers = {layer[:1]: layer[1:] for layer in reversed(rest)}
    try:
        bonds = _bonds(layers.get("c", ""))
        hydrogens, mobile = _hydrogens(layers.get("h", ""))
    except (ValueError, IndexError):
        return None
    if any(not 1 <= number <= len(elements) for bond in bonds for number in bond):
        return None
    return tuple(
        Atom(
            element,
            tuple(sum(bond) - number - 1 for bond in bonds if number in bond),
            hydrogens.get(number, 0),
            number in mobile,
        )
        for number, element in enumerate(elements, 1)
    )


def _bonds(layer: str) -> list[tuple[int, int]]:
    """1-2(3,4)5 joins 2 to each of the others."""
    bonds, branches, last = [], [], 0
    for token in re.findall(r"\d+|[(),]", layer):
        if token == "(":
            branches.append(last)
        elif token == ",":
            last = branches[-1]
        elif token == ")":
            last = branches.pop()
        else:
            if last:
                bonds.append((last, int(token)))
            last = int(token)
    return bonds


def _hydrogens(layer: str) -> tuple[dict[int, int], set[int]]:
    """2-3H2,1H3,(H,4,5): two each on atoms 2 and 3, three on 1, and one between 4 and 5."""
    mobile = {int(each) for group in MOBILE_GROUP.findall(layer) for each in group.split(",")}
    fixed: dict[int, int] = {}
    for spans, count in FIXED_HYDROGENS.findall(MOBILE_GROUP.sub("", layer)):
        for span in spans.strip(",").split(","):
            first, _, last = span.partition("-")
            fixed |= dict.fromkeys(range(int(first), int(last or first) + 1), int(count or 1))
    return fixed, mobile
