"""convert: SI units, mole fractions and both temperature scales; then the edit checks."""

from collections.abc import Iterator, Sequence
from itertools import islice

from databank.edit.checks import edit
from databank.edit.conversion import convert
from databank.pipelines.stage import Stage
from databank.records import Conditions, Finding, Note, Points
from databank.settings import Settings
from databank.store.schema import line
from databank.store.transcripts import ReportedSystem, load_transcripts


def compute(systems: Sequence[ReportedSystem], settings: Settings) -> Iterator[object]:
    results = convert([transcript for system in systems for transcript in system.sets])
    for system in systems:
        converted = []
        for data, notes in islice(results, len(system.sets)):
            converted.append(data)
            yield data.conditions
            yield from notes
        yield from edit(converted, [each.components for each in system.sets], settings.edit)


STAGE = Stage(
    name="convert",
    version=2,
    systems="all",
    settings=("edit",),
    load=load_transcripts,
    compute=compute,
    tables={
        Conditions: line.conditions,
        Points: line.points,
        Note: line.notes,
        Finding: line.findings,
    },
)
