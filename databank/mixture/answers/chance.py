"""How sure an azeotrope or a split is."""

import math

import numpy as np

from databank.numerics.arrays import Floats

# Ours.
SURE = 0.95  # from this chance on, a thing is stated as a fact
LIKELY = 0.8  # with a lower chance of a split, the liquid is taken as whole

_ERFC = np.vectorize(math.erfc, otypes=[float])  # SciPy's would take longer to import than to use


def chance_above_zero(value: Floats, uncertainty: Floats) -> Floats:
    """For a Gaussian error of this standard deviation."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(_ERFC(-value / uncertainty / math.sqrt(2)) / 2)


def in_words(chance: float) -> str:
    """To the nearest 5 %, which is as well as it is known."""
    return f"about {min(max(5 * round(20 * chance), 5), 90)} %"
