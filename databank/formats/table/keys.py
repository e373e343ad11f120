"""Header lines, captions and footnotes: what they state about the table."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from databank.formats.table.grid import Row
from databank.formats.table.numbers import LONGEST_CELL, is_number, plain, printed
from databank.formats.table.titles import title_of, unit_dimensions
from databank.formats.table.words import phase_of, subjects_in

# Matched in lower case, without spaces and punctuation. Each may also head a column.
KEYS = {
    "components": r"components?|compounds?|system|mixture|binary|substances?|species|fluid|"
    r"komponenten|stoffe?|stoffsystem|gemisch|composants|componentes",
    "component 1": r"(component|compound|comp|substance|name|komponente|stoff)(1|a)",
    "component 2": r"(component|compound|comp|substance|name|komponente|stoff)(2|b)",
    "component 3": r"(component|compound|comp|substance|name|komponente|stoff)3",
    "identifier 1": r"(inchikey|cas|casrn|casno)1?",
    "identifier 2": r"(inchikey|cas|casrn|casno)2",
    "reference": r"references?|ref|citation|literatur|référence",
    "source": r"source|quelle",
    "year": r"year|publicationyear|jahr|année|año",
    "doi": r"doi",
    "mrl": r"mrl(no|number)?",
    "temperature scale": r"(temperature|temp|t)scale|temperaturskala",
    "ice point": r"icepoint|eispunkt",
    "y calculated": r"y1?(is)?calculated|calculatedy",
    "saturated": r"saturated",
    "psat1": r"p(sat|s|vap|0|°|\*)1|p1(sat|s|vap|0|°|\*)",
    "psat2": r"p(sat|s|vap|0|°|\*)2|p2(sat|s|vap|0|°|\*)",
    "method": r"methode?|apparatus",
    "purity": r"purity|purities|reinheit",
    "set": r"(data)?set(no|id|number)?|series|serie|messreihe",
    "kind": r"kind",
    "solute": r"solute",
    "solvent": r"solvent",
}
CONDITIONS = {"temperature": "t", "pressure": "p"}
MEASURES = ("t", "p", "psat1", "psat2", "ice point")

_AMOUNT = r"(?<![\w.,])-?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?"
_UNIT = r"(?:° ?|deg(?:rees?)? ?)?[A-Za-z]+(?: Hg|/cm\^?2)?"
_MEASURE = re.compile(rf"({_AMOUNT}(?: ?± ?[\d.,]+)?) ?({_UNIT})(?![\w/])")
_SLASHED = re.compile(rf"\b([TtPp]) ?/ ?({_UNIT}) ?= ?({_AMOUNT})")
_STATED_UNCERTAINTY = re.compile(
    r"\b([uU]_?[cr]? ?\([^()]{1,12}\))"
    rf"(?=(?: ?= ?\w+\(\w+\))* ?= ?({_AMOUNT}) ?((?:(?! and |[,;] |\. ).)*))"
)
_PAIR = re.compile(r"([^:=]{1,60}?)\s*[:=]\s*(.*)", re.DOTALL)
_NEXT_PAIR = re.compile(
    r"(?:[,;\t|]\s*|\s+(?:and\s+)?)(?=(?:[TtPp]|[Pp]_?sat ?[12])(?:/\S+)? ?[:=])"
)
_LEAD_IN = r"\b(?:for|of|system|mixtures?|binary|the)\s"
_NUMBERED_PAIR = re.compile(
    rf"(?:^|{_LEAD_IN}|[.:{{]\s?)"
    rf"((?:(?!{_LEAD_IN})[^.:{{])+?\(1\) ?(?:[-+/]|and) ?.+?\(2\)(?: ?\+.+?\(3\))?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Entry:
    """`key` is one of KEYS, 't', 'p', 'phase', 'subject', the title of a composition or an
    uncertainty, or the name of a note.
    """

    key: str
    value: str
    place: str
    is_note: bool = False
    in_passing: bool = False  # found in a caption or a remark, and not under its key


@lru_cache(maxsize=1 << 12)
def key_of(text: str) -> tuple[str, str] | None:
    """The key that this text names, and the unit if it holds one, as 'T/K' does."""
    if len(text) > LONGEST_CELL:
        return None
    text = plain(text).strip(" :=#")
    found = re.fullmatch(r"(.+?) ?(?:[/\[(_] ?([^\W\d_]\D*?|°.*?)[\])]?)?", text)
    for name, unit in ((text, ""), found.groups("") if found else ("", "")):
        word = re.sub(r"[\s_^.,()\-]", "", name).lower()
        for key, pattern in KEYS.items():
            if re.fullmatch(pattern, word) and (not unit or key in MEASURES):
                return key, unit
    title = title_of(text)
    if (
        title
        and title.symbol
        and (title.uncertainty or (title.symbol == "x" and title.owner in (1, 2)))
        and (title.uncertainty or not (title.liquid or title.marked))
    ):
        return text, ""
    if not title or title.calculated or title.secondary or title.symbol not in CONDITIONS.values():
        return None
    # A boiling point in a header is that of a pure compound.
    if re.match(r"(?i)t(?!_?b)|p\b|p[/(\[_]|press|druck|system|θ", text):
        return title.symbol, title.full_unit if title.unit else ""
    return None


def entries_of(row: Row) -> list[Entry]:
    """What a row that is neither titles nor data states. Free text becomes a note."""
    entries = _pairs(row)
    if entries and not entries[0].is_note:
        return entries
    caption = not entries or re.match(r"(?i)tab|title|caption|fig", entries[0].key)
    text = plain(row.text if row.spans else "  ".join(row.filled))[: 5 * LONGEST_CELL]
    if row.separator == "," and caption:
        text = re.sub(r"(?<=\D),+(?=\d)", ", ", plain(row.text[: 5 * LONGEST_CELL]))
    stated = [
        Entry(found[1], f"{found[2]} {found[3].rstrip('.,;')}".strip(), row.place, in_passing=True)
        for found in _STATED_UNCERTAINTY.finditer(text)
    ]
    is_footnote = re.match(r"\^|[*†‡]|[a-d]\)? ", text)
    if caption and not stated and not is_footnote:
        stated = _in_caption(text, row)
    if stated and not any(each.in_passing for each in stated):
        return stated
    notes = entries or [Entry("text", row.text, row.place, is_note=True)]
    return [*notes, *stated, *([] if is_footnote else _subject(notes[0], rest=text))]


def _subject(note: Entry, rest: str) -> list[Entry]:
    """What a note says of the table's phase or kind of data. A new caption ends the last one's."""
    text = plain(note.value[: 5 * LONGEST_CELL])
    is_phase = note.key in ("phase", "state") and not subjects_in(text) & {"lle", "vle"}
    if is_phase or (note.key == "text" and len(text) > 2 and phase_of(text)):
        return [Entry("phase", text, note.place, in_passing=True)]
    if re.fullmatch(r"basis|compositions?|(composition )?units?", note.key):
        text = f"compositions in {text} basis"
    is_caption = re.match(r"(?i)tab(le|elle|\.) ?\w+(?!.*\bcont)", rest)
    if is_caption or subjects_in(text):
        return [Entry("subject", text, note.place, in_passing=True)]
    return []


def is_key_row(row: Row) -> bool:
    entries = _pairs(row)
    return bool(entries) and not entries[0].is_note


def is_equation(key: str, value: str) -> bool:
    """A vapor pressure that opens with a letter, and has constants after it."""
    return key.startswith("psat") and bool(re.match(r"[A-Za-z].*\d[.,]\d.*\d[.,]\d", value[:999]))


def conditions_in(text: str) -> tuple[list[tuple[str, str]], str]:
    """Each temperature and pressure in a text, as key and value, and the text without them."""
    conditions = []

    def take(measure: re.Match[str]) -> str:
        # '2 at' and '3 c' are rather words than units.
        is_word = measure[2] in ("at", "c", "f", "k", "r", "R", "F")
        keys = [CONDITIONS[each] for each in unit_dimensions(measure[2]) if each in CONDITIONS]
        if is_word or not keys:
            return measure[0]
        conditions.append((keys[0], f"{measure[1]} {measure[2]}"))
        return "\0"

    rest = _MEASURE.sub(take, _SLASHED.sub(r"\1 = \3 \2", plain(text)))
    rest = re.sub(r"(?:\b(?:at|bei)\b|@)? ?(?:\b[TtPp] ?[=:] ?)?\0", "\0", rest)
    return conditions, re.sub(r"[(\[] ?\0 ?[)\]]|[,_]? ?\0", "", rest).strip(" ,;")


def _pairs(row: Row) -> list[Entry]:
    if not row.filled or is_number(row.filled[0]):
        return []
    row = _without_remark(row)
    cells = row.filled
    in_cells = not row.spans and len(cells) > 1
    pair = _PAIR.fullmatch(row.text)
    if in_cells and not re.search(r"[:=]\s*\S", cells[0]):
        return _in_cells(row, [cell for cell in cells if cell not in (":", "=")])
    if not pair and len(parts := re.split(r"\t+|\s{2,}|[;,]\s*", row.text, maxsplit=1)) == 2:
        # Key and value in two cells, above a table that has another separator.
        return _in_cells(row, parts) if key_of(parts[0]) else []
    if not pair:
        return []
    if in_cells and all((found := _PAIR.fullmatch(cell)) and key_of(found[1]) for cell in cells):
        texts = cells
    elif (key := key_of(pair[1])) and key[0] in MEASURES and not is_equation(key[0], pair[2]):
        texts = _NEXT_PAIR.split(row.text)
    elif _STATED_UNCERTAINTY.match(plain(row.text[:LONGEST_CELL])) and row.text.count("=") > 1:
        return []
    else:
        texts = [row.text]
    pairs = filter(None, map(_PAIR.fullmatch, texts))
    return [_entry(each[1], each[2].strip(",;\t| "), row) for each in pairs]


def _without_remark(row: Row) -> Row:
    """A header line without the text that stands beside it, beyond a blank cell."""
    filled = [index for index, cell in enumerate(row.cells) if cell]
    is_whole = bool(re.search(r"[:=]\s*\S", row.filled[0]))
    for last, index in pairwise(filled[0 if is_whole else 1 :]):
        # A comma may belong to the value; a workbook's next cell does not.
        apart = index > last + 1 or (is_whole and not row.separator)
        if apart and not key_of(re.split("[:=]", row.cells[index])[0]):
            cells = row.cells[: last + 1]
            text = row.text.split(2 * row.separator)[0] if row.separator else " ".join(cells)
            return replace(row, cells=cells, text=text.strip())
    return row


def _in_cells(row: Row, cells: list[str]) -> list[Entry]:
    key = key_of(cells[0]) if cells else None
    if key is None:
        is_note = len(cells) == 2 and not any(
            conditions_in(cell[:LONGEST_CELL])[0] for cell in cells
        )
        return [_entry(cells[0], cells[1], row)] if is_note else []
    if len(cells) < 2:
        return []
    measure = key[0] in MEASURES or key[0] not in KEYS
    if is_equation(key[0], " ".join(cells[1:])):
        return [Entry(key[0], " ".join(cells[1:]), row.place)]
    if measure and not _is_value(cells[1], bare=key[0][0] in "xw"):
        return []  # titles, not a key and its value
    if not measure and (key_of(cells[1]) or sum(bool(title_of(cell)) for cell in cells[1:]) >= 2):
        return []
    if key[0] == "solute" and conditions_in(cells[1][:LONGEST_CELL])[0]:
        return []  # a column of solutes, and one for each temperature
    end = next(
        (i for i in range(2, len(cells) - 1) if key_of(cells[i]) and not unit_dimensions(cells[i])),
        len(cells),
    )
    joint = " " if measure else " + " if key[0] == "components" else f"{row.separator or ','} "
    if (
        row.separator == ","
        and key[0] not in ("components", "year")
        and not measure
        and end == len(cells)
    ):
        value = row.text.partition(",")[2].strip(", ")
    elif key[0] == "components" and "+" in row.text:
        value = (row.separator or " ").join(cells[1:end])
    else:
        value = joint.join(cells[1:end])
    return [_entry(cells[0], value, row), *_in_cells(row, cells[end:])]


def _is_value(cell: str, *, bare: bool) -> bool:
    """A composition is `bare`: a temperature after x1 heads a column."""
    conditions, rest = conditions_in(cell[:LONGEST_CELL])
    if title_of(rest) or (bare and conditions and not rest):
        return False
    return bool(printed(cell) or conditions)


def _entry(name: str, value: str, row: Row) -> Entry:
    if key := key_of(name):
        number = printed(value)
        unit = key[1] if number and not number.unit else ""
        return Entry(key[0], f"{value} {unit}".strip(), row.place)
    return Entry(name.strip(" :=").lower(), value, row.place, is_note=True)


def _in_caption(text: str, row: Row) -> list[Entry]:
    conditions, rest = conditions_in(text)
    systems = [found[1].strip(" ,;") for found in _NUMBERED_PAIR.finditer(rest)]
    if not systems and re.fullmatch(r"\S+( \S+)? \+ \S+( \S+)?", rest) and "," not in rest[-1]:
        systems = [rest]
    # A line that says nothing else is a subheading, and as good as a key.
    in_passing = rest not in ("", *systems) or bool(systems and "(1)" not in rest)
    if re.search(r"\d\S* ?\w* ?(to|and|-|bis) ?\d|\b(from|between)\b", text) and rest.strip(" ,"):
        conditions = []  # a range or a list
    stated = [*conditions, *(("components", system) for system in systems)]
    return [Entry(key, value, row.place, in_passing=in_passing) for key, value in stated]
