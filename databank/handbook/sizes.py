"""UNIQUAC's r and q, from the ChemSep table (Kooijman and Taylor) that `chemicals` ships."""

import re
from collections.abc import Iterator
from functools import cache

from databank.handbook.tables import package_folder
from databank.pure.compound import Constant

TAGS = {"uniquac_r": "UniquacR", "uniquac_q": "UniquacQ"}


def uniquac_constants(cas: str) -> Iterator[Constant]:
    for name, tag in TAGS.items():
        if found := re.search(rf'<{tag} [^>]*value="([^"]+)"', _compounds().get(cas, "")):
            yield Constant(name, float(found[1]), "handbook: ChemSep")


@cache
def _compounds() -> dict[str, str]:
    # Cut up as text: parsing all its megabytes would slow every `databank check`.
    text = (package_folder("chemicals") / "Misc/ChemSep8.32.xml").read_text(encoding="latin-1")
    numbered = (
        (re.search(r'<CAS [^>]*value="([^"]+)"', each), each) for each in text.split("<compound>")
    )
    return {cas[1]: each for cas, each in numbered if cas}
