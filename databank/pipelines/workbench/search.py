"""Finding compounds, binaries and documents by what an evaluator would type."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from databank.handbook.identities import abbreviated
from databank.store.schema.literature import documents

ABBREVIATION, EXACT, START, PART = range(4)
LONGEST_QUERY = 200
MOST_WORDS = 8

_NAMES = """
    SELECT compound_id, name FROM compound_names
    UNION ALL SELECT compound_id, cas FROM handbook_entries
    UNION ALL SELECT compound_id, cas FROM compounds
    UNION ALL SELECT compound_id, formula FROM compounds
    UNION ALL SELECT compound_id, inchikey FROM compounds"""
_SYSTEMS = """
    SELECT y.system_id, y.compound_a, y.compound_b, a.name AS name1, b.name AS name2,
           COALESCE(n.n_sets, 0) AS n_sets, COALESCE(n.n_papers, 0) AS n_papers
    FROM systems y
    JOIN compounds a ON a.compound_id = y.compound_a
    LEFT JOIN compounds b ON b.compound_id = y.compound_b
    LEFT JOIN (
        SELECT system_id, COUNT(*) AS n_sets, COUNT(DISTINCT mrl) AS n_papers
        FROM sets WHERE superseded_by IS NULL GROUP BY system_id
    ) n ON n.system_id = y.system_id
    ORDER BY n_sets DESC, y.system_id"""


@dataclass(frozen=True)
class Found:
    compounds: Sequence[Any]
    binaries: Sequence[Any]
    documents: Sequence[Any]
    set_id: int | None  # the number that was typed, if it may be a set's


@dataclass(frozen=True)
class Catalogue:
    systems: Mapping[int, Any]  # those with most sets first
    names: Sequence[tuple[int, str]]
    ids: Mapping[str, int]  # by the compound's key

    @property
    def binaries(self) -> list[Any]:
        return [each for each in self.systems.values() if each.compound_b and each.n_sets]


def catalogue(connection: sa.Connection) -> Catalogue:
    return Catalogue(
        {row.system_id: row for row in connection.exec_driver_sql(_SYSTEMS).all()},
        [(key, _folded(name)) for key, name in connection.exec_driver_sql(_NAMES).all() if name],
        dict(connection.exec_driver_sql("SELECT key, compound_id FROM compounds").all()),
    )


def references(connection: sa.Connection) -> list[tuple[Any, str]]:
    """Each document, with the text that is searched."""
    query = sa.select(*documents.c["mrl", "authors", "year", "citation", "doi", "title"])
    return [
        (row, _folded(" ".join(str(each) for each in (*row.authors, *row[2:]) if each)))
        for row in connection.execute(query.order_by(documents.c.mrl)).all()
    ]


def search(text: str, known: Catalogue, papers: Sequence[tuple[Any, str]]) -> Found:
    text = " ".join(_folded(text[:LONGEST_QUERY]).split())
    if numbered := re.fullmatch(r"(mrl|set)? ?#?([0-9]{1,9})", text):
        word, number = numbered[1], int(numbered[2])
        paper = [row for row, _ in papers if row.mrl == number and word != "set"]
        return Found((), (), paper, number if word != "mrl" else None)
    alone = _compounds(text, known)
    compounds = [s for s in known.systems.values() if not s.compound_b and s.compound_a in alone]
    pairs = [(_compounds(a, known), _compounds(b, known)) for a, b in _splits(text)]
    ranks: dict[int, list[int]] = defaultdict(list)
    for each in known.binaries:
        for a, b in ((each.compound_a, each.compound_b), (each.compound_b, each.compound_a)):
            found = [one[a] + two[b] for one, two in pairs if a in one and b in two]
            if found := found + ([alone[a]] if a in alone else []):
                ranks[each.system_id] += found
    words = [word for word in re.split(r"[ ,;]+", text) if word.strip("+")]
    return Found(
        sorted(compounds, key=lambda each: alone[each.compound_a]),
        [known.systems[key] for key in sorted(ranks, key=lambda key: min(ranks[key]))],
        [row for row, cited in papers if words and all(word in cited for word in words)],
        None,
    )


def _compounds(text: str, known: Catalogue) -> dict[int, int]:
    """How well each compound matches, by the best of its names."""
    found: dict[int, int] = {}
    for key, name in known.names:
        if text and text in name:
            rank = EXACT if name == text else START if name.startswith(text) else PART
            found[key] = min(rank, found.get(key, PART))
    meant = (known.ids.get(each.key) for each in abbreviated(text.upper()))
    return found | {key: ABBREVIATION for key in meant if key}


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to read the text as two names, since a name may itself hold a space or a plus."""
    for gap in list(re.finditer(r" ?[+/] ?|,? (?:and )?", text))[:MOST_WORDS]:
        yield text[: gap.start()], text[gap.end() :]


def _folded(text: str) -> str:
    """Without case and accents, so that Pečar is found as pecar."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))
