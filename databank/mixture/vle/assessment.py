"""The tests and findings of VLE sets."""

from collections.abc import Iterator, Sequence

from databank.mixture.records import Binary
from databank.mixture.vle.batch import VleBatch, prepare
from databank.mixture.vle.gibbs_duhem import gibbs_duhem_tests
from databank.settings import Settings


def assess_vle(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    sets = [
        data for each in binaries for data in each.sets if data.kind == "vle" and data.is_reduced
    ]
    if sets:
        yield from gibbs_duhem_tests(
            VleBatch.of([prepare(data, settings) for data in sets]), settings
        )
