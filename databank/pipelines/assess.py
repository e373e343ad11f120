"""assess: consistency tests, comparison between sets, and the likely cause of a fault."""

from collections.abc import Iterator, Sequence
from functools import partial

from databank.kinds import METHODS, sections_of
from databank.mixture.records import Binary, TestedPoints, TestResult, VaporTrial
from databank.pipelines.stage import Stage
from databank.records import Finding, Note
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import line, mixture


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    for method in METHODS:
        yield from method.assess(binaries, settings)


STAGE = Stage(
    name="assess",
    version=2,
    systems="binary",
    settings=sections_of("assess"),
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
