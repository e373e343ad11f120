"""A binary's stored correlation, ready to evaluate."""

from collections.abc import Collection

import sqlalchemy as sa

from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.records import FOUR_CONSTANT, MixtureCorrelation, SetDeviation
from databank.store.decisions import Target, in_force
from databank.store.loading import binary_members, load_compounds
from databank.store.rows import fetch, of_systems
from databank.store.schema.mdata import mdata, mdata_sets


def load_mixtures(
    connection: sa.Connection, system_ids: Collection[int], *, four_constant: bool = False
) -> dict[int, Mixture]:
    """Those of the binaries that have a correlation; `answers.states.states` tabulates one.

    Component 1 is the binary's first compound; `Mixture.reversed` gives the other order.
    """
    form = mdata.c.form == FOUR_CONSTANT if four_constant else mdata.c.recommended
    found = fetch(connection, mdata, MixtureCorrelation, of_systems(mdata, system_ids) & form)
    members = binary_members(connection, list(found))
    pure = load_compounds(connection, {each for pair in members.values() for each in pair})
    decided = in_force(connection)
    return {
        system_id: Mixture(
            (pure[a], pure[b]), found[system_id][0], decided.get(Target(system_id=system_id), {})
        )
        for system_id, (a, b) in members.items()
    }


def load_deviations(
    connection: sa.Connection, system_ids: Collection[int]
) -> dict[int, SetDeviation]:
    """By set_id."""
    found = fetch(connection, mdata_sets, SetDeviation, of_systems(mdata_sets, system_ids))
    return {set_id: deviation for set_id, (deviation,) in found.items()}
