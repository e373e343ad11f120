"""Fitting a GE model to every set of a batch at once, with no starting values from the user."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.ge_models import GeModel
from databank.ge_models.model import NO_SIZES
from databank.mixture.vle.prepare.batch import VleBatch
from databank.mixture.vle.reduce.equilibrium import Calculated, Held, composition_slopes, settle
from databank.mixture.vle.reduce.objectives import Errors, Measured, Objective, Sigmas
from databank.numerics.arrays import Flags, Floats, Ints, Ragged
from databank.numerics.least_squares import Residuals, Solution, best_of_starts, covariance
from databank.settings.reduction import ReductionSettings

PASSES = 3  # of renewing φ
PASSES_MOVING_X = 12  # dew points and errors in x
SETTLED_X = 1e-4


@dataclass(frozen=True)
class Liquid:
    """Where T varies, a second block of parameters holds their slopes in T_ref/T − 1."""

    model: GeModel
    parameters: Floats  # (parameters, sets)
    free: Flags
    state: Calculated
    stability: Floats  # 1 + x1x2 g″ at each point


@dataclass(frozen=True)
class VleFit(Liquid):
    covariance: Floats  # (sets, parameters, parameters)
    cost: Floats
    converged: Flags


@dataclass(frozen=True)
class Fitter:
    """One model and one objective on one batch. `sizes` are UNIQUAC's, shape (4, sets)."""

    batch: VleBatch
    model: GeModel
    objective: Objective
    settings: ReductionSettings
    sizes: Floats | None = None

    @property
    def varies(self) -> bool:
        return any(case.t_ref for case in self.batch.cases)

    def freed(self, free: Flags) -> Flags:
        """The model's `free` (parameters, sets), with the slopes in T of its first two added."""
        if not self.varies:
            return free
        layout = self.batch.layout
        room = np.arange(1, len(free) + 1)[:, None] <= np.minimum(
            2, layout.counts - free.sum(0) - 1
        )
        return np.vstack([free, free & room & (layout.max(np.abs(self.batch.points.coldness)) > 0)])

    def fit(self, free: Flags, starts: Floats, y1: Floats | None = None) -> VleFit:
        """The best minimum from `starts`, shape (starts, parameters, sets or 1)."""
        layout, points = self.batch.layout, self.batch.points
        padded = self.padded(starts, free)
        moving = bool(self.objective.sigmas) or bool(np.isnan(points.x1).any())
        state = settle(self.batch, self._liquid(padded[0]), points.x1, y1)
        solution = self.minimise(state, free, padded, rough=True)  # the later passes polish it
        for _ in range((PASSES_MOVING_X if moving else PASSES) - 1):
            before = state.held.x1
            state, errors = self._renewed(state, solution.parameters)
            solution = self.minimise(state, free, solution.parameters[None], errors)
        liquid = self.recalled(free, solution.parameters, state.held.x1, state.held.y1)
        settled = layout.max(np.abs(liquid.state.held.x1 - before)) < SETTLED_X

        n_y, objective = layout.count(self._measured.has_y), self.objective
        n_data = n_y if objective.needs_y else layout.counts
        spare = (layout.counts + n_y if objective.sigmas else n_data) - free.sum(axis=0)
        with np.errstate(all="ignore"):
            variance = solution.cost / np.where(spare > 0, spare, np.nan)
            return VleFit(
                **vars(liquid),
                covariance=covariance(solution.normal) * variance[:, None, None],
                cost=solution.cost,
                converged=solution.converged & settled & np.isfinite(layout.sum(liquid.state.ln_p)),
            )

    def recalled(self, free: Flags, parameters: Floats, x1: Floats, y1: Floats) -> Liquid:
        """The outcome of an earlier fit, from its parameters and guesses of the compositions."""
        state = settle(self.batch, self._liquid(parameters), x1, y1)
        with np.errstate(all="ignore"):
            return Liquid(
                self.model, parameters, free, state, self._stability(state.held.x1, parameters)
            )

    def minimise(
        self,
        state: Calculated,
        free: Flags,
        starts: Floats,
        errors: Errors | None = None,
        *,
        rough: bool = False,
    ) -> Solution:
        """One pass, with φ and the unmeasured compositions as they are in `state`."""
        return best_of_starts(
            lambda rows: self._residuals(rows, state.held, self._measured, errors),
            starts,
            self.batch.layout,
            free,
            rough=rough,
            bound=self.model.bound,
        )

    def padded(self, starts: Floats, free: Flags) -> Floats:
        """The model's starts for every set, with zero for the slopes in T."""
        padded = np.zeros((len(starts), *free.shape))
        padded[:, : starts.shape[1]] = starts
        return padded

    @cached_property
    def _measured(self) -> Measured:
        batch, points = self.batch, self.batch.points
        has_y = np.isfinite(batch.ln_gamma[0])
        return Measured(
            points.p, points.y1, batch.ln_gamma, has_y, batch.layout.spread(batch.isobaric)
        )

    def _residuals(
        self, rows: Ints, held: Held, measured: Measured, errors: Errors | None
    ) -> Residuals:
        held, measured, points = held.take(rows), measured.take(rows), self.batch.points
        liquid, coldness = self.model.at(held.x1, self._sizes(rows)), points.coldness[rows]

        def plain(parameters: Floats) -> Floats:
            state = Calculated(held, liquid(self._local(parameters, coldness)))
            return self.objective.residuals(state, measured)

        if errors is None:
            return plain
        # Britt and Luecke: linear in x about its estimate, which each pass renews.
        weights = errors.take(rows)
        back = weights.by_x * np.nan_to_num(points.x1[rows] - held.x1)
        return lambda parameters: weights.whiten(*(plain(parameters) + back))

    def _renewed(self, state: Calculated, parameters: Floats) -> tuple[Calculated, Errors | None]:
        points, liquid = self.batch.points, self._liquid(parameters)
        state = settle(self.batch, liquid, state.held.x1, state.held.y1)
        if not self.objective.sigmas:
            return state, None
        sigmas = self.objective.sigmas(self.settings, points.p)
        with np.errstate(all="ignore"):
            errors = self._errors(state, parameters, sigmas)
            misfit = np.array([np.expm1(state.ln_p), np.nan_to_num(state.y1 - points.y1)])
            misfit += errors.by_x * (points.x1 - state.held.x1)
            shift = sigmas.x**2 * (errors.whiten(*errors.by_x) * errors.whiten(*misfit)).sum(axis=0)
            x1 = np.clip(points.x1 - np.nan_to_num(shift), points.x1 / 10, 1 - (1 - points.x1) / 10)
            state = settle(
                self.batch, liquid, np.where(state.held.dew, state.held.x1, x1), state.held.y1
            )
            return state, self._errors(state, parameters, sigmas)

    def _errors(self, state: Calculated, parameters: Floats, sigmas: Sigmas) -> Errors:
        by_x = np.array(composition_slopes(state, self._stability(state.held.x1, parameters)))
        first, second = self.batch.points.psat_slope
        by_t = np.array([state.held.slope, state.y1 * (1 - state.y1) * (first - second)])
        by_x[0] *= np.exp(state.ln_p)  # the residual is δP/P, not δ ln P
        return Errors.of(sigmas, by_x, by_t, np.isfinite(self.batch.ln_gamma[0]))

    def _liquid(self, parameters: Floats) -> Callable[[Floats], Floats]:
        local = self._local(self.batch.layout.spread(parameters), self.batch.points.coldness)
        return lambda x1: self.model.ln_gamma(x1, local, self._sizes(slice(None)))

    def _stability(self, x1: Floats, parameters: Floats) -> Floats:
        local = self._local(self.batch.layout.spread(parameters), self.batch.points.coldness)
        return self.model.stability(x1, local, self._sizes(slice(None)))

    def _local(self, parameters: Floats, coldness: Floats) -> Floats:
        n = len(self.model.names)
        return parameters if len(parameters) == n else parameters[:n] + parameters[n:] * coldness

    def _sizes(self, rows: Ints | slice) -> Floats:
        return NO_SIZES if self.sizes is None else self.batch.layout.spread(self.sizes)[:, rows]


def n_compositions(composition: Floats, layout: Ragged) -> Ints:
    """Distinct compositions in each set, whose points are in order."""
    new = np.diff(composition, prepend=np.nan) != 0
    new[layout.starts] = True
    return layout.count(new)
