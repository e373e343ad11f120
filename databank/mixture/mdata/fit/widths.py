"""How far liquids lie from the prior, and how far sets lie from the truth.

All are ours. `python -m benchmarks.mdata_widths` learns them from the ThermoML Archive.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

Table = Mapping[str, Mapping[str, float]]
FILE = Path(__file__).with_suffix(".json")


@dataclass(frozen=True)
class Widths:
    parts: Table  # the standard deviation of each part of the correction, by the kind of prior
    families: Table  # a factor on that for each letter, by the family of the binary
    leans: Table  # the mean, from −1 at the first estimate to 1 at the second, by prior and family
    shapes: Table  # the size of each shape of error, over a set's expected error, by measurement
    levels: Table  # a factor on that for a set, a paper and a laboratory, by measurement


@cache
def learned() -> Widths:
    return Widths(**json.loads(FILE.read_text(encoding="utf-8")))
