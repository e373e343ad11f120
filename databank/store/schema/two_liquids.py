"""The miscibility gap of each binary, as its LLE sets give it."""

import sqlalchemy as sa

from databank.mixture.lle.cloud_curve import CloudCurve
from databank.store.schema.base import doubles, required, system_table

cloud_curves = system_table(
    "cloud_curves",
    required("form"),
    required("constants", sa.JSON),
    required("support", sa.JSON),
    required("used_mrl", sa.JSON),
    *doubles("t0_k", "t_min_k", "t_max_k"),
    *doubles("lower_t_k", "lower_x1", "u_lower_t_k", "upper_t_k", "upper_x1", "u_upper_t_k"),
)

# The table of each record that the mdata stage stores.
TABLES: dict[type, sa.Table] = {CloudCurve: cloud_curves}
VIEWS = {
    "v_cloud_curves": """
        SELECT a.inchikey AS inchikey1, b.inchikey AS inchikey2, a.name AS name1, b.name AS name2,
               c.form, c.t_min_k, c.t_max_k, c.upper_t_k, c.u_upper_t_k, c.upper_x1,
               c.lower_t_k, c.u_lower_t_k, c.lower_x1, c.t0_k,
               CAST(c.constants AS TEXT) AS constants, CAST(c.used_mrl AS TEXT) AS used_mrl,
               c.system_id
        FROM cloud_curves c
        JOIN systems y ON y.system_id = c.system_id
        JOIN compounds a ON a.compound_id = y.compound_a
        JOIN compounds b ON b.compound_id = y.compound_b""",
}
