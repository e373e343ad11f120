"""What a column's title says: the quantity, whose it is, and the unit."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from databank.errors import InputError
from databank.formats.table.markup import unmarked
from databank.formats.table.numbers import LONGEST_CELL, plain
from databank.formats.table.symbols import (
    DIMENSIONS,
    Title,
    composition_named,
    gamma_named,
    property_named,
)
from databank.formats.table.words import LIQUID, MARKED, ONE_LIQUID, VAPOR
from databank.quantities.units import UNITS, Dimension, spelling

_CALCULATED = (
    r"cal(?![ /·⋅.*]*(?:[gk]?mol|_it|_15|_th))c?d?|"  # but not the calorie
    r"calculated|computed|ber|berechnet|pred|predicted|fit|fitted|model|corr|smoothed|"
    r"lit|literature|nrtl|wilson|uniquac|unifac|margules|van laar|raoult|ideal|barker"
)
_QUALIFIER = re.compile(
    rf"[ _,^(\[]*(?<![a-z]{{2}})(?:({_CALCULATED})|expt?l?|experimental|meas|measured|obsd?|"
    r"observed|gemessen|reported)(?![a-z])\.?(?:[)\]](?![^(\[]*[(\[].*[)\]].*[)\]]))?",
    re.IGNORECASE,
)
# 10^6, 106 (as it leaves a PDF), 1e6 or 1000000.
_POWER = (
    r"(?:10(?:\^|\*\*)\(?([-+]?\d{1,2})\)?|10(-\d{1,2}|[2-9])(?!\d)"
    r"|1e([-+]?\d{1,2})|1(0{2,6})(?![\d.]))"
)
_LEADING_POWER = re.compile(rf"\(?{_POWER} ?[×*·⋅.]? ?(?:x (?=[A-Za-zρ]))?")
_TRAILING_POWER = re.compile(rf" ?(?:[×*·⋅]|(?<=.)x| ) ?{_POWER}\)? ?$")
_UNIT_POWER = re.compile(rf"[×x*·]? ?{_POWER} ?[×*·⋅]? ?")
_UNCERTAINTY = re.compile(
    r"(?P<symbol>[uU]_?[cr]?|σ|sigma|s|sd|SD|std|unc\.?|uncertainty(?: of| in)?|err(?:or)?|±)"
    r"(?: ?\((?P<inner>[^()]+)\)(?P<rest>.*)|[ _](?P<tail>.+)|(?<=[uσ])(?P<close>[TPpxy].*))"
)
_UNCERTAINTY_LAST = re.compile(
    r"(.+?)[ _(]*(?:err(?:or)?|unc(?:ertainty)?|(?<![a-z])(?:sd|std(?:[ ._]*dev)?|stdev|sigma))"
    r"(?![a-z])\.?\)?(.*)",
    re.IGNORECASE,
)
_PARTIAL = re.compile(
    r"(?:(?i:partial[ _]pressure(?: of)?|p[ _]?part(?:ial)?)[ ,_]*(?:[pP](?=_?\d))?|[pP](?![a-z]))"
    r"[ _(\[]*(.*?)[)\]]?"
)
_BARE_UNCERTAINTY = re.compile(r"(±|\+/?-|u|U|σ|sd|unc\.?|uncertainty)(?: ?[/(\[](.*))?", re.I)


@lru_cache(maxsize=1 << 12)
def title_of(text: str) -> Title | None:
    """None for a title that names nothing that the bank takes."""
    if not text or len(text) > LONGEST_CELL:
        return None
    bare = re.sub(r"\\(mathrm|text|mathit|rm|,)|[${}\\]", "", plain(unmarked(text)))
    bare = re.sub(r"\^[a-d]\b|(?<=[)\]A-Za-z]{2})[*†‡]+$|:$", "", bare).replace("′", "'")
    bare = (bare.strip("'") if bare.startswith("'") else bare).strip()
    if not _UNCERTAINTY.fullmatch(bare) and (found := _UNCERTAINTY_LAST.fullmatch(bare)):
        bare = f"u {found[1]}{found[2]}"
    if found := _UNCERTAINTY.fullmatch(bare):
        inner = f"{found['inner']}{found['rest']}" if found["inner"] else found["tail"]
        if of := _measured(text, inner or found["close"]):
            symbol = found["symbol"]
            relative = re.fullmatch("[uU]_?r", symbol) or (of.problem and "%" in bare)
            kind = (
                "relative"
                if relative
                else "expanded"
                if symbol[0] + symbol[1:].strip("_c") == "U"
                else "standard"
            )
            power = (-2 if "%" in bare else 0) if relative else of.power
            return replace(of, uncertainty=kind, power=power)
    # u and σ also stand for the speed of sound and the surface tension, so they need a unit.
    if (found := _BARE_UNCERTAINTY.fullmatch(bare)) and (found[2] or found[1] not in "uUσ"):
        kind = "expanded" if found[1] == "U" else "standard"
        return Title(text, "", (found[2] or "").strip(" ()[]") or None, uncertainty=kind)
    return _measured(text, bare)


def unit_dimensions(text: str) -> list[Dimension]:
    """The dimensions that this text is a unit of."""
    if len(text) > LONGEST_CELL:
        return []
    return [each for each in UNITS if each != "ratio" and _unit(plain(text), each)]


def is_qualifier(text: str) -> bool:
    return len(text) <= LONGEST_CELL and bool(_QUALIFIER.fullmatch(plain(text)))


def _measured(text: str, bare: str) -> Title | None:
    """A title, once the words that say of which phase or point it is are taken out of it."""
    for name, pattern in MARKED.items():
        rest = _without(rf"(?i:(?:(?<![a-z])|(?<=\b[tpxyw]))(?:{pattern})(?![a-z]))", bare)
        if rest != bare and (title := _quantity(text, rest) or _quantity(text, f"T {rest}")):
            return replace(title, marked=name, secondary=True)
    if mark := re.search(ONE_LIQUID, bare):
        title = _quantity(text, _without(ONE_LIQUID, bare))
        if title and title.symbol == "x":
            return replace(title, liquid=mark[0].strip("^").replace('"', "''"))
        if title and mark[0] in ("'", "''", '"'):
            return replace(title, of_vapor=title.symbol == "density" and mark[0] != "'")
    title = _quantity(text, bare)
    for phase in (f"{LIQUID}|f", VAPOR) if not title or title.problem else ():
        word = rf"(?:(?<![a-z/])|(?<=ρ)|(?<=rho))(?:sat\w*\.? )?(?:{phase})(?: phase)?"
        rest = _without(rf"(?i:{word}(?![a-z/·*]| ?c?m))", bare)
        other = _quantity(text, rest) if rest != bare else None
        if other and not other.problem and other.symbol in ("density", "he", "ve"):
            return replace(other, of_vapor=phase == VAPOR)
    return title if title and not title.problem else _partial(text, bare) or title


def _without(pattern: str, bare: str) -> str:
    """A title without some words, nor the brackets and commas that held them."""
    rest, n_found = re.subn(rf"(?:\bin (?:the )?)?(?:{pattern})", "\0", bare)
    if not n_found:
        return bare
    rest = re.sub(r"[(\[] ?\0 ?[)\]]|(?<=[(\[])\0, ?|[,;_^ ]*\0", "", rest)
    return " ".join(rest.split()).strip(" ,:")


def _partial(text: str, bare: str) -> Title | None:
    for cut in re.finditer(r"[/(\[,_ ]", bare):
        found = _PARTIAL.fullmatch(bare[: cut.start()].strip(" ,"))
        if found and not re.search(r"(?i)sat|vap|[*°^]|^0|^[12]_?[s0]$", found[1]):
            owner = int(found[1]) if found[1] in ("1", "2") else found[1] or None
            if title := _with_unit(Title(text, "partial", owner=owner), bare[cut.start() :]):
                return replace(title, secondary=isinstance(owner, str))
    return None


def _quantity(text: str, bare: str) -> Title | None:
    calculated = any(found[1] for found in _QUALIFIER.finditer(bare))
    bare = _QUALIFIER.sub(" ", bare).strip()
    if title := gamma_named(text, bare):
        return replace(title, calculated=calculated)
    power = 0
    # 10^6 VE is the quantity times 10^6, so its numbers count millionths of the unit.
    if found := _LEADING_POWER.match(bare):
        bare, power = bare[found.end() :], -_exponent(found)
    cuts = [found.start() for found in re.finditer(r"[/(\[,_ %°]", bare)]
    unknown_unit = None
    for cut in [*cuts, len(bare)]:
        head, tail, own_power = bare[:cut].strip(), bare[cut:], power
        if found := _TRAILING_POWER.search(head):
            head, own_power = head[: found.start()], power - _exponent(found)
        title = property_named(text, head) or composition_named(text, head)
        if title is None:
            continue
        title = replace(title, calculated=calculated, power=own_power)
        if tail.strip() and (finished := _with_unit(title, tail)):
            return finished
        if not tail.strip():
            if unknown_unit and title.symbol not in "xy":
                break
            return title if title.unit else _lacking(title, "it gives no unit")
        if unknown_unit is None and re.match(r" ?[/(\[]", tail):
            unknown_unit = _lacking(title, _why_unknown(tail, DIMENSIONS[title.symbol]))
    return unknown_unit or _unit_alone(text, bare)


def _with_unit(title: Title, tail: str) -> Title | None:
    tail = re.sub(r"^[ /,_]*(in )?", "", tail)
    if title.symbol in "xy" and tail.strip(" ()[]") in ("%", "percent", "pct", "-", "1", ""):
        if tail.strip(" ()[]") in ("-", "1", ""):
            return title if title.owner or "1" not in tail else None
        return replace(title, unit="mass %" if "mass" in str(title.unit) else "mol %")
    if found := _unit(tail, DIMENSIONS[title.symbol]):
        return replace(title, unit=found[0], power=title.power + found[1])
    return None


@lru_cache(maxsize=1 << 12)
def _unit(text: str, dimension: Dimension) -> tuple[str, int] | None:
    """A unit, and the power of ten in front of it."""
    text, power = re.sub(r"[\[\]]", "", text).strip(), 0
    if found := _UNIT_POWER.match(text.lstrip("(")):
        text, power = text.lstrip("(")[found.end() :], _exponent(found)
    with suppress(InputError):
        return spelling(text.replace("_", "/"), dimension), power
    with suppress(InputError):
        return spelling(text, dimension), power
    return None


def _unit_alone(text: str, bare: str) -> Title | None:
    """A column headed kPa or °C. One letter could as well be a constant."""
    for symbol in ("t", "p") if len(bare) > 2 or bare.startswith("°") else ():
        if (found := _unit(bare, DIMENSIONS[symbol])) and not text[0].isdigit():
            return Title(text, symbol, *found, secondary=True)
    return None


def _why_unknown(tail: str, dimension: Dimension) -> str:
    try:
        spelling(re.sub(r"^[(\[](.*)[)\]]$", r"\1", tail.strip(" /")), dimension)
    except InputError as error:
        return str(error)
    return "its unit cannot be read"


def _lacking(title: Title, why: str) -> Title:
    return replace(title, unit=None, problem=why)


def _exponent(found: re.Match[str]) -> int:
    raised, flattened, written, zeros = found.groups()
    return len(zeros) if zeros else int(raised or flattened or written)
