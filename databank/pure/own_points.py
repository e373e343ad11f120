"""Which of a paper's pure points its own mixtures may use."""

from databank.numerics.arrays import Flags
from databank.records import Points

REPUBLISHED = "published before by the same authors"


def usable_by_own_paper(points: Points) -> Flags:
    """A republished point counts once in CDATA, but is still the value that its paper used."""
    usable: Flags = points.usable | (points.flag == REPUBLISHED)
    return usable
