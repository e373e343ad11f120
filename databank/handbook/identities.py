"""Names, formulas, CAS numbers and InChIKeys to one identity, or to none if in doubt."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

from databank.errors import InputError
from databank.handbook import abbreviations
from databank.handbook.formulas import atoms_of, hill_formula, molar_mass
from databank.handbook.inchi import PREFIX, inchikey_of
from databank.handbook.mending import geometry, geometry_of, isomer, mended, stem
from databank.handbook.name_tables import (
    COMMON,
    RARE,
    Listed,
    crc_names,
    crc_numbers,
    squeezed,
    with_cell,
    with_letters,
    with_skeleton,
)
from databank.handbook.smiles import molecule_of
from databank.handbook.titles import is_own_name, title
from databank.pure.compound import Identity

INCHIKEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
CAS = re.compile(r"\d{2,7}-\d\d-\d")
# The tables list polymers under their monomer, and blends under one of their parts.
NO_SINGLE_COMPOUND = re.compile(
    r"poly[ (\[\-a-z]|(peg|ppg|peo|pvp|pva|pdms)(\b|\d)|(petrol(eum)?( ether)?|benzine?|gasoline|"
    r"naphtha|ligroine?|kerosene|paraffin|turpentine|air|(hexane|xylene|cresol)s)$",
    re.IGNORECASE,
)

# Names that have one meaning, and that the tables give to another compound.
MISPLACED = {"hydrogen": "1333-74-0", "propylene glycol": "1,2-propanediol"}
GREEK = str.maketrans({"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon"})
SIGNS = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("′’", "'"))

_LOCANTS = re.compile(r"(?:\d(?:,\d)*|[omp]|cis|trans)-(.+)")
_ALKYL = re.compile(
    r"(di|tri)?(prop|but|pent|am|hex|hept|oct|non|dec|dodec)yl ?(am|\w+[ai][dt]e$|al|eth|benz)"
)


class Ambiguous(InputError):
    """A name or a formula that several compounds share."""


def known_identity(text: str) -> Identity | None:
    """The handbook's compound for a name, a formula, a CAS number or an InChIKey."""
    try:
        return look_up(text)
    except InputError:
        return None


@cache
def look_up(text: str) -> Identity | None:
    """As `known_identity`, but text that is ambiguous or faulty is refused with the reason."""
    text = normalised(text)
    if INCHIKEY.fullmatch(key := text.upper().removeprefix("INCHIKEY=")):
        return _only(key, _with_inchikey(key))
    if found := re.fullmatch(rf"(?:CAS[ a-z.:#-]*)?0*({CAS.pattern})", text, re.IGNORECASE):
        return _by_cas(found[1])
    if not re.search(r"[^\W\d]", text) or NO_SINGLE_COMPOUND.match(text):
        return None
    if meant := abbreviations.meaning(text) or MISPLACED.get(text.lower()):
        return look_up(meant)
    if several := abbreviations.candidates(text):
        raise _ambiguous(text, several)
    if text.startswith("InChI="):
        return look_up(inchikey_of(text.replace("InChI=1/", PREFIX)) or "")
    if number := abbreviations.refrigerant_number(text):
        return _by_refrigerant_number(text, number)
    return _by_formula(text) or _by_name(text)


def abbreviated(text: str) -> list[Identity]:
    """The compounds that a common abbreviation stands for: one, several or none.

    >>> [each.name for each in abbreviated("DEA")]
    ['diethanolamine', 'diethylamine']
    """
    text = normalised(text)
    names = filter(None, (abbreviations.meaning(text), *abbreviations.candidates(text)))
    return [found for found in map(known_identity, names) if found]


def by_smiles(smiles: str) -> Identity | None:
    """The handbook's compound of this structure. A stereoisomer must be written as it is there."""
    if not (molecule := molecule_of(smiles)):
        return None
    shape, is_plain = molecule.shape, not re.search(r"[@/\\]", smiles)
    for tier in (COMMON, RARE):
        for row in _mended(with_cell(molecule.formula, tier)):
            other = is_plain and not re.search("/[bt]", row.inchi) and molecule_of(row.smiles)
            if row.smiles == smiles or (other and other.shape == shape):
                return _identity(row)
    return None


