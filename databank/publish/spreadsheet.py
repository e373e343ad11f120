"""Users' text stays text when a spreadsheet opens a CSV file."""

import re
from typing import TypeVar

T = TypeVar("T")

_FORMULA = re.compile(r"[\t\r\n]|[\s\x00-\x1f]*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def as_text(cell: T) -> T | str:
    """The cell, behind an apostrophe if it would be taken for a formula. Numbers pass."""
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell
