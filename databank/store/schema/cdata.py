"""CDATA: the pure compounds' constants, correlations and equations of state."""

import sqlalchemy as sa

from databank.store.schema.base import (
    doubles,
    metadata,
    point_table,
    reference,
    required,
    system_table,
)

# A compound's entry under a later edition of our look-up than the one in `handbook_entries`.
handbook_editions = sa.Table(
    "handbook_editions",
    metadata,
    reference("compounds.compound_id", primary_key=True),
    sa.Column("edition", sa.Integer, primary_key=True, autoincrement=False),
    required("entry", sa.JSON),
)

constants = system_table(
    "constants",
    required("name", primary_key=True),
    required("value", sa.Double),
    required("source"),
)

correlations = system_table(
    "correlations",
    required("property", primary_key=True),
    required("rank", sa.Integer, primary_key=True),
    sa.Column("region", sa.Integer),
    required("equation"),
    required("constants", sa.JSON),
    required("t_min_k", sa.Double),
    required("t_max_k", sa.Double),
    *doubles("rmsd", "uncertainty"),
    required("uncertainties", sa.JSON),
    required("preferred_k", sa.JSON),
    required("source"),
    required("used_mrl", sa.JSON),
    required("not_used_mrl", sa.JSON),
    sa.Column("influences", sa.JSON),
)

equation_choices = system_table(
    "equation_choices",
    required("equation", primary_key=True),
    required("choice", sa.Integer),
    required("constants", sa.JSON),
    required("source"),
)

remarks = system_table(
    "remarks",
    required("position", sa.Integer, primary_key=True),
    required("text"),
)

screened_points = point_table(
    "screened_points",
    required("used", sa.Boolean),
    *doubles("deviation_percent", "deviation_rmsd"),
)
