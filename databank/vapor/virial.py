"""The virial equation through B, in its density form."""

from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Floats, both
from databank.quantities.constants import R
from databank.vapor.interface import Vapor


@dataclass(frozen=True)
class Virial(Vapor):
    """Z = 1 + Bρ;  ln φi = 2ρ Σ yj Bij − ln Z."""

    b: Floats  # (2, 2, points)

    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        y = both(y1)
        partial = (self.b * y).sum(axis=1)
        with np.errstate(invalid="ignore"):
            z = (1 + np.sqrt(1 + 4 * (y * partial).sum(axis=0) * p / (R * self.t))) / 2
        ln_phi: Floats = 2 * partial * p / (z * R * self.t) - np.log(z)
        return ln_phi
