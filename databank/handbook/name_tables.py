"""The identifier tables that `chemicals` ships, searched as text.

Its own search indexes every synonym, which takes seconds, and returns one compound for a name
that several share. The tests hold the two equal where a name has one meaning.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from databank.handbook.tables import SEARCHES, package_folder

# The common compounds are in the first; the second is read only when those fail.
TIERS = (
    (
        "Inorganic db.tsv",
        "chemical identifiers example user db.tsv",
        "chemical identifiers pubchem small.tsv",
    ),
    ("chemical identifiers pubchem large.tsv",),
)
COMMON, RARE = range(len(TIERS))
FIRST_NAME = 7  # the column of the IUPAC name; the common name and the synonyms follow
CRC_TABLES = tuple(
    f"Physical Constants of {each} Compounds.csv" for each in ("Organic", "Inorganic")
)

_searches = [0] * len(TIERS)


@dataclass(frozen=True)
class Listed:
    cas: str  # "" for a structure that has none of its own in the tables
    formula: str
    grams_per_mole: float
    smiles: str
    inchi: str
    inchikey: str
    names: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.names[1] or self.names[0]

    @property
    def skeleton(self) -> str:
        """The same for stereoisomers and isotopologues."""
        return self.inchikey[:14] or self.cas


def with_cell(text: str, tier: int) -> list[Listed]:
    """The rows in which some cell is this text, whatever its case."""
    starts = _starts(_folded(tier), text.encode(errors="replace").lower())
    return [_listed(tier, start) for start in starts]


def with_letters(text: str, tier: int) -> list[Listed]:
    """The rows in which some cell is this text, but for case, hyphens and spaces."""
    table = _squeezed(tier)
    found = _starts(table, squeezed(text).encode(errors="replace"))
    starts = [start for start, _ in _lines(tier)] if found else []
    return [_listed(tier, starts[table.count(b"\n", 0, at)]) for at in found]


def squeezed(text: str) -> str:
    return re.sub("[ -]", "", text.lower())


def with_skeleton(skeleton: str, tier: int) -> list[Listed]:
    """The rows whose InChIKeys open with these 14 letters."""
    _searches[tier] += 1
    if _searches[tier] > SEARCHES:
        return [_listed(tier, start) for start in _skeletons(tier).get(skeleton.encode(), ())]
    starts = _starts(_table(tier), skeleton.encode(), ends=b"-")
    rows = (_listed(tier, start) for start in starts)
    return [row for row in rows if row.skeleton == skeleton]


@cache
def common_names() -> dict[str, Listed]:
    rows = (_listed(COMMON, start) for start, line in _lines(COMMON) if line.strip())
    return {name.lower(): row for row in reversed(list(rows)) for name in row.names if name}


@cache
def crc_names() -> dict[str, str]:
    """The CRC Handbook's name for each CAS number: a witness that is independent of the rows."""
    texts = (
        (package_folder("chemicals") / "Misc" / each).read_text("utf-8") for each in CRC_TABLES
    )
    return dict(re.findall(r"\n([\d-]+)\t([^\t\n]+)", "".join(texts)))


@cache
def crc_numbers() -> dict[str, str]:
    """By name in lower case, less a remark such as '(monoclinic)'."""
    pairs = reversed(crc_names().items())
    return {re.sub(r" \([a-z]+\)$", "", name).lower(): cas for cas, name in pairs}


def _starts(table: bytes, cell: bytes, ends: bytes = b"\t\r\n") -> list[int]:
    wanted, starts = b"\t" + cell, {}
    at = table.find(wanted)
    while at >= 0:
        if table[at + len(wanted)] in ends:
            starts[table.rfind(b"\n", 0, at) + 1] = True
        at = table.find(wanted, at + 1)
    return list(starts)


@cache
def _table(tier: int) -> bytes:
    folder = package_folder("chemicals") / "Identifiers"
    return b"".join((folder / name).read_bytes().strip(b"\r\n") + b"\n" for name in TIERS[tier])


@cache
def _folded(tier: int) -> bytes:
    return _table(tier).lower()


@cache
def _squeezed(tier: int) -> bytes:
    return _folded(tier).translate(None, b" -")


@cache
def _skeletons(tier: int) -> dict[bytes, list[int]]:
    starts = defaultdict(list)
    for start, line in _lines(tier):
        if line.strip():
            starts[line.split(b"\t", FIRST_NAME)[FIRST_NAME - 1][:14]].append(start)
    return starts


def _lines(tier: int) -> Iterator[tuple[int, bytes]]:
    table, start = _table(tier), 0
    while (end := table.find(b"\n", start)) >= 0:
        yield start, table[start:end]
        start = end + 1


def _listed(tier: int, start: int) -> Listed:
    table = _table(tier)
    cells = table[start : table.find(b"\n", start)].decode().rstrip("\r").split("\t")
    _, cas, formula, mass, smiles, inchi, inchikey = cells[:FIRST_NAME]
    return Listed(cas, formula, float(mass), smiles, inchi, inchikey, (*cells[FIRST_NAME:], ""))
