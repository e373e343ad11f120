"""Results that every kind of set has. A `stage` column says which stage owns a row."""

from typing import get_args

import sqlalchemy as sa

from databank.records import LETTERS, Cause, Status
from databank.store.schema.base import (
    doubles,
    one_of,
    point_table,
    required,
    set_table,
    system_table,
    texts,
)

stage_runs = system_table(
    "stage_runs",
    required("stage", primary_key=True),
    required("fingerprint"),
    *texts("error"),
)

conditions = set_table(
    "conditions",
    required("mode"),
    *doubles("t_k", "p_pa", "psat1_pa", "psat2_pa"),
    *texts("scale", "problem", "p_unit"),
    required("scale_assumed", sa.Boolean),
    sa.Column("partial_of", sa.Integer),
    *texts("psat1_equation", "psat2_equation"),
)

points = point_table(
    "points",
    *doubles("t_k", "t68_k", "p_pa", "x1", "y1", "value"),
    *doubles("u_t_k", "u_p_pa", "u_x1", "u_y1", "u_value"),
    required("usable", sa.Boolean),
    *texts("flag"),
    required("kept", sa.Boolean),
    *doubles("x1_second", "u_x1_second"),
)

notes = set_table(
    "notes",
    required("stage", primary_key=True),
    required("position", sa.Integer, primary_key=True),
    required("text"),
)

findings = set_table(
    "findings",
    required("stage", primary_key=True),
    required("position", sa.Integer, primary_key=True),
    sa.Column("point_no", sa.Integer),
    required("cause"),
    required("message"),
    one_of("cause", get_args(Cause)),
)

outcomes = set_table(
    "outcomes",
    required("status"),
    *texts("rating"),
    required("reason"),
    *doubles("expected_error"),
    one_of("status", get_args(Status)),
    one_of("rating", LETTERS),
    sa.CheckConstraint("(status = 'rated') = (rating IS NOT NULL)", name="rated"),
)
