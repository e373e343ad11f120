"""assess: consistency tests, comparison between sets, and the likely cause of a fault."""

from collections.abc import Iterator, Sequence
from functools import partial

from databank.mixture.excess.assessment import assess_excess
from databank.mixture.records import Binary, TestedPoints, TestResult, VaporTrial
from databank.mixture.vle.assessment import assess_vle
from databank.records import Finding, Note
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import line, mixture
from pipelines.stage import Stage


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    yield from assess_vle(binaries, settings)
    yield from assess_excess(binaries, settings)


STAGE = Stage(
    name="assess",
    version=1,
    systems="binary",
    settings=("consistency", "excess"),
    load=partial(load_binaries, through="reduce"),
    compute=compute,
    tables={
        TestResult: mixture.tests,
        TestedPoints: mixture.tested_points,
        VaporTrial: mixture.vapor_trials,
        Note: line.notes,
        Finding: line.findings,
    },
)
