"""Linear fits with Gaussian priors, and their evidence, for many sets at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.numerics.arrays import Flags, Floats

ROUNDING = 1e-11


@dataclass(frozen=True)
class Posterior:
    parameters: Floats  # (parameters, sets)
    covariance: Floats  # (sets, parameters, parameters)


@dataclass(frozen=True)
class Normal:
    """The normal equations of each set, in multiples of σ."""

    matrix: Floats
    right: Floats  # (sets, parameters)
    squares: Floats

    def posterior(self, prior: Floats) -> Posterior:
        """`prior` is the σ of each parameter about zero, (parameters, sets); 0 switches it off."""
        outer = prior.T[:, :, None] * prior.T[:, None, :]
        covariance = np.linalg.inv(self.matrix * outer + np.eye(len(prior))) * outer
        return Posterior((covariance * self.right[:, None, :]).sum(axis=2).T, covariance)

    def renewed(self, fit: Posterior, prior: Floats, changed: Flags) -> Posterior:
        """The posterior, from that of equations which differ only for the `changed` sets."""
        part = Normal(self.matrix[changed], self.right[changed], self.squares[changed])
        new = part.posterior(prior[:, changed])
        parameters, covariance = np.copy(fit.parameters), np.copy(fit.covariance)
        parameters[:, changed], covariance[changed] = new.parameters, new.covariance
        return Posterior(parameters, covariance)

    def surprise(self, prior: Floats) -> Floats:
        """−2 ln(evidence): the least cost, and a penalty for the freedom that the priors allow."""
        # Bordered with the right-hand side, one Cholesky factor gives both.
        size, scale = len(prior), np.vstack([prior, np.ones(prior.shape[1])]).T
        bordered = self._bordered * scale[:, :, None] * scale[:, None, :] + np.eye(size + 1)
        diagonal = np.diagonal(np.linalg.cholesky(bordered), axis1=1, axis2=2)
        return diagonal[:, -1] ** 2 + 2 * np.log(diagonal[:, :-1]).sum(axis=1)

    @cached_property
    def _bordered(self) -> Floats:
        right = self.right[:, :, None]
        whole = np.block(
            [[self.matrix, right], [right.transpose(0, 2, 1), self.squares[:, None, None]]]
        )
        # A wild set's sums are so large that rounding could leave them short of positive definite.
        return whole * (1 + ROUNDING * np.eye(whole.shape[1]))

    def misfit(self, fit: Posterior) -> tuple[Floats, Floats]:
        """The squared residuals alone, and the degrees of freedom that the fit spent on them."""
        a = fit.parameters.T
        fitted = (a * ((self.matrix * a[:, None, :]).sum(axis=2) - 2 * self.right)).sum(axis=1)
        return np.maximum(self.squares + fitted, 0), (fit.covariance * self.matrix).sum(axis=(1, 2))
