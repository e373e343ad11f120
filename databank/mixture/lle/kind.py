"""Liquid-liquid equilibrium, as a kind of set."""

from databank.kind import Kind, Method
from databank.mixture.lle.assessment import assess_lle, rate_lle
from databank.mixture.lle.correlation import correlate_gaps
from databank.mixture.lle.diagram import lle_diagram
from databank.mixture.lle.liquids import CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES, TIE_LINES
from databank.mixture.lle.reduction import reduce_lle

__all__ = ["CLOUD_POINTS", "CONSOLUTE_POINTS", "LLE", "THREE_PHASES", "TIE_LINES"]

# `x1` is one liquid, and `x1_second` the other where it is given; `y1` is a third phase, the vapor.
LLE = Kind(
    name="lle",
    words="liquid-liquid equilibrium",
    symbol="LLE",
    varieties=(TIE_LINES, CLOUD_POINTS, CONSOLUTE_POINTS, THREE_PHASES),
    compositions=("x1", "x1_second", "y1"),
    along_t=True,
    error_in="of the minor component's mole fraction",
    diagram=lle_diagram,
    method=Method(
        reduce=reduce_lle,
        assess=assess_lle,
        rate=rate_lle,
        correlate=correlate_gaps,
        settings=dict.fromkeys(("reduce", "assess", "rate", "mdata"), ("lle",)),
    ),
)
