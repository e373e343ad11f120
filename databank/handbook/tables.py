"""Rows of the data files that `chemicals` and `thermo` ship.

The packages' own functions load pandas and parse every table, which takes seconds. A test holds
what is read here to what they give.
"""

import json
import math
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any


def row(table: str, cas: str) -> dict[str, float]:
    """The numbers that a table of `chemicals` holds on a compound, by column."""
    columns, lines = _table(table)
    # The larger tables write a CAS number without its hyphens.
    line = lines.get(cas) or lines.get(cas.replace("-", "")) or ""
    numbers = {name: _number(cell) for name, cell in zip(columns, line.split("\t"), strict=False)}
    return {name: value for name, value in numbers.items() if math.isfinite(value)}


@cache
def reference_fits() -> Any:
    # Read as data: thermo's own classes answer differently where CoolProp is installed.
    return json.loads((package_folder("thermo") / "Misc/refprop_correlations.json").read_bytes())


@cache
def _table(name: str) -> tuple[list[str], dict[str, str]]:
    header, *lines = (package_folder("chemicals") / name).read_text(encoding="utf-8").split("\n")
    return header.split("\t")[1:], dict(line.split("\t", 1) for line in lines if "\t" in line)


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def package_folder(package: str) -> Path:
    found = find_spec(package)
    assert found and found.origin
    return Path(found.origin).parent
