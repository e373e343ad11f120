"""The reduction of HE, VE and mixture-density sets."""

from collections.abc import Iterator, Sequence

from databank.mixture.records import Binary, Reduction
from databank.settings import Settings

KINDS = ("he", "ve", "mixture_density")


def reduce_excess(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    for data in (data for binary in binaries for data in binary.sets if data.kind in KINDS):
        yield Reduction(data.set_id, "sets of this kind are stored and converted, but not rated")
