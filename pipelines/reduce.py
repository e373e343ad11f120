"""reduce: γ and GE from VLE, VE from densities, and the model fits."""

from collections.abc import Iterator, Sequence
from functools import partial

from databank.mixture.excess.reduction import reduce_excess
from databank.mixture.records import Binary, Fit, ReducedPoints, Reduction
from databank.mixture.vle.reduction import reduce_vle
from databank.records import Finding, Note
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import line, mixture
from pipelines.stage import Stage

MIXTURE_VIRIAL = "a mixture's B is kept, not rated: `databank override` takes a measured B12"


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    sets = [data for binary in binaries for data in binary.sets]
    yield from reduce_vle([data for data in sets if data.kind == "vle"], settings)
    yield from reduce_excess(binaries, settings)
    yield from (Reduction(data.set_id, MIXTURE_VIRIAL) for data in sets if data.kind == "virial")


STAGE = Stage(
    name="reduce",
    version=1,
    systems="binary",
    settings=("reduction", "excess"),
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