def stereoisomers(inchikey: str) -> list[Identity]:
    """The handbook's compounds that have the same atoms and bonds, and a CAS number."""
    rows = _mended(row for tier in (COMMON, RARE) for row in with_skeleton(inchikey[:14], tier))
    same = (row for row in rows if row.cas and row.inchikey[-1] == inchikey[-1])
    return [_as_listed(row) for row in same if "/i" not in row.inchi]


def normalised(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).translate(SIGNS).split())


def is_cas_number(text: str) -> bool:
    """The last digit checks the others."""
    if not CAS.fullmatch(text):
        return False
    *digits, check = (int(digit) for digit in text.replace("-", ""))
    return sum(place * digit for place, digit in enumerate(reversed(digits), 1)) % 10 == check


def is_certain(text: str, identity: Identity) -> bool:
    """False for a synonym or an abbreviation, of which the tables have some wrong."""
    text = normalised(text)
    if CAS.search(text) or INCHIKEY.search(text.upper()) or text.startswith("InChI="):
        return True
    if text.lower() in MISPLACED:
        return True
    if abbreviations.meaning(text):
        return atoms_of(text) == atoms_of(identity.formula or "")
    if atoms := atoms_of(text):
        return atoms == atoms_of(identity.formula or "") and atoms.get("C", 0) <= 2
    own = [name for row in _with_inchikey(identity.key) for name in row.names[:2]]
    return text.lower().removeprefix("n-") in map(str.lower, (identity.name, *own))


def _mended(rows: Iterable[Listed]) -> list[Listed]:
    return [each for row in rows for each in mended(row)]


def _with_inchikey(key: str) -> list[Listed]:
    """One structure may stand in several rows: first those whose number the CRC Handbook has."""
    for tier in (COMMON, RARE):
        rows = [row for row in _mended(with_skeleton(key[:14], tier)) if row.inchikey == key]
        if rows:
            return sorted(rows, key=lambda row: (row.cas not in crc_names(), not row.cas))
    return []


def _by_cas(cas: str) -> Identity | None:
    if not is_cas_number(cas):
        raise InputError(f"{cas} is no CAS number, as its check digit is wrong: look it up again")
    rows = _mended(with_cell(cas, COMMON))
    if not any(row.cas == cas for row in rows):
        rows += _mended(with_cell(cas, RARE))
    if own := [row for row in rows if row.cas == cas]:
        return _identity(own[0])
    # A number among a row's synonyms may be another substance's, as sulfur's is H2S's.
    rows = [row for row in rows if cas in row.names]
    if rows and (listed := crc_names().get(cas)):
        if geometry(listed) and (found := _geometric(listed, rows)):
            return replace(found, cas=found.cas or cas)
        if any(row.cas in crc_names() for row in rows):
            return Identity(cas, listed.partition(" (")[0].lower(), cas=cas)
    return _only(cas, rows)


def _by_formula(text: str) -> Identity | None:
    atoms = atoms_of(text) or (atoms_of(text.upper()) if re.search(r"\d", text) else {})
    # Capitals alone, like NBP or BCN, are a formula only for the simplest molecules.
    if not atoms or (text.isalpha() and text.isupper() and len(text) > 2):
        return None
    hill = hill_formula(atoms)
    rows = [row for row in with_cell(hill, COMMON) if row.formula == hill]
    # The rare isomers of a small molecule are radicals and the like, which nobody bottles.
    if not rows or atoms.get("C", 0) > 2:
        rows += [row for row in with_cell(hill, RARE) if row.formula == hill]
    plain = [row for row in rows if "/i" not in row.inchi] or rows
    return _only(text, plain, isomers=True)


def _by_refrigerant_number(text: str, number: str) -> Identity | None:
    """One that is not in our list, if a synonym's formula is what the number spells."""
    if not (spelt := abbreviations.atoms_of_refrigerant(number).items()):
        return None
    spellings = [prefix + number for prefix in ("r", "hfc", "hcfc", "cfc", "hfo", "freon")]
    for tier in (COMMON, RARE):
        rows = _mended(row for each in spellings for row in with_letters(each, tier))
        if rows := [r for r in rows if all(atoms_of(r.formula).get(e, 0) == n for e, n in spelt)]:
            return _only(text, rows, isomers=True)
    return None


