"""What MDATA's benchmarks share: the binaries of a bank, and their split into two halves."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from benchmarks.common import ARCHIVES
from databank import Bank
from databank.mixture.mdata.fit.correlating import Case
from databank.mixture.mdata.fit.sources import Source
from databank.pure.compound import PureCompound
from databank.settings import Settings
from databank.store.loading import binary_members, load_binaries

T = TypeVar("T")
THREE_ARCHIVES = [
    ARCHIVES / f"{name}.tar.xz" for name in ("mixtures", "pure-and-density", "other-equilibria")
]
SEED = "14"  # fixed before the first fit was tried
CHUNK = 200


def is_for_tuning(pair: Sequence[PureCompound]) -> bool:
    """Widths and other choices come from this half of all binaries; figures from the other."""
    keys = sorted(each.identity.key for each in pair)
    return hashlib.sha256(" ".join([SEED, *keys]).encode()).digest()[0] % 2 == 0


def cases_of(bank: Bank) -> list[Case]:
    """The binaries that have a set good enough for MDATA."""
    with bank._database.reading() as connection:
        chosen = chunks(list(binary_members(connection)))
        binaries = (each for chunk in chosen for each in load_binaries(connection, chunk))
        return [case for each in binaries if (case := Case.of(each, Settings())).used]


def without(case: Case, left_out: Sequence[Source]) -> Case:
    """A fresh case, in which those sets stay out of the fit."""
    reasons = case.reasons | {each.data.set_id: "left out" for each in left_out}
    return replace(case, reasons=reasons, disputed=set())


def chunks(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + CHUNK] for start in range(0, len(items), CHUNK))
