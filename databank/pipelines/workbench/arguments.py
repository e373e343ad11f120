"""Reading an address's arguments and a form's fields."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from flask import request

from databank.errors import UsageError

T = TypeVar("T")

PAGE_ROWS = 50


@dataclass(frozen=True)
class Page(Generic[T]):
    items: Sequence[T]
    number: int
    last: int
    total: int

    @property
    def span(self) -> slice:
        return slice((self.number - 1) * PAGE_ROWS, self.number * PAGE_ROWS)


def page_of(items: Sequence[T]) -> Page[T]:
    last = max(1, -(-len(items) // PAGE_ROWS))
    number = min(max(whole(request.args.get("page", "1")), 1), last)
    return Page(items[(number - 1) * PAGE_ROWS : number * PAGE_ROWS], number, last, len(items))


def whole(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text.strip()):
        raise UsageError(f"{text!r} is not a whole number of at most nine digits")
    return int(text)


def one_of(name: str, choices: Sequence[str]) -> str:
    """The argument of that name; by default the first choice."""
    if (given := request.args.get(name) or choices[0]) not in choices:
        raise UsageError(f"{given!r} is no {name} here; choose from {', '.join(choices)}")
    return given


def own_address(text: str) -> str | None:
    """The address that a form wants to go back to, if it is one of our pages."""
    return text if re.fullmatch(r"/([a-z]+(/\w+)?)?(\?[!-~]*)?", text, re.ASCII) else None
