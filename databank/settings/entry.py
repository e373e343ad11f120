"""A threshold or choice, with its meaning and its source."""

from collections.abc import Sequence
from dataclasses import field
from typing import TypeVar

T = TypeVar("T")
OURS = "ours"


def setting(default: T, meaning: str, source: str = OURS, *, choices: Sequence[str] = ()) -> T:
    return field(
        default=default, metadata={"meaning": meaning, "source": source, "choices": choices}
    )
