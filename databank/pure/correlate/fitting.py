"""Weighted fits of equations that are linear in their constants, and the choice among them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints

RIDGE = 1e-10  # keeps a fit solvable when the points that fix a constant carry no weight
TIE = 0.5  # a smaller gain, in squared uncertainties over all points, is none


@dataclass(frozen=True)
class Form:
    """An equation at some points: target − basis · coefficients is the relative deviation.

    An equation with a nonlinear constant has one basis for each trial value of it.
    """

    equation: str
    bases: Floats  # (trials, points, terms)
    target: Floats
    constants: Callable[[int, list[float]], dict[str, float]]  # of a trial and its coefficients
    restraints: Floats | None = None  # rows that hold coefficients near zero, in units of 1/σ

    @property
    def size(self) -> int:
        """The number of constants that are fitted freely."""
        restrained = 0 if self.restraints is None else len(self.restraints)
        return int(self.bases.shape[2]) - restrained + (len(self.bases) > 1)


@dataclass(frozen=True)
class Fit:
    form: Form
    trial: int
    triangle: Floats  # R of the weighted basis's QR
    projection: Floats
    deviations: Floats
    spread: Floats  # (points, terms): its rows' norms are the standard errors of the curve
    missed: Floats | None = None  # the deviations in cross-validation

    @property
    def constants(self) -> dict[str, float]:
        coefficients = np.linalg.solve(self.triangle, self.projection)
        return self.form.constants(self.trial, coefficients.tolist())

    def at(self, rows: Flags) -> "Fit":
        """The same curve, seen at some of its points."""
        missed = None if self.missed is None else self.missed[rows]
        return replace(
            self, deviations=self.deviations[rows], spread=self.spread[rows], missed=missed
        )

    @property
    def variance(self) -> Floats:
        """Of the curve at each point, if the weights are inverse variances."""
        variance: Floats = (self.spread**2).sum(axis=1)
        return variance


@dataclass(frozen=True)
class Folds:
    """The groups of points that cross-validation leaves out in turn."""

    of_point: Ints
    order: Ints  # the points, fold by fold
    starts: Ints

    @classmethod
    def of(cls, labels: Ints) -> Self:
        _, of_point, counts = np.unique(labels, return_inverse=True, return_counts=True)
        return cls(of_point, of_point.argsort(kind="stable"), np.cumsum(counts) - counts)

    def sum(self, by_point: Floats) -> Floats:
        return np.add.reduceat(by_point[self.order], self.starts)


def fit(form: Form, weights: Floats) -> Fit:
    # By QR: over a narrow range 1/T, ln T and T are too alike for the normal equations.
    root = np.sqrt(weights + RIDGE * weights.max())
    target, bases = form.target * root, form.bases * root[:, None]
    if form.restraints is not None:
        bases = np.concatenate([bases, form.restraints[None]], axis=1)
    q, r = np.linalg.qr(bases)
    q = q[:, : len(root)]
    projections = target @ q
    trial = 0
    if len(q) > 1:
        trial = int((((q @ projections[..., None])[..., 0] - target) ** 2).sum(axis=1).argmin())
    spread = q[trial] / root[:, None]
    return Fit(
        form, trial, r[trial], projections[trial], form.target - spread @ projections[trial], spread
    )


def cross_validated(fitted: Fit, weights: Floats, folds: Folds) -> Fit:
    """The fit, with each point's deviation from the fit to all the other folds.

    Nothing is refitted: a fold's share is taken out of the normal equations, which are the
    identity in the coordinates of `spread`.
    """
    rest, pull = _downdated(fitted, weights, folds)
    shift = np.linalg.solve(rest, pull[..., None])[folds.of_point, :, 0]
    return replace(fitted, missed=fitted.deviations + (fitted.spread * shift).sum(axis=1))


def left_out(fitted: Fit, weights: Floats, folds: Folds) -> tuple[Floats, Floats]:
    """At each point, how the curve moves if the point's fold is left out, and its variance then."""
    rest, pull = _downdated(fitted, weights, folds)
    lever = (np.linalg.inv(rest)[folds.of_point] @ fitted.spread[..., None])[..., 0]
    return -(lever * pull[folds.of_point]).sum(axis=1), (lever * fitted.spread).sum(axis=1)


def _downdated(fitted: Fit, weights: Floats, folds: Folds) -> tuple[Floats, Floats]:
    weighted = fitted.spread * weights[:, None]
    share = folds.sum(weighted[:, :, None] * fitted.spread[:, None, :])
    pull = folds.sum(weighted * fitted.deviations[:, None])
    return (1 + RIDGE) * np.eye(share.shape[1]) - share, pull


def by_prediction(fits: Sequence[Fit], weights: Floats, folds: Folds, evidence: float) -> list[Fit]:
    """Cross-validated fits, the best predictor first.

    Those within `evidence` standard errors of the best count as equal, and keep their order.
    """
    if len(fits) < 2:
        return list(fits)
    squares = weights * np.array([each.missed for each in fits]) ** 2
    # Squares within the scatter and logarithms beyond it, so that no one fold decides alone.
    scatter = max(1.0, 4 * float(np.sort(squares)[:, len(weights) * 3 // 4].min()))
    losses = scatter * folds.sum(np.log1p(squares / scatter).T).T
    excess = losses - losses[losses.sum(axis=1).argmin()]
    error = excess.std(axis=1) * np.sqrt(len(folds.starts))
    behind = np.maximum(excess.sum(axis=1) - evidence * error - TIE, 0)
    return [fits[k] for k in behind.argsort(kind="stable").tolist()]
