"""A rule's constants, fitted to many groups of points at once.

A point's first residual is its distance from the phase boundary, in the usual errors of P and of
its composition; unlike δP at a given x, that exists at the critical point too. A tie line's vapor
gives a second. A third holds the model back from splitting a phase that was seen whole.

`numerics.least_squares` cannot serve here: each point's state is carried from step to step, and
the residuals' derivatives come from the equations of equilibrium, without solving them again.
"""

from dataclasses import dataclass, replace

import numpy as np

from databank.mixture.supercritical.boundary import (
    LIQUID,
    LN_P,
    VAPOR,
    Fluid,
    apart,
    equations,
    first_guess,
    fraction,
    nearest,
    sparingness,
)
from databank.mixture.supercritical.cases import Batch, Measured
from databank.mixture.supercritical.mixing_rules import K, Rule
from databank.numerics.arrays import Flags, Floats, Ints, PointArrays
from databank.numerics.least_squares import normal_equations, solve_damped

BOUNDARY, TIE_LINE, SPLIT = range(3)
MAX_STEPS = 15
COST_TOLERANCE = 5e-3
WARM_STEPS, COLD_STEPS = 6, 12
GAPS = (6.0, 1.5, 0.3, -2.0)  # in logit, between the phases of a guess; the last is past critical
DIFFERENCE_STEP = 1e-6
LEAST_STABILITY, SIGMA_STABILITY = 0.03, 0.003  # ours: the margin keeps it whole between points
LOST = 150.0  # the residual that a point with no state counts as
SOFTNESS = 1.0  # beyond this, a residual counts in proportion and not as its square


@dataclass(frozen=True)
class Residuals(PointArrays):
    """Calculated − measured, in σ, and their derivatives by the rule's constants."""

    state: Floats  # NaN for a point that the boundary does not come near
    values: Floats  # (3 kinds, points)
    slopes: Floats  # (constants, 3 kinds, points)
    moves: Floats  # of the state, (constants, 3, points)
    normal: Floats  # the first residual's derivative by each part of the state

    @property
    def lost(self) -> Flags:
        return np.isnan(self.state[LN_P])


@dataclass(frozen=True)
class Fitted:
    rule: Rule
    parameters: Floats  # (powers of the coldness, constants, groups)
    cost: Floats
    converged: Flags
    normal: Floats  # JᵀJ with the priors, over the flattened parameters
    residuals: Residuals

    def take(self, groups: Ints, rows: slice) -> "Fitted":
        by_group = (self.cost[groups], self.converged[groups], self.normal[groups])
        return Fitted(self.rule, self.parameters[..., groups], *by_group, self.residuals.take(rows))


def powers(coldness: Floats, count: int) -> Floats:
    return coldness ** np.arange(count)[:, None]


def fluid_of(rule: Rule, batch: Batch, parameters: Floats) -> Fluid:
    terms = batch.layout.spread(parameters) * powers(batch.coldness, len(parameters))[:, None]
    return Fluid(rule.mixing, batch.points.b, batch.points.q, terms.sum(axis=0))


def states_of(fluid: Fluid, batch: Batch, start: Floats | None = None) -> Floats:
    """The nearest states: from `start` if that leads to one, else the best of several guesses."""
    points = batch.points
    start = first_guess(fluid, points.state) if start is None else _filled(start, batch)
    target, weights = np.nan_to_num(points.state), points.weights
    state = nearest(fluid, target, weights, start, WARM_STEPS)
    if not (rows := np.flatnonzero(np.isnan(state[LN_P]))).size:
        return state
    lost = points.take(rows)
    alone = np.where(lost.weights > 0, lost.state, np.nan)
    guesses = [_filled(state, batch)[:, rows], *(apart(alone, gap) for gap in GAPS)]
    each = np.tile(rows, len(guesses))
    target, weights = target[:, each], weights[:, each]
    found = nearest(fluid.take(each), target, weights, np.hstack(guesses), COLD_STEPS)
    distance = np.nan_to_num((weights * (found - target) ** 2).sum(axis=0), nan=np.inf)
    # Of states that are equally near, the earlier guess's serves.
    distance = distance.reshape(len(guesses), -1) * (1 + 0.05 * np.arange(len(guesses)))[:, None]
    state[:, rows] = found[:, distance.argmin(axis=0) * len(rows) + np.arange(len(rows))]
    return state


