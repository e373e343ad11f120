"""Papers by author and year, as lists and legends name them."""

import re
from collections.abc import Collection

import sqlalchemy as sa

from databank.formats.records import Citation
from databank.store.schema.literature import documents

MRLS_AT_ONCE = 5000
# A citation in free text mostly opens with a surname: "Carey, J. S.; Lewis", "J. S. Carey and".
_FIRST_AUTHOR = re.compile(r"(?:[A-Z]\.[ -]?)*((?:(?:van|von|de|der|da) )*[^\W\d_][^\s,;:(]+)")
_YEAR = re.compile(r"\b(1[89]|20)\d\d\b")


def author_and_year(citation: Citation) -> str:
    """ "Kurihara et al. 1995"; empty if the document names no author.

    >>> author_and_year(Citation(authors=("Carey, J. S.", "W. K. Lewis"), year=1932))
    'Carey and Lewis 1932'
    >>> author_and_year(Citation(text="Lai, H.-S.; Lin, Y.-F.; Tu, C.-H. J. Chem. 68, 13 (2014)"))
    'Lai et al. 2014'
    """
    names = [_surname(each) for each in citation.authors]
    text = citation.text or ""
    if not names and not text.startswith(("No citation", "doi:")):
        # Semicolons before the first figure part the authors.
        listed = re.split(r"\d", text)[0].split(";")
        names = [name.rstrip(".") for each in listed for name in _FIRST_AUTHOR.findall(each)[:1]]
        names = [*names[:1], *filter(str.istitle, names[1:])] or _FIRST_AUTHOR.findall(text)[:1]
    if not names:
        return ""
    year = citation.year or ((found := _YEAR.search(text)) and found[0])
    who = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
    return f"{who} {year}" if year else who


def cited(citation: Citation) -> str:
    """ "Kurihara et al. 1995 (MRL 12)"."""
    name = author_and_year(citation)
    return f"{name} (MRL {citation.mrl})" if name else f"MRL {citation.mrl}"


def load_documents(connection: sa.Connection, mrls: Collection[int]) -> dict[int, Citation]:
    wanted, found = sorted(mrls), {}
    plain = ("doi", "year", "mrl", "title", "journal", "volume", "pages")
    for start in range(0, len(wanted), MRLS_AT_ONCE):
        chosen = documents.c.mrl.in_(wanted[start : start + MRLS_AT_ONCE])
        for row in connection.execute(sa.select(documents).where(chosen).order_by(documents.c.mrl)):
            found[row.mrl] = Citation(
                text=row.citation,
                authors=tuple(row.authors),
                **{name: getattr(row, name) for name in plain},
            )
    return found


def _surname(author: str) -> str:
    surname, comma, _ = author.partition(",")
    return surname.strip() if comma else author.strip().rpartition(" ")[2]
