"""mdata: one correlation of the good VLE, HE and VE data of each binary."""

from collections.abc import Iterator, Sequence

from databank.kinds import METHODS, sections_of
from databank.mixture.mdata.fitting import fit_binary
from databank.mixture.mdata.observations import gather
from databank.mixture.mdata.records import MixtureCorrelation, SetDeviation
from databank.mixture.records import Binary
from databank.pipelines.stage import OfSystem, Stage
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import mdata, supercritical, two_liquids


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[OfSystem]:
    sources = gather(binaries, settings)
    for binary in binaries:
        for record in fit_binary(binary, sources, settings):
            yield OfSystem(binary.system_id, record)
    for method in METHODS:
        yield from (OfSystem(*each) for each in method.correlate(binaries, settings))


STAGE = Stage(
    name="mdata",
    version=2,
    systems="binary",
    settings=("mdata", *sections_of("mdata")),
    load=load_binaries,
    compute=compute,
    tables={
        MixtureCorrelation: mdata.mdata,
        SetDeviation: mdata.mdata_sets,
        **supercritical.TABLES,
        **two_liquids.TABLES,
    },
)
