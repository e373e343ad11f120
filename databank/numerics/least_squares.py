"""Levenberg-Marquardt and linear least squares, for many independent sets at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints, Ragged

MAX_STEPS = 100
COST_TOLERANCE = 1e-8
ROUGH_STEPS, ROUGH_TOLERANCE = 20, 1e-4
STEP_TOLERANCE = 1e-9
DIFFERENCE_STEP = 1e-7
FIRST_DAMPING = 1e-3
MAX_DAMPING = 1e10
RIDGE = 1e-13

# Parameters (parameters, points) to residuals (points) or (kinds, points).
Residuals = Callable[[Floats], Floats]
# Sets drop out as they converge, so a problem is given as: rows of the batch to their residuals.
Problem = Callable[[Ints], Residuals]


@dataclass(frozen=True)
class Solution:
    parameters: Floats  # (parameters, sets)
    cost: Floats  # the sum of squared residuals
    converged: Flags
    normal: Floats  # JᵀJ, (sets, parameters, parameters)


def least_squares(
    problem: Problem,
    start: Floats,
    layout: Ragged,
    *,
    free: Flags | None = None,
    rough: bool = False,
) -> Solution:
    """Minimise each set's sum of squares. Parameters that are not `free` keep their start.

    A `rough` fit is for its residuals, not its parameters: it does not crawl along a flat valley.
    """
    size, n_sets = start.shape
    parameters = start.astype(np.float64)
    free = np.ones(start.shape, dtype=bool) if free is None else free
    cost = np.full(n_sets, np.inf)
    converged = np.zeros(n_sets, dtype=bool)
    normal = np.zeros((n_sets, size, size))
    damping = np.full(n_sets, FIRST_DAMPING)
    active = np.arange(n_sets)
    steps, tolerance = (ROUGH_STEPS, ROUGH_TOLERANCE) if rough else (MAX_STEPS, COST_TOLERANCE)

    # A trial step may overflow. Its cost is then not finite, and it is rejected.
    with np.errstate(all="ignore"):
        for _ in range(steps):
            if not active.size:
                break
            part, rows = layout.take(active)
            residuals, here, varied = problem(rows), parameters[:, active], free[:, active]
            residual, jacobian = _linearise(residuals, part.spread(here), varied)
            before = part.sum((residual**2).sum(axis=0))
            matrix, gradient = normal_equations(jacobian, residual, part)
            normal[active] = np.where(varied.T[:, :, None] & varied.T[:, None, :], matrix, 0)
            gradient = np.where(varied, gradient, 0)
            step = -solve_damped(normal[active], gradient, damping[active])

            trial = np.atleast_2d(residuals(part.spread(here + step)))
            after = part.sum((trial**2).sum(axis=0))
            better = after < before
            parameters[:, active] = np.where(better, here + step, here)
            cost[active] = np.where(better, after, before)
            # Trust the linear model more where it kept its promise, and less where it did not.
            kept = (before - after) / -(step * gradient).sum(axis=0)
            damping[active] *= np.where(kept > 0.6, 0.1, np.where(kept > 0.2, 0.7, 6.0))

            flat = np.abs(before - after) <= tolerance * before
            still = (np.abs(step) <= STEP_TOLERANCE * (1 + np.abs(here))).all(axis=0)
            sound = np.isfinite(before) & np.isfinite(gradient).all(axis=0)
            converged[active] = (flat | still) & sound
            active = active[~converged[active] & sound & (damping[active] < MAX_DAMPING)]
    return Solution(parameters, np.where(np.isfinite(cost), cost, np.inf), converged, normal)


def best_of_starts(
    problem: Problem, starts: Floats, layout: Ragged, free: Flags, *, rough: bool = False
) -> Solution:
    """Each set's lowest minimum from `starts`, shape (starts, parameters, sets or 1)."""
    n_starts, n_sets = len(starts), len(layout)
    sets = np.tile(np.arange(n_sets), n_starts)
    repeated, source = layout.take(sets)
    start = np.hstack(list(np.broadcast_to(starts, (n_starts, *free.shape))))
    found = least_squares(
        lambda rows: problem(source[rows]), start, repeated, free=free[:, sets], rough=rough
    )
    best = found.cost.reshape(n_starts, n_sets).argmin(axis=0) * n_sets + np.arange(n_sets)
    return Solution(
        found.parameters[:, best], found.cost[best], found.converged[best], found.normal[best]
    )


def linear_least_squares(
    basis: Floats, target: Floats, layout: Ragged, *, free: Flags | None = None
) -> Solution:
    """Fit `target` (points) by `basis` (terms, points). Terms that are not `free` are zero."""
    if free is not None:
        basis = basis * layout.spread(free)
    normal, projection = normal_equations(basis[:, None], target[None], layout)
    parameters = solve_damped(normal, projection, np.zeros(len(layout)))
    cost = layout.sum(((layout.spread(parameters) * basis).sum(axis=0) - target) ** 2)
    return Solution(parameters, cost, np.isfinite(cost), normal)


def normal_equations(jacobian: Floats, residual: Floats, layout: Ragged) -> tuple[Floats, Floats]:
    """JᵀJ (sets, parameters, parameters) and Jᵀr (parameters, sets)."""
    size = len(jacobian)
    normal = np.empty((len(layout), size, size))
    for i in range(size):
        row = layout.sum(_over_kinds(jacobian[i] * jacobian[i:])).T
        normal[:, i, i:] = normal[:, i:, i] = row
    return normal, layout.sum(_over_kinds(jacobian * residual))


def solve_damped(normal: Floats, right: Floats, damping: Floats) -> Floats:
    """Solve (JᵀJ + damping · diag JᵀJ) step = right; a parameter with no effect gets no step."""
    scaled, scale = _scaled(normal, damping)
    step: Floats = (np.linalg.solve(scaled, (right.T / scale)[..., None])[..., 0] / scale).T
    return step


def covariance(normal: Floats) -> Floats:
    """(JᵀJ)⁻¹, with zeros for parameters that have no effect."""
    scaled, scale = _scaled(normal, np.zeros(len(normal)))
    inverse = (np.diagonal(normal, axis1=1, axis2=2) > 0) / scale
    found: Floats = np.linalg.inv(scaled) * inverse[:, :, None] * inverse[:, None, :]
    return found


def _scaled(normal: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """With a unit diagonal the solver's rounding does not depend on the parameters' units."""
    normal = np.where(np.isfinite(normal).all(axis=(1, 2), keepdims=True), normal, 0.0)
    scale = np.sqrt(np.diagonal(normal, axis1=1, axis2=2))
    scale = np.where(scale > 0, scale, 1.0)
    scaled = normal / scale[:, :, None] / scale[:, None, :]
    scaled += (damping + RIDGE)[:, None, None] * np.eye(normal.shape[1])
    return scaled, scale


def _linearise(residuals: Residuals, parameters: Floats, free: Flags) -> tuple[Floats, Floats]:
    residual = np.atleast_2d(residuals(parameters))
    jacobian = np.zeros((len(parameters), *residual.shape))
    for i in np.flatnonzero(free.any(axis=1)):
        kept = parameters[i].copy()
        step = DIFFERENCE_STEP * (1 + np.abs(kept))
        parameters[i] += step
        jacobian[i] = (residuals(parameters) - residual) / step
        parameters[i] = kept
    return residual, jacobian


def _over_kinds(products: Floats) -> Floats:
    return products[:, 0] if products.shape[1] == 1 else products.sum(axis=1)