def _filled(state: Floats, batch: Batch) -> Floats:
    """A point with no state borrows that of the last one before it in its group, or the next."""
    if (known := np.isfinite(state[LN_P])).all():
        return state
    layout, index = batch.layout, np.arange(len(known))
    first = layout.spread(layout.starts)
    before = np.maximum.accumulate(np.where(known, index, -1))
    after = np.minimum.accumulate(np.where(known, index, len(known))[::-1])[::-1]
    after = np.where(after < first + layout.spread(layout.counts), after, index)
    return state[:, np.where(before >= first, before, after)]


@np.errstate(all="ignore")
def sensitivities(fluid: Fluid, state: Floats, varied: Flags) -> tuple[Floats, Floats, Floats]:
    """The tangent, each constant's move of the state, and the stability with its derivatives."""
    count, chosen = state.shape[1], np.flatnonzero(varied)
    steps = np.zeros((len(varied), len(chosen) + 1))
    steps[chosen, np.arange(len(chosen)) + 1] = DIFFERENCE_STEP
    copies = fluid.take(np.tile(np.arange(count), len(chosen) + 1))
    copies = replace(copies, constants=copies.constants + np.repeat(steps, count, axis=1))
    found = equations(copies, np.tile(state, len(chosen) + 1))
    here = replace(found, gradients=found.gradients[..., :count])
    values = found.values.reshape(2, len(chosen) + 1, count)
    least = found.stability.min(axis=0).reshape(len(chosen) + 1, count)
    moves, stability = np.zeros((len(varied), 3, count)), np.zeros((len(varied) + 1, count))
    moves[chosen] = here.correction((values[:, 1:] - values[:, :1]) / DIFFERENCE_STEP)
    stability[0], stability[chosen + 1] = least[0], (least[1:] - least[0]) / DIFFERENCE_STEP
    return here.tangent, moves, stability


@np.errstate(all="ignore")
def residuals_at(fluid: Fluid, points: Measured, state: Floats, varied: Flags) -> Residuals:
    tangent, moves, stability = sensitivities(fluid, state, varied)
    dew, weights = points.is_dew, points.weights
    pull = tangent * weights
    length = (pull * tangent).sum(axis=0)
    moves -= tangent * ((moves * pull).sum(axis=1) / length)[:, None]
    run = np.where(dew, tangent[VAPOR], tangent[LIQUID])
    normal = np.array([run, -tangent[LN_P] * ~dew, -tangent[LN_P] * dew])
    normal /= np.sqrt(((normal * points.sigma) ** 2).sum(axis=0))

    miss = state - np.nan_to_num(points.state)
    across = np.copysign(np.sqrt((weights * miss**2).sum(axis=0)), (normal * miss).sum(axis=0))
    # Towards a critical point, the stability rightly goes to zero.
    stability[0] -= LEAST_STABILITY * sparingness(state) ** 2
    tie, split = points.has_both / points.sigma[VAPOR], (stability[0] < 0) / SIGMA_STABILITY
    values = np.array([across, miss[VAPOR] * tie, stability[0] * split])
    slopes = np.stack(
        [(moves * normal).sum(axis=1), moves[:, VAPOR] * tie, stability[1:] * split], axis=1
    )
    lost = ~np.isfinite(values.sum(axis=0) + slopes.sum(axis=(0, 1)))
    values[:, lost], slopes[..., lost], moves[..., lost] = [[LOST], [0], [0]], 0, 0
    return Residuals(np.where(lost, np.nan, state), values, slopes, moves, normal)


