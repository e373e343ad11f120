"""The views that evaluators query. Their names and columns are a contract.

Alembic drops them before it migrates and makes them again after, so a change here needs a
revision, even an empty one. The SQL is common to SQLite and PostgreSQL.
"""

from databank.store.schema import supercritical, two_liquids
from databank.store.schema.mdata import MDATA_VIEWS

VIEWS = {
    "v_documents": """
        SELECT mrl, doi, year, citation, title, journal, volume, pages FROM documents""",
    "v_sets": """
        SELECT s.set_id, s.mrl, d.doi, s.kind, a.name AS name1, b.name AS name2,
               a.inchikey AS inchikey1, b.inchikey AS inchikey2, c.t_k, c.p_pa, s.n_points,
               COALESCE(o.status, 'not_evaluated') AS status,
               COALESCE(o.reason,
                        (SELECT MIN(error) FROM stage_runs r WHERE r.system_id = s.system_id),
                        'not run yet: use databank run') AS reason,
               m.vapor_model, o.rating, m.table_row AS match_row, c.mode, c.scale,
               CAST(c.scale_assumed AS INTEGER) AS scale_assumed,
               CAST(s.y_calculated AS INTEGER) AS y_calculated,
               d.year, f.name AS file, s.label, s.method, s.purity, s.system_id,
               o.expected_error, s.variety, s.uncertainty_by, c.partial_of
        FROM sets s
        JOIN documents d ON d.mrl = s.mrl
        JOIN files f ON f.file_id = s.file_id
        JOIN compounds a ON a.compound_id = s.compound1
        LEFT JOIN compounds b ON b.compound_id = s.compound2
        LEFT JOIN conditions c ON c.set_id = s.set_id
        LEFT JOIN matches m ON m.set_id = s.set_id
        LEFT JOIN outcomes o ON o.set_id = s.set_id
        WHERE s.superseded_by IS NULL""",
    "v_points": """
        SELECT p.set_id, p.point_no, p.t_k, p.t68_k, p.p_pa, p.x1, p.y1, p.value,
               r.gamma1, r.gamma2, r.ge_j_mol,
               CAST(COALESCE(r.used, s.used, p.usable) AS INTEGER) AS used, p.flag,
               p.u_t_k, p.u_p_pa, p.u_x1, p.u_y1, p.u_value, r.psat1_pa, r.psat2_pa,
               r.p_calc_pa, r.t_calc_k, r.x1_calc, r.y1_calc, r.excess, r.excess_calc,
               t.delta_y1, t.delta_ln_ratio, s.deviation_percent, s.deviation_rmsd,
               p.x1_second, p.u_x1_second
        FROM points p
        LEFT JOIN reduced_points r ON r.set_id = p.set_id AND r.point_no = p.point_no
        LEFT JOIN tested_points t ON t.set_id = p.set_id AND t.point_no = p.point_no
        LEFT JOIN screened_points s ON s.set_id = p.set_id AND s.point_no = p.point_no""",
    "v_reported_points": """
        SELECT p.set_id, p.point_no, f.name AS file, p.source_row, p.t, s.t_unit, p.p, s.p_unit,
               p.x, s.x_unit, s.x_component, p.y, s.y_unit, s.y_component, p.value, s.value_unit,
               p.x_second, s.x_second_unit, s.x_second_component
        FROM reported_points p
        JOIN sets s ON s.set_id = p.set_id
        JOIN files f ON f.file_id = s.file_id""",
    "v_tests": """
        SELECT set_id, test, statistic, limit_value, verdict, explanation,
               CAST(details AS TEXT) AS details
        FROM tests""",
    "v_fits": """
        SELECT set_id, model, objective, CAST(parameters AS TEXT) AS parameters,
               rms_p_pa, rms_t_k, mean_abs_y, rms_excess,
               CAST(standard_errors AS TEXT) AS standard_errors,
               CAST(converged AS INTEGER) AS converged, remark, position AS fit_no
        FROM fits""",
    "v_findings": "SELECT set_id, point_no, cause, message FROM findings",
    "v_notes": "SELECT set_id, stage, position AS note_no, text FROM notes",
    "v_compounds": """
        SELECT c.inchikey, c.name, COALESCE(c.cas, h.cas) AS cas, c.formula,
               c.molar_mass AS molar_mass_kg_mol
        FROM compounds c
        LEFT JOIN handbook_entries h ON h.compound_id = c.compound_id""",
    "v_constants": """
        SELECT c.inchikey, c.name, k.name AS constant, k.value, k.source
        FROM constants k
        JOIN systems y ON y.system_id = k.system_id
        JOIN compounds c ON c.compound_id = y.compound_a""",
    "v_cdata": """
        SELECT c.inchikey, c.name, k.property, k.region, k.equation,
               CAST(k.constants AS TEXT) AS constants, k.t_min_k, k.t_max_k, k.rmsd, k.source,
               CAST(k.used_mrl AS TEXT) AS used_mrl, CAST(k.not_used_mrl AS TEXT) AS not_used_mrl,
               k.uncertainty, k.rank, CAST(k.preferred_k AS TEXT) AS preferred_k
        FROM correlations k
        JOIN systems y ON y.system_id = k.system_id
        JOIN compounds c ON c.compound_id = y.compound_a""",
    "v_remarks": """
        SELECT c.inchikey, c.name, r.position AS remark_no, r.text
        FROM remarks r
        JOIN systems y ON y.system_id = r.system_id
        JOIN compounds c ON c.compound_id = y.compound_a""",
    "v_decisions": """
        SELECT e.decision_id, e.made_at, e.who, e.action, e.mrl, e.set_id, e.point_no,
               a.name AS name1, b.name AS name2, e.field, e.value, e.why, e.system_id
        FROM decisions e
        LEFT JOIN systems y ON y.system_id = e.system_id
        LEFT JOIN compounds a ON a.compound_id = y.compound_a
        LEFT JOIN compounds b ON b.compound_id = y.compound_b""",
    "v_skipped": """
        SELECT f.mrl, f.name AS file, k.label, k.category, k.detail
        FROM skipped_blocks k
        JOIN files f ON f.file_id = k.file_id""",
    **MDATA_VIEWS,
    **supercritical.VIEWS,
    **two_liquids.VIEWS,
}
