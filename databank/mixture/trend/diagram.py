"""What a plot of an LLE, γ∞ or azeotrope set shows."""

from dataclasses import dataclass

from databank.numerics.arrays import Flags, Floats, Ints

CURVE_POINTS = 81


@dataclass(frozen=True)
class Diagram:
    """Mole fractions are of the source's component 1. A tie line gives two points of one number."""

    x_title: str
    y_title: str
    point_no: Ints
    x: Floats
    y: Floats
    used: Flags
    curves: tuple[tuple[Floats, Floats], ...]  # each one's x and y; none for a set not reduced
