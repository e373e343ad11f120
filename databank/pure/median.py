"""The median of a few numbers, several times as fast as NumPy's."""

import statistics

from databank.numerics.arrays import Floats


def median(values: Floats) -> float:
    return float(statistics.median(values.tolist()))
