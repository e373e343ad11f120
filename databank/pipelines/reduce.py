"""reduce: γ and GE from VLE, VE from densities, and the model fits."""

from collections.abc import Iterator, Sequence
from functools import partial

from databank.kinds import KINDS, METHODS, sections_of
from databank.mixture.records import Binary, Fit, ReducedPoints, Reduction
from databank.pipelines.stage import Stage
from databank.records import Finding, Note
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import line, mixture


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    for method in METHODS:
        yield from method.reduce(binaries, settings)
    for data in (data for binary in binaries for data in binary.sets):
        if (kind := KINDS[data.kind]).method is None:
            yield Reduction(data.set_id, kind.not_rated)


STAGE = Stage(
    name="reduce",
    version=2,
    systems="binary",
    settings=sections_of("reduce"),
    load=partial(load_binaries, through="match"),
    compute=compute,
    tables={
        Reduction: mixture.reductions,
        ReducedPoints: mixture.reduced_points,
        Fit: mixture.fits,
        Note: line.notes,
        Finding: line.findings,
    },
)
