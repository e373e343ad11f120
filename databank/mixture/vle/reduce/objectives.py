"""What a fit minimises (Van Ness 1995). Residuals are calculated − measured."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from databank.mixture.vle.reduce.equilibrium import Calculated
from databank.numerics.arrays import Flags, Floats, PointArrays, both
from databank.settings.reduction import ReductionSettings


@dataclass(frozen=True)
class Measured(PointArrays):
    p: Floats
    y1: Floats
    ln_gamma: Floats
    has_y: Flags
    isobaric: Flags


@dataclass(frozen=True)
class Sigmas:
    """The standard errors of x, y, T and ln P."""

    x: Floats | float
    y: float
    t: float
    ln_p: Floats | float


@dataclass(frozen=True)
class Objective:
    residuals: Callable[[Calculated, Measured], Floats]
    needs_y: bool = True
    # For errors in all variables: the σ of each, from the settings and the measured P.
    sigmas: Callable[[ReductionSettings, Floats], Sigmas] | None = None


@dataclass(frozen=True)
class Errors(PointArrays):
    """The covariance of a point's δ ln P and δy1, with the errors of x and T carried into it."""

    by_x: Floats  # d ln P/dx1 and dy1/dx1
    p_scale: Floats  # the covariance's Cholesky factor, [[p_scale, 0], [coupling, y_scale]]
    coupling: Floats
    y_scale: Floats  # infinite where y is missing

    @classmethod
    def of(cls, sigmas: Sigmas, by_x: Floats, by_t: Floats, has_y: Flags) -> "Errors":
        from_x, from_t = by_x * sigmas.x, by_t * sigmas.t
        p_scale = np.sqrt(sigmas.ln_p**2 + from_x[0] ** 2 + from_t[0] ** 2)
        coupling = (from_x[0] * from_x[1] + from_t[0] * from_t[1]) / p_scale
        y_variance = sigmas.y**2 + from_x[1] ** 2 + from_t[1] ** 2 - coupling**2
        return cls(by_x, p_scale, coupling, np.where(has_y, np.sqrt(y_variance), np.inf))

    def whiten(self, ln_p: Floats, y1: Floats) -> Floats:
        """Deviations as two independent multiples of σ, shape (..., 2, points)."""
        first = ln_p / self.p_scale
        return np.stack([first, (y1 - self.coupling * first) / self.y_scale], axis=-2)


def barker(calculated: Calculated, measured: Measured) -> Floats:
    """δP, or δT on an isobar."""
    delta_p = measured.p * np.expm1(calculated.ln_p)
    return np.where(measured.isobaric, calculated.delta_t, delta_p)


def relative_p(calculated: Calculated, measured: Measured) -> Floats:
    return np.expm1(calculated.ln_p)


def delta_y(calculated: Calculated, measured: Measured) -> Floats:
    return np.where(measured.has_y, calculated.y1 - measured.y1, 0.0)


def delta_ln_gamma(calculated: Calculated, measured: Measured) -> Floats:
    return np.where(measured.has_y, calculated.ln_gamma - measured.ln_gamma, 0.0)


def y_and_p(calculated: Calculated, measured: Measured) -> Floats:
    """δy1² + δy2² + (δP/P)²."""
    return np.array([np.sqrt(2) * delta_y(calculated, measured), relative_p(calculated, measured)])


def p_then_y(calculated: Calculated, measured: Measured) -> Floats:
    return np.array([relative_p(calculated, measured), delta_y(calculated, measured)])


OBJECTIVES = {
    "barker": Objective(barker, needs_y=False),
    "relative-p": Objective(relative_p, needs_y=False),
    "y": Objective(delta_y),
    "g": Objective(lambda c, m: (both(c.held.x1) * delta_ln_gamma(c, m)).sum(axis=0)),
    "gamma": Objective(lambda c, m: np.expm1(delta_ln_gamma(c, m))),
    "ln-gamma1": Objective(lambda c, m: delta_ln_gamma(c, m)[0]),
    "ln-gamma2": Objective(lambda c, m: delta_ln_gamma(c, m)[1]),
    "ln-ratio": Objective(lambda c, m: -np.diff(delta_ln_gamma(c, m), axis=0)),
    "y-and-p": Objective(y_and_p),
    "x-y-p": Objective(p_then_y, sigmas=lambda settings, p: Sigmas(1.0, 1.0, 0.0, 1.0)),
    "maximum-likelihood": Objective(
        p_then_y,
        needs_y=False,
        sigmas=lambda s, p: Sigmas(s.sigma_x, s.sigma_y, s.sigma_t, s.sigma_p / p),
    ),
}
