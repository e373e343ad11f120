"""What an evaluator may override, and how a typed value is checked."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from databank.errors import UsageError

Scope = Literal["set", "compound", "binary"]


@dataclass(frozen=True)
class Overridable:
    name: str
    scope: Scope
    meaning: str
    checked: Callable[[str], str]  # the text to store, or a UsageError or InputError


def number(low: float = -math.inf, high: float = math.inf) -> Callable[[str], str]:
    def checked(text: str) -> str:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise UsageError(f"{text!r} is not a number")
        if not low <= value <= high:
            raise UsageError(f"{text} lies outside {low:g} to {high:g}")
        return text.strip()

    return checked


def choice(choices: Iterable[str]) -> Callable[[str], str]:
    known = tuple(choices)

    def checked(text: str) -> str:
        if text not in known:
            raise UsageError(f"{text!r} is not one of {', '.join(known)}")
        return text

    return checked
