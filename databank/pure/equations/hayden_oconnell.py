"""Hayden and O'Connell's (1975) second virial coefficient, in its free and its bound parts.

The coefficients are from secondary transcriptions; the original article was not consulted.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from databank.numerics.arrays import Floats
from databank.quantities.constants import ATMOSPHERE

ANGSTROM = 1e-10
CM3 = 1e-6
ACID_ETA = 4.5
# The association parameter η of each chemical class; any other has none.
ETA = {
    "acid": ACID_ETA,
    **dict.fromkeys(("water", "methanol", "alcohol"), 1.55),
    "nitrile": 1.65,
    "nitro": 1.66,
    "ketone": 0.90,
    "ester": 0.70,
    "aldehyde": 0.58,
    "phenol": 0.32,
    **dict.fromkeys(("formate", "amine"), 0.20),
    "thiol": 0.15,
}


def nonpolar_omega(gyration_radius: float) -> float:
    """The acentric factor that the molecule's shape alone would give it."""
    r = gyration_radius / ANGSTROM
    return 0.006026 * r + 0.02096 * r**2 - 0.001366 * r**3


@dataclass(frozen=True)
class Interaction:
    """The forces between two molecules, like or unlike."""

    w: float
    epsilon: float  # K
    sigma: float  # Å
    dipoles: tuple[float, float]  # debye
    eta: float

    @classmethod
    def like(cls, c: Mapping[str, float]) -> Self:
        tc, w, dipole, eta = c["Tc"], c["w"], c["dipole"], c["eta"]
        epsilon = tc * (0.748 + 0.91 * w - 0.4 * eta / (2 + 20 * w))
        sigma3 = (2.44 - w) ** 3 * tc / (c["Pc"] / ATMOSPHERE)
        xi = 0.0
        if dipole >= 1.45:
            shape = 2.882 - 1.882 * w / (0.03 + w)
            xi = 1.7941e7 * dipole**4 / (shape * tc * sigma3**2 * epsilon)
        c1, c2 = _induction(w)
        epsilon *= 1 - xi * c1 * (1 - xi * (1 + c1) / 2)
        return cls(w, epsilon, math.cbrt(sigma3 * (1 + xi * c2)), (dipole, dipole), eta)

    @classmethod
    def unlike(cls, first: Self, second: Self, eta: float) -> Self:
        weak, strong = sorted((first, second), key=lambda each: each.dipoles)
        w, sigma = (weak.w + strong.w) / 2, math.sqrt(weak.sigma * strong.sigma)
        epsilon = 0.7 * math.sqrt(weak.epsilon * strong.epsilon)
        epsilon += 0.6 / (1 / weak.epsilon + 1 / strong.epsilon)
        dipoles, xi = (weak.dipoles[0], strong.dipoles[0]), 0.0
        if dipoles[0] == 0 and dipoles[1] >= 2:
            xi = dipoles[1] ** 2 * weak.epsilon ** (2 / 3) * weak.sigma**4 / (epsilon * sigma**6)
        c1, c2 = _induction(w)
        return cls(w, epsilon * (1 + xi * c1), sigma * math.cbrt(1 - xi * c2), dipoles, eta)

    def parts(self, t: Floats) -> tuple[Floats, Floats]:
        """BF, of free pairs, and BD, of bound, metastable and associated ones, in m³/mol."""
        epsilon, eta = self.epsilon, self.eta
        b0 = 1.26184 * self.sigma**3 * CM3
        m = 7243.8 * math.prod(self.dipoles) / (epsilon * self.sigma**3)
        polar = m if m < 0.04 else max(m - 0.25, 0.0)
        s = epsilon / t - 1.6 * self.w
        free = 0.94 + s * (-1.47 + s * (-0.85 + 1.015 * s))
        free -= polar * (0.75 + s * (-3 + 2.1 * s * (1 + s)))
        energy = 650 / (epsilon + 300) if eta < ACID_ETA else 42800 / (epsilon + 22400)
        bound = -(0.3 + 0.05 * m) * np.exp((1.99 + 0.2 * m**2) * epsilon / t)
        bound -= math.exp(eta * (energy - 4.27)) * np.expm1(1500 * eta / t)
        return b0 * free, b0 * bound


def hayden_oconnell(t: Floats, c: Mapping[str, float]) -> Floats:
    """B = BF + BD."""
    free, bound = Interaction.like(c).parts(t)
    return free + bound


def _induction(w: float) -> tuple[float, float]:
    return (16 + 400 * w) / (10 + 400 * w), 3 / (10 + 400 * w)
