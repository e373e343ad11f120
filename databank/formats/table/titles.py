"""What a column's title says: the quantity, whose it is, and the unit."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from databank.errors import InputError
from databank.formats.table.markup import unmarked
from databank.formats.table.numbers import LONGEST_CELL, plain
from databank.formats.table.words import LIQUID, MARKED, ONE_LIQUID, VAPOR
from databank.quantities.units import UNITS, Dimension, spelling

DIMENSIONS: dict[str, Dimension] = {
    "t": "temperature",
    "p": "pressure",
    "x": "composition",
    "y": "composition",
    "he": "molar energy",
    "ve": "molar volume",
    "density": "density",
    "b": "molar volume",
    "x_second": "composition",
    "partial": "pressure",
    "gamma": "ratio",
}
COMPOSITIONS = ("x", "y", "x_second")
EXAMPLES = {
    "t": "T/K",
    "p": "P/kPa",
    "x": "x1",
    "y": "y1",
    "he": "HE/(J/mol)",
    "ve": "VE/(cm3/mol)",
    "density": "density/(kg/m3)",
    "b": "B/(cm3/mol)",
    "x_second": "x1''",
    "partial": "p1/kPa",
    "gamma": "gamma1inf",
}
# Matched in lower case, without spaces and punctuation.
SYMBOLS = {
    "t": r"(t|θ|ϑ|temp|temp[eé]ratur[ea]?|(siede|boiling|bubble|equilibrium)(point)?"
    r"(t|temp|temperature?)(atpressurep)?|(boiling|bubble)point|bp|siedepunkt|температура|温度)"
    r"(b|bp|eb|bub|bubble|boil|sat|eq)?(?P<scale>27|48|68|90)?",
    "p": r"(total|system|equilibrium|absolute|bubble(point)?|(?P<pure>vapou?r(orsublimation)?|"
    r"sat|saturation|saturated(vapou?r)?|dampf))?"
    r"(gesamt)?(p|pres|press|pressure|druck|pression|presi[oó]n|pressione|press[aã]o|давление|压力)"
    r"(t|tot|total|ges|abs|bub|bubble|eq|(?P<saturated>sat|s|vap|v|\*|°|0))?",
    "he": r"hm?e(x|xc|xcess)?m?|(δ|∆|delta|d)?(hm?mix(ing)?|mixhm?)|(δ|∆|delta)hm|qmix|"
    r"(molar)?excess(molar)?enthalp(y|ies)(he)?|(molar)?(heat|enthalpy)ofmixing|mixingenthalpy|"
    r"(mischungs|exzess)(enthalpie|wärme)",
    "ve": r"vm?e(x|xc|xcess)?m?|(δ|∆|delta|d)(vm?mix|mixvm?)|(molar)?excess(molar)?volumes?(ve)?|"
    r"exzessvolumen",
    "density": r"(mass|molar|amount|mixture)?(density|dens|ρ|ϱ|rho|d|dichte|densit[eéà]|densidade?)"
    r"(ρ|rho|l|liq|mix|m)?|molarvolume|specificvolume|vm",
    "b": r"b(11|2|m|mix)?|(second|2nd)?virial(coefficient|coeff)?b?",
}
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
_DEVIATION = re.compile(r"(?i)(?<![a-z])(dev(iation)?|diff(erence)?|resid(ual)?|delta)(?![a-z])")
_GAMMA = r"γ|gamma|activity[ _]coeff(?:icient)?s?"
_INFINITE = r"∞|(?:at )?infinite[ _-]dilution|inf(?:inity|inite|ty)?|limiting|oo(?![a-z])"
_PARTIAL = re.compile(
    r"(?:(?i:partial[ _]pressure(?: of)?|p[ _]?part(?:ial)?)[ ,_]*(?:[pP](?=_?\d))?|[pP](?![a-z]))"
    r"[ _(\[]*(.*?)[)\]]?"
)
_BARE_UNCERTAINTY = re.compile(r"(±|\+/?-|u|U|σ|sd|unc\.?|uncertainty)(?: ?[/(\[](.*))?", re.I)
_WORDS = {
    "y": r"vapou?r(?: ?phase)?|gas(?: ?phase)?|dampf(?:phase)?|vap\b\.?|dew(?: ?point)?",
    "x": r"liquid(?: ?phase)?|flüssig\w*|liq\b\.?",
    "mole": r"mol(?:e|ar)?\.?[ -]?frac(?:tions?|\.)?|molenbruch|stoffmengenanteil",
    "mol/kg": r"molality",
    "mass": r"(?:mass|weight|wt\.?)[ -]?frac(?:tions?|\.)?|massenanteil|massenbruch",
    "mol %": r"mol(?:e|ar)?[ .-]*(?:%|per ?cent|pct)|% ?mol(?:e|ar)?",
    "mass %": r"(?:mass|weight|wt|gew|ma)[ .-]*(?:%|per ?cent|pct)|% ?(?:mass|wt|w/w)",
}


@dataclass(frozen=True)
class Title:
    text: str
    symbol: str  # a key of DIMENSIONS; empty for an uncertainty of the column before
    unit: str | None = None  # as `units.spelling` gives it
    power: int = 0  # of ten, by which the printed numbers are to be multiplied
    owner: int | str | None = None  # whose composition: a number, a name, or not said
    alias: str | None = None  # the name in x1 (ethanol), which must fit the number
    liquid: str | None = None  # the mark of one of two liquids, as in x1'
    marked: str | None = None  # a key of MARKED
    of_vapor: bool = False  # a density that is not the liquid's
    scale: str | None = None
    calculated: bool = False
    secondary: bool = False  # likely something else, if another column gives the quantity
    uncertainty: str | None = None  # 'standard', 'expanded' or 'relative'
    problem: str | None = None

    @property
    def full_unit(self) -> str:
        return f"1e{self.power} {self.unit}" if self.power else str(self.unit)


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


def _gamma(text: str, bare: str) -> Title | None:
    rest, n_infinite = re.subn(_INFINITE, " ", bare.replace("IDAC", "γ∞"), flags=re.I)
    rest, n_gamma = re.subn(_GAMMA, " ", rest, flags=re.I)
    if not (n_infinite and n_gamma) or re.search(r"(?i)^(ln|lo?g|[δ∆d]|10)|/", bare):
        return None
    name = re.sub(r"[_^]|\bof\b|[(\[][-\s]*[)\]]", " ", rest).strip(" ,()[]")
    # γ12 is that of 1 in 2.
    number = {"1": 1, "12": 1, "1,2": 1, "2": 2, "21": 2, "2,1": 2}.get(name)
    return Title(
        text, "gamma", "1", owner=number or (name if name not in ("", "i", "13") else None)
    )


def _quantity(text: str, bare: str) -> Title | None:
    calculated = any(found[1] for found in _QUALIFIER.finditer(bare))
    bare = _QUALIFIER.sub(" ", bare).strip()
    if title := _gamma(text, bare):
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
        title = _symbol(text, head) or _composition(text, head)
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


def _symbol(text: str, head: str) -> Title | None:
    word = re.sub(r"[\s_^.,()\-]", "", head).lower()
    for symbol, pattern in SYMBOLS.items():
        # A name may be followed by another, or by its symbol: Temperature T.
        if found := re.fullmatch(f"(?:{pattern}){{1,{1 + (len(word) > 7)}}}", word):
            parts = found.groupdict()
            secondary = any(parts.values()) or word in ("d", "b", "vm", "molarvolume")
            scale = parts.get("scale")
            return Title(text, symbol, scale=scale, secondary=secondary and scale != "90")
    return None


def _composition(text: str, head: str) -> Title | None:
    if head.count("(") != head.count(")") or head.count("[") != head.count("]") or "/" in head:
        return None
    if _DEVIATION.search(head):
        return None
    said = set()
    for meaning, pattern in _WORDS.items():
        head, n_found = re.subn(
            rf"(?<![a-z])(?:{pattern})(?![a-z])", " ", head.replace("_", " "), flags=re.I
        )
        said |= {meaning} if n_found else set()
    rest = re.sub(r"\b(of|in|the|component|comp|composition)\b|\(\s*\)|\[\s*\]", " ", head).strip(
        " ,"
    )
    found = re.fullmatch(
        r"([xywXYW])(?:[ ,]?[(\[]?([0-9])[)\]]?(?![-,]?\d|-)"
        r"|([AB]|[ab])\b|\b|(?=[A-Z][a-z]|[A-Z]\w*\d))(.*)",
        rest,
    )
    if not found and said and (last := re.fullmatch(r"(.*?)[ ,(]+([xyw])([12]?)\)?", rest)):
        letter, index, name = last[2], last[3], last[1]
    elif found:
        letter, name = found[1].lower(), found[4]
        index = found[2] or {"a": "1", "b": "2"}.get((found[3] or "").lower(), "")
    elif said - {"x", "y"}:
        letter, index, name = "", "", rest
    else:
        return None
    name = re.sub(r"^[(\[](.*)[)\]]$", r"\1", name.strip(" ,")).strip()
    name = name.removeprefix("- ") if said else name
    if name in ("1", "2", "3") and not index:
        index, name = name, ""
    in_brackets = re.search(r"[)\]]$", rest)
    if (index and name and letter and found and not in_brackets) or re.search(r"[%=*^]|^-", name):
        return None
    by_mass = letter == "w" or bool(said & {"mass", "mass %"})
    per_cent = bool(said & {"mol %", "mass %"})
    unit = ("mass " if by_mass else "mol " if per_cent else "mole ") + (
        "%" if per_cent else "fraction"
    )
    unit = "mol/kg" if "mol/kg" in said else unit
    symbol = "y" if letter == "y" or "y" in said else "x"
    if index:
        return Title(text, symbol, unit, owner=int(index), alias=name or None)
    return Title(text, symbol, unit, owner=name or None)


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
