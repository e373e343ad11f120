"""The names of the quantities, as a title has them before its unit."""

import re
from dataclasses import dataclass

from databank.quantities.units import Dimension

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
_DEVIATION = re.compile(r"(?i)(?<![a-z])(dev(iation)?|diff(erence)?|resid(ual)?|delta)(?![a-z])")
_GAMMA = r"γ|gamma|activity[ _]coeff(?:icient)?s?"
_INFINITE = r"∞|(?:at )?infinite[ _-]dilution|inf(?:inity|inite|ty)?|limiting|oo(?![a-z])"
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


def gamma_named(text: str, bare: str) -> Title | None:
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


def property_named(text: str, head: str) -> Title | None:
    word = re.sub(r"[\s_^.,()\-]", "", head).lower()
    for symbol, pattern in SYMBOLS.items():
        # A name may be followed by another, or by its symbol: Temperature T.
        if found := re.fullmatch(f"(?:{pattern}){{1,{1 + (len(word) > 7)}}}", word):
            parts = found.groupdict()
            secondary = any(parts.values()) or word in ("d", "b", "vm", "molarvolume")
            scale = parts.get("scale")
            return Title(text, symbol, scale=scale, secondary=secondary and scale != "90")
    return None


def composition_named(text: str, head: str) -> Title | None:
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
