"""Liquid-liquid equilibrium, as a kind of set."""

from databank.kind import Kind

TIE_LINES, CLOUD_POINTS = "tie lines", "cloud points"
CONSOLUTE_POINTS, THREE_PHASES = "consolute points", "three-phase points"

# `x1` is one liquid, and `x1_second` the other where it is given; `y1` is a third phase, the vapor.
LLE = Kind(
    name="lle",
    words="liquid-liquid equilibrium",
    symbol="LLE",
    varieties=(TIE_LINES, CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES),
    compositions=("x1", "x1_second", "y1"),
    not_rated="no method rates this kind",
)
