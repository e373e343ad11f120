"""These tests hold the reference evaluation to symmetries, and to the same sums done plainly.

The kernels are batched and rearranged for speed. Here each is done again for one set at a time,
from its definition, with dense algebra, finite differences or SciPy.
"""

from dataclasses import dataclass

import pytest

from benchmarks.reference import make_bank
from databank.settings import Settings
from databank.store.correlations import load_correlations
from databank.store.loading import binary_members, load_binaries


@dataclass(frozen=True)
class Reference:
    bank: object
    converted: list  # the binaries, before any mixture stage
    binaries: list
    correlations: dict
    settings: Settings

    def binary(self, *names):
        return next(b for b in self.binaries if {c.name for c in b.compounds} == set(names))

    def answering(self, *names):
        """A binary's correlations, with the first name as component 1."""
        found = self.correlations[self.binary(*names).system_id]
        return found if found.compounds[0].name == names[0] else found.reversed()

    def sets(self, *kinds):
        return [data for each in self.binaries for data in each.sets if data.kind in kinds]


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """Do not write to its bank."""
    with make_bank(tmp_path_factory.mktemp("reference") / "bank.sqlite") as bank:
        with bank._database.reading() as connection:
            ids = list(binary_members(connection))
            converted = load_binaries(connection, ids, through="convert")
            binaries = load_binaries(connection, ids)
            correlations = load_correlations(connection, ids)
        yield Reference(bank, converted, binaries, correlations, Settings())
