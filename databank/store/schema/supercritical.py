"""The equation of state of each binary that has a supercritical component."""

import sqlalchemy as sa

from databank.mixture.supercritical.records import EosCorrelation
from databank.store.schema.base import doubles, required, system_table

eos_correlations = system_table(
    "eos_correlations",
    required("rule"),
    required("gas", sa.Integer),
    required("constants", sa.JSON),
    required("covariance", sa.JSON),
    required("errors", sa.JSON),
    *doubles("t0_k", "deviation", "t_from_k", "t_min_k", "t_max_k", "p_max_pa", "x_min", "x_max"),
    required("k12", sa.JSON),
    required("used_mrl", sa.JSON),
    required("not_used_mrl", sa.JSON),
)

# The table of each record that the mdata stage stores.
TABLES: dict[type, sa.Table] = {EosCorrelation: eos_correlations}
VIEWS = {
    "v_eos": """
        SELECT a.inchikey AS inchikey1, b.inchikey AS inchikey2, a.name AS name1, b.name AS name2,
               e.gas, e.rule, CAST(e.constants AS TEXT) AS constants, e.t0_k, e.deviation,
               e.t_from_k, e.t_min_k, e.t_max_k, e.p_max_pa, e.x_min, e.x_max,
               CAST(e.k12 AS TEXT) AS k12, CAST(e.used_mrl AS TEXT) AS used_mrl,
               CAST(e.not_used_mrl AS TEXT) AS not_used_mrl,
               CAST(e.covariance AS TEXT) AS covariance, e.system_id
        FROM eos_correlations e
        JOIN systems y ON y.system_id = e.system_id
        JOIN compounds a ON a.compound_id = y.compound_a
        JOIN compounds b ON b.compound_id = y.compound_b""",
}
