"""Names, formulas, CAS numbers and InChIKeys to one identity, or to none if in doubt."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache

from databank.errors import InputError
from databank.handbook.name_tables import (
    COMMON,
    RARE,
    Listed,
    common_names,
    with_cell,
    with_inchikey,
)
from databank.pure.compound import Identity

INCHIKEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
CAS = re.compile(r"\d{2,7}-\d\d-\d")
# The tables list polymers under their monomer, and blends under one of their parts.
NO_SINGLE_COMPOUND = re.compile(
    r"poly[ (\[\-a-z]|(peg|ppg|peo|pvp|pva|pdms)(\b|\d)|(petrol(eum)?( ether)?|benzine?|gasoline|"
    r"naphtha|ligroine?|kerosene|paraffin|turpentine|air|(hexane|xylene|cresol)s)$",
    re.IGNORECASE,
)

# Workbench shorthand that has one meaning, and that the tables lack or give to another compound.
SHORTHAND = {
    "meoh": "methanol",
    "ch3oh": "methanol",
    "etoh": "ethanol",
    "c2h5oh": "ethanol",
    "ch3ch2oh": "ethanol",
    "ch3cooh": "acetic acid",
    "hcooh": "formic acid",
    "ch3coch3": "acetone",
    "(ch3)2co": "acetone",
    "ch3cn": "acetonitrile",
    "hcn": "hydrogen cyanide",
    "cos": "carbonyl sulfide",
    "h2": "1333-74-0",
    "hydrogen": "1333-74-0",
    "thf": "tetrahydrofuran",
    "propylene glycol": "1,2-propanediol",
}
# Where the tables' name is not the one of this field.
RENAMED = {"norflurane": "1,1,1,2-tetrafluoroethane", "dipentene": "limonene"}
GREEK = str.maketrans({"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon"})
SIGNS = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("′’", "'"))
MOST_SLIPS = 2  # letters in which a misspelt name differs from the right one; ours

_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d{0,3}|\((?:[A-Z][a-z]?\d{0,3})+\)\d{0,2})+")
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
        rows = with_inchikey(key, COMMON) or with_inchikey(key, RARE)
        return _identity(rows[0]) if rows else None
    if found := re.fullmatch(rf"(?:CAS[ a-z.:#-]*)?0*({CAS.pattern})", text, re.IGNORECASE):
        return _by_cas(found[1])
    if not re.search(r"[^\W\d]", text) or NO_SINGLE_COMPOUND.match(text):
        return None
    if text.lower() in SHORTHAND:
        return look_up(SHORTHAND[text.lower()])
    if text.startswith("InChI="):
        return _by_name(text.partition("/")[2])
    return _by_formula(text) or _by_name(text)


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
    if CAS.search(text) or INCHIKEY.search(text.upper()) or text.lower() in SHORTHAND:
        return True
    if atoms := atoms_of(text):
        return atoms == atoms_of(identity.formula or "") and atoms.get("C", 0) <= 2
    own = [name for row in with_inchikey(identity.key, COMMON) for name in row.names[:2]]
    return text.lower().removeprefix("n-") in map(str.lower, (identity.name, *own))


def suggestions(text: str, others: Iterable[str] = ()) -> list[str]:
    """Known names that this may be a misspelling of, the nearest first."""
    typed = normalised(text).lower()
    digits, letters = re.findall(r"\d+", typed), set(typed)
    allowed = MOST_SLIPS if len(typed) > 5 else 1
    near = []
    for name in {*common_names(), *others}:
        if abs(len(name) - len(typed)) > allowed or len(letters ^ set(name)) > 2 * allowed:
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


@cache
def atoms_of(formula: str) -> dict[str, int]:
    """Empty for text that is no formula."""
    if len(formula) > 100 or not _FORMULA.fullmatch(formula):
        return {}
    flat = re.sub(r"\((\w+)\)(\d*)", lambda group: group[1] * int(group[2] or 1), formula)
    atoms: Counter[str] = Counter()
    for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", flat):
        atoms[element] += int(count or 1)
    # D and T count only beside digits, or else DMSO and THF would be formulas.
    is_word = formula.isalpha() and bool({"D", "T"} & set(atoms)) and len(atoms) > 2
    return dict(atoms) if set(atoms) <= set(_atomic_masses()) and not is_word else {}


def molar_mass(formula: str) -> float | None:
    """kg/mol, or None for a formula that cannot be read."""
    atoms = sorted(atoms_of(formula).items())
    return sum(_atomic_masses()[element] * count for element, count in atoms) / 1000 or None


@cache
def _atomic_masses() -> dict[str, float]:
    from chemicals.elements import molecular_weight, periodic_table

    symbols = [element.symbol for element in periodic_table] + ["D", "T"]
    return {symbol: float(molecular_weight({symbol: 1})) for symbol in symbols}


def _by_cas(cas: str) -> Identity | None:
    if not is_cas_number(cas):
        raise InputError(f"{cas} is no CAS number, as its check digit is wrong: look it up again")
    rows = with_cell(cas, COMMON)
    if not any(row.cas == cas for row in rows):
        rows += with_cell(cas, RARE)
    return _only(cas, [row for row in rows if row.cas == cas][:1] or rows)


def _by_formula(text: str) -> Identity | None:
    atoms = atoms_of(text) or (atoms_of(text.upper()) if re.search(r"\d", text) else {})
    order = sorted(
        atoms, key=lambda symbol: ("C" in atoms and {"C": "0", "H": "1"}.get(symbol)) or symbol
    )
    hill = "".join(symbol + (str(atoms[symbol]) if atoms[symbol] > 1 else "") for symbol in order)
    # Capitals alone, like NBP or BCN, are a formula only for the simplest molecules.
    if not atoms or (text.isalpha() and text.isupper() and len(text) > 2):
        return None
    rows = [row for row in with_cell(hill, COMMON) if row.formula == hill]
    # The rare isomers of a small molecule are radicals and the like, which nobody bottles.
    if not rows or atoms.get("C", 0) > 2:
        rows += [row for row in with_cell(hill, RARE) if row.formula == hill]
    plain = [row for row in rows if "/i" not in row.inchi] or rows
    return _only(text, plain, isomers=True)


def _by_name(text: str) -> Identity | None:
    name = text.lower().translate(GREEK)
    spellings = dict.fromkeys(
        (name, name.replace("_", " "), re.sub(r"(?<=\d) | ?- ?", "-", name.replace(", ", ",")))
    )
    if refrigerant := re.fullmatch(r"r[ -]?(\d{2,4}[a-z]{0,3})", name):
        spellings = dict.fromkeys(prefix + refrigerant[1] for prefix in ("r", "r-", "r ", "hfc-"))
    for tier in (COMMON, RARE):
        for spelling in spellings:
            rows = with_cell(spelling, tier)
            named = [row for row in rows if spelling in map(str.lower, (*row.names, row.inchi))]
            if proper := [row for row in named if spelling in map(str.lower, row.names[:2])]:
                return _identity(proper[0])
            if named:
                return _only(text, _positional_isomers(spelling, named[0]) or named, isomers=True)
    return None


def _positional_isomers(name: str, listed: Listed) -> list[Listed]:
    """The compounds that differ by the locants that 'xylene' or 'propanol' leaves out."""
    if _ALKYL.match(name):
        return []  # an alkyl with no prefix is the normal one
    rows = [
        row
        for row in with_cell(listed.formula, COMMON)
        if any((found := _LOCANTS.fullmatch(each)) and found[1] == name for each in row.names)
    ]
    return rows if len({row.inchikey for row in rows}) > 1 else []


def _only(text: str, rows: list[Listed], *, isomers: bool = False) -> Identity | None:
    kinds = {row.inchikey or row.cas if isomers else row.skeleton: row for row in reversed(rows)}
    if len(kinds) > 1:
        names = list(dict.fromkeys(row.name for row in rows))
        listed = ", ".join(names[:6]) + (" and others" if len(names) > 6 else "")
        raise Ambiguous(f"{text!r} may be any of {listed}: give its full name or its CAS number")
    return _identity(rows[0]) if rows else None


def _identity(row: Listed) -> Identity:
    inchikey = row.inchikey if INCHIKEY.fullmatch(row.inchikey) else None
    if inchikey:
        # One structure may stand in several rows, and must be one compound.
        row = (with_inchikey(inchikey, COMMON) or with_inchikey(inchikey, RARE))[0]
    by_formula = None if "/i" in row.inchi else molar_mass(row.formula)
    return Identity(
        key=inchikey or row.cas,
        name=_display_name(row),
        inchikey=inchikey,
        cas=row.cas,
        formula=row.formula,
        inchi=f"InChI=1S/{row.inchi}" if row.inchi else None,
        molar_mass=by_formula or row.grams_per_mole / 1000,
    )


def _display_name(row: Listed) -> str:
    """Not an index name like 'ethane, fluoro-', and with the capital of N-methyl restored."""
    name = next((each for each in (row.name, *row.names) if each and ", " not in each), row.name)
    name = re.sub(r"(?<=-)[A-Z](?=[a-z]{3})", lambda initial: initial[0].lower(), name)
    name = re.sub(r"\bn(?=,n|'?,n|'?-(di)?(m?ethyl|formyl))|(?<=n,)n", "N", name)
    return RENAMED.get(name, name)
