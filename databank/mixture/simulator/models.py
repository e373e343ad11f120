"""NRTL, Wilson and UNIQUAC, each with two terms aij + bij/T."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from databank.ge_models import MODELS
from databank.mixture.answers.common_tangent import two_liquids
from databank.numerics.arrays import Floats
from databank.quantities.constants import R

UNITS = "T and bij in K; the others have no unit"
EQUATIONS = {
    "nrtl": "GE/RT = x1x2 [τ21 G21/(x1 + x2 G21) + τ12 G12/(x2 + x1 G12)];"
    " Gij = exp(−alpha τij); τij = aij + bij/T",
    "wilson": "GE/RT = −x1 ln(x1 + Λ12 x2) − x2 ln(x2 + Λ21 x1); ln Λij = aij + bij/T",
    "uniquac": "GE/RT = Σ xi ln(φi/xi) + 5 Σ qi xi ln(θi/φi) − q1x1 ln(θ1 + θ2τ21)"
    " − q2x2 ln(θ2 + θ1τ12); φi = xi ri/Σxr; θi = xi qi/Σxq; ln τij = aij + bij/T",
}
PENG_ROBINSON = "peng-robinson"
COMPLEX_STEP = 1e-20


@dataclass(frozen=True)
class LocalComposition:
    """A model with its parameters. Each is one number, or one for each point of a batch."""

    name: str
    a: Floats  # a12, a21
    b: Floats
    alpha: Floats  # NRTL's alone
    sizes: Floats  # UNIQUAC's r1, r2, q1, q2

    def named(self) -> dict[str, float]:
        found = dict(zip(("a12", "a21", "b12", "b21"), [*self.a, *self.b], strict=True))
        if self.name == "nrtl":
            found["alpha"] = self.alpha
        if self.name == "uniquac":
            found |= zip(("q1", "q2", "r1", "r2"), np.roll(self.sizes, 2), strict=True)
        return {name: float(value) for name, value in found.items()}

    def ln_gamma(self, t: Floats, x1: Floats) -> Floats:
        return MODELS[self.name].ln_gamma(x1, self._at(t), self.sizes)

    def single_liquid(self, t: Floats, x1: Floats) -> Callable[[Floats], Floats]:
        """As a function of the pressure, on which it does not depend."""
        ln_gamma = self.ln_gamma(t, x1)
        return lambda p: ln_gamma

    def liquids(self, t: Floats) -> Floats:
        return two_liquids(self.ln_gamma, t)

    def stability(self, t: Floats, x1: Floats) -> Floats:
        return MODELS[self.name].stability(x1, self._at(t), self.sizes)

    def he(self, t: Floats, x1: Floats) -> Floats:
        """HE = −RT² ∂(GE/RT)/∂T."""
        g = MODELS[self.name].energy(x1, self._at(t + 1j * COMPLEX_STEP), self.sizes)[0]
        return -R * t**2 * g.imag / COMPLEX_STEP

    def _at(self, t: NDArray[Any]) -> Floats:
        varying = [a + b / t for a, b in zip(self.a, self.b, strict=True)]
        return np.array([*varying, self.alpha + 0 * t] if self.name == "nrtl" else varying)
