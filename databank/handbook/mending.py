"""The identifier tables' rows, with their CAS numbers, names and structures made to agree.

Many a row has the CAS number of one geometric isomer, the structure of neither and the names of
both. The CRC Handbook's name for the number tells which it is. The rules are ours.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from databank.handbook.formulas import atoms_of, hill_formula
from databank.handbook.inchi import PREFIX, inchikey_of
from databank.handbook.name_tables import Listed, crc_names
from databank.pure.molecule import structure

# The stereo layers of ring isomers, which cannot be worked out from a name.
RING_ISOMERS = {"493-01-6": "/t9-,10+"}  # cis-decalin; the tables have trans, /t9-,10-
SMALLEST_TRANS_RING = 8

_GEOMETRY = re.compile(r"(?:^|(?<=[ -]))(?:(cis|trans)|\(\d*([ez])\))(?:-|$)", re.IGNORECASE)


def geometry(name: str) -> str | None:
    """'cis' or 'trans', if the name tells of exactly one such feature."""
    found = _GEOMETRY.findall(name)
    if len(found) != 1:
        return None
    return (found[0][0] or {"e": "trans", "z": "cis"}[found[0][1].lower()]).lower()


def stem(name: str) -> str:
    """The name without its cis or trans."""
    return _GEOMETRY.sub("", name).strip(" ,")


def geometry_of(row: Listed) -> str | None:
    """Of a mended row."""
    if (bond := _lone_double_bond(row.inchi)) and f"/b{bond}" in row.inchi:
        return "trans" if f"/b{bond}+" in row.inchi else "cis"
    return _claimed(row) if re.search("/[bt]", row.inchi) else None


@cache
def mended(row: Listed) -> tuple[Listed, ...]:
    """The compounds that a row stands for: the one that has its CAS number first."""
    return tuple(_mended(_single(row)))


def isomer(row: Listed, wanted: str) -> Listed | None:
    """The cis or trans form of a structure with one −CH=CH−; it has no CAS number yet."""
    if not (bond := _lone_double_bond(row.inchi)):
        return None
    # Each carbon has one partner besides hydrogen, so InChI's + means trans.
    found = _with_layer(row, f"/b{bond}{'+' if wanted == 'trans' else '-'}")
    return replace(found, cas="", names=(f"{wanted}-{_plain_name(row)}", ""))


def _mended(row: Listed) -> Iterator[Listed]:
    claimed = _claimed(row)
    is_plain = not re.search("/[bt]", row.inchi)
    if claimed is None or (not is_plain and geometry_of(row) == claimed):
        yield row
        return
    own = _with_layer(row, RING_ISOMERS[row.cas]) if row.cas in RING_ISOMERS else None
    own = own or isomer(row, claimed)
    title = crc_names().get(row.cas) or row.name
    names = (title, title, *(each for each in row.names if geometry(each) == claimed))
    if own is None:
        yield replace(row, names=(*names, *(each for each in row.names if not geometry(each))))
        return
    yield replace(own, cas=row.cas, names=names)
    if is_plain:
        others = (each for each in row.names if not geometry(each) and each != row.cas)
        yield replace(row, cas="", names=(row.names[0], _plain_name(row), *others))


def _claimed(row: Listed) -> str | None:
    return geometry(crc_names().get(row.cas) or row.name)


def _plain_name(row: Listed) -> str:
    return stem(crc_names().get(row.cas) or row.name) if geometry(row.name) else row.name


def _single(row: Listed) -> Listed:
    """A blend of isomers is listed as one of each together, with two or three times the mass."""
    found = re.match(r"(\d)(C\d*H\w+)/", row.inchi)
    if not found or not atoms_of(found[2]):
        return row
    mass = row.grams_per_mole / int(found[1])
    return replace(row, formula=hill_formula(atoms_of(found[2])), grams_per_mole=mass)


def _with_layer(row: Listed, layer: str) -> Listed:
    inchi = row.inchi.partition("/b")[0] + layer
    return replace(row, smiles="", inchi=inchi, inchikey=inchikey_of(PREFIX + inchi) or "")


def _lone_double_bond(inchi: str) -> str | None:
    """'6-5', if those atoms are the only −CH=CH− that can be cis or trans, and no other centre."""
    atoms = None if re.search("/[tipq]|/b[^/]*,", inchi) else structure.atoms_of(PREFIX + inchi)
    if not atoms:
        return None
    oxo = {at for at, atom in enumerate(atoms) if atom.element == "O" and atom.coordination == 1}
    olefinic = {
        at
        for at, atom in enumerate(atoms)
        if atom.element == "C" and atom.hydrogens == 1 and len(set(atom.neighbours) - oxo) == 2
        if atom.coordination == 3
    }
    pairs = [
        (high, low)
        for high in olefinic
        for low in olefinic.intersection(atoms[high].neighbours)
        if low < high and not _in_small_ring(atoms, high, low)
    ]
    return f"{pairs[0][0] + 1}-{pairs[0][1] + 1}" if len(pairs) == 1 else None


def _in_small_ring(atoms: tuple[structure.Atom, ...], one: int, other: int) -> bool:
    reached = set(atoms[one].neighbours) - {other}
    for _ in range(SMALLEST_TRANS_RING - 3):
        reached |= {beyond for at in reached for beyond in atoms[at].neighbours} - {one}
    return other in reached
