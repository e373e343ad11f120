"""match: the vapor equation of state of each VLE set."""

from collections.abc import Iterator, Sequence
from functools import partial

from databank.kinds import METHODS, sections_of
from databank.mixture.records import Binary, Match
from databank.pipelines.stage import Stage
from databank.records import Note
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import line, mixture


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    for method in METHODS:
        yield from method.match(binaries, settings)


STAGE = Stage(
    name="match",
    version=2,
    systems="binary",
    settings=sections_of("match"),
    load=partial(load_binaries, through="convert"),
    compute=compute,
    tables={Match: mixture.matches, Note: line.notes},
)
