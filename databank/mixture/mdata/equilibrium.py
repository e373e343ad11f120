"""Bubble points, dew points and azeotropes:  yi P φi = xi γi fi, with CDATA's vapor pressures."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from databank.mixture.mdata.mixture import Mixture
from databank.numerics.arrays import Floats, PointArrays
from databank.order import Order
from databank.vapor.bubble_point import TOLERANCE, PureLiquids, bubble_points, liquid_volumes
from databank.vapor.models import build_vapor

ROOT_STEPS = 14
JUMP = 0.01  # in ln P: the most by which a root may miss, where two of CDATA's correlations meet
SEARCH_GRID = (1 - np.cos(np.linspace(0, np.pi, 81))) / 2  # closer near the pure ends
HOTTEST = 900.0  # K, where no critical temperature is known


@dataclass(frozen=True)
class Equilibrium(PointArrays):
    """NaN where there is no solution."""

    t: Floats
    p: Floats
    x1: Floats
    y1: Floats
    ln_volatility: Floats  # ln(K1/K2), which has a limit at the pure ends


# The bubble points of some liquids, along one isotherm or one isobar.
Boiling = Callable[[Floats], Equilibrium]


def bubble_pressure(mixture: Mixture, t: Floats, x1: Floats) -> Equilibrium:
    # The vapor is built in the binary's own order, which its overrides assume.
    order, model = Order(mixture.swapped), mixture.correlation.vapor_model
    assert model
    pair = mixture.compounds[::-1] if order.swapped else mixture.compounds
    with np.errstate(all="ignore"):
        vapor = build_vapor(model, pair, mixture.overrides, t)
        psat = np.array([each.estimate("psat", t).values for each in pair])
        volume = vapor.poynting * np.nan_to_num(liquid_volumes(pair, t, smooth=False))
    found = bubble_points(
        PureLiquids(vapor, psat, volume),
        order.fraction(x1),
        lambda p: mixture.value(mixture.basis(t, p, x1).ln_gamma)[order.pair],
    )
    ln_volatility = -found.ln_volatility if order.swapped else found.ln_volatility
    return Equilibrium(t, found.p, x1, order.fraction(found.y1), ln_volatility)


def bubble_temperature(mixture: Mixture, p: Floats, x1: Floats) -> Equilibrium:
    def too_hot(t: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.log(bubble_pressure(mixture, t, x1).p / p)

    # From the data outwards, since far from them the correlation may give anything.
    hottest = min(each.constant("Tc") or HOTTEST for each in mixture.compounds)
    low = high = np.full(len(p), min(mixture.correlation.t0_k, 0.99 * hottest))
    at_low = at_high = too_hot(low)
    for _ in range(12):
        colder, hotter = ~(at_low <= 0), at_high < 0
        if not (colder | hotter).any():
            break
        t = np.where(colder, 0.9 * low, np.minimum(high / 0.9, hottest))
        at_t = too_hot(t)
        low, high, at_low, at_high = (
            np.where(colder, cold, np.where(hotter, hot, same))
            for cold, hot, same in (
                (t, high, low),
                (low, t, high),
                (at_t, at_high, at_low),
                (at_low, at_t, at_high),
            )
        )
    found = bubble_pressure(mixture, _root(too_hot, low, high, at_low, at_high), x1)
    failed = np.where(np.abs(found.p / p - 1) <= JUMP, 0.0, np.nan)
    return Equilibrium(found.t + failed, p, x1, found.y1 + failed, found.ln_volatility + failed)


def boiling(mixture: Mixture, t: float | None, p: float | None) -> Boiling:
    if t is not None:
        return lambda x1: bubble_pressure(mixture, np.full(len(x1), t), x1)
    return lambda x1: bubble_temperature(mixture, np.full(len(x1), p), x1)


def dew_liquids(bubble: Boiling, y1: Floats) -> Floats:
    """The first liquid to condense from each vapor; NaN if there is none."""
    miss = bubble(SEARCH_GRID).y1 - y1[:, None]
    vapor, step = np.nonzero((miss[:, :-1] <= 0) & (miss[:, 1:] >= 0))
    x1 = np.full(len(y1), np.nan)
    if vapor.size:
        ends = SEARCH_GRID[step], SEARCH_GRID[step + 1], miss[vapor, step], miss[vapor, step + 1]
        found = bubble(_root(lambda x: bubble(x).y1 - y1[vapor], *ends))
        # Where the liquid splits there are two: the one of lower P or higher T comes first.
        for index in np.argsort(found.t / found.p):
            x1[vapor[index]] = found.x1[index]
    return x1


def azeotropic_liquids(bubble: Boiling) -> Floats:
    """Every x1 at which K1 = K2."""
    values = bubble(SEARCH_GRID).ln_volatility
    step = np.flatnonzero((values[:-1] * values[1:] <= 0) & (values[:-1] != 0))
    if not step.size:
        return np.empty(0)
    sign = -np.sign(values[step])
    ends = SEARCH_GRID[step], SEARCH_GRID[step + 1], sign * values[step], sign * values[step + 1]
    return _root(lambda x: sign * bubble(x).ln_volatility, *ends)


def _root(
    rising: Callable[[Floats], Floats], low: Floats, high: Floats, at_low: Floats, at_high: Floats
) -> Floats:
    """False position, with Anderson and Björck's scaling of the end that stays.

    A NaN counts as above zero, and is approached by halves.
    """
    was_below = np.full(len(low), np.nan)
    for _ in range(ROOT_STEPS):
        with np.errstate(all="ignore"):
            share = np.clip(at_low / (at_low - at_high), 0, 1)
            middle = low + (high - low) * np.where(np.isnan(share), 0.5, share)
            value = rising(middle)
            if (np.abs(value) < 100 * TOLERANCE).all():
                break
            below = value < 0
            scale = 1 - value / np.where(below, at_low, at_high)
        scale = np.where(below == was_below, np.where(scale > 0, scale, 0.5), 1.0)
        low, at_low = np.where(below, middle, low), np.where(below, value, scale * at_low)
        high, at_high = np.where(below, high, middle), np.where(below, scale * at_high, value)
        was_below = below.astype(float)
    return middle
