"""The cubic equations of state: P = RT/(V − b) − a/[(V + δ1 b)(V + δ2 b)]."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from databank.numerics.arrays import Floats
from databank.quantities.constants import R
from databank.vapor.interface import Vapor
from databank.vapor.roots import largest_root


@dataclass(frozen=True)
class Cubic(Vapor):
    """With a = ΣΣ yi yj aij and b = Σ yi bi."""

    a: Floats  # (2, 2, points)
    b: Floats  # (2, points)
    deltas: ClassVar[tuple[float, float]]
    omega_a: ClassVar[float]
    omega_b: ClassVar[float]
    critical_volume: ClassVar[float]  # Vc/b

    @np.errstate(all="ignore")
    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        y2, rt, (d1, d2) = 1 - y1, R * self.t, self.deltas
        partial = self.a[:, 0] * y1 + self.a[:, 1] * y2
        a, b = y1 * partial[0] + y2 * partial[1], y1 * self.b[0] + y2 * self.b[1]
        beta, attraction = b * p / rt, a / (b * rt)
        u, w = d1 + d2, d1 * d2
        z = largest_root(
            (u - 1) * beta - 1,
            beta * (attraction - u + (w - u) * beta),
            -beta * beta * (attraction + w + w * beta),
        )
        # Below the critical temperature, a root that is denser than the critical point is a liquid.
        liquid = (attraction > self.omega_a / self.omega_b) & (z < self.critical_volume * beta)
        z = np.where(liquid, np.nan, z)
        size = self.b / b
        well = attraction / (d1 - d2) * np.log((z + d1 * beta) / (z + d2 * beta))
        ln_phi: Floats = size * (z - 1) - np.log(z - beta) - well * (2 * partial / a - size)
        return ln_phi


@dataclass(frozen=True)
class RedlichKwong(Cubic):
    """Ωa and Ωb are the exact values that 0.42748 and 0.08664 round."""

    deltas: ClassVar[tuple[float, float]] = (1.0, 0.0)
    omega_a: ClassVar[float] = 1 / (9 * (math.cbrt(2) - 1))
    omega_b: ClassVar[float] = (math.cbrt(2) - 1) / 3
    critical_volume: ClassVar[float] = 3.847


@dataclass(frozen=True)
class PengRobinson(Cubic):
    """Ωa and Ωb are the exact values that 0.45724 and 0.07780 round."""

    deltas: ClassVar[tuple[float, float]] = (1 + math.sqrt(2), 1 - math.sqrt(2))
    omega_a: ClassVar[float] = 0.4572355289213822
    omega_b: ClassVar[float] = 0.07779607390388846
    critical_volume: ClassVar[float] = 3.951
