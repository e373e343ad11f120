"""Levenberg-Marquardt, with a trust region, and linear least squares, for many sets at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints, Ragged

MAX_STEPS = 200
COST_TOLERANCE = 1e-8
ROUGH_STEPS, ROUGH_TOLERANCE = 20, 1e-4
STEP_TOLERANCE = 1e-9
DIFFERENCE_STEP = 1e-7
LEAST_FIRST_RADIUS = 0.3
DAMPING_STEPS = 4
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

    The parameters should be of order one, as the trust region is a sphere. A `rough` fit is for
    its residuals, not its parameters: it does not crawl along a flat valley.
    """
    size, n_sets = start.shape
    parameters = start.astype(np.float64)
    free = np.ones(start.shape, dtype=bool) if free is None else free
    cost, converged = np.full(n_sets, np.inf), np.zeros(n_sets, dtype=bool)
    normal = np.zeros((n_sets, size, size))
    radius = np.sqrt(((parameters * free) ** 2).sum(axis=0))
    radius = np.where(radius > LEAST_FIRST_RADIUS, radius, 1.0)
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
            matrix = np.where(varied.T[:, :, None] & varied.T[:, None, :], matrix, 0)
            sound = np.isfinite(before + matrix.sum(axis=(1, 2)))
            normal[active] = matrix = np.where(sound[:, None, None], matrix, 0)
            step, promised = _trusted_step(
                matrix, np.where(varied & sound, gradient, 0), radius[active]
            )
            step *= varied

            after = part.sum((np.atleast_2d(residuals(part.spread(here + step))) ** 2).sum(axis=0))
            better = after < before
            parameters[:, active] = np.where(better, here + step, here)
            cost[active] = np.where(better, after, before)
            kept, length = (before - after) / promised, np.sqrt((step**2).sum(axis=0))
            grown = (
                np.where((kept > 0.75) & (length > 0.95 * radius[active]), 2, 1) * radius[active]
            )
            radius[active] = np.where(kept > 0.25, grown, length / 4)

            flat = (promised <= tolerance * before) & ~(np.abs(before - after) > tolerance * before)
            converged[active] = sound & (flat | (length <= STEP_TOLERANCE))
            active = active[sound & ~converged[active]]
    return Solution(parameters, np.where(np.isfinite(cost), cost, np.inf), converged, normal)


def best_of_starts(
    problem: Problem,
    starts: Floats,
    layout: Ragged,
    free: Flags,
    *,
    rough: bool = False,
    bound: float = np.inf,
) -> Solution:
    """Each set's lowest minimum from `starts`, shape (starts, parameters, sets or 1).

    A minimum with a parameter beyond ± `bound` is taken only if there is no other.
    """
    n_starts, n_sets = len(starts), len(layout)
    sets = np.tile(np.arange(n_sets), n_starts)
    repeated, source = layout.take(sets)
    start = np.hstack(list(np.broadcast_to(starts, (n_starts, *free.shape))))
    found = least_squares(
        lambda rows: problem(source[rows]), start, repeated, free=free[:, sets], rough=rough
    )
    wild = (np.abs(found.parameters) > bound).any(axis=0) | np.isinf(found.cost)
    best = np.lexsort((found.cost, wild, sets))[::n_starts]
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


def _trusted_step(normal: Floats, gradient: Floats, radius: Floats) -> tuple[Floats, Floats]:
    """The best step within the radius, and the fall in cost that it promises (Moré 1978)."""
    values, vectors = np.linalg.eigh(normal)
    values = np.maximum(values.T, RIDGE * values[:, -1] + 1e-300)
    along = (vectors * gradient.T[:, :, None]).sum(axis=1).T
    damping = np.zeros(len(radius))
    # 1/length is nearly linear in the damping, so Newton's method needs few steps.
    for _ in range(DAMPING_STEPS):
        squares = (along / (values + damping)) ** 2
        length = np.sqrt(squares.sum(axis=0))
        more = (length / radius - 1) * length**2 / (squares / (values + damping)).sum(axis=0)
        damping += np.where(length > radius, more, 0)
    step = -along / (values + damping)
    return (vectors * step.T[:, None, :]).sum(axis=2).T, -(step * (2 * along + values * step)).sum(
        axis=0
    )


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
