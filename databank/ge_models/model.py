"""What a GE model is: g = GE/RT and its slope in x1, from which γ follows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from databank.numerics.arrays import Floats

# x1, parameters (parameters, points) and sizes (r1, r2, q1, q2) to g and ∂g/∂x1 at fixed T.
Energy = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]
NO_SIZES = np.ones((4, 1))
STEP = 1e-5


@dataclass(frozen=True)
class GeModel:
    """`natural` turns the fitted parameters, such as ln Λ, into the ones that `names` name."""

    names: tuple[str, ...]
    energy: Energy
    starts: tuple[tuple[float, ...], ...]  # the same whichever component is first
    natural: Callable[[Floats], Floats] = np.array
    bound: float = np.inf  # ours: a minimum beyond it only fits a kink at a pure end
    formula: str = ""  # as reports print it
    held: Mapping[str, str] = field(default_factory=dict)  # not fitted: each with its setting
    needs_sizes: bool = False
    # Of a series: the same model with n terms, and how many other parameters follow the terms.
    with_terms: Callable[[int], "GeModel"] | None = None
    after_terms: int | None = None

    def at(self, x1: Floats, sizes: Floats = NO_SIZES) -> Callable[[Floats], Floats]:
        """ln γ at these compositions, as a function of the parameters."""
        return lambda parameters: partial_molar(x1, *self.energy(x1, parameters, sizes))

    def ln_gamma(self, x1: Floats, parameters: Floats, sizes: Floats = NO_SIZES) -> Floats:
        """Shape (2, points)."""
        return self.at(x1, sizes)(parameters)

    def stability(self, x1: Floats, parameters: Floats, sizes: Floats = NO_SIZES) -> Floats:
        """1 + x1x2 ∂²g/∂x1²: one for an ideal liquid, negative where the liquid would split."""
        above, below = (self.energy(x1 + step, parameters, sizes)[1] for step in (STEP, -STEP))
        return 1 + x1 * (1 - x1) * (above - below) / (2 * STEP)


def partial_molar(x1: Floats, g: Floats, slope: Floats) -> Floats:
    """ln γ1 = g + x2 g′,  ln γ2 = g − x1 g′."""
    ln_gamma = np.empty((*slope.shape[:-1], 2, slope.shape[-1]))
    second = np.subtract(g, x1 * slope, out=ln_gamma[..., 1, :])
    np.add(second, slope, out=ln_gamma[..., 0, :])
    return ln_gamma
