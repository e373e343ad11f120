"""mdata: one correlation of the good VLE, LLE, γ∞, HE and VE data of each binary."""

from collections.abc import Iterator, Sequence

from databank.handbook.unifac import UnifacEntry
from databank.kinds import METHODS, sections_of
from databank.mixture.mdata.fit.correlating import Case, correlate
from databank.mixture.mdata.records import MixtureCorrelation, SetDeviation
from databank.mixture.records import Binary
from databank.pipelines.stage import OfSystem, Stage
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import mdata, supercritical, two_liquids


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[OfSystem]:
    cases = [Case.of(binary, settings) for binary in binaries]
    for case in cases:
        if case.unifac and not case.binary.unifac:
            yield OfSystem(case.binary.system_id, case.unifac)
    yield from (OfSystem(*each) for each in correlate(cases, settings))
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
        UnifacEntry: mdata.unifac_entries,
        **supercritical.TABLES,
        **two_liquids.TABLES,
    },
)
