"""Azeotropes, as a kind of set."""

from databank.kind import Kind, Method
from databank.mixture.azeotrope.assessment import assess_azeotropes, rate_azeotropes
from databank.mixture.azeotrope.points import azeotrope_diagram, reduce_azeotropes

# `x1` is the azeotrope's composition; of a heteroazeotrope, that of its vapor.
AZEOTROPE = Kind(
    name="azeotrope",
    words="azeotrope",
    symbol="az",
    compositions=("x1", "y1"),
    along_t=True,
    error_in="by moles in the azeotrope, or of its pressure",
    diagram=azeotrope_diagram,
    fixed_by=("t", "p"),
    method=Method(
        reduce=reduce_azeotropes,
        assess=assess_azeotropes,
        rate=rate_azeotropes,
        settings=dict.fromkeys(("reduce", "assess", "rate"), ("azeotrope",)),
    ),
)
