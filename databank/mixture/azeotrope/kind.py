"""Azeotropes, as a kind of set."""

from databank.kind import Kind

# `x1` is the azeotrope's composition; of a heteroazeotrope, that of its vapor.
AZEOTROPE = Kind(
    name="azeotrope",
    words="azeotrope",
    symbol="az",
    compositions=("x1", "y1"),
    not_rated="no method rates this kind",
)
