"""All the tests of φ-φ sets."""

from collections.abc import Iterator, Sequence

from databank.mixture.records import Binary, TestResult, sets_of
from databank.mixture.supercritical.cases import prepared
from databank.mixture.supercritical.comparison import compare
from databank.mixture.supercritical.consistency import own_tests
from databank.records import Finding
from databank.settings import Settings


def assess_phi_phi(
    binaries: Sequence[Binary], settings: Settings
) -> Iterator[TestResult | Finding]:
    limits = settings.supercritical
    for data in sets_of(binaries, "vle"):
        if data.is_phi_phi and data.is_reduced:
            yield from own_tests(prepared(data, limits), limits)
    yield from compare(binaries, limits)
