"""Which kinds of set a table holds, by its columns, its `kind` key and its captions."""

import re
from collections import defaultdict
from dataclasses import dataclass

from databank.errors import InputError
from databank.formats.records import Column
from databank.formats.table.groups import Columns
from databank.formats.table.numbers import is_number, plain
from databank.formats.table.points import Block
from databank.formats.table.titles import title_of, unit_dimensions
from databank.formats.table.words import subjects_in
from databank.kinds import KINDS
from databank.mixture.lle.kind import CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES, TIE_LINES

# The kind of set that a column makes, for one compound and for two.
OF_COLUMN = {
    "he": ("he", "he"),
    "ve": ("ve", "ve"),
    "density": ("liquid_density", "mixture_density"),
    "b": ("virial", "virial"),
    "gamma": ("gamma_infinite", "gamma_infinite"),
}
SETTLE = "say what the table holds in a line such as 'kind: vle' or 'kind: lle'"

# Counters, deviations and other forms of T and P: numbers, but no other measured property.
_SPARE = re.compile(
    r"(?i)^(ln|lo?g)\w*\W*p|^10*(\^\d)?\W*k?\W*/\W*t|^\W*(100\W*)?([δ∆d]|delta)[_ ]?[pt]\b|"
    r"^\W*(100\W*)?p\w* ?- ?p|\b(r?dev\w*|resid\w*|diff|error|a?ard)\b|antoine|wagner"
)
_COUNTER = re.compile(r"(?i)#|\b(n[or]?|id|i|index|num\w*|points?|run|row|sample|year|ref\w*)\b")
_OF_SATURATION = re.compile(r"(?i)[δ∆d]_?vap|h_?m?[_,]?vap|vapou?ri[sz]ation|[(,] ?v[,)]")
_PLAIN_KIND = re.compile(r"(?i)iso(therm|bar|pleth)|experiment|measure|^[pt]{1,2}[-,]?x$")


class ForeignTableError(InputError):
    """The table holds nothing that the bank takes. Beside another, it costs only a warning."""


@dataclass(frozen=True)
class Subject:
    """A kind of set, and the symbol of its `value` column if it has one."""

    kind: str
    symbol: str | None = None
    variety: str | None = None
    saturated: bool = False


def subjects_of(
    block: Block, columns: Columns, read: dict[str, Column], *, is_mixture: bool
) -> list[Subject]:
    header = block.header
    said = subjects_in(plain(header.text("subject") or ""))
    if "calibration" in said and "y" not in read:
        _doubt(block, "the table is a calibration", "remove that line", ForeignTableError)
    unread = filter(None, map(title_of, columns.ignored.values()))
    if "not measured" in said and not any(title.calculated for title in unread):
        _doubt(block, "these may not be measurements", "remove that line")
    if "p" in read and "gauge" in said:
        _doubt(block, "P may be a gauge pressure", "give absolute ones, and remove that line")
    if "density" in read and said & {"not liquid", "liquid"} == {"not liquid"}:
        _doubt(block, "the densities are not a liquid's", "remove that line", ForeignTableError)

    in_titles = any(
        re.search("(?i)sat|vap|dampf", each.title.text) for each in block.group.slots("p")
    )
    beside_vapor = any(map(_is_of_saturation, columns.ignored.values()))
    # Under its own vapor, a liquid has one pressure at each temperature, and another at the next.
    pairs = set(zip(*(read[name].values for name in ("t", "p") if name in read), strict=True))
    on_curve = "p" in read and 1 < len(pairs) == len(set(read["p"].values))
    on_curve = on_curve and "t" in read and len(pairs) == len(set(read["t"].values))
    stated = beside_vapor or "saturation" in said or header.is_true("saturated")
    saturated = not is_mixture and (in_titles or (on_curve and stated))
    if on_curve and len(pairs) > 2 and "density" in read and not (is_mixture or saturated):
        header.warnings.append(
            "P is read as a condition of the densities: if it is the vapor pressure, title it Psat"
        )
    found = [
        Subject(kinds[is_mixture], symbol, saturated=saturated or header.is_true("saturated"))
        for symbol, kinds in OF_COLUMN.items()
        if block.group.slots(symbol)
    ]
    if not found or saturated or "x_second" in read or ("y" in read and "b" not in read):
        found.insert(0, _equilibrium(block, columns, read, is_mixture, saturated))
    kind = (header.text("kind") or "").lower()
    if kind in KINDS and kind not in [each.kind for each in found]:
        raise InputError(
            f"{header.entries['kind'].place} gives the kind {kind!r}, but the columns are those "
            f"of {found[0].kind!r}: mend the kind, or the titles"
        )
    return found