def _by_name(text: str) -> Identity | None:
    name = text.lower().translate(GREEK)
    spaced = name.replace("_", " ").replace(", ", ",")
    searches: tuple[tuple[Callable[[str, int], list[Listed]], Callable[[str], str], str], ...] = (
        (with_cell, str.lower, name),
        (with_letters, squeezed, squeezed(spaced)),
    )
    for tier in (COMMON, RARE):
        for search, folded, spelling in searches:
            listed = search(spelling, tier)
            if geometry(name):
                if found := _geometric(name, listed or search(folded(stem(name)), tier)):
                    return found
                listed = [row for row in listed if geometry(mended(row)[0].name) == geometry(name)]
            named = [row for row in _mended(listed) if spelling in map(folded, row.names)]
            proper = [row for row in named if spelling in map(folded, row.names[:2])]
            if named and abbreviations.looks_abbreviated(text):
                return _short(text, name, named)
            if proper:
                return _identity(proper[0]) if search is with_cell else _only(text, proper)
            if named:
                return _by_synonym(text, name, named)
    return None


def _short(text: str, name: str, named: list[Listed]) -> Identity | None:
    """A short word counts only if it is a compound's own name, as water is and DMBA is not."""
    if own := [row for row in named if is_own_name(name, row)]:
        return _identity(own[0])
    if name in crc_numbers():
        return _by_cas(crc_numbers()[name])
    meanings = ", ".join(dict.fromkeys(title(row, unlike=name) for row in named[:6]))
    raise Ambiguous(
        f"{text!r} is not an abbreviation that we know. A list of synonyms has it for {meanings}: "
        f"give the full name or the CAS number, or write '{text} [new]'"
    )


def _by_synonym(text: str, name: str, named: list[Listed]) -> Identity | None:
    several = _positional_isomers(name, named[0])
    # The CRC Handbook's own name for a compound outweighs a list of synonyms.
    cas = crc_numbers().get(name, "")
    is_other = not several and is_cas_number(cas) and all(row.cas != cas for row in named)
    if is_other and (found := _by_cas(cas)):
        return found
    return _only(text, several or named, isomers=True)


def _geometric(name: str, rows: list[Listed]) -> Identity | None:
    """The cis or trans isomer that the name asks for, of the structure that these rows have."""
    skeletons = {row.skeleton for row in rows}
    if len(skeletons) != 1:
        return None
    wanted = geometry(name) or ""
    for tier in (COMMON, RARE):
        family = _mended(with_skeleton(rows[0].skeleton, tier))
        if same := [row for row in family if geometry_of(row) == wanted and "/i" not in row.inchi]:
            # Where mirror images are listed too, the one that bears the name.
            return _identity(max(same, key=lambda row: name in map(str.lower, row.names)))
    made = isomer(rows[0], wanted)
    return _identity(made) if made else None


def _positional_isomers(name: str, listed: Listed) -> list[Listed]:
    """The compounds that differ by the locants that 'xylene' or 'propanol' leaves out."""
    if _ALKYL.match(name):
        return []  # an alkyl with no prefix is the normal one
    rows = [
        row
        for row in _mended(with_cell(listed.formula, COMMON))
        if any((found := _LOCANTS.fullmatch(each)) and found[1] == name for each in row.names)
    ]
    return rows if len({row.inchikey for row in rows}) > 1 else []


def _only(text: str, rows: list[Listed], *, isomers: bool = False) -> Identity | None:
    kinds = {row.inchikey or row.cas if isomers else row.skeleton: row for row in reversed(rows)}
    if len(kinds) > 1:
        raise _ambiguous(text, list(dict.fromkeys(map(title, rows))))
    return _identity(rows[0]) if rows else None


def _ambiguous(text: str, names: Sequence[str]) -> Ambiguous:
    listed = ", ".join(names[:6]) + (" and others" if len(names) > 6 else "")
    return Ambiguous(f"{text!r} may be any of {listed}: give its full name or its CAS number")


def _identity(row: Listed) -> Identity:
    # One structure may stand in several rows, and must be one compound.
    same = _with_inchikey(row.inchikey) if INCHIKEY.fullmatch(row.inchikey) else []
    return _as_listed(same[0] if same else row)


def _as_listed(row: Listed) -> Identity:
    inchikey = row.inchikey if INCHIKEY.fullmatch(row.inchikey) else None
    by_formula = None if "/i" in row.inchi else molar_mass(row.formula)
    return Identity(
        key=inchikey or row.cas,
        name=title(row),
        inchikey=inchikey,
        cas=row.cas or None,
        formula=row.formula,
        inchi=PREFIX + row.inchi if row.inchi else None,
        molar_mass=by_formula or row.grams_per_mole / 1000,
    )
