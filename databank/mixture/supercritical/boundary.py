"""The phase boundary of a binary at fixed T, and its nearest point to a measured one.

A state is (ln P, logit x1, logit y1), shape (3, points), with the gas as component 1. Equal
fugacities make a curve of states. Both equations also hold wherever y = x, so each is divided by
the power of the phases' difference with which it vanishes there. That removes the trivial root,
and leaves the critical point as an ordinary point of the curve. The method is ours.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.mixture.supercritical.mixing_rules import Mixing
from databank.mixture.supercritical.peng_robinson import Phase, phase
from databank.numerics.arrays import Flags, Floats, Ints, PointArrays

LN_P, LIQUID, VAPOR = range(3)
NEAR = 1.0  # phases that differ by less than this begin to feel the trivial root
LEAST_DIFFERENCE = 1e-3  # closer phases are lost in rounding
LONGEST_STEP = np.array([[0.5], [1.0], [2.0]])
TOLERANCE = 3e-4  # of a Newton step: the error that remains is its square
SLIDE_TOLERANCE = 3e-3
HALF_SPARING = 2.0  # ln(relative volatility)
IS_LIQUID = np.array([[True], [False]])


@dataclass(frozen=True)
class Fluid(PointArrays):
    """The equation of state at each point's temperature."""

    mixing: Mixing
    b: Floats  # b/RT, (2, points)
    q: Floats
    constants: Floats  # (constants, points)

    def phases(self, ln_p: Floats, x1: Floats, liquid: Flags = IS_LIQUID) -> Phase:
        return phase(self.mixing, self.b, self.q, self.constants, np.exp(ln_p), x1, liquid)


@dataclass(frozen=True)
class Equations:
    """The two conditions of equilibrium at some states, made linear."""

    values: Floats  # (2, points)
    gradients: Floats  # (2, 3, points)
    stability: Floats  # ∂ln f1/∂ln x1 of each phase, which is negative if it would split
    difference: Floats  # between the phases, in composition and packing
    denser: Floats  # ln of the liquid's packing over the vapor's

    @cached_property
    def tangent(self) -> Floats:
        """Along the curve, away from the pure solvent, and on through a critical point."""
        return _cross(*self.gradients)

    def correction(self, values: Floats) -> Floats:
        """The shortest step that takes `values` (2, ..., points) off the equations."""
        (first, second), tangent = self.gradients, self.tangent
        moves = _cross(second, tangent), _cross(tangent, first)
        step = values[0][..., None, :] * moves[0] + values[1][..., None, :] * moves[1]
        return -step / (tangent * tangent).sum(axis=0)


def fraction(logit: Floats) -> Floats:
    return 1 / (1 + np.exp(-logit))


def logit(x1: Floats) -> Floats:
    return np.log(x1 / (1 - x1))


def sparingness(state: Floats) -> Floats:
    """From 0 where the phases are alike, to 1 where the gas is far the more volatile. Ours."""
    squared = (state[VAPOR] - state[LIQUID]) ** 2
    return squared / (squared + HALF_SPARING**2)


def equations(fluid: Fluid, state: Floats) -> Equations:
    ratio = state[1:]
    x1, x2 = fraction(ratio), fraction(-ratio)
    found = fluid.phases(state[LN_P], x1)
    exchange, solvent = ratio + found.g_x, np.log(x2) + found.g - x1 * found.g_x
    x1x2, mean = x1 * x2, (x1[0] + x1[1]) / 2
    stability = 1 + x1x2 * found.g_xx
    # ln(f1/f2) must be equal in the phases, and so must Σ xi ln fi at their mean composition.
    odd = exchange[0] - exchange[1]
    values = np.array([odd, solvent[0] - solvent[1] + mean * odd])
    by_p = found.g_p + (mean - x1) * found.g_xp
    half = (x1[1] - x1[0]) / 2

    gap, denser = ratio[0] - ratio[1], found.ln_packing[0] - found.ln_packing[1]
    squared = gap * gap + denser * denser
    nearness = NEAR**2 / (NEAR**2 + squared)
    packing_x, drift = denser * found.ln_packing_x * x1x2, nearness * odd * x1x2 / 2
    gradients = np.array(
        [
            [found.g_xp[0] - found.g_xp[1], stability[0], -stability[1]],
            [by_p[0] - by_p[1], half * stability[0] + drift[0], half * stability[1] + drift[1]],
        ]
    )
    packing_p = denser * (found.ln_packing_p[0] - found.ln_packing_p[1])
    parting = np.array([packing_p, gap + packing_x[0], -gap - packing_x[1]])
    gradients -= (values * [[1], [3]])[:, None] * (parting * (nearness / squared))
    return Equations(values, gradients, stability, np.sqrt(squared), denser)


