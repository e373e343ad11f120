"""The components that a header names, and which of them a column speaks of."""

import re
from collections.abc import Sequence
from dataclasses import replace

from databank.errors import InputError
from databank.formats.records import Substance
from databank.formats.table.numbers import LONGEST_CELL
from databank.handbook.identities import CAS, INCHIKEY, known_identity

EXAMPLE = "as in 'components: ethanol(1) + water(2)'"

_PLUS = re.compile(r"\s\+\s|(?<![(/])\+(?![)/])")
_NUMBERED = re.compile(r"(.+?)\s*[(\[]([123])[)\]](?![-\w])[\s,;/&+\-–—]*(?:and\s+)?")
_NUMBER_FIRST = re.compile(r"\(([123])\)\s*(.+?)[\s,;/&+]*(?=\([123]\)|$)")
# In falling order of certainty; a name may hold any of them.
_JOINTS = (r"\s*[;\t|]\s*", r"\s+(?:[-–—/&]|and|und)\s+", r"\s*[/–—]\s*", r",\s*", r"-", r"\s+")


def components_of(text: str, n_wanted: int) -> tuple[Substance, ...]:
    text = text.strip().removeprefix("{").removesuffix("}").strip('"')
    if len(text) > 5 * LONGEST_CELL:
        raise InputError(f"{text[:40]!r}... is too long to name the components")
    numbered = [(number, name) for name, number in _NUMBERED.findall(text)]
    if re.match(r"\([12]\) ?[^\s-]", text):
        numbered = _NUMBER_FIRST.findall(text)
    elif _NUMBERED.sub("", text) or any(_PLUS.search(name) for _, name in numbered):
        numbered = []
    if numbered:
        if sorted(number for number, _ in numbered) != list("123"[: len(numbered)]):
            raise InputError(f"{text!r} must number its components 1 and 2, {EXAMPLE}")
        return tuple(substance_of(name) for _, name in sorted(numbered))
    names = _PLUS.split(text)
    if len(names) == 1 and n_wanted == 2:
        names = _pair_in(text)
    if (len(names) == 2 and re.search(r"\(2\)\s*$", names[0])) or re.search(
        r"\(1\)\s*$", names[-1]
    ):
        names.reverse()
    return tuple(
        substance_of(re.sub(r"\s*\([12]\)\s*$", "", name)) for name in names if name.strip()
    )


def substance_of(name: str, identifier: str = "") -> Substance:
    """A name, perhaps with its CAS number or InChIKey in brackets."""
    name = name.strip()
    pattern = rf"(.+?)\s*[(\[](?:CAS[\w .:#]*?)?({CAS.pattern}|{INCHIKEY.pattern})[)\]]"
    if found := re.fullmatch(pattern, name):
        name, identifier = found.groups()
    substance = Substance((name or identifier,))
    if name and INCHIKEY.fullmatch(identifier):
        return replace(substance, inchikey=identifier)
    return replace(substance, cas=identifier) if name and CAS.fullmatch(identifier) else substance


def key_of_substance(substance: Substance) -> str | None:
    """The handbook's key, if it has one for this compound."""
    known = known_identity(substance.cas or substance.names[0])
    return substance.inchikey or (known.key if known else None)


def is_same(one: Substance, other: Substance) -> bool:
    if one.names[0].casefold() == other.names[0].casefold():
        return True
    key = key_of_substance(one)
    return key is not None and key == key_of_substance(other)


def number_of(name: str, components: Sequence[Substance]) -> int | None:
    """The number of the component that a title names."""
    named = Substance((name,))
    return next((no for no, each in enumerate(components, 1) if is_same(named, each)), None)


def _pair_in(text: str) -> list[str]:
    if known_identity(text):
        return [text]
    for rank, joint in enumerate(_JOINTS):
        pairs = [[text[: cut.start()], text[cut.end() :]] for cut in re.finditer(joint, text)]
        if rank < 2 and pairs:
            return re.split(joint, text)
        pairs = [pair for pair in pairs[:10] if all(map(known_identity, pair))]
        if len(pairs) == 1:
            return pairs[0]
    return [text]
