"""The weighted fit of some constants to a binary's observations, and their covariance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from databank.mixture.mdata.observations import Observations
from databank.mixture.mdata.terms import Basis, priors
from databank.numerics.arrays import Floats

MAX_STEPS = 40
TOLERANCE = 1e-4  # in χ²


@dataclass(frozen=True)
class Regression:
    """Constants are in units of their priors, which keep those that the data leave open small."""

    observations: Observations
    ln_gamma: Floats  # (constants, 2, VLE rows)
    excess: Floats  # (constants, HE and VE rows)

    @classmethod
    def of(cls, observations: Observations, names: Sequence[str], t0: float) -> Self:
        rows, sizes = observations.rows, priors(names)[:, None]
        ln_gamma, excess = np.empty((len(names), 2, 0)), [np.empty((len(names), 0))]
        for measured, part in observations.parts.items():
            basis = Basis(names, t0, rows.t[part], rows.p[part], rows.x1[part])
            if measured == "vle":
                ln_gamma = basis.ln_gamma
            else:
                excess.append(basis.he if measured == "he" else basis.ve)
        return cls(observations, ln_gamma * sizes[:, None], np.hstack(excess) * sizes)

    def widened(self, factors: Floats) -> Self:
        """With each constant's prior multiplied by its factor."""
        by_constant = factors[:, None]
        return type(self)(
            self.observations, self.ln_gamma * by_constant[:, None], self.excess * by_constant
        )

    def only(self, constants: Sequence[int]) -> Self:
        chosen = list(constants)
        return type(self)(self.observations, self.ln_gamma[chosen], self.excess[chosen])

    def linearised(self, constants: Floats) -> tuple[Floats, Floats]:
        """Calculated − measured at each row, and its derivatives (constants, rows)."""
        ln_partial = self.ln_partial_pressures(constants)
        ln_p = np.logaddexp(*ln_partial)
        calculated = np.concatenate([ln_p, constants @ self.excess])
        slopes = (self.ln_gamma * np.exp(ln_partial - ln_p)).sum(axis=1)
        return calculated - self.observations.rows.value, np.concatenate([slopes, self.excess], 1)

    def ln_partial_pressures(self, constants: Floats) -> Floats:
        ln_ideal = self.observations.rows.ln_ideal[:, : self.ln_gamma.shape[2]]
        ln_gamma: Floats = np.einsum("c,cij->ij", constants, self.ln_gamma)
        return ln_ideal + ln_gamma

    def solve(self, weights: Floats, start: Floats) -> Floats:
        """Gauss-Newton, halving a step that overshoots. `weights` are 1/σ."""
        constants, step, cost = start, np.zeros_like(start), np.inf
        for _ in range(MAX_STEPS):
            trial = constants + step
            residual, slopes = self.linearised(trial)
            residual, slopes = residual * weights, slopes * weights
            if (trial_cost := float(residual @ residual + trial @ trial)) > cost:
                step = step / 2
                continue
            constants, cost, gradient = trial, trial_cost, slopes @ residual + trial
            step[:] = -np.linalg.solve(slopes @ slopes.T + np.eye(len(start)), gradient)
            if not self.ln_gamma.size or -gradient @ step < TOLERANCE * (1 + cost):
                return constants + step
        return constants

    def posterior(self, constants: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The mean and covariance of the constants, if each set and each paper errs as a whole.

        Such an error is 4x1x2 (a + b z), and no number of points averages it away. A set's a and b
        are as large as the error of one of its points; a paper's follow from its letters.
        """
        observations, count = self.observations, len(constants)
        layout, x1 = observations.layout, observations.rows.x1
        shapes = 4 * x1 * (1 - x1) * np.array([np.ones(len(x1)), 2 * x1 - 1])
        of_papers = (_paper_errors(observations)[:, None] * shapes).reshape(-1, len(x1))
        residual, slopes = self.linearised(constants)
        columns = np.vstack([slopes, of_papers, constants @ slopes - residual]) * weights

        # The sets' errors are many, so they are eliminated by Woodbury's identity.
        of_sets = shapes * weights / layout.spread(layout.max(weights))
        cross = layout.sum(of_sets[:, None] * columns).transpose(2, 0, 1)
        own = layout.sum(of_sets[:, None] * of_sets).transpose(2, 0, 1) + np.eye(2)
        explained = np.tensordot(cross, np.linalg.solve(own, cross), ((0, 1), (0, 1)))
        products = columns @ columns.T - explained
        inverse = np.linalg.inv(products[:-1, :-1] + np.eye(len(products) - 1))
        return (inverse @ products[:-1, -1])[:count], (inverse + inverse.T)[:count, :count] / 2


def _paper_errors(observations: Observations) -> Floats:
    """Shape (papers and properties, rows): the size of each error where it acts, else zero."""
    owners = [(each.data.mrl, each.measured) for each in observations.sources]
    sizes = [each.paper_error for each in observations.sources]
    acts = np.array([[each == owner for each in owners] for owner in dict.fromkeys(owners)])
    return observations.layout.spread(acts * sizes)
