"""The match, the reduction and the tests of mixture sets."""

from typing import get_args

import sqlalchemy as sa

from databank.mixture.records import Verdict
from databank.store.schema.base import doubles, one_of, point_table, required, set_table, texts

matches = set_table(
    "matches",
    required("vapor_model"),
    *texts("table_row"),
    required("explanation"),
    *texts("route"),
)

reductions = set_table("reductions", *texts("problem"), required("details", sa.JSON))

reduced_points = point_table(
    "reduced_points",
    required("used", sa.Boolean),
    *doubles("gamma1", "gamma2", "ge_j_mol", "psat1_pa", "psat2_pa", "excess"),
    *doubles("p_calc_pa", "t_calc_k", "x1_calc", "y1_calc", "excess_calc"),
)

tested_points = point_table("tested_points", *doubles("delta_y1", "delta_ln_ratio"))

fits = set_table(
    "fits",
    required("position", sa.Integer, primary_key=True),
    required("model"),
    required("objective"),
    required("parameters", sa.JSON),
    required("standard_errors", sa.JSON),
    *doubles("rms_p_pa", "rms_t_k", "mean_abs_y", "rms_excess"),
    required("converged", sa.Boolean),
    *texts("remark"),
)

tests = set_table(
    "tests",
    required("test", primary_key=True),
    *doubles("statistic", "limit_value"),
    required("verdict"),
    required("explanation"),
    required("details", sa.JSON),
    one_of("verdict", get_args(Verdict)),
)

vapor_trials = set_table(
    "vapor_trials",
    required("vapor_model", primary_key=True),
    required("ge_j_mol", sa.JSON),
    required("statistics", sa.JSON),
    required("verdicts", sa.JSON),
)