def _equilibrium(
    block: Block, columns: Columns, read: dict[str, Column], is_mixture: bool, saturated: bool
) -> Subject:
    """What T, P and compositions stand for, where nothing else is measured."""
    header, group = block.header, block.group
    kind = plain(header.text("kind") or "").lower()
    titles = [slot.title for slot in (*group.own, *group.shared)]
    marks = {title.marked for title in titles if title.marked}
    sides = {slot.title.liquid for each in columns.groups for slot in each.own} - {None}
    keyed = subjects_in(kind)
    text = plain(f"{header.text('subject') or ''}; {header.text('method') or ''}")
    # The key outranks the titles, and they the captions.
    firm = keyed or subjects_in("; ".join(marks)) or ({"lle"} if sides - {"'"} else set())
    said = firm or subjects_in(text)
    has_vapor = "y" in read
    if kind and not (keyed or has_vapor or kind in KINDS or _PLAIN_KIND.search(kind)):
        raise InputError(
            f"{header.entries['kind'].place}: the kind {kind!r} is not understood; use one of "
            f"{', '.join(KINDS)}"
        )
    if "foreign" in said and "vle" not in said and not has_vapor:
        _doubt(block, "the bank does not take such data", SETTLE, ForeignTableError)
    if not is_mixture:
        if not (saturated or "vle" in said):
            _check_no_other_property(block, columns)
        return Subject("psat", saturated=True)

    if "x_second" in read or (sides - {"'"} and not has_vapor):
        if "x_second" in read and "vle" in said and not (said & {"lle", "three phases"}):
            _doubt(block, "the second liquid may be the vapor", f"title a vapor y1, or {SETTLE}")
        if has_vapor and "x_second" in read:
            return Subject("lle", variety=THREE_PHASES, saturated=True)
        return Subject("lle", variety=TIE_LINES, saturated=header.is_true("saturated"))
    if "azeotrope" in said and (firm or _may_be_azeotropes(read)):
        if not firm and "vle" in said and not has_vapor:
            _doubt(block, "these may be azeotropes", "add a line 'kind: azeotrope' or 'kind: vle'")
        elif firm or "vle" not in said:
            return Subject("azeotrope", saturated=True)
    if "lle" in said and (has_vapor or "vle" in said):
        if not (has_vapor and "vle" in said):
            _doubt(
                block, "the table may be of two liquids", f"title them x1' and x1'', or {SETTLE}"
            )
    elif "lle" in said:
        named = [each for each in (CLOUD_POINTS, TIE_LINES, CONSOLUTE_POINTS) if each in said]
        if named == [CONSOLUTE_POINTS] and not firm and len(block.rows) > 1:
            named = []  # a caption may cite the top of the curve that it heads
        variety = (named or [CLOUD_POINTS])[0]
        return Subject("lle", variety=variety, saturated=header.is_true("saturated"))
    p_varies = any(len(set(read[name].values)) > 1 for name in ("p", "partial") if name in read)
    if not (has_vapor or p_varies or "vle" in said):
        cited = subjects_in(plain(header.text("reference") or ""))
        if sides or "in doubt" in said or (cited & {"lle", "foreign"} and "vle" not in cited):
            _doubt(block, "these may not be boiling points", SETTLE)
    if "partial" in read:
        return Subject("vle", "partial", saturated=True)
    is_total = any("tot" in each.title.text.lower() for each in group.slots("p"))
    beside = [each for each in map(title_of, columns.ignored.values()) if each]
    if "partial" in subjects_in(text) and not (has_vapor or is_total or beside):
        _doubt(block, "P may be a partial pressure", "title it p1/kPa, p2/kPa or Ptotal/kPa")
    if not has_vapor and _is_grid(read):
        _check_no_other_property(block, columns)
    return Subject("vle", saturated=True)


def _doubt(block: Block, doubt: str, cure: str, error: type[InputError] = InputError) -> None:
    """Stop at a text that may change what the numbers mean, unless the user names the columns."""
    header = block.header
    entries = [header.entries.get(key) for key in ("kind", "subject", "method", "reference")]
    said = [
        f"{each.place} says {each.value[:100]!r}"
        for each in entries
        if each and subjects_in(plain(each.value))
    ]
    cause = f"{said[0] if said else 'a title marks a column'}, so {doubt}"
    if not header.hints.columns:
        raise error(f"{cause}: {cure}, or name the columns with --columns")
    header.warnings.append(f"the columns are read as given, though {cause}")


def _is_of_saturation(text: str) -> bool:
    title = title_of(text)
    return bool(_OF_SATURATION.search(text) or (title and title.of_vapor))


def _may_be_azeotropes(read: dict[str, Column]) -> bool:
    """An isotherm or an isobar has one or two, and their liquid and vapor are alike."""
    if "x" in read and "y" in read and read["x"].values != read["y"].values:
        return False
    held = [read[name].values for name in ("t", "p") if name in read]
    return all(len(values) <= 2 or 2 * len(set(values)) > len(values) for values in held)


def _is_grid(read: dict[str, Column]) -> bool:
    """Whether T and P are both set at will, which two phases of one mixture do not allow."""
    if not {"t", "p", "x"} <= set(read):
        return False
    for held, free in (("p", "t"), ("t", "p")):
        found = defaultdict(set)
        for x, one, other in zip(*(read[name].values for name in ("x", held, free)), strict=True):
            found[x, one].add(other)
        if 2 * len(found) <= sum(map(len, found.values())):
            return True
    return False


def _check_no_other_property(block: Block, columns: Columns) -> None:
    """Beside another measured property, T and P are only its conditions."""
    for index, text in columns.ignored.items() if not block.header.hints.columns else ():
        cells = [row.cell(index) for row in block.rows]
        title = title_of(text)
        of_t_or_p = title and title.symbol in ("t", "p")
        # u and σ may be a speed of sound and a surface tension.
        is_error = title and not title.symbol and (not title.unit or unit_dimensions(title.unit))
        counts = all(cell.isdigit() for cell in cells if cell) and (
            _COUNTER.search(text) or cells[:3] in (["0", "1", "2"], ["1", "2", "3"])
        )
        if 2 * sum(map(is_number, cells)) > len(cells) and not (
            of_t_or_p or is_error or counts or _SPARE.search(plain(text))
        ):
            raise ForeignTableError(
                f"column {index + 1}, titled {text!r}, holds numbers that the bank does not take, "
                "so T and P may be only their conditions: if P is the pressure at which the "
                "liquid boils, title it Psat or name the columns with --columns"
            )
