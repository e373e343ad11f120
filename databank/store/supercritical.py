"""A binary's stored equation of state, ready to evaluate."""

from collections.abc import Collection

import sqlalchemy as sa

from databank.mixture.supercritical.mixture import EosMixture
from databank.mixture.supercritical.records import EosCorrelation
from databank.store.loading import binary_members, load_compounds
from databank.store.rows import fetch, of_systems
from databank.store.schema.supercritical import eos_correlations


def load_eos_mixtures(
    connection: sa.Connection, system_ids: Collection[int]
) -> dict[int, EosMixture]:
    """Those of the binaries that have one. Component 1 is the binary's first compound."""
    where = of_systems(eos_correlations, system_ids)
    found = fetch(connection, eos_correlations, EosCorrelation, where)
    members = binary_members(connection, list(found))
    pure = load_compounds(connection, {each for pair in members.values() for each in pair})
    return {
        system_id: EosMixture((pure[a], pure[b]), found[system_id][0])
        for system_id, (a, b) in members.items()
    }
