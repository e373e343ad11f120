"""What cannot be rebuilt: the literature as reported, and what evaluators decided about it."""

import sqlalchemy as sa

from databank.kinds import KINDS
from databank.store.schema.base import KEY, doubles, metadata, one_of, reference, required, texts

# The Master Reference List.
documents = sa.Table(
    "documents",
    metadata,
    sa.Column("mrl", sa.Integer, primary_key=True, autoincrement=False),
    required("citation"),
    required("citation_key", KEY, index=True),
    sa.Column("doi", sa.Text),
    sa.Column("doi_key", sa.Text, unique=True),
    sa.Column("year", sa.Integer),
    required("authors", sa.JSON),
    *texts("title", "journal", "volume", "pages"),
    sa.CheckConstraint("mrl > 0", name="mrl"),
)

# A row for each reading of a file that changed the bank, and so for each revision.
files = sa.Table(
    "files",
    metadata,
    sa.Column("file_id", sa.Integer, primary_key=True, autoincrement=False),
    reference("documents.mrl", index=True),
    required("name", index=True),
    required("sha256", index=True),
    required("ingested_at"),
    sa.Column("place", sa.Text),  # a hash of its path
    sa.Column("reading", sa.Text),  # a hash of what was found in it
    sa.Column("cited", sa.JSON),  # the citation as this file gives it
    sa.Column("reader", sa.Integer),  # the latest that has read it; see `older_readings`
)

skipped_blocks = sa.Table(
    "skipped_blocks",
    metadata,
    reference("files.file_id", index=True),
    required("label"),
    required("category"),
    required("detail"),
)

compounds = sa.Table(
    "compounds",
    metadata,
    sa.Column("compound_id", sa.Integer, primary_key=True, autoincrement=False),
    required("key", KEY, unique=True),
    required("name"),
    sa.Column("inchikey", sa.Text, unique=True),
    *texts("cas", "formula", "inchi"),
    *doubles("molar_mass"),
)

compound_names = sa.Table(
    "compound_names",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    reference("compounds.compound_id", primary_key=True, index=True),
)

# A compound alone (b is null) or a binary, with a before b by key: the unit of work of a stage.
systems = sa.Table(
    "systems",
    metadata,
    sa.Column("system_id", sa.Integer, primary_key=True, autoincrement=False),
    reference("compounds.compound_id", "compound_a"),
    reference("compounds.compound_id", "compound_b", nullable=True),
    sa.UniqueConstraint("compound_a", "compound_b"),
    sa.CheckConstraint("compound_a <> compound_b", name="different"),
)

sets = sa.Table(
    "sets",
    metadata,
    sa.Column("set_id", sa.Integer, primary_key=True, autoincrement=False),
    reference("documents.mrl", index=True),
    reference("files.file_id", index=True),
    reference("files.file_id", "superseded_by", nullable=True),
    reference("systems.system_id", index=True),
    reference("compounds.compound_id", "compound1"),
    reference("compounds.compound_id", "compound2", nullable=True),
    required("kind"),
    required("label"),
    required("digest", KEY, index=True),
    required("n_points", sa.Integer),
    *texts("t_unit", "p_unit", "x_unit", "y_unit", "value_unit"),
    sa.Column("x_component", sa.Integer),
    sa.Column("y_component", sa.Integer),
    *texts("scale", "psat1", "psat2", "method", "purity"),
    *doubles("ice_point"),
    required("saturated", sa.Boolean),
    required("y_calculated", sa.Boolean),
    required("notes", sa.JSON),
    *texts("x_second_unit", "variety", "uncertainty_by"),
    sa.Column("x_second_component", sa.Integer),
    sa.Column("value_component", sa.Integer),
    one_of("kind", KINDS),
    sa.CheckConstraint("n_points > 0", name="n_points"),
)

# Text, so that the printed digits survive.
reported_points = sa.Table(
    "reported_points",
    metadata,
    reference("sets.set_id", primary_key=True),
    sa.Column("point_no", sa.Integer, primary_key=True, autoincrement=False),
    required("source_row"),
    *texts("t", "p", "x", "y", "value", "x_second"),
    *doubles("u_t", "u_p", "u_x", "u_y", "u_value", "u_x_second"),
    sa.CheckConstraint("point_no > 0", name="point_no"),
    sqlite_with_rowid=False,
)

# Appended, never changed. The last on a target and field is in force; a null value withdraws.
decisions = sa.Table(
    "decisions",
    metadata,
    sa.Column("decision_id", sa.Integer, primary_key=True, autoincrement=False),
    required("made_at"),
    required("who"),
    required("action"),
    reference("documents.mrl", nullable=True),
    reference("systems.system_id", nullable=True),
    reference("sets.set_id", nullable=True),
    sa.Column("point_no", sa.Integer),
    required("field"),
    sa.Column("value", sa.Text),
    required("why"),
    sa.ForeignKeyConstraint(
        ["set_id", "point_no"],
        ["reported_points.set_id", "reported_points.point_no"],
        name="fk_decisions_point",
    ),
    one_of("action", ("exclude", "restore", "override", "correct")),
    sa.CheckConstraint("why <> ''", name="why"),
)

# Appended too: the last row holds the settings that differ from the defaults.
policies = sa.Table(
    "policies",
    metadata,
    sa.Column("policy_id", sa.Integer, primary_key=True, autoincrement=False),
    required("made_at"),
    required("who"),
    required("changes", sa.JSON),
)

# Kept from the first look-up, so that a newer library changes no number.
handbook_entries = sa.Table(
    "handbook_entries",
    metadata,
    reference("compounds.compound_id", primary_key=True),
    sa.Column("cas", sa.Text),
    required("entry", sa.JSON),
)

# One row. `serial` counts the writes of all runs, so that a run notices another; `finished` is a
# hash of the inputs of the last complete run, so that a current bank is known without a plan.
run_state = sa.Table(
    "run_state",
    metadata,
    sa.Column("serial", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("finished", sa.Text),
)
