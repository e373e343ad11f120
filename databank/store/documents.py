"""The Master Reference List: one number for each document, never reused."""

import re

import sqlalchemy as sa

from databank.errors import InputError
from databank.formats.records import Citation
from databank.store.schema.literature import documents

FIRST_SKIMMED = 40_001  # TRL's series for newly published papers


def store_document(
    connection: sa.Connection, citation: Citation, file_name: str, sha256: str, *, skimmed: bool
) -> int:
    """The document's MRL number: the one that it has, the one that it states, or the next."""
    doi_key = citation.doi.lower() if citation.doi else None
    # With nothing to cite, a file is its own document.
    key = re.sub(r"\W+", "", (citation.text or "").lower()) or doi_key or f"file {sha256}"
    known = _known(connection, key, doi_key)
    if known is not None and citation.mrl not in (None, known):
        raise InputError(f"it states MRL {citation.mrl}, but this document is MRL {known}")
    if known is not None:
        return known
    if citation.mrl is not None:
        holder = connection.scalar(
            sa.select(documents.c.citation).where(documents.c.mrl == citation.mrl)
        )
        if holder and (citation.text or citation.doi):
            raise InputError(f"it states MRL {citation.mrl}, which belongs to {holder}")
        if holder:
            return citation.mrl
    mrl = citation.mrl or _next_free(connection, FIRST_SKIMMED if skimmed else 1)
    row = {name: value for name, value in vars(citation).items() if name != "text"}
    text = citation.text or (f"doi:{citation.doi}" if citation.doi else f"No citation: {file_name}")
    connection.execute(
        documents.insert(),
        {**row, "mrl": mrl, "citation": text, "citation_key": key, "doi_key": doi_key},
    )
    return mrl


def _known(connection: sa.Connection, key: str, doi_key: str | None) -> int | None:
    same = documents.c.citation_key == key
    if doi_key:
        same = (documents.c.doi_key == doi_key) | (same & documents.c.doi_key.is_(None))
    mrl: int | None = connection.scalar(
        sa.select(documents.c.mrl).where(same).order_by(documents.c.doi_key.is_(None))
    )
    return mrl


def _next_free(connection: sa.Connection, first: int) -> int:
    series = documents.c.mrl >= first if first > 1 else documents.c.mrl < FIRST_SKIMMED
    last = connection.scalar(sa.select(sa.func.max(documents.c.mrl)).where(series))
    return int(last or first - 1) + 1
