"""The identifier tables that `chemicals` ships, searched as text.

Its own search indexes every synonym, which takes seconds, and returns one compound for a name
that several share. The tests hold the two equal where a name has one meaning.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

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


@dataclass(frozen=True)
class Listed:
    cas: str
    formula: str
    grams_per_mole: float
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
    table, wanted = _folded(tier), f"\t{text}".encode(errors="replace").lower()
    starts: dict[int, None] = {}
    at = table.find(wanted)
    while at >= 0:
        if table[at + len(wanted)] in b"\t\r\n":
            starts[table.rfind(b"\n", 0, at) + 1] = None
        at = table.find(wanted, at + 1)
    return [_listed(tier, start) for start in starts]


def with_inchikey(inchikey: str, tier: int) -> list[Listed]:
    return [_listed(tier, start) for start in _inchikeys(tier).get(inchikey.encode(), ())]


@cache
def common_names() -> dict[str, Listed]:
    rows = (_listed(COMMON, start) for start, _ in _lines(COMMON))
    return {name.lower(): row for row in reversed(list(rows)) for name in row.names if name}


@cache
def _table(tier: int) -> bytes:
    package = find_spec("chemicals")
    assert package and package.origin
    folder = Path(package.origin).parent / "Identifiers"
    parts = [(folder / name).read_bytes() for name in TIERS[tier]]
    return b"".join(part if part.endswith(b"\n") else part + b"\n" for part in parts)


@cache
def _folded(tier: int) -> bytes:
    return _table(tier).lower()


@cache
def _inchikeys(tier: int) -> dict[bytes, list[int]]:
    starts = defaultdict(list)
    for start, line in _lines(tier):
        starts[line.split(b"\t", FIRST_NAME)[FIRST_NAME - 1]].append(start)
    return starts


def _lines(tier: int) -> Iterator[tuple[int, bytes]]:
    table, start = _table(tier), 0
    while (end := table.find(b"\n", start)) >= 0:
        if end > start + 1:
            yield start, table[start:end]
        start = end + 1


def _listed(tier: int, start: int) -> Listed:
    table = _table(tier)
    cells = table[start : table.find(b"\n", start)].decode().rstrip("\r").split("\t")
    _, cas, formula, mass, _, inchi, inchikey = cells[:FIRST_NAME]
    return Listed(cas, formula, float(mass), inchi, inchikey, (*cells[FIRST_NAME:], ""))
