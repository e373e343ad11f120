"""The Master Reference List: one number for each document, never reused."""

import re
from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from databank.errors import InputError
from databank.formats.records import Citation
from databank.store.literature import digest_of
from databank.store.rows import insert, row_of
from databank.store.schema.literature import documents

FIRST_SKIMMED = 40_001  # TRL's series for newly published papers
LAST_MRL = 999_999_999  # leaves room in a 32-bit column for those that follow
LONGEST_KEY = 500  # PostgreSQL limits what an index can hold

_KNOWN = sa.text(
    """SELECT mrl FROM documents
       WHERE doi_key = :doi OR (citation_key = :key AND (doi_key IS NULL OR :by_text = 1))
       ORDER BY doi_key IS NULL, mrl"""
)
_LAST = sa.text("SELECT MAX(mrl) FROM documents WHERE mrl < :end")


def is_cited(citation: Citation) -> bool:
    return bool(citation.text or citation.doi)


def find_document(connection: sa.Connection, citation: Citation) -> int | None:
    """The document with this DOI, or with this citation and no other DOI."""
    if not is_cited(citation):
        return citation.mrl if citation.mrl and _document(connection, citation.mrl) else None
    doi = _doi_key(citation.doi)
    asked = {"doi": doi, "key": _key(citation), "by_text": int(doi is None)}
    known = connection.scalars(_KNOWN, asked).all()
    if citation.mrl is None:
        return known[0] if known else None
    if known and citation.mrl not in known:
        raise InputError(f"it states MRL {citation.mrl}, but this document is MRL {known[0]}")
    holder = _document(connection, citation.mrl)
    return citation.mrl if known or (holder and holder.citation_key == _bare(holder.mrl)) else None


def add_document(
    connection: sa.Connection, citation: Citation, file_name: str, sha256: str, *, skimmed: bool
) -> int:
    """A new document's number: the one that it states, or the next free one."""
    if citation.mrl is not None and (holder := _document(connection, citation.mrl)):
        raise InputError(f"it states MRL {citation.mrl}, which belongs to {holder.citation}")
    mrl = citation.mrl or _next_free(connection, skimmed=skimmed)
    # With nothing to cite, a file is its own document.
    key = _key(citation) or (_bare(mrl) if citation.mrl else f"file {sha256}")
    values = {
        **vars(citation),
        "mrl": mrl,
        "citation": _text(citation) or f"No citation: {file_name}",
        "citation_key": key,
        "doi_key": _doi_key(citation.doi),
    }
    insert(connection, documents, [row_of(documents, values)])
    return mrl


def amend_document(
    connection: sa.Connection, mrl: int, citation: Citation, before: Mapping[str, Any] | None
) -> list[str]:
    """Take what a file adds to a document, and what it corrects of its own word `before`.

    Returns what the user should know. Each file's own word stays in `files`.
    """
    held = _document(connection, mrl)._asdict()
    has_text = " " not in held["citation_key"] and held["citation_key"] != held["doi_key"]
    held |= {"text": held["citation"] if has_text else None, "authors": tuple(held["authors"])}
    changes: dict[str, Any] = {}
    told = []
    for name, value in vars(citation).items():
        corrected = before is not None and _comparable(before.get(name)) != _comparable(value)
        if name == "mrl" or _comparable(value) == _comparable(held[name]):
            continue
        if value and (corrected or not held[name]):
            changes[name] = value
            if name in ("text", "doi", "year"):
                what = "citation" if name == "text" else name
                told.append(f"the {what} of MRL {mrl} is now {value} (was {held[name] or 'none'})")
        elif name == "year" and (value or corrected):
            told.append(
                f"it gives {f'the year {value}' if value else 'no year'}, but MRL {mrl} keeps "
                f"{held[name]}, which sets the temperature scale: correct the file that is wrong"
            )
    if "doi" in changes:
        changes["doi_key"] = _doi_key(citation.doi)
    if changes.pop("text", None) or ("doi" in changes and not has_text):
        changes |= {"citation": _text(citation), "citation_key": _key(citation)}
    if changes:
        connection.execute(documents.update().where(documents.c.mrl == mrl), changes)
    return told


def _document(connection: sa.Connection, mrl: int) -> Any:
    if not 0 < mrl <= LAST_MRL:
        raise InputError(f"it states MRL {mrl}, but the numbers run from 1 to {LAST_MRL:,}")
    return connection.execute(sa.select(documents).where(documents.c.mrl == mrl)).first()


def _next_free(connection: sa.Connection, *, skimmed: bool) -> int:
    following: int = (connection.scalar(_LAST, {"end": FIRST_SKIMMED}) or 0) + 1
    if skimmed or following == FIRST_SKIMMED:  # a full first series goes on after the second
        following = max((connection.scalar(_LAST, {"end": 2**31 - 1}) or 0) + 1, FIRST_SKIMMED)
    return following


def _text(citation: Citation) -> str | None:
    return citation.text or (citation.doi and f"doi:{citation.doi}")


def _key(citation: Citation) -> str | None:
    key = re.sub(r"\W+", "", (citation.text or "").lower())
    return digest_of(key) if len(key) > LONGEST_KEY else key or _doi_key(citation.doi)


def _doi_key(doi: str | None) -> str | None:
    return doi.lower() if doi else None


def _bare(mrl: int) -> str:
    """The key of a document that is known only by its number. No citation's key has a space."""
    return f"mrl {mrl}"


def _comparable(value: Any) -> Any:
    return (tuple(value) if isinstance(value, list) else value) or None
