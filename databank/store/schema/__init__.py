"""The tables of the bank. Importing this package registers them all in `metadata`."""

from databank.store.schema import (
    cdata,
    line,
    literature,
    mdata,
    mixture,
    seen,
    supercritical,
    two_liquids,
)
from databank.store.schema.base import metadata

__all__ = [
    "cdata",
    "line",
    "literature",
    "mdata",
    "metadata",
    "mixture",
    "seen",
    "supercritical",
    "two_liquids",
]