@np.errstate(all="ignore")
def nearest(fluid: Fluid, target: Floats, weights: Floats, start: Floats, steps: int) -> Floats:
    """The states on the boundary with the least Σ weight · (state − target)²; NaN where none.

    A weight on the liquid alone gives its bubble point. The last steps only regain the curve, so
    a state is in equilibrium even if a nearer one exists.

    Carbon dioxide + decane at 344.3 K, with k12 = 0.1, boils at 6.7596 MPa if x1 = 0.5 (teqp):

    >>> from databank.mixture.supercritical.mixing_rules import quadratic
    >>> b, q = np.array([[9.31499e-09], [6.61479e-08]]), np.array([[4.73286], [16.99384]])
    >>> fluid = Fluid(quadratic, b, q, np.array([[0.1], [0], [0], [0]]))
    >>> guess = np.array([[np.log(5e6)], [logit(np.array(0.5))], [4.0]])
    >>> state = nearest(fluid, guess, np.array([[0.0], [1.0], [0.0]]), guess, 10)
    >>> round(float(np.exp(state[LN_P, 0])) / 1e6, 3), round(float(fraction(state[VAPOR, 0])), 4)
    (6.76, 0.9966)
    """
    state, found = start.copy(), np.full(start.shape, np.nan)
    rows: Ints = np.flatnonzero(np.isfinite(start).all(axis=0))
    for left in reversed(range(steps)):
        if not rows.size:
            break
        here, weight = state.take(rows, axis=1), weights.take(rows, axis=1)
        local = equations(fluid.take(rows), here)
        across, tangent = local.correction(local.values), local.tangent
        pull = tangent * weight
        miss = (pull * (target.take(rows, axis=1) - here - across)).sum(axis=0)
        along = tangent * (miss / (pull * tangent).sum(axis=0) * (left > 1))
        off, slide = _length(across), _length(along)
        # A long slide would leave the curve, and is not worth making from far off it.
        step = across + along / np.maximum(1, slide * (2 + 4 * off))
        state[:, rows] = here = here + step / np.maximum(1, _length(step))
        done = (off < TOLERANCE) & (slide < SLIDE_TOLERANCE)
        sound = done & (local.difference > LEAST_DIFFERENCE)
        found[:, rows[sound]] = here[:, sound]
        rows = rows[~done & np.isfinite(off + slide)]
    return found


@np.errstate(all="ignore")
def first_guess(fluid: Fluid, measured: Floats, steps: int = 3) -> Floats:
    """The measured states, with the phase that is NaN found by successive substitution.

    It starts from the pure gas or solvent, and is kept apart from the measured phase.
    """
    state = apart(measured, 6.0)
    for _ in range(steps if np.isnan(measured).any() else 0):
        exchange = fluid.phases(state[LN_P], fraction(state[1:])).g_x
        state = apart(measured, np.clip(exchange[0] - exchange[1], NEAR, 30))
    return state


def apart(measured: Floats, gap: Floats | float) -> Floats:
    """The measured states, with the phase that is NaN placed so that the vapor leads by `gap`."""
    ln_p, liquid, vapor = measured
    return np.where(np.isnan(measured), np.array([ln_p, vapor - gap, liquid + gap]), measured)


def _length(step: Floats) -> Floats:
    return (np.abs(step) / LONGEST_STEP).max(axis=0)


def _cross(a: Floats, b: Floats) -> Floats:
    return np.array(
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    )
