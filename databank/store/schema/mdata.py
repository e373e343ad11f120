"""MDATA: each binary's correlation, and how it gives each set back."""

import sqlalchemy as sa

from databank.store.schema.base import doubles, metadata, required, set_table, system_table, texts

mdata = system_table(
    "mdata",
    required("form", primary_key=True),
    required("recommended", sa.Boolean),
    required("constants", sa.JSON),
    required("covariance_names", sa.JSON),
    required("covariance", sa.JSON),
    required("ranges", sa.JSON),
    *doubles("t0_k", "t_min_k", "t_max_k", "cross_validation"),
    *texts("vapor_model"),
    required("psat_offsets", sa.JSON),
    required("used_mrl", sa.JSON),
    required("not_used_mrl", sa.JSON),
    *texts("prior"),
    sa.Column("prior_covariance", sa.JSON),
    *doubles("u_ln_p_mid"),
)

# Kept for good once looked up, so that an upgrade of `thermo` changes no bank.
unifac_entries = sa.Table(
    "unifac_entries",
    metadata,
    required("key1", primary_key=True),
    required("key2", primary_key=True),
    required("subgroups", sa.JSON),
    required("energies", sa.JSON),
    required("familiar", sa.Boolean),
)

mdata_sets = set_table(
    "mdata_sets",
    required("used", sa.Boolean),
    *texts("reason"),
    *doubles("deviation", "bias", "deviation_four_constant", "deviation_cdata_psat"),
)

_CORRELATIONS = """
        SELECT a.inchikey AS inchikey1, b.inchikey AS inchikey2, a.name AS name1, b.name AS name2,
               m.form, CAST(m.constants AS TEXT) AS constants, m.t_min_k, m.t_max_k,
               CAST(m.used_mrl AS TEXT) AS used_mrl, CAST(m.not_used_mrl AS TEXT) AS not_used_mrl,
               m.t0_k, CAST(m.ranges AS TEXT) AS ranges, m.vapor_model, m.cross_validation,
               CAST(m.covariance_names AS TEXT) AS covariance_names,
               CAST(m.covariance AS TEXT) AS covariance, m.system_id, m.prior, m.u_ln_p_mid
        FROM mdata m
        JOIN systems y ON y.system_id = m.system_id
        JOIN compounds a ON a.compound_id = y.compound_a
        JOIN compounds b ON b.compound_id = y.compound_b"""

MDATA_VIEWS = {
    "v_mdata": f"{_CORRELATIONS} WHERE m.recommended",
    "v_mdata_four_constant": f"{_CORRELATIONS} WHERE m.form = 'four-constant'",
    "v_mdata_sets": """
        SELECT m.set_id, s.mrl, s.kind, o.rating, CAST(m.used AS INTEGER) AS used, m.reason,
               m.deviation, m.bias, m.deviation_four_constant, m.deviation_cdata_psat, s.system_id
        FROM mdata_sets m
        JOIN sets s ON s.set_id = m.set_id
        LEFT JOIN outcomes o ON o.set_id = m.set_id
        WHERE s.superseded_by IS NULL""",
}
