"""Rows of the data files that `chemicals` and `thermo` ship.

The packages' own functions load pandas and parse every table, which takes seconds. A test holds
what is read here to what they give.
"""

import json
import math
import re
from functools import cache, cached_property, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

SEARCHES = 30  # a table is searched this often before it pays to index it


class _Rows:
    """A table's lines, by their first cell."""

    def __init__(self, name: str) -> None:
        self.text = (package_folder("chemicals") / name).read_bytes()
        self.columns = self.text[: self.text.find(b"\n")].decode().rstrip("\r").split("\t")[1:]
        self.searches = 0

    def cells(self, key: bytes) -> bytes:
        self.searches += 1
        if self.searches > SEARCHES:
            return self._index.get(key, b"")
        start = self.text.rfind(b"\n" + key + b"\t")
        end = self.text.find(b"\n", start + 1)
        return self.text[start + len(key) + 2 : end if end > 0 else None] if start > 0 else b""

    @cached_property
    def _index(self) -> dict[bytes, bytes]:
        return dict(line.partition(b"\t")[::2] for line in self.text.split(b"\n"))


_rows = cache(_Rows)


@lru_cache(maxsize=64)
def row(table: str, cas: str) -> dict[str, float]:
    """The numbers that a table of `chemicals` holds on a compound, by column."""
    rows = _rows(table)
    # The larger tables write a CAS number without its hyphens.
    if not (line := rows.cells(cas.encode()) or rows.cells(cas.replace("-", "").encode())):
        return {}
    cells = zip(rows.columns, line.split(b"\t"), strict=False)
    numbers = {name: _number(cell) for name, cell in cells if cell}
    return {name: value for name, value in numbers.items() if math.isfinite(value)}


def reference_fits(cas: str) -> Any:
    """thermo's fits to a fluid's reference equation of state, by property."""
    text, places = _reference_fits()
    return json.JSONDecoder().raw_decode(text, places[cas])[0] if cas in places else {}


@cache
def _reference_fits() -> tuple[str, dict[str, int]]:
    # Read as data: thermo's own classes answer differently where CoolProp is installed.
    text = (package_folder("thermo") / "Misc/refprop_correlations.json").read_text("utf-8")
    return text, {each[1]: each.end() for each in re.finditer(r'"(\d+-\d\d-\d)":\s*', text)}


def _number(cell: bytes) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def package_folder(package: str) -> Path:
    found = find_spec(package)
    assert found and found.origin
    return Path(found.origin).parent
