"""Two liquids, γ∞, azeotropes, supercritical VLE, and the expected error of a set."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "unifac_entries",
        sa.Column(
            "key1", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column(
            "key2", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("subgroups", sa.JSON(), nullable=False),
        sa.Column("energies", sa.JSON(), nullable=False),
        sa.Column("familiar", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("key1", "key2", name=op.f("pk_unifac_entries")),
    )
    op.create_table(
        "handbook_editions",
        sa.Column("compound_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("edition", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("entry", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["compound_id"],
            ["compounds.compound_id"],
            name=op.f("fk_handbook_editions_compound_id"),
        ),
        sa.PrimaryKeyConstraint("compound_id", "edition", name=op.f("pk_handbook_editions")),
    )
    op.create_table(
        "cloud_curves",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("form", sa.Text(), nullable=False),
        sa.Column("constants", sa.JSON(), nullable=False),
        sa.Column("support", sa.JSON(), nullable=False),
        sa.Column("used_mrl", sa.JSON(), nullable=False),
        sa.Column("t0_k", sa.Double(), nullable=True),
        sa.Column("t_min_k", sa.Double(), nullable=True),
        sa.Column("t_max_k", sa.Double(), nullable=True),
        sa.Column("lower_t_k", sa.Double(), nullable=True),
        sa.Column("lower_x1", sa.Double(), nullable=True),
        sa.Column("u_lower_t_k", sa.Double(), nullable=True),
        sa.Column("upper_t_k", sa.Double(), nullable=True),
        sa.Column("upper_x1", sa.Double(), nullable=True),
        sa.Column("u_upper_t_k", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_cloud_curves_system_id")
        ),
        sa.PrimaryKeyConstraint("system_id", name=op.f("pk_cloud_curves")),
    )
    op.create_table(
        "eos_correlations",
        sa.Column("system_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("rule", sa.Text(), nullable=False),
        sa.Column("gas", sa.Integer(), nullable=False),
        sa.Column("constants", sa.JSON(), nullable=False),
        sa.Column("covariance", sa.JSON(), nullable=False),
        sa.Column("errors", sa.JSON(), nullable=False),
        sa.Column("t0_k", sa.Double(), nullable=True),
        sa.Column("deviation", sa.Double(), nullable=True),
        sa.Column("t_from_k", sa.Double(), nullable=True),
        sa.Column("t_min_k", sa.Double(), nullable=True),
        sa.Column("t_max_k", sa.Double(), nullable=True),
        sa.Column("p_max_pa", sa.Double(), nullable=True),
        sa.Column("x_min", sa.Double(), nullable=True),
        sa.Column("x_max", sa.Double(), nullable=True),
        sa.Column("k12", sa.JSON(), nullable=False),
        sa.Column("used_mrl", sa.JSON(), nullable=False),
        sa.Column("not_used_mrl", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"], ["systems.system_id"], name=op.f("fk_eos_correlations_system_id")
        ),
        sa.PrimaryKeyConstraint("system_id", name=op.f("pk_eos_correlations")),
    )
    op.create_table(
        "seen_marks",
        sa.Column("mark_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("made_at", sa.Text(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("set_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("causes", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["set_id"], ["sets.set_id"], name=op.f("fk_seen_marks_set_id")),
        sa.PrimaryKeyConstraint("mark_id", name=op.f("pk_seen_marks")),
    )
    with op.batch_alter_table("conditions") as table:
        table.add_column(sa.Column("partial_of", sa.Integer(), nullable=True))
        table.add_column(sa.Column("psat1_equation", sa.Text(), nullable=True))
        table.add_column(sa.Column("psat2_equation", sa.Text(), nullable=True))

    with op.batch_alter_table("correlations") as table:
        table.add_column(sa.Column("influences", sa.JSON(), nullable=True))

    with op.batch_alter_table("files") as table:
        table.add_column(sa.Column("reader", sa.Integer(), nullable=True))

    with op.batch_alter_table("matches") as table:
        table.add_column(sa.Column("route", sa.Text(), nullable=True))

    with op.batch_alter_table("mdata") as table:
        table.add_column(sa.Column("prior", sa.Text(), nullable=True))
        table.add_column(sa.Column("prior_covariance", sa.JSON(), nullable=True))
        table.add_column(sa.Column("u_ln_p_mid", sa.Double(), nullable=True))

    with op.batch_alter_table("outcomes") as table:
        table.add_column(sa.Column("expected_error", sa.Double(), nullable=True))

    with op.batch_alter_table("points") as table:
        table.add_column(sa.Column("x1_second", sa.Double(), nullable=True))
        table.add_column(sa.Column("u_x1_second", sa.Double(), nullable=True))

    with op.batch_alter_table("reported_points") as table:
        table.add_column(sa.Column("x_second", sa.Text(), nullable=True))
        table.add_column(sa.Column("u_x_second", sa.Double(), nullable=True))

    with op.batch_alter_table("sets") as table:
        table.add_column(sa.Column("x_second_unit", sa.Text(), nullable=True))
        table.add_column(sa.Column("variety", sa.Text(), nullable=True))
        table.add_column(sa.Column("uncertainty_by", sa.Text(), nullable=True))
        table.add_column(sa.Column("x_second_component", sa.Integer(), nullable=True))
        table.add_column(sa.Column("value_component", sa.Integer(), nullable=True))

    with op.batch_alter_table("findings") as table:
        table.drop_constraint(op.f("ck_findings_cause"), type_="check")
        table.create_check_constraint(
            op.f("ck_findings_cause"),
            "cause IN ('outlier', 'swapped_components', 'wrong_unit', 'psat_mismatch', 'vapor_composition_bias', 'phase_split', 'vapor_model_sensitive', 'duplicate', 'disagrees_with_others', 'wrong_compound', 'exchanged_phases', 'understated_uncertainty')",
        )

    with op.batch_alter_table("sets") as table:
        table.drop_constraint(op.f("ck_sets_kind"), type_="check")
        table.create_check_constraint(
            op.f("ck_sets_kind"),
            "kind IN ('vle', 'he', 've', 'mixture_density', 'lle', 'gamma_infinite', 'azeotrope', 'psat', 'liquid_density', 'virial')",
        )