def fit(
    rule: Rule,
    batch: Batch,
    start: Floats,
    priors: Floats,
    *,
    centre: Floats | None = None,
    state: Floats | None = None,
    weight: Floats | None = None,
    steps: int = MAX_STEPS,
    tolerance: float = COST_TOLERANCE,
) -> Fitted:
    """Levenberg-Marquardt from `start`.

    Each parameter has the σ of `priors` about `centre`, or else about its start; a σ of 0 holds it.
    `state` is where to look first for each point's nearest.
    """
    n_powers, n_constants, n_groups = start.shape
    priors = np.broadcast_to(priors, start.shape).reshape(-1, n_groups)
    precision = np.divide(1, priors**2, out=np.zeros(priors.shape), where=priors > 0)
    varied: Flags = priors.reshape(start.shape).max(axis=(0, 2)) > 0
    weight = np.ones(len(batch.coldness)) if weight is None else weight
    usual = (start if centre is None else centre).reshape(-1, n_groups)

    def tried(part: Batch, flat: Floats, guess: Floats) -> Residuals:
        fluid, points = fluid_of(rule, part, flat.reshape(n_powers, n_constants, -1)), part.points
        target = np.nan_to_num(points.state)
        found = nearest(fluid, target, points.weights, _filled(guess, part), WARM_STEPS)
        return residuals_at(fluid, points, found, varied)

    def linearised(
        part: Batch, rows: Ints, groups: Ints, found: Residuals
    ) -> tuple[Floats, Floats]:
        root = np.sqrt(weight[rows] * soft_weights(found.values))
        slopes = powers(part.coldness, n_powers)[:, None, None] * (found.slopes * root)
        matrix, gradient = normal_equations(
            slopes.reshape(-1, *root.shape), found.values * root, part.layout
        )
        held, free = precision[:, groups], priors[:, groups].T > 0
        matrix = matrix * (free[:, :, None] & free[:, None]) + held.T[:, None] * np.eye(len(held))
        return matrix, gradient * free.T + held * (flat - usual)[:, groups]

    flat, fluid = start.reshape(-1, n_groups).copy(), fluid_of(rule, batch, start)
    best = residuals_at(fluid, batch.points, states_of(fluid, batch, state), varied)
    cost = batch.layout.sum(weight * soft_loss(best.values))
    cost += (precision * (flat - usual) ** 2).sum(axis=0)
    damping, converged = np.full(n_groups, 1e-5), np.zeros(n_groups, dtype=bool)
    reach = np.ones(n_groups)
    active = np.arange(n_groups)
    for _ in range(steps):
        part, rows = batch.take(active)
        now = best.take(rows)
        matrix, gradient = linearised(part, rows, active, now)
        step = -solve_damped(matrix, gradient, damping[active])
        promised = -(step * gradient).sum(axis=0) * reach[active]
        going = promised > tolerance * (cost[active] + 1)
        converged[active[~going]] = True
        if not going.any():
            break
        active, step = active[going], step[:, going] * reach[active[going]]
        part, rows = batch.take(active)
        now = best.take(rows)
        change = fluid_of(rule, part, step.reshape(n_powers, n_constants, -1)).constants
        guess = now.state + np.clip((now.moves * change[:, None]).sum(axis=0), -1, 1)
        trial = flat[:, active] + step
        found = tried(part, trial, guess)
        after = part.layout.sum(weight[rows] * soft_loss(found.values))
        after += (precision[:, active] * (trial - usual[:, active]) ** 2).sum(axis=0)
        better = after < cost[active]
        flat[:, active[better]], cost[active[better]] = trial[:, better], after[better]
        kept = part.layout.spread(better)
        for name, values in vars(found).items():
            getattr(best, name)[..., rows[kept]] = values[..., kept]
        damping[active] *= np.where(better, 0.3, 10)
        reach[active] = np.where(better, np.minimum(2 * reach[active], 1), 0.4 * reach[active])
    everything = np.arange(len(weight)), np.arange(n_groups)
    normal = linearised(batch, *everything, best)[0]
    return Fitted(rule, flat.reshape(start.shape), cost, converged, normal, best)


@np.errstate(all="ignore")
def first_k12(batch: Batch) -> Floats:
    """The k12 that brings the fugacities together at the measured points, which always exists."""
    points, layout = batch.points, batch.layout
    parameters = np.zeros((1, len(K.constants), len(layout)))
    parameters[0, 0], nudge = 0.05, np.array([[DIFFERENCE_STEP], [0], [0], [0]])
    for _ in range(4):
        fluid = fluid_of(K, batch, parameters)
        state = first_guess(fluid, points.state)
        here, on = (
            _imbalance(each, state, points.is_dew)
            for each in (fluid, replace(fluid, constants=fluid.constants + nudge))
        )
        slope = np.nan_to_num((on - here) / DIFFERENCE_STEP)
        step = layout.sum(slope * np.nan_to_num(here)) / layout.sum(slope * slope + 0.1)
        parameters[0, 0] -= np.clip(step, -0.25, 0.25)
    return np.clip(parameters, -1, 1.2)


def soft_loss(values: Floats) -> Floats:
    size = np.minimum(np.abs(values), LOST) / SOFTNESS
    return (2 * SOFTNESS**2 * (np.sqrt(1 + size**2) - 1)).sum(axis=0)


def soft_weights(values: Floats) -> Floats:
    return (np.abs(values) < LOST) / np.sqrt(1 + (values / SOFTNESS) ** 2)


def _imbalance(fluid: Fluid, state: Floats, dew: Flags) -> Floats:
    """ln(fL/fV) of the gas or, at a dew point, of the solvent."""
    x1 = fraction(state[1:])
    ln_phi = fluid.phases(state[LN_P], x1).ln_phi(x1)
    ln_f = np.where(dew, np.log(fraction(-state[1:])) + ln_phi[1], np.log(x1) + ln_phi[0])
    return ln_f[0] - ln_f[1]
