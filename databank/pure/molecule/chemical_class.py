"""A compound's chemical class: the group that governs how its vapor associates."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from databank.pure.compound import Identity, PureCompound
from databank.pure.molecule.structure import Atom, atoms_of

# A molecule with several groups belongs to the first of them here. The order is ours.
CLASSES = (
    *("hydrogen fluoride", "acid", "water", "methanol", "alcohol", "phenol", "nitrile", "nitro"),
    *("amide", "ketone", "aldehyde", "formate", "ester", "amine", "other", "thiol", "ether"),
    *("sulfide", "halide", "nonpolar", "unknown"),
)
BY_FORMULA = {
    "FH": "hydrogen fluoride",
    "H2O": "water",
    "CH4O": "methanol",
    "H2S": "thiol",
    **dict.fromkeys(("CO", "CO2", "COS", "CS2", "N2O", "F6S"), "nonpolar"),
}
HALOGENS = ("F", "Cl", "Br", "I")


def class_of(compound: PureCompound) -> str:
    return compound.overrides.get("chemical_class") or chemical_class(compound.identity)


@cache
def chemical_class(identity: Identity) -> str:
    inchi = identity.inchi or ""
    atoms = atoms_of(inchi)
    if atoms is None:
        return "unknown" if "." in inchi else _by_name(identity.name.lower())
    formula = inchi.split("/")[1]
    if formula in BY_FORMULA:
        return BY_FORMULA[formula]
    if re.fullmatch(r"[A-Z][a-z]?\d*", formula):
        return "nonpolar"
    groups = (group for atom in atoms for group in _groups(atom, atoms))
    return min(groups, key=CLASSES.index, default="nonpolar")


def is_aromatic_hydrocarbon(identity: Identity) -> bool:
    """Whether it is a hydrocarbon with a ring and six or more doubly bonded carbons."""
    atoms = atoms_of(identity.inchi or "") or ()
    has_ring = sum(len(atom.neighbours) for atom in atoms) >= 2 * len(atoms)
    unsaturated = sum(atom.coordination == 3 for atom in atoms)
    return has_ring and unsaturated >= 6 and all(atom.element == "C" for atom in atoms)


def _by_name(name: str) -> str:
    """Without a structure, only the vapors that must not pass for ideal are recognised."""
    if name in ("hf", "hydrogen fluoride", "hydrofluoric acid"):
        return "hydrogen fluoride"
    return "acid" if re.search(r"\bacid\b", name) and "ester" not in name else "unknown"


def _groups(atom: Atom, atoms: Sequence[Atom]) -> Iterator[str]:
    near = [atoms[place] for place in atom.neighbours]
    on_carbon = all(each.element == "C" for each in near)
    if atom.element == "C":
        if any(map(_is_oxo, near)):
            yield _carbonyl(atom, near)
    elif atom.element == "O":
        if not on_carbon:
            if not all(each.element in ("C", "Si") for each in near):
                yield "other"
        elif atom.hydrogens:
            yield "alcohol" if all(each.coordination == 4 for each in near) else "phenol"
        elif len(near) == 2:
            yield "ether"
    elif atom.element == "N":
        if sum(map(_is_oxo, near)) == 2:
            yield "nitro"
        elif atom.coordination == 1 and near and near[0].coordination == 2 and not atom.mobile:
            yield "nitrile"
        else:
            yield "amine" if on_carbon else "other"
    elif atom.element == "S":
        yield "thiol" if atom.hydrogens else "sulfide"
    elif atom.element in HALOGENS:
        yield "halide"
    elif atom.element != "Si":
        yield "other"


def _is_oxo(atom: Atom) -> bool:
    return atom.element == "O" and atom.coordination == 1


def _carbonyl(carbon: Atom, near: Sequence[Atom]) -> str:
    oxygens = [each for each in near if each.element == "O"]
    if any(each.element == "N" for each in near):
        return "amide"
    if sum(len(each.neighbours) == 1 for each in oxygens) >= 2:
        return "acid"
    if len(oxygens) >= 2:
        return "formate" if carbon.hydrogens else "ester"
    return "aldehyde" if carbon.hydrogens else "ketone"
