"""Plain text for the terminal."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def text_table(
    columns: Sequence[str],
    rows: Iterable[Sequence[Any]],
    *,
    digits: int = 6,
    drop_empty: bool = False,
) -> str:
    """Aligned columns, never cut: numbers to the right, text to the left."""
    by_column = list(zip(*rows, strict=True)) or [()] * len(columns)
    laid_out = []
    for title, values in zip(columns, by_column, strict=True):
        if drop_empty and all(value is None for value in values):
            continue
        cells = [_cell(value, digits) for value in values]
        width = max(map(len, (title, *cells)))
        align = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
        laid_out.append([align(cell, width) for cell in (title, "-" * width, *cells)])
    return "\n".join("  ".join(line).rstrip() for line in zip(*laid_out, strict=True))


def _cell(value: Any, digits: int) -> str:
    if isinstance(value, float):
        whole = 10**digits <= abs(value) < 1e9  # 101325 reads better than 1.01e+05
        return f"{value:.0f}" if whole else f"{value:.{digits}g}"
    return "" if value is None else " ".join(str(value).split())
