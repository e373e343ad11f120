"""Binaries of a bank, and the mixture stages as pure functions on them."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from databank import Bank
from databank.handbook.entries import look_up
from databank.mixture.records import Binary, MixtureSet
from databank.pipelines.line import STAGES
from databank.pure.compound import Correlation, Identity, PureCompound
from databank.pure.evaluation import evaluate
from databank.settings import Settings
from databank.store.loading import advanced, load_binaries

SEED = 1982
CHUNK = 300  # binaries
# The letter reads only the first fit.
SETTINGS = Settings().changed({"reduction": {"further_models": []}})
MEASURED_TWICE = """
    SELECT system_id FROM v_sets WHERE kind = '{kind}' AND rating IS NOT NULL
    GROUP BY system_id HAVING COUNT(DISTINCT mrl) > 1"""


def is_for_tuning(binary: Binary) -> bool:
    """A seeded half of all binaries. A binary is on the same side in every bank."""
    name = str(SEED) + "".join(sorted(each.identity.key for each in binary.compounds))
    return hashlib.sha256(name.encode()).digest()[0] < 128


def measured_twice(bank: Bank, kind: str, kinds: Sequence[str]) -> list[Binary]:
    """The binaries with rated sets of a `kind` from several papers, with their sets of `kinds`."""
    return binaries_of(bank, MEASURED_TWICE.format(kind=kind), kinds)


def binaries_of(bank: Bank, query: str, kinds: Sequence[str]) -> list[Binary]:
    system_ids = bank.sql(query)["system_id"].tolist()
    with bank._database.reading() as connection:
        binaries = load_binaries(connection, system_ids)
    return [replace(b, sets=tuple(s for s in b.sets if s.kind in kinds)) for b in binaries]


def unevaluated(data: MixtureSet) -> MixtureSet:
    return replace(
        data, match=None, reduction=None, reduced=None, fits=(), tests={}, findings=(), outcome=None
    )


def evaluated(binaries: Sequence[Binary], settings: Settings = SETTINGS) -> list[Binary]:
    """From `match` to `rate`."""
    done = []
    for start in range(0, len(binaries), CHUNK):
        chunk = binaries[start : start + CHUNK]
        part = [replace(each, sets=tuple(map(unevaluated, each.sets))) for each in chunk]
        for stage in ("match", "reduce", "assess", "rate"):
            part = list(advanced(part, STAGES[stage].rows(part, settings)))
        done += part
    return done


def each_alone(sets: Sequence[MixtureSet]) -> list[MixtureSet]:
    """Evaluated with no other set of the binary, and with the handbook's vapor pressures."""
    binaries = []
    for data in sets:
        first, second = map(_without_bank, data.components)
        alone = replace(data, components=(first, second))
        compounds = (second, first) if data.order.swapped else (first, second)
        binaries.append(Binary(data.set_id, compounds, (alone,)))
    return [each.sets[0] for each in evaluated(binaries)]


def _without_bank(compound: PureCompound) -> PureCompound:
    others = (each for each in compound.correlations if each.property != "psat")
    return replace(compound, correlations=(*_handbook_psat(compound.identity), *others))


@cache
def _handbook_psat(identity: Identity) -> list[Correlation]:
    entry = look_up(identity)
    found = evaluate(identity, [], entry.constants, entry.correlations, {}, SETTINGS.cdata)
    return [each for each in found.compound.correlations if each.property == "psat"]
