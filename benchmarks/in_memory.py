"""LLE, γ∞ and azeotropes taken from reduce to rate in memory, for tables that no bank holds."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from databank.kinds import KINDS
from databank.mixture.records import Binary, MixtureSet, ReducedPoints, Reduction, TestResult
from databank.records import Finding, Outcome
from databank.settings import Settings

METHODS = {name: kind.method for name, kind in KINDS.items() if kind.along_t and kind.method}


def rated_again(binaries: Sequence[Binary], settings: Settings) -> list[Binary]:
    """The sets of other kinds keep their results. No two sets may have one set_id."""
    found = [replace(each, sets=tuple(map(_cleared, each.sets))) for each in binaries]
    methods = METHODS.values()
    found = _with(found, (each for method in methods for each in method.reduce(found, settings)))
    found = _with(found, (each for method in methods for each in method.assess(found, settings)))
    own = (data for each in found for data in each.sets if data.kind in METHODS and data.is_reduced)
    return _with(found, (METHODS[data.kind].rate(data, settings) for data in own))


def renumbered(binary: Binary, sets: Sequence[MixtureSet], number: int) -> Binary:
    """The binary with these sets, under numbers that let it share a batch with other copies."""
    numbered = (replace(data, set_id=1000 * number + i) for i, data in enumerate(sets))
    own = (replace(data, points=replace(data.points, set_id=data.set_id)) for data in numbered)
    return replace(binary, system_id=number, sets=tuple(own))


def _cleared(data: MixtureSet) -> MixtureSet:
    if data.kind not in METHODS:
        return data
    return replace(data, reduction=None, reduced=None, tests={}, findings=(), outcome=None)


def _with(binaries: Sequence[Binary], records: Iterable[object]) -> list[Binary]:
    by_set = defaultdict(list)
    for record in records:
        by_set[vars(record)["set_id"]].append(record)

    def filled(data: MixtureSet) -> MixtureSet:
        own = by_set.get(data.set_id)
        if not own:
            return data
        last = {type(each): each for each in own}
        return replace(
            data,
            reduction=last.get(Reduction, data.reduction),  # type: ignore[arg-type]
            reduced=last.get(ReducedPoints, data.reduced),  # type: ignore[arg-type]
            outcome=last.get(Outcome, data.outcome),  # type: ignore[arg-type]
            tests={**data.tests, **{t.test: t for t in own if isinstance(t, TestResult)}},
            findings=(*data.findings, *(each for each in own if isinstance(each, Finding))),
        )

    return [replace(each, sets=tuple(map(filled, each.sets))) for each in binaries]
