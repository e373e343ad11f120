"""The Benedict-Webb-Rubin equation, in Starling's (1973) form, which holds the original."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from databank.numerics.arrays import Floats, both
from databank.pure.vapor_phase.equation_constants import DIMENSIONS
from databank.quantities.constants import R
from databank.vapor.interface import Vapor
from databank.vapor.roots import vapor_density

# Han and Starling's (1972) g and h, from a transcription: a constant is (g + hω) R^i Tc^j Vc^k.
GENERALIZED = {
    "B0": (0.443690, 0.115449),
    "A0": (1.28438, -0.920731),
    "C0": (0.356306, 1.70871),
    "D0": (0.0307452, 0.179433),
    "E0": (0.006450, -0.022143),
    "b": (0.528629, 0.349261),
    "a": (0.484011, 0.754130),
    "d": (0.0732828, 0.463492),
    "c": (0.504087, 1.32245),
    "alpha": (0.0705233, -0.044448),
    "gamma": (0.544979, -0.270896),
}
# The terms of Qij: sign × √(constant i × constant j) (1 − kij)^m/T^n.
ATTRACTIONS = (("A0", 1, 1, 0), ("C0", 1, 3, 2), ("D0", -1, 4, 3), ("E0", 1, 5, 4))


def generalized_constants(tc: float, vc: float, omega: float) -> dict[str, float]:
    constants = {}
    for name, (g, h) in GENERALIZED.items():
        i, j, k = DIMENSIONS[name]
        weight = omega * float(np.exp(-3.8 * omega)) if name == "E0" else omega
        constants[name] = (g + h * weight) * R**i * tc**j * vc**k
    return constants


@dataclass(frozen=True)
class BenedictWebbRubin(Vapor):
    """P = ρRT + (B0 RT − Q)ρ² + (bRT − a − d/T)ρ³ + α(a + d/T)ρ⁶ + (cρ³/T²)(1 + γρ²) exp(−γρ²)."""

    second: Floats  # (B0i + B0j)/2 − Qij/RT, (2, 2, points)
    cube_roots: Floats  # of b, a/RT, d/RT², c/RT³ and α, (5, 2, points)
    root_gamma: Floats  # (2, points)

    @classmethod
    def of(cls, t: Floats, pair: Sequence[Mapping[str, float]], k12: float = 0.0) -> Self:
        def values(name: str) -> Floats:
            return np.array([[each.get(name, 0.0)] for each in pair])

        rt, ones, n = R * t, np.ones(len(t)), 1 - k12 * (1 - np.eye(2))[..., None]
        second = (values("B0") + values("B0")[:, None]) / 2 * ones
        for name, sign, m, power in ATTRACTIONS:
            mean = np.sqrt(np.abs(values(name) * values(name)[:, None]))
            signs = np.sign(values(name) + values(name)[:, None])
            second -= sign * signs * mean * n**m / (rt * t**power)
        cubed = [
            *(values("b") * ones, values("a") / rt, values("d") / (rt * t)),
            *(values("c") / (rt * t**2), values("alpha") * ones),
        ]
        return cls(t, second, np.cbrt(cubed), np.sqrt(values("gamma")) * ones)

    @np.errstate(all="ignore")
    def density(self, p: Floats, y1: Floats) -> Floats:
        y = both(y1)
        second = (self.second * y * y[:, None]).sum(axis=(0, 1))
        b, a, d, c, alpha = (self.cube_roots * y).sum(axis=1) ** 3
        root_gamma = (self.root_gamma * y).sum(axis=0)
        third, sixth = b - a - d, alpha * (a + d)

        def isotherm(rho: Floats) -> tuple[Floats, Floats]:
            x, dense = (root_gamma * rho) ** 2, sixth * rho * rho * rho
            damped = c * np.exp(-x)
            z = 1 + rho * (second + rho * (third + dense + damped * (1 + x)))
            steep = 3 * third + 6 * dense + damped * (3 + x * (3 - 2 * x))
            return rho * z, 1 + rho * (2 * second + rho * steep)

        # √γ is about three quarters of the critical volume.
        return vapor_density(isotherm, p / (R * self.t), 0.1 / root_gamma)

    @np.errstate(all="ignore")
    def ln_phi(self, p: Floats, y1: Floats) -> Floats:
        y, rho = both(y1), self.density(p, y1)
        roots = (self.cube_roots * y).sum(axis=1, keepdims=True)
        _, a, d, c, alpha = roots**3
        b_i, a_i, d_i, c_i, alpha_i = roots**2 * self.cube_roots
        root_gamma = (self.root_gamma * y).sum(axis=0)
        x = (root_gamma * rho) ** 2
        decay, mean_decay = np.exp(-x), -np.expm1(-x) / x
        ln_phi_z = (
            2 * rho * (self.second * y).sum(axis=1)
            + 1.5 * rho**2 * (b_i - a_i - d_i)
            + 0.6 * rho**5 * (alpha * (a_i + d_i) + alpha_i * (a + d))
            + 3 * c_i * rho**2 * (mean_decay - decay / 2)
            - 2 * c * rho**2 * self.root_gamma / root_gamma * (mean_decay - decay * (1 + x / 2))
        )
        ln_phi: Floats = ln_phi_z - np.log(p / (rho * R * self.t))
        return ln_phi
