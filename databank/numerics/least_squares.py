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
FEW_SETS, FEW_POINTS = 50, 500  # for so few, a call costs more than its arithmetic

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


class _Sets:
    """The sets that are still being fitted."""

    def __init__(
        self, problem: Problem, rows: Ints, layout: Ragged, free: Flags, repeatable: bool
    ) -> None:
        self.layout, self.free, self.varied = layout, free, np.flatnonzero(free.any(axis=1))
        self.residuals, self.side_by_side = problem(rows), None
        if repeatable and len(self.varied) > 2 and len(rows) <= FEW_POINTS:
            self.side_by_side = problem(np.tile(rows, len(self.varied)))

    def residual(self, parameters: Floats) -> Floats:
        return np.atleast_2d(self.residuals(self.layout.spread(parameters)))

    def linearised(self, parameters: Floats, residual: Floats) -> tuple[Floats, Floats]:
        """JᵀJ and Jᵀr by forward differences, with zeros for the parameters that are not free."""
        free, varied, size = self.free, self.varied, len(parameters)
        steps = self.layout.spread(DIFFERENCE_STEP * (1 + np.abs(parameters[varied])))
        jacobian = self._moved(self.layout.spread(parameters), steps, len(residual))
        jacobian -= residual
        jacobian /= steps[:, None]
        matrix, gradient = np.zeros((len(self.layout), size, size)), np.zeros(parameters.shape)
        matrix[:, varied[:, None], varied], gradient[varied] = normal_equations(
            jacobian, residual, self.layout
        )
        if not free[varied].all():
            matrix[~(free.T[:, :, None] & free.T[:, None, :])], gradient[~free] = 0, 0
        return matrix, gradient

    def _moved(self, parameters: Floats, steps: Floats, kinds: int) -> Floats:
        """The residuals with each varied parameter moved in turn, (varied, kinds, points)."""
        if self.side_by_side:
            copies = parameters[:, None].repeat(len(steps), axis=1)
            copies[self.varied, np.arange(len(steps))] += steps
            found = self.side_by_side(copies.reshape(len(parameters), -1))
            return found.reshape(kinds, *steps.shape).swapaxes(0, 1).copy()
        found = np.empty((len(steps), kinds, steps.shape[1]))
        for k, i in enumerate(self.varied.tolist()):
            kept = parameters[i].copy()
            parameters[i] += steps[k]
            found[k] = self.residuals(parameters)
            parameters[i] = kept
        return found


def least_squares(
    problem: Problem,
    start: Floats,
    layout: Ragged,
    *,
    free: Flags | None = None,
    rough: bool = False,
    repeatable: bool = False,
) -> Solution:
    """Minimise each set's sum of squares. Parameters that are not `free` keep their start.

    The parameters should be of order one, as the trust region is a sphere. A `rough` fit is for
    its residuals, not its parameters: it does not crawl along a flat valley. A `repeatable`
    problem may be given the same rows several times over.
    """
    size, n_sets = start.shape
    free = np.ones(start.shape, dtype=bool) if free is None else free
    here = start.astype(np.float64)
    found = Solution(
        here.copy(), np.empty(n_sets), np.zeros(n_sets, dtype=bool), np.zeros((n_sets, size, size))
    )
    if not n_sets:
        return found
    radius = np.sqrt(_total((here * free) ** 2))
    radius = np.where(radius > LEAST_FIRST_RADIUS, radius, 1.0)
    steps, tolerance = (ROUGH_STEPS, ROUGH_TOLERANCE) if rough else (MAX_STEPS, COST_TOLERANCE)

    # A trial step may overflow. Its cost is then not finite, and it is rejected.
    with np.errstate(all="ignore"):
        active, rows = np.arange(n_sets), np.arange(layout.counts.sum())
        fitted = _Sets(problem, rows, layout, free, repeatable)
        residual = fitted.residual(here)
        cost = layout.sum(_total(residual**2))
        for steps_left in reversed(range(steps)):
            matrix, gradient = fitted.linearised(here, residual)
            sound = np.isfinite(cost + matrix.sum(axis=(1, 2)))
            matrix[~sound], gradient[:, ~sound] = 0, 0
            step, promised = _trusted_step(matrix, gradient, radius)
            step *= free

            trial = fitted.residual(here + step)
            after = layout.sum(_total(trial**2))
            fall, length = cost - after, np.sqrt(_total(step**2))
            flat = (promised <= tolerance * cost) & ~(np.abs(fall) > tolerance * cost)
            converged = sound & (flat | (length <= STEP_TOLERANCE))
            kept, better = fall / promised, after < cost
            grown = np.where((kept > 0.75) & (length > 0.95 * radius), 2 * radius, radius)
            radius = np.where(kept > 0.25, grown, length / 4)
            here, cost = np.where(better, here + step, here), np.where(better, after, cost)
            residual = np.where(layout.spread(better), trial, residual)

            going = np.flatnonzero(sound & ~converged & bool(steps_left))
            if len(going) < len(active):
                found.parameters[:, active], found.normal[active] = here, matrix
                found.cost[active], found.converged[active] = cost, converged
                if not going.size:
                    break
                layout, left = layout.take(going)
                active, cost, radius = active[going], cost[going], radius[going]
                here, free = here.take(going, axis=1), free.take(going, axis=1)
                rows, residual = rows[left], residual.take(left, axis=-1)
                fitted = _Sets(problem, rows, layout, free, repeatable)
    found.cost[~np.isfinite(found.cost)] = np.inf
    return found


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
        lambda rows: problem(source[rows]),
        start,
        repeated,
        free=free[:, sets],
        rough=rough,
        repeatable=True,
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
    values, vectors = values.T.copy(), vectors.transpose(1, 2, 0).copy()
    values = np.maximum(values, RIDGE * values[-1] + 1e-300)
    along, damping = _total(vectors * gradient[:, None]), np.zeros(len(radius))
    # 1/length is nearly linear in the damping, so Newton's method needs few steps.
    for _ in range(DAMPING_STEPS):
        damped = values + damping
        squares = (along / damped) ** 2
        length = np.sqrt(_total(squares))
        if not (too_long := length > radius).any():
            break
        more = (length / radius - 1) * length**2 / _total(squares / damped)
        damping += np.where(too_long, more, 0)
    step = -along / (values + damping)
    return _total((vectors * step).swapaxes(0, 1)), -_total(step * (2 * along + values * step))


def _scaled(normal: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """With a unit diagonal the solver's rounding does not depend on the parameters' units."""
    normal = np.where(np.isfinite(normal).all(axis=(1, 2), keepdims=True), normal, 0.0)
    scale = np.sqrt(np.diagonal(normal, axis1=1, axis2=2))
    scale = np.where(scale > 0, scale, 1.0)
    scaled = normal / scale[:, :, None] / scale[:, None, :]
    scaled += (damping + RIDGE)[:, None, None] * np.eye(normal.shape[1])
    return scaled, scale


def _over_kinds(products: Floats) -> Floats:
    return _total(products.swapaxes(0, 1))


def _total(rows: Floats) -> Floats:
    """The sum of a few rows, in their order. NumPy's order depends on the array's shape."""
    if len(rows) > 2 and rows[0].size <= FEW_SETS:
        total: Floats = np.add.accumulate(rows)[-1]
    else:
        total = rows[0]
        for index in range(1, len(rows)):
            total = total + rows[index]
    return total
