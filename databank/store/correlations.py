"""All of a binary's stored correlations, ready to answer from."""

from collections.abc import Collection

import sqlalchemy as sa

from databank.mixture.answers.correlations import Correlations
from databank.store.loading import binary_members, load_compounds
from databank.store.mdata import load_mixtures
from databank.store.supercritical import load_eos_mixtures
from databank.store.two_liquids import load_cloud_curves


def load_correlations(
    connection: sa.Connection, system_ids: Collection[int], *, four_constant: bool = False
) -> dict[int, Correlations]:
    """For every binary asked for, be it with no correlation at all.

    Component 1 is the binary's first compound; `Correlations.reversed` gives the other order.
    """
    members = binary_members(connection, system_ids)
    mixtures = load_mixtures(connection, system_ids, four_constant=four_constant)
    curves = load_cloud_curves(connection, system_ids)
    equations = load_eos_mixtures(connection, system_ids)
    wanting = {pure for each, pair in members.items() if each not in mixtures for pure in pair}
    pure = load_compounds(connection, wanting) if wanting else {}
    return {
        each: Correlations(
            mixtures[each].compounds if each in mixtures else (pure[a], pure[b]),
            mixtures.get(each),
            curves.get(each),
            equations.get(each),
            system_id=each,
        )
        for each, (a, b) in members.items()
    }
