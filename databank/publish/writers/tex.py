"""Any text as ASCII that LaTeX prints and never obeys, with no package beyond the kernel."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from databank.publish.notation import Run, Text, one_line, runs

_NAMED = {
    "\\": "textbackslash",
    "{": "textbraceleft",  # BibTeX counts \{ as a brace
    "}": "textbraceright",
    "^": "textasciicircum",
    "~": "textasciitilde",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
    '"': "textquotedbl",
    "`": "textasciigrave",
    "°": "textdegree",
    "–": "textendash",
    "—": "textemdash",
    "‘": "textquoteleft",
    "’": "textquoteright",
    "“": "textquotedblleft",
    "”": "textquotedblright",
    "…": "dots",
    "§": "S",
    "†": "dag",
    "®": "textregistered",
    **dict(zip("ßøØłŁæÆœŒđĐı", "ss o O l L ae AE oe OE dj DJ i".split(), strict=True)),  # noqa: SIM905
}
_MATH = {
    "−": "-",
    "′": "'",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "≠": r"\ne",
    "→": r"\to",
    "∞": r"\infty",
    "∂": r"\partial",
    "∫": r"\int",
    "√": r"\surd",
    "∑": r"\Sigma",
    "⁄": "/",
}
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvck", strict=True))
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_SCRIPTS = {"sub": "textsubscript", "sup": "textsuperscript"}
# A systematic name or a DOI may be longer than its column.
_LONG_WORD = re.compile(r"\S{24,}")
_BREAK = "\N{ZERO WIDTH SPACE}"
_LITERAL = {
    "\N{NO-BREAK SPACE}": "~",
    _BREAK: r"\allowbreak{}",
    # After \\, a bracket or a star would be read as its option.
    **{each: f"{{{each}}}" for each in "[]*"},
    **{each: f"\\{each}" for each in "#$%&_"},
    **{each: f"\\{name}{{}}" for each, name in _NAMED.items()},
    **{each: rf"\ensuremath{{{symbol}}}" for each, symbol in _MATH.items()},
}


def escaped(text: str) -> str:
    letters = "".join(map(_letter, unicodedata.normalize("NFC", one_line(text))))
    return re.sub(r"([-,'])(?=\1)", r"\1{}", letters)  # no ligature may change a name


def text_tex(text: Text) -> str:
    return runs_tex(runs(text))


def runs_tex(parts: Iterable[Run]) -> str:
    marked = []
    for run in parts:
        tex = escaped(
            _LONG_WORD.sub(lambda word: re.sub(r"(.{8})", rf"\1{_BREAK}", word[0]), run.text)
        )
        for command in filter(None, ("textit" if run.italic else "", _SCRIPTS.get(run.script))):
            tex = rf"\{command}{{{tex}}}"
        marked.append(tex)
    return "".join(marked)


@cache
def _letter(letter: str) -> str:
    if letter in _LITERAL or letter.isascii():
        return _LITERAL.get(letter, letter)
    if letter in _GREEK:
        name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{name.capitalize() if letter.isupper() else name}}}"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if len(marks) == 1 and marks[0] in _ACCENTS and base.isascii() and base.isalpha():
        return rf"{{\{_ACCENTS[marks[0]]}{{{base}}}}}"
    plain = unicodedata.normalize("NFKC", letter)
    if plain == letter:
        return f"{{[}}U+{ord(letter):04X}{{]}}"
    command = _SCRIPTS.get(unicodedata.decomposition(letter)[1:4])
    return rf"\{command}{{{escaped(plain)}}}" if command else escaped(plain)
