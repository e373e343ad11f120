"""Bubble and dew points at the measured T and P, for a given liquid model.

By Gibbs-Duhem, the calculated pressure is stationary in the composition of the phase that was not
given. So a fit can hold that composition, and with it φ, fixed through a pass, and renew it after.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.mixture.vle.prepare.batch import VleBatch
from databank.numerics.arrays import Flags, Floats, PointArrays, both, filled

MAX_ROUNDS = 40
TOLERANCE = 1e-8
LN_P_STEP = 1e-4
LOGIT_STEP = 1e-5
LEAST_STIFFNESS = 0.2  # near a critical point it tends to zero, and δP would explode


@dataclass(frozen=True)
class Held(PointArrays):
    """What a pass of a fit holds fixed, beside the measured values."""

    x1: Floats
    y1: Floats
    ideal: Floats  # xi fi/(φi P), shape (2, points): times γi it is yi at equilibrium
    stiffness: Floats  # d ln(vapor fugacity/liquid fugacity)/d ln P
    slope: Floats  # d ln P/dT
    dew: Flags


@dataclass(frozen=True)
class Calculated:
    held: Held
    ln_gamma: Floats

    @cached_property
    def partial(self) -> Floats:
        return self.held.ideal * np.exp(self.ln_gamma)

    @cached_property
    def y1(self) -> Floats:
        y1: Floats = self.partial[0] / (self.partial[0] + self.partial[1])
        return y1

    @cached_property
    def ln_p(self) -> Floats:
        """ln(calculated P/measured P), at the measured T."""
        held = self.held
        ln_p: Floats = np.log(self.partial[0] + self.partial[1])
        if held.dew.any():
            tangent = (both(held.x1) * np.log(self.partial / both(held.y1))).sum(axis=0)
            ln_p = np.where(held.dew, tangent, ln_p)
        return ln_p / held.stiffness

    @property
    def delta_t(self) -> Floats:
        """Calculated T − measured T at the measured P, to first order."""
        return -self.ln_p / self.held.slope


def settle(
    batch: VleBatch, ln_gamma: Callable[[Floats], Floats], x1: Floats, y1: Floats | None = None
) -> Calculated:
    """The phases in equilibrium under `ln_gamma(x1)`, from `x1` and a guess of y1.

    At a dew point, y1 is the measured one and `x1` is the guess.
    """
    points, vapors = batch.points, batch.vapors
    dew = np.isnan(points.x1)
    y1 = np.where(dew, points.y1, np.nan if y1 is None else y1)
    with np.errstate(all="ignore"):
        if dew.any():
            volatility = points.fugacity / np.exp(vapors.ln_phi(points.p, filled(y1, 0.5)))
            wanted = np.log(y1 * volatility[1] / ((1 - y1) * volatility[0]))
            x1 = np.where(dew, _dew_liquid(ln_gamma, wanted, x1), x1)
        liquid = ln_gamma(x1)
        # Fitted as g(x1) alone, an isobar has g′ = dg/dx1 − ε (Van Ness 1995, eq. 28).
        ideal = (
            both(x1) * points.fugacity * np.exp(np.array([x1 - 1, x1]) * points.epsilon) / points.p
        )
        fugacity = ideal * np.exp(liquid)
        y1 = np.where(np.isnan(y1), fugacity[0] / fugacity.sum(axis=0), y1)

        ln_phi = np.zeros((2, len(x1)))
        rows = np.arange(len(x1))
        for _ in range(MAX_ROUNDS):
            found = vapors.take(rows).ln_phi(points.p[rows], filled(y1[rows], 0.5))
            # A trial vapor with no root keeps the last φ that had one.
            ln_phi[:, rows] = np.where(np.isfinite(found), found, ln_phi[:, rows])
            partial = fugacity[:, rows] / np.exp(ln_phi[:, rows])
            better = np.where(dew[rows], y1[rows], partial[0] / partial.sum(axis=0))
            moved = np.abs(better - y1[rows]) > TOLERANCE
            y1[rows[moved]] = better[moved]
            if not (rows := rows[moved]).size:
                break

        y = both(y1)
        lower = vapors.ln_phi(points.p * np.exp(-LN_P_STEP), filled(y1, 0.5))
        change = np.nan_to_num((ln_phi - lower) / LN_P_STEP) - points.volume * points.p
        stiffness = np.fmax(1 + (y * change).sum(axis=0), LEAST_STIFFNESS)
        slope = (y * points.psat_slope).sum(axis=0)
    return Calculated(Held(x1, y1, ideal / np.exp(ln_phi), stiffness, slope, dew), liquid)


def composition_slopes(state: Calculated, stability: Floats) -> tuple[Floats, Floats]:
    """d ln P/dx1 and dy1/dx1 at fixed T; `stability` is 1 + x1x2 g″."""
    x1, y1 = state.held.x1, state.y1
    factor = stability / (x1 * (1 - x1))
    return (y1 - x1) * factor / state.held.stiffness, y1 * (1 - y1) * factor


def _dew_liquid(ln_gamma: Callable[[Floats], Floats], wanted: Floats, x1: Floats) -> Floats:
    """Solve ln(x1/x2) + ln(γ1/γ2) = wanted, by Newton's method with bounded steps."""

    def miss(logit: Floats) -> Floats:
        first, second = ln_gamma(1 / (1 + np.exp(-logit)))
        found: Floats = logit + first - second - wanted
        return found

    logit = np.where(np.isnan(x1), wanted, np.log(x1 / (1 - x1)))
    moving = np.ones(len(logit), dtype=bool)
    for _ in range(MAX_ROUNDS // 4):
        here = miss(logit)
        slope = np.fmax((miss(logit + LOGIT_STEP) - here) / LOGIT_STEP, 0.2)
        step = filled(here / slope, 0.0).clip(-1, 1) * moving
        logit = (logit - step).clip(-25, 25)
        if not (moving := np.abs(step) > TOLERANCE).any():
            break
    return 1 / (1 + np.exp(-logit))
