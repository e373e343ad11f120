"""The virial equation, through B and through C."""

from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Floats, both
from databank.quantities.constants import R
from databank.vapor.interface import Vapor
from databank.vapor.roots import vapor_density


@dataclass(frozen=True)
class Virial(Vapor):
    """The density form: Z = 1 + Bρ;  ln φi = 2ρ Σ yj Bij − ln Z."""

    b: Floats  # (2, 2, points)

    @np.errstate(all="ignore")
    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        partial, b = self._mixed(y1)
        ideal = p / (R * self.t)
        z = 0.5 + np.sqrt(0.25 + b * ideal)
        ln_phi: Floats = partial * (2 * ideal / z) - np.log(z)
        return ln_phi

    def _mixed(self, y1: Floats) -> tuple[Floats, Floats]:
        """Σ yj Bij of each component, and the mixture's B."""
        y2 = 1 - y1
        partial = self.b[:, 0] * y1 + self.b[:, 1] * y2
        return partial, y1 * partial[0] + y2 * partial[1]


@dataclass(frozen=True)
class VirialInPressure(Virial):
    """The pressure form: Z = 1 + BP/RT;  ln φi = (2 Σ yj Bij − B) P/RT."""

    @np.errstate(all="ignore")
    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        partial, b = self._mixed(y1)
        ideal = p / (R * self.t)
        return np.where(b * ideal > -1, (2 * partial - b) * ideal, np.nan)


@dataclass(frozen=True)
class VirialThroughC(Virial):
    """Z = 1 + Bρ + Cρ²;  ln φi = 2ρ Σ yj Bij + 1.5ρ² ΣΣ yj yk Cijk − ln Z."""

    c: Floats  # C111, C112, C122 and C222, (4, points)

    @np.errstate(all="ignore")
    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        partial_b, b = self._mixed(y1)
        y = both(y1)
        partial_c = self.c[:2] * y[0] ** 2 + 2 * self.c[1:3] * y[0] * y[1] + self.c[2:] * y[1] ** 2
        c = (y * partial_c).sum(axis=0)

        def isotherm(rho: Floats) -> tuple[Floats, Floats]:
            return rho * (1 + rho * (b + rho * c)), 1 + rho * (2 * b + 3 * rho * c)

        ideal = p / (R * self.t)
        rho = vapor_density(isotherm, ideal, 0.2 / np.abs(b))
        ln_phi: Floats = rho * (2 * partial_b + 1.5 * rho * partial_c) - np.log(ideal / rho)
        return ln_phi


def chueh_prausnitz_c(t: Floats, tc: float, vc: float, d: float) -> Floats:
    """The third virial coefficient of Chueh and Prausnitz (1967), in m⁶/mol²."""
    tr = t / tc
    simple = (0.232 * tr**-0.25 + 0.468 * tr**-5) * -np.expm1(1 - 1.89 * tr**2)
    return vc**2 * (simple + d * np.exp(-2.49 + 2.30 * tr - 2.70 * tr**2))
