"""The InChIKey of a standard InChI (Heller et al. 2015). Tests hold it to the handbook's keys."""

import hashlib
import re
from functools import cache
from itertools import product
from string import ascii_uppercase

PREFIX = "InChI=1S/"
# The formula, connections, hydrogens and charge; then the protons; then stereo and isotopes.
_LAYERS = re.compile(
    r"(?P<skeleton>[A-Z\d][A-Za-z\d.]*(?:/c[^/]*)?(?:/h[^/]*)?(?:/q[^/]*)?)"
    r"(?:/p(?P<protons>[-+]\d+))?(?P<rest>(?:/[btmsih][^/]*)*)"
)


def inchikey_of(inchi: str) -> str | None:
    """None for text that is no standard InChI.

    >>> inchikey_of("InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3")
    'LFQSCWFLJHTTHZ-UHFFFAOYSA-N'
    """
    layers = _LAYERS.fullmatch(inchi.removeprefix(PREFIX)) if inchi.startswith(PREFIX) else None
    if not layers:
        return None
    rest, protons = layers["rest"], int(layers["protons"] or 0)
    flag = chr(ord("N") + protons) if abs(protons) <= 12 else "A"
    doubled = rest * 2 if len(rest) < 255 else rest
    return f"{_letters(layers['skeleton'], 4)}-{_letters(doubled, 2)}SA-{flag}"


def stereo_layers(inchi: str) -> str:
    """Those that tell double-bond isomers and diastereomers apart, but not mirror images."""
    layers = re.findall(r"/[bt][^/]*", inchi)
    return "".join(each for each in layers if each.startswith("/b") or "," in each)


def _letters(text: str, triplets: int) -> str:
    """The first bits of its SHA-256: 14 to each three letters, and 9 to the last two."""
    bits = int.from_bytes(hashlib.sha256(text.encode()).digest(), "little")
    first, second = divmod(bits >> 14 * triplets & 0x1FF, 26)
    threes = (_triplets()[bits >> 14 * k & 0x3FFF] for k in range(triplets))
    return "".join(threes) + ascii_uppercase[first] + ascii_uppercase[second]


@cache
def _triplets() -> list[str]:
    every = map("".join, product(ascii_uppercase, repeat=3))
    return [each for each in every if each[0] != "E" and not "TAA" <= each <= "TTV"]
