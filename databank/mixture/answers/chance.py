"""How sure an azeotrope or a split is."""

import math

import numpy as np

from databank.numerics.arrays import Floats

SURE = 0.95  # ours: from this chance on, a thing is stated as a fact

_ERFC = np.vectorize(math.erfc, otypes=[float])  # SciPy's would take longer to import than to use


def chance_above_zero(value: Floats, uncertainty: Floats) -> Floats:
    """For a Gaussian error of this standard deviation."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(_ERFC(-value / uncertainty / math.sqrt(2)) / 2)
