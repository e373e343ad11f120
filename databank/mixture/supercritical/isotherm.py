"""Isotherms, followed by arc length from the pure solvent to the critical point."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.supercritical.boundary import (
    LIQUID,
    LN_P,
    VAPOR,
    Fluid,
    equations,
    fraction,
    nearest,
)
from databank.mixture.supercritical.henry import henry_constant
from databank.mixture.supercritical.peng_robinson import saturation_pressure
from databank.numerics.arrays import Floats, Ints

MOST_DILUTE = -9.0  # logit x1
METRIC = np.array([[1.0], [1.0], [0.15]])  # of a step's length, squared
LONGEST, SHORTEST, LAST = 0.6, 2e-3, 0.01
MAX_NODES = 250
CORRECTOR_STEPS = 7
LEAPS = np.array([[0.01, 0.03, 0.1, 0.2], [0, 0, 0, 0], [-0.5, -1.5, -3, -5]])
TRIAL_LIQUIDS = fraction(np.linspace(-9, 9, 91))


@dataclass(frozen=True)
class Trace:
    states: Floats  # (3, nodes), in order along the curve; the last is `critical`, if there is one
    critical: bool

    def crossings(self, part: int, value: float) -> Floats:
        """Guesses at the states where one part has this value, in order along the curve."""
        away = self.states[part] - value
        if not away.size or away[0] >= 0:
            return self.states[:, :1]
        (before,) = np.nonzero(away[:-1] * away[1:] <= 0)
        share = away[before] / (away[before] - away[before + 1])
        return self.states[:, before] * (1 - share) + self.states[:, before + 1] * share


@np.errstate(all="ignore")
def trace(fluid: Fluid, highest_p: float) -> list[Trace]:
    """One for each of the fluid's temperatures. It may also end at the pure gas or `highest_p`."""
    here = _dilute(fluid)
    count = here.shape[1]
    nodes: list[list[Floats]] = [
        [each] if np.isfinite(each).all() else [] for each in here.T.copy()
    ]
    critical, length = np.zeros(count, dtype=bool), np.full(count, LONGEST)
    active: Ints = np.flatnonzero(np.isfinite(here[LN_P]))
    for _ in range(MAX_NODES):
        if not active.size:
            break
        part, old = fluid.take(active), here[:, active]
        local = equations(part, old)
        tangent = local.tangent
        step = np.minimum(length[active], np.maximum(local.difference / 4, LAST))
        aim = old + step * tangent / np.sqrt((METRIC * tangent**2).sum(axis=0))
        new = nearest(part, aim, METRIC + 0 * aim, aim, CORRECTOR_STEPS)
        good = np.sqrt((METRIC * (new - aim) ** 2).sum(axis=0)) < 0.15 * step
        length[active] = np.where(good, np.minimum(1.5 * step, LONGEST), 0.4 * step)
        if (stuck := ~good & (step < SHORTEST)).any():
            new[:, stuck] = _leap(part.take(stuck), old[:, stuck])
            good |= stuck & np.isfinite(new[LN_P])
            length[active[stuck]] = 10 * SHORTEST
        gap, new_gap = old[VAPOR] - old[LIQUID], new[VAPOR] - new[LIQUID]
        closed = good & (gap * new_gap < 0) & (local.difference < 0.1)
        closed &= local.denser * equations(part, new).denser < 0 if closed.any() else False
        new = np.where(closed, old + (new - old) * gap / (gap - new_gap), new)
        for index, state in zip(active[good], new.T[good], strict=True):
            nodes[index].append(state)
        here[:, active[good]], critical[active[closed]] = new[:, good], True
        beyond = (new[LN_P] > np.log(highest_p)) | (np.abs(new[LIQUID]) > 0.5 - MOST_DILUTE)
        active = active[~(closed | good & beyond | stuck & ~good)]
    return [
        Trace(np.array(each).reshape(-1, 3).T, bool(ends))
        for each, ends in zip(nodes, critical, strict=True)
    ]


@np.errstate(all="ignore")
def instability(fluid: Fluid, state: Floats) -> Floats:
    """How far, in G/RT, some other phase lies below each state's tangent; zero if it is stable."""
    x1, trial = fraction(state[LIQUID]), TRIAL_LIQUIDS[:, None, None]
    ln_f = np.log([x1, fraction(-state[LIQUID])])
    ln_f += fluid.phases(state[LN_P], x1, np.array([True])).ln_phi(x1)
    g = fluid.phases(state[LN_P], trial + 0 * x1).g
    g += trial * np.log(trial) + (1 - trial) * np.log(1 - trial)
    return np.maximum((trial * ln_f[0] + (1 - trial) * ln_f[1] - g).max(axis=(0, 1)), 0)


def _dilute(fluid: Fluid) -> Floats:
    """Henry's and Raoult's laws give the guess."""
    psat, x1 = saturation_pressure(fluid.b[1], fluid.q[1]), fraction(np.array(MOST_DILUTE))
    none = np.zeros(len(psat))
    ln_phi = fluid.phases(np.log(psat), none, np.array([False])).ln_phi(none)
    gas = x1 * henry_constant(fluid) / np.exp(ln_phi[0])
    guess = np.array([np.log(psat + gas), none + MOST_DILUTE, np.log(gas / psat)])
    return nearest(fluid, guess, np.array([none, none + 1, none]), guess, 4 * CORRECTOR_STEPS)


def _leap(fluid: Fluid, state: Floats) -> Floats:
    """Where the vapor's root ends, as at a three-phase line, the curve goes on with a dense one."""
    count = state.shape[1]
    aims = (state[:, None] + LEAPS[:, :, None]).reshape(3, -1)
    copies = fluid.take(np.tile(np.arange(count), LEAPS.shape[1]))
    weights = np.array([[1.0], [0.0], [0.0]]) + 0 * aims
    found = nearest(copies, aims, weights, aims, 3 * CORRECTOR_STEPS).reshape(3, -1, count)
    onward = (found[VAPOR] > found[LIQUID]) & (found[LN_P] > state[LN_P])
    return np.where(onward.any(axis=0), found[:, onward.argmax(axis=0), np.arange(count)], np.nan)
