"""match: the vapor equation of state of each VLE set."""

from collections.abc import Iterator, Sequence
from functools import partial

from databank.mixture.records import Binary, Match
from databank.mixture.vle.matching import match_vapor
from databank.records import Note
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import line, mixture
from pipelines.stage import Stage


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    for binary in binaries:
        for data in binary.sets:
            if data.kind == "vle":
                yield from match_vapor(data, settings)


STAGE = Stage(
    name="match",
    version=1,
    systems="binary",
    settings=("vapor",),
    load=partial(load_binaries, through="convert"),
    compute=compute,
    tables={Match: mixture.matches, Note: line.notes},
)
