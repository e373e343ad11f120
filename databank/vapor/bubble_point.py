"""The bubble point:  yi P φi = xi γi fi  (Smith et al. 1982, eq. 1).

fi = Psi φi,sat exp[Vi (P − Psi)/RT] is the fugacity of the pure liquid.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.numerics.arrays import Floats, both
from databank.pure.compound import PureCompound
from databank.quantities.constants import R
from databank.vapor.interface import Vapor

MAX_ITERATIONS = 200
TOLERANCE = 1e-11  # in ln P and y1


@dataclass(frozen=True)
class PureLiquids:
    """Both pure liquids at the vapor's temperatures. Arrays have the shape (2, points)."""

    vapor: Vapor
    psat: Floats
    volume: Floats  # Vi/RT; zero where there is no Poynting factor

    def fugacity(self, p: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self._saturated * poynting_factor(self.volume, p, self.psat)

    @cached_property
    def _saturated(self) -> Floats:
        return self.psat * np.exp(self.vapor.ln_phi_pure(self.psat))


@dataclass(frozen=True)
class BubblePoints:
    """NaN where the iteration finds no solution."""

    p: Floats
    y1: Floats
    ln_volatility: Floats  # ln(K1/K2), which has a limit at the pure ends


def poynting_factor(volume: Floats, p: Floats, reference_p: Floats) -> Floats:
    """What carries a liquid's fugacity from `reference_p` to `p`; `volume` is V/RT."""
    return np.exp(volume * (p - reference_p))


def liquid_volumes(compounds: Sequence[PureCompound], t: Floats, *, smooth: bool) -> Floats:
    """Vi/RT from CDATA; NaN where it has no density."""
    masses = np.array([[each.identity.molar_mass or np.nan] for each in compounds])
    density = np.array([c.estimate("liquid_density", t, smooth=smooth).values for c in compounds])
    return masses / np.where(density > 0, density, np.nan) / (R * t)


def bubble_points(
    liquids: PureLiquids, x1: Floats, ln_gamma: Callable[[Floats], Floats]
) -> BubblePoints:
    """By substitution, from Raoult's law. `ln_gamma` is a function of the pressure."""
    x = both(x1)
    p, y1, ln_phi = (x * liquids.psat).sum(axis=0), x1, np.zeros(x.shape)
    with np.errstate(all="ignore"):
        for step in range(MAX_ITERATIONS):
            volatility = liquids.fugacity(p) * np.exp(ln_gamma(p) - ln_phi)
            partial = x * volatility
            total = partial.sum(axis=0)
            change = np.abs(np.log(total / p)) + np.abs(partial[0] / total - y1)
            p, y1 = total, partial[0] / total
            ln_phi = liquids.vapor.ln_phi(p, y1)
            if step and not (change > TOLERANCE).any():
                break
        failed = np.where(change <= 1e3 * TOLERANCE, 0.0, np.nan)
        return BubblePoints(p + failed, y1 + failed, np.log(volatility[0] / volatility[1]) + failed)
