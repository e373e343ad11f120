"""MDATA: one correlation for each binary."""

import sqlalchemy as sa

from databank.store.schema.base import doubles, required, system_table

mdata = system_table(
    "mdata",
    required("form", primary_key=True),
    required("constants", sa.JSON),
    *doubles("t_min_k", "t_max_k"),
    required("used_mrl", sa.JSON),
)

MDATA_VIEWS = {
    "v_mdata": """
        SELECT a.inchikey AS inchikey1, b.inchikey AS inchikey2, a.name AS name1, b.name AS name2,
               m.form, CAST(m.constants AS TEXT) AS constants, m.t_min_k, m.t_max_k,
               CAST(m.used_mrl AS TEXT) AS used_mrl
        FROM mdata m
        JOIN systems y ON y.system_id = m.system_id
        JOIN compounds a ON a.compound_id = y.compound_a
        JOIN compounds b ON b.compound_id = y.compound_b""",
}
