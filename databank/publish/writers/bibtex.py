"""The bibliography for BibTeX. Each key is MRL and the document's number."""

from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from databank.formats.records import Citation
from databank.publish.stamp import Stamp
from databank.publish.writers.tex import escaped


def write_bibtex(documents: Mapping[int, Citation], stamp: Stamp, path: Path) -> list[Path]:
    entries = (_entry(mrl, cited) for mrl, cited in documents.items())
    path.write_text("\n".join([f"% {stamp}\n", *entries]), encoding="utf-8")
    return [path]


def _entry(mrl: int, cited: Citation) -> str:
    """A citation that was typed as one line is kept whole: we do not guess at its parts."""
    is_article = cited.authors and cited.journal and cited.title and cited.year
    fields = {
        "author": " and ".join(map(_author, cited.authors)),
        "title": f"{{{escaped(cited.title or '')}}}",  # braced, so that formulas keep their case
        "journal": escaped(cited.journal or ""),
        "volume": escaped(cited.volume or ""),
        "pages": "--".join(escaped(each) for each in (cited.pages or "").split("-") if each),
    }
    if not is_article:
        fields = {"key": f"MRL {mrl}", "howpublished": escaped(cited.text or "")}
    # Styles print a DOI verbatim, so it is made harmless as an address would be.
    fields |= {"year": str(cited.year or ""), "doi": quote(cited.doi or "", safe="/():;<>[]+")}
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@{'article' if is_article else 'misc'}{{MRL{mrl},\n{lines}}}\n"


def _author(name: str) -> str:
    is_awkward = name.count(",") > 2 or name.endswith(",") or " and " in name.lower()
    return f"{{{escaped(name)}}}" if is_awkward else escaped(name)
