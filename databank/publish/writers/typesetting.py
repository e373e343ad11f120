"""What the HTML, LaTeX and PDF writers share: numbering, and numbers aligned on their points."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files

from databank.publish.description import Block, Cell, Column, Heading, Link, Report, Table
from databank.publish.notation import Run, runs
from databank.publish.rounding import Number


@dataclass(frozen=True)
class SetCell:
    runs: tuple[Run, ...]
    padding: str = ""  # unseen, after a number, so that the decimal points of a column align
    link: str | None = None


def template(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


def numbered(report: Report) -> Iterator[tuple[str, str, Block]]:
    """Each block with its kind and its number. A table without rows is left out."""
    counts: Counter[str] = Counter()
    for block in report.blocks:
        if isinstance(block, Table) and not (block := block.for_print()).columns:
            continue
        kind = type(block).__name__.lower()
        if isinstance(block, Heading) and block.level > 1:
            counts["part"] += 1
            yield kind, f"{counts[kind]}.{counts['part']}", block
            continue
        counts[kind] += 1
        if kind == "heading":
            counts["part"] = 0
        yield kind, str(counts[kind]), block


def set_rows(table: Table) -> list[tuple[SetCell, ...]]:
    return list(zip(*map(_set_column, table.columns), strict=True))


def _set_column(column: Column) -> list[SetCell]:
    tails = [_tail(cell) for cell in column.cells]
    widest = max((tail for tail in tails if tail is not None), key=len, default="")
    return [
        SetCell(
            _runs(cell),
            "" if tail is None else widest[len(tail) :],
            cell.report if isinstance(cell, Link) else None,
        )
        for cell, tail in zip(column.cells, tails, strict=True)
    ]


def _tail(cell: Cell) -> str | None:
    """The decimal point and a zero for each decimal; None for what is no plain number."""
    if not isinstance(cell, Number | int) or "e" in str(cell).lower():
        return None
    _, point, decimals = str(cell).partition(".")
    return point + "0" * len(decimals)


def _runs(cell: Cell) -> tuple[Run, ...]:
    if not isinstance(cell, Number):
        return () if cell is None else runs(str(cell) if isinstance(cell, Link | int) else cell)
    mantissa, *power = re.split("[eE]", cell.digits)
    mantissa = mantissa.replace("-", "−")
    if not power:
        return (Run(mantissa),)
    return Run(f"{mantissa}×10"), Run(str(int(power[0])).replace("-", "−"), script="sup")
