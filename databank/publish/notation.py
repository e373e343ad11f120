"""Text with italics and indices.

A `str` is always literal. Only `mark` reads markup, and only from the product's own constants, so
no writer ever has to guess whether a compound's name is a command.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Script = Literal["", "sub", "sup"]

_SCRIPTS: dict[str, Script] = {"_{": "sub", "^{": "sup", "}": ""}
# Control characters, which XML forbids, and those that reverse the direction of a line.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


@dataclass(frozen=True)
class Run:
    text: str
    italic: bool = False
    script: Script = ""


@dataclass(frozen=True)
class Marked:
    runs: tuple[Run, ...]

    def __str__(self) -> str:
        return "".join(run.text for run in self.runs)


Text = str | Marked


@lru_cache(maxsize=1024)
def mark(notation: str) -> Marked:
    """`*x*` is italic, `_{1}` a subscript and `^{E}` a superscript. Never give it users' text."""
    found: list[Run] = []
    italic = False
    script: Script = ""
    for token in re.split(r"(\*|[_^]\{|\})", notation):
        if token == "*":
            italic = not italic
        elif token in _SCRIPTS:
            script = _SCRIPTS[token]
        elif token:
            found.append(Run(token, italic, script))
    return Marked(tuple(found))


def runs(text: Text) -> tuple[Run, ...]:
    return text.runs if isinstance(text, Marked) else (Run(one_line(text)),)


def join(*parts: Text) -> Marked:
    return Marked(tuple(run for part in parts for run in runs(part)))


def listed(parts: Iterable[Text | None], separator: str = ", ") -> Marked:
    """The parts that are not empty, with a separator between them."""
    return join(*[each for part in parts if part for each in (separator, part)][1:])


def with_carets(text: Text) -> str:
    """An equation in plain text, where an exponent must not pass for an index."""
    return "".join(f"^({run.text})" if run.script == "sup" else run.text for run in runs(text))


def one_line(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."


def counted(count: int, noun: str) -> str:
    plural = f"{noun[:-1]}ies" if noun.endswith("y") else f"{noun}s"
    return f"{count} {noun if count == 1 else plural}"
