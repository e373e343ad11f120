"""The first format of the bank."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "compounds",
        sa.Column("compound_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "key", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("inchikey", sa.Text(), nullable=True),
        sa.Column("cas", sa.Text(), nullable=True),
        sa.Column("formula", sa.Text(), nullable=True),
        sa.Column("inchi", sa.Text(), nullable=True),
        sa.Column("molar_mass", sa.Double(), nullable=True),
        sa.PrimaryKeyConstraint("compound_id", name=op.f("pk_compounds")),
        sa.UniqueConstraint("inchikey", name=op.f("uq_compounds_inchikey")),
        sa.UniqueConstraint("key", name=op.f("uq_compounds_key")),
    )
    op.create_table(
        "documents",
        sa.Column("mrl", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("citation", sa.Text(), nullable=False),
        sa.Column(
            "citation_key",
            sa.Text().with_variant(sa.Text(collation="C"), "postgresql"),
            nullable=False,
        ),
        sa.Column("doi", sa.Text(), nullable=True),
        sa.Column("doi_key", sa.Text(), nullable=True),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("authors", sa.JSON(), nullable=False),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("journal", sa.Text(), nullable=True),
        sa.Column("volume", sa.Text(), nullable=True),
        sa.Column("pages", sa.Text(), nullable=True),
        sa.CheckConstraint("mrl > 0", name=op.f("ck_documents_mrl")),
        sa.PrimaryKeyConstraint("mrl", name=op.f("pk_documents")),
        sa.UniqueConstraint("doi_key", name=op.f("uq_documents_doi_key")),
    )
    op.create_index(op.f("ix_documents_citation_key"), "documents", ["citation_key"], unique=False)
    op.create_table(
        "policies",
        sa.Column("policy_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("made_at", sa.Text(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("changes", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("policy_id", name=op.f("pk_policies")),
    )
    op.create_table(
        "run_state",
        sa.Column("serial", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("finished", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("serial", name=op.f("pk_run_state")),
    )
    op.create_table(
        "compound_names",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("compound_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(
            ["compound_id"], ["compounds.compound_id"], name=op.f("fk_compound_names_compound_id")
        ),
        sa.PrimaryKeyConstraint("name", "compound_id", name=op.f("pk_compound_names")),
    )
    op.create_index(
        op.f("ix_compound_names_compound_id"), "compound_names", ["compound_id"], unique=False
    )
    op.create_table(
        "files",
        sa.Column("file_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("mrl", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("ingested_at", sa.Text(), nullable=False),
        sa.Column("place", sa.Text(), nullable=True),
        sa.Column("reading", sa.Text(), nullable=True),
        sa.Column("cited", sa.JSON(), nullable=True),
        sa.ForeignKeyConstraint(["mrl"], ["documents.mrl"], name=op.f("fk_files_mrl")),
        sa.PrimaryKeyConstraint("file_id", name=op.f("pk_files")),
    )
    op.create_index(op.f("ix_files_mrl"), "files", ["mrl"], unique=False)
    op.create_index(op.f("ix_files_name"), "files", ["name"], unique=False)
    op.create_index(op.f("ix_files_sha256"), "files", ["sha256"], unique=False)
    op.create_table(
        "handbook_entries",
        sa.Column("compound_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("cas", sa.Text(), nullable=True),
        sa.Column("entry", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["compound_id"], ["compounds.compound_id"], name=op.f("fk_handbook_entries_compound_id")
        ),
        sa.PrimaryKeyConstraint("compound_id", name=op.f("pk_handbook_entries")),
    )
    op.create_table(
        "systems",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("compound_a", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("compound_b", sa.Integer(), autoincrement=False, nullable=True),
        sa.CheckConstraint("compound_a <> compound_b", name=op.f("ck_systems_different")),
        sa.ForeignKeyConstraint(
            ["compound_a"], ["compounds.compound_id"], name=op.f("fk_systems_compound_a")
        ),
        sa.ForeignKeyConstraint(
            ["compound_b"], ["compounds.compound_id"], name=op.f("fk_systems_compound_b")
        ),
        sa.PrimaryKeyConstraint("system_id", name=op.f("pk_systems")),
        sa.UniqueConstraint(
            "compound_a", "compound_b", name=op.f("uq_systems_compound_a_compound_b")
        ),
    )
    op.create_table(
        "constants",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "name", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_constants_system_id")
        ),
        sa.PrimaryKeyConstraint("system_id", "name", name=op.f("pk_constants")),
    )
    op.create_table(
        "correlations",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "property", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("rank", sa.Integer(), nullable=False),
        sa.Column("region", sa.Integer(), nullable=True),
        sa.Column("equation", sa.Text(), nullable=False),
        sa.Column("constants", sa.JSON(), nullable=False),
        sa.Column("t_min_k", sa.Double(), nullable=False),
        sa.Column("t_max_k", sa.Double(), nullable=False),
        sa.Column("rmsd", sa.Double(), nullable=True),
        sa.Column("uncertainty", sa.Double(), nullable=True),
        sa.Column("uncertainties", sa.JSON(), nullable=False),
        sa.Column("preferred_k", sa.JSON(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("used_mrl", sa.JSON(), nullable=False),
        sa.Column("not_used_mrl", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_correlations_system_id")
        ),
        sa.PrimaryKeyConstraint("system_id", "property", "rank", name=op.f("pk_correlations")),
    )
    op.create_table(
        "equation_choices",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "equation", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("choice", sa.Integer(), nullable=False),
        sa.Column("constants", sa.JSON(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_equation_choices_system_id")
        ),
        sa.PrimaryKeyConstraint("system_id", "equation", name=op.f("pk_equation_choices")),
    )
    op.create_table(
        "mdata",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "form", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("recommended", sa.Boolean(), nullable=False),
        sa.Column("constants", sa.JSON(), nullable=False),
        sa.Column("covariance_names", sa.JSON(), nullable=False),
        sa.Column("covariance", sa.JSON(), nullable=False),
        sa.Column("ranges", sa.JSON(), nullable=False),
        sa.Column("t0_k", sa.Double(), nullable=True),
        sa.Column("t_min_k", sa.Double(), nullable=True),
        sa.Column("t_max_k", sa.Double(), nullable=True),
        sa.Column("cross_validation", sa.Double(), nullable=True),
        sa.Column("vapor_model", sa.Text(), nullable=True),
        sa.Column("psat_offsets", sa.JSON(), nullable=False),
        sa.Column("used_mrl", sa.JSON(), nullable=False),
        sa.Column("not_used_mrl", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_mdata_system_id")
        ),
        sa.PrimaryKeyConstraint("system_id", "form", name=op.f("pk_mdata")),
    )
    op.create_table(
        "remarks",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_remarks_system_id")
        ),
        sa.PrimaryKeyConstraint("system_id", "position", name=op.f("pk_remarks")),
    )
    op.create_table(
        "sets",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("mrl", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("file_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("superseded_by", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("compound1", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("compound2", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column(
            "digest", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("n_points", sa.Integer(), nullable=False),
        sa.Column("t_unit", sa.Text(), nullable=True),
        sa.Column("p_unit", sa.Text(), nullable=True),
        sa.Column("x_unit", sa.Text(), nullable=True),
        sa.Column("y_unit", sa.Text(), nullable=True),
        sa.Column("value_unit", sa.Text(), nullable=True),
        sa.Column("x_component", sa.Integer(), nullable=True),
        sa.Column("y_component", sa.Integer(), nullable=True),
        sa.Column("scale", sa.Text(), nullable=True),
        sa.Column("psat1", sa.Text(), nullable=True),
        sa.Column("psat2", sa.Text(), nullable=True),
        sa.Column("method", sa.Text(), nullable=True),
        sa.Column("purity", sa.Text(), nullable=True),
        sa.Column("ice_point", sa.Double(), nullable=True),
        sa.Column("saturated", sa.Boolean(), nullable=False),
        sa.Column("y_calculated", sa.Boolean(), nullable=False),
        sa.Column("notes", sa.JSON(), nullable=False),
        sa.CheckConstraint(
            "kind IN ('vle', 'he', 've', 'mixture_density', 'psat', 'liquid_density', 'virial')",
            name=op.f("ck_sets_kind"),
        ),
        sa.CheckConstraint("n_points > 0", name=op.f("ck_sets_n_points")),
        sa.ForeignKeyConstraint(
            ["compound1"], ["compounds.compound_id"], name=op.f("fk_sets_compound1")
        ),
        sa.ForeignKeyConstraint(
            ["compound2"], ["compounds.compound_id"], name=op.f("fk_sets_compound2")
        ),
        sa.ForeignKeyConstraint(["file_id"], ["files.file_id"], name=op.f("fk_sets_file_id")),
        sa.ForeignKeyConstraint(["mrl"], ["documents.mrl"], name=op.f("fk_sets_mrl")),
        sa.ForeignKeyConstraint(
            ["superseded_by"], ["files.file_id"], name=op.f("fk_sets_superseded_by")
        ),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_sets_system_id")
        ),
        sa.PrimaryKeyConstraint("set_id", name=op.f("pk_sets")),
    )
    op.create_index(op.f("ix_sets_digest"), "sets", ["digest"], unique=False)
    op.create_index(op.f("ix_sets_file_id"), "sets", ["file_id"], unique=False)
    op.create_index(op.f("ix_sets_mrl"), "sets", ["mrl"], unique=False)
    op.create_index(op.f("ix_sets_system_id"), "sets", ["system_id"], unique=False)
    op.create_table(
        "skipped_blocks",
        sa.Column("file_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("category", sa.Text(), nullable=False),
        sa.Column("detail", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["file_id"], ["files.file_id"], name=op.f("fk_skipped_blocks_file_id")
        ),
    )
    op.create_index(op.f("ix_skipped_blocks_file_id"), "skipped_blocks", ["file_id"], unique=False)
    op.create_table(
        "stage_runs",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "stage", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_stage_runs_system_id")
        ),
        sa.PrimaryKeyConstraint("system_id", "stage", name=op.f("pk_stage_runs")),
    )
    op.create_table(
        "conditions",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("mode", sa.Text(), nullable=False),
        sa.Column("t_k", sa.Double(), nullable=True),
        sa.Column("p_pa", sa.Double(), nullable=True),
        sa.Column("psat1_pa", sa.Double(), nullable=True),
        sa.Column("psat2_pa", sa.Double(), nullable=True),
        sa.Column("scale", sa.Text(), nullable=True),
        sa.Column("problem", sa.Text(), nullable=True),
        sa.Column("p_unit", sa.Text(), nullable=True),
        sa.Column("scale_assumed", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_conditions_set_id")),
        sa.PrimaryKeyConstraint("set_id", name=op.f("pk_conditions")),
    )
    op.create_table(
        "findings",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "stage", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("point_no", sa.Integer(), nullable=True),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "cause IN ('outlier', 'swapped_components', 'wrong_unit', 'psat_mismatch', 'vapor_composition_bias', 'phase_split', 'vapor_model_sensitive', 'duplicate', 'disagrees_with_others')",
            name=op.f("ck_findings_cause"),
        ),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_findings_set_id")),
        sa.PrimaryKeyConstraint("set_id", "stage", "position", name=op.f("pk_findings")),
    )
    op.create_table(
        "fits",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("model", sa.Text(), nullable=False),
        sa.Column("objective", sa.Text(), nullable=False),
        sa.Column("parameters", sa.JSON(), nullable=False),
        sa.Column("standard_errors", sa.JSON(), nullable=False),
        sa.Column("rms_p_pa", sa.Double(), nullable=True),
        sa.Column("rms_t_k", sa.Double(), nullable=True),
        sa.Column("mean_abs_y", sa.Double(), nullable=True),
        sa.Column("rms_excess", sa.Double(), nullable=True),
        sa.Column("converged", sa.Boolean(), nullable=False),
        sa.Column("remark", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_fits_set_id")),
        sa.PrimaryKeyConstraint("set_id", "position", name=op.f("pk_fits")),
    )
    op.create_table(
        "matches",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("vapor_model", sa.Text(), nullable=False),
        sa.Column("table_row", sa.Text(), nullable=True),
        sa.Column("explanation", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_matches_set_id")),
        sa.PrimaryKeyConstraint("set_id", name=op.f("pk_matches")),
    )
    op.create_table(
        "mdata_sets",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("used", sa.Boolean(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("deviation", sa.Double(), nullable=True),
        sa.Column("bias", sa.Double(), nullable=True),
        sa.Column("deviation_four_constant", sa.Double(), nullable=True),
        sa.Column("deviation_cdata_psat", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_mdata_sets_set_id")),
        sa.PrimaryKeyConstraint("set_id", name=op.f("pk_mdata_sets")),
    )
    op.create_table(
        "notes",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "stage", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_notes_set_id")),
        sa.PrimaryKeyConstraint("set_id", "stage", "position", name=op.f("pk_notes")),
    )
    op.create_table(
        "outcomes",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("rating", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "(status = 'rated') = (rating IS NOT NULL)", name=op.f("ck_outcomes_rated")
        ),
        sa.CheckConstraint("rating IN ('A', 'B', 'C', 'D', 'E')", name=op.f("ck_outcomes_rating")),
        sa.CheckConstraint(
            "status IN ('rated', 'not_evaluated', 'used', 'not_used')",
            name=op.f("ck_outcomes_status"),
        ),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_outcomes_set_id")),
        sa.PrimaryKeyConstraint("set_id", name=op.f("pk_outcomes")),
    )
    op.create_table(
        "reductions",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("problem", sa.Text(), nullable=True),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_reductions_set_id")),
        sa.PrimaryKeyConstraint("set_id", name=op.f("pk_reductions")),
    )
    op.create_table(
        "reported_points",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point_no", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("source_row", sa.Text(), nullable=False),
        sa.Column("t", sa.Text(), nullable=True),
        sa.Column("p", sa.Text(), nullable=True),
        sa.Column("x", sa.Text(), nullable=True),
        sa.Column("y", sa.Text(), nullable=True),
        sa.Column("value", sa.Text(), nullable=True),
        sa.Column("u_t", sa.Double(), nullable=True),
        sa.Column("u_p", sa.Double(), nullable=True),
        sa.Column("u_x", sa.Double(), nullable=True),
        sa.Column("u_y", sa.Double(), nullable=True),
        sa.Column("u_value", sa.Double(), nullable=True),
        sa.CheckConstraint("point_no > 0", name=op.f("ck_reported_points_point_no")),
        sa.ForeignKeyConstraint(
            ["set_id"], ["sets.set_id"], name=op.f("fk_reported_points_set_id")
        ),
        sa.PrimaryKeyConstraint("set_id", "point_no", name=op.f("pk_reported_points")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "tests",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "test", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("statistic", sa.Double(), nullable=True),
        sa.Column("limit_value", sa.Double(), nullable=True),
        sa.Column("verdict", sa.Text(), nullable=False),
        sa.Column("explanation", sa.Text(), nullable=False),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.CheckConstraint(
            "verdict IN ('pass', 'fail', 'undecided', 'not_applicable')",
            name=op.f("ck_tests_verdict"),
        ),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_tests_set_id")),
        sa.PrimaryKeyConstraint("set_id", "test", name=op.f("pk_tests")),
    )
    op.create_table(
        "vapor_trials",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column(
            "vapor_model",
            sa.Text().with_variant(sa.Text(collation="C"), "postgresql"),
            nullable=False,
        ),
        sa.Column("ge_j_mol", sa.JSON(), nullable=False),
        sa.Column("statistics", sa.JSON(), nullable=False),
        sa.Column("verdicts", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_vapor_trials_set_id")),
        sa.PrimaryKeyConstraint("set_id", "vapor_model", name=op.f("pk_vapor_trials")),
    )
    op.create_table(
        "decisions",
        sa.Column("decision_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("made_at", sa.Text(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("mrl", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("point_no", sa.Integer(), nullable=True),
        sa.Column("field", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=True),
        sa.Column("why", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "action IN ('exclude', 'restore', 'override', 'correct')",
            name=op.f("ck_decisions_action"),
        ),
        sa.CheckConstraint("why <> ''", name=op.f("ck_decisions_why")),
        sa.ForeignKeyConstraint(["mrl"], ["documents.mrl"], name=op.f("fk_decisions_mrl")),
        sa.ForeignKeyConstraint(
            ["set_id", "point_no"],
            ["reported_points.set_id", "reported_points.point_no"],
            name="fk_decisions_point",
        ),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_decisions_set_id")),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_decisions_system_id")
        ),
        sa.PrimaryKeyConstraint("decision_id", name=op.f("pk_decisions")),
    )
    op.create_table(
        "points",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point_no", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("t_k", sa.Double(), nullable=True),
        sa.Column("t68_k", sa.Double(), nullable=True),
        sa.Column("p_pa", sa.Double(), nullable=True),
        sa.Column("x1", sa.Double(), nullable=True),
        sa.Column("y1", sa.Double(), nullable=True),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("u_t_k", sa.Double(), nullable=True),
        sa.Column("u_p_pa", sa.Double(), nullable=True),
        sa.Column("u_x1", sa.Double(), nullable=True),
        sa.Column("u_y1", sa.Double(), nullable=True),
        sa.Column("u_value", sa.Double(), nullable=True),
        sa.Column("usable", sa.Boolean(), nullable=False),
        sa.Column("flag", sa.Text(), nullable=True),
        sa.Column("kept", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["set_id", "point_no"],
            ["reported_points.set_id", "reported_points.point_no"],
            name=op.f("fk_points_set_id"),
        ),
        sa.PrimaryKeyConstraint("set_id", "point_no", name=op.f("pk_points")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "reduced_points",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point_no", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("used", sa.Boolean(), nullable=False),
        sa.Column("gamma1", sa.Double(), nullable=True),
        sa.Column("gamma2", sa.Double(), nullable=True),
        sa.Column("ge_j_mol", sa.Double(), nullable=True),
        sa.Column("psat1_pa", sa.Double(), nullable=True),
        sa.Column("psat2_pa", sa.Double(), nullable=True),
        sa.Column("excess", sa.Double(), nullable=True),
        sa.Column("p_calc_pa", sa.Double(), nullable=True),
        sa.Column("t_calc_k", sa.Double(), nullable=True),
        sa.Column("x1_calc", sa.Double(), nullable=True),
        sa.Column("y1_calc", sa.Double(), nullable=True),
        sa.Column("excess_calc", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["set_id", "point_no"],
            ["reported_points.set_id", "reported_points.point_no"],
            name=op.f("fk_reduced_points_set_id"),
        ),
        sa.PrimaryKeyConstraint("set_id", "point_no", name=op.f("pk_reduced_points")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "screened_points",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point_no", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("used", sa.Boolean(), nullable=False),
        sa.Column("deviation_percent", sa.Double(), nullable=True),
        sa.Column("deviation_rmsd", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["set_id", "point_no"],
            ["reported_points.set_id", "reported_points.point_no"],
            name=op.f("fk_screened_points_set_id"),
        ),
        sa.PrimaryKeyConstraint("set_id", "point_no", name=op.f("pk_screened_points")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "tested_points",
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point_no", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("delta_y1", sa.Double(), nullable=True),
        sa.Column("delta_ln_ratio", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["set_id", "point_no"],
            ["reported_points.set_id", "reported_points.point_no"],
            name=op.f("fk_tested_points_set_id"),
        ),
        sa.PrimaryKeyConstraint("set_id", "point_no", name=op.f("pk_tested_points")),
        sqlite_with_rowid=False,
    )
