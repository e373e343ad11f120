"""A binary's stored cloud curve, ready to evaluate."""

from collections.abc import Collection

import sqlalchemy as sa

from databank.mixture.lle.cloud_curve import CloudCurve
from databank.store.rows import fetch, of_systems
from databank.store.schema.two_liquids import cloud_curves


def load_cloud_curves(
    connection: sa.Connection, system_ids: Collection[int]
) -> dict[int, CloudCurve]:
    """Of those binaries that have one. Component 1 is the binary's first compound."""
    found = fetch(connection, cloud_curves, CloudCurve, of_systems(cloud_curves, system_ids))
    return {system_id: curve for system_id, (curve,) in found.items()}
