"""Weighted fits of equations that are linear in their constants, and the choice among them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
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

    @cached_property
    def constants(self) -> dict[str, float]:
        coefficients = np.linalg.solve(self.triangle, self.projection)
        return self.form.constants(self.trial, coefficients.tolist())

    def at(self, rows: Flags) -> "Fit":
        """The same curve, seen at some of its points."""
        missed = None if self.missed is None else self.missed[rows]
        return replace(
            self, deviations=self.deviations[rows], spread=self.spread[rows], missed=missed
        )

    @cached_property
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
        counts = np.bincount(labels)
        of_point, counts = ((counts > 0).cumsum() - 1)[labels], counts[counts > 0]
        return cls(of_point, of_point.argsort(kind="stable"), counts.cumsum() - counts)

    def sum(self, by_point: Floats) -> Floats:
        return np.add.reduceat(by_point[self.order], self.starts)


def fit(form: Form, weights: Floats) -> Fit:
    # By QR: over a narrow range 1/T, ln T and T are too alike for the normal equations.
    root = np.sqrt(weights + RIDGE * weights.max())
    trial = _best_trial(form, root)
    basis = form.bases[trial] * root[:, None]
    q, r = np.linalg.qr(basis if form.restraints is None else np.vstack([basis, form.restraints]))
    q = q[: len(root)]
    projection, spread = (form.target * root) @ q, q / root[:, None]
    return Fit(form, trial, r, projection, form.target - spread @ projection, spread)


def reweighted(fitted: Fit, before: Floats) -> Callable[[Floats], Floats]:
    """The deviations of a fit, made with the weights `before`, as a function of other weights.

    In the coordinates of `spread` the normal equations are well conditioned, and quick.
    """
    spread, target = fitted.spread, fitted.form.target
    restraint = np.zeros((spread.shape[1],) * 2)
    if fitted.form.restraints is not None:
        restraint = np.eye(len(restraint)) - (spread.T * before) @ spread

    def deviations(weights: Floats) -> Floats:
        weighted = spread.T * (weights + RIDGE * weights.max())
        found: Floats = np.linalg.solve(weighted @ spread + restraint, weighted @ target)
        return target - spread @ found

    return deviations


def cross_validated(forms: Sequence[Form], weights: Floats, folds: Folds) -> list[Fit]:
    """The forms' fits, with each point's deviation from the fit to all the other folds.

    All are fitted in one batch: a shorter form is padded with terms that only a restraint holds.
    """
    if not forms:
        return []
    root, n = np.sqrt(weights + RIDGE * weights.max()), len(weights)
    trials = [_best_trial(form, root) for form in forms]
    sizes = [form.bases.shape[2] for form in forms]
    bases = np.zeros((len(forms), n + max(sizes), max(sizes)))
    bases[:, n:] = np.eye(max(sizes))
    for basis, form, trial, size in zip(bases, forms, trials, sizes, strict=True):
        basis[:n, :size], basis[n : n + size] = form.bases[trial], 0.0
        if form.restraints is not None:
            basis[n : n + len(form.restraints), :size] = form.restraints
    bases[:, :n] *= root[:, None]
    q, r = np.linalg.qr(bases)
    targets = np.array([form.target for form in forms])
    projections = ((targets * root)[:, None] @ q[:, :n])[:, 0]
    spread = q[:, :n] / root[:, None]
    deviations = targets - (spread @ projections[..., None])[..., 0]

    by_point = spread.swapaxes(0, 1)
    rest, pull = _downdated(by_point, deviations.T, weights[:, None], folds)
    shift = np.linalg.solve(rest, pull[..., None])[folds.of_point, ..., 0]
    missed = deviations + (by_point * shift).sum(axis=2).T
    return [
        Fit(
            form,
            trial,
            r[k, :m, :m],
            projections[k, :m],
            deviations[k],
            spread[k, :, :m],
            missed[k],
        )
        for k, (form, trial, m) in enumerate(zip(forms, trials, sizes, strict=True))
    ]


def left_out(fitted: Fit, weights: Floats, folds: Folds) -> tuple[Floats, Floats]:
    """At each point, how the curve moves if the point's fold is left out, and its variance then."""
    rest, pull = _downdated(fitted.spread, fitted.deviations, weights, folds)
    lever = (np.linalg.inv(rest)[folds.of_point] @ fitted.spread[..., None])[..., 0]
    return -(lever * pull[folds.of_point]).sum(axis=1), (lever * fitted.spread).sum(axis=1)


def _downdated(
    spread: Floats, deviations: Floats, weights: Floats, folds: Folds
) -> tuple[Floats, Floats]:
    """The normal equations, which `spread` makes the identity, less each fold's share."""
    weighted = spread * weights[..., None]
    share = folds.sum(weighted[..., None] * spread[..., None, :])
    pull = folds.sum(weighted * deviations[..., None])
    return (1 + RIDGE) * np.eye(share.shape[-1]) - share, pull


def _best_trial(form: Form, root: Floats) -> int:
    if len(form.bases) == 1:
        return 0
    # With the target as one more column, R's last entry is the norm of the residuals.
    columns = np.empty((*form.bases.shape[:2], form.bases.shape[2] + 1))
    columns[..., :-1], columns[..., -1] = form.bases, form.target
    packed, _ = np.linalg.qr(columns * root[:, None], mode="raw")
    last = columns.shape[2] - 1
    return int(np.abs(packed[:, last, last]).argmin()) if len(root) > last else 0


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
    total = excess.sum(axis=1)
    error = np.sqrt(((excess - total[:, None] / len(folds.starts)) ** 2).sum(axis=1))
    behind = np.maximum(total - evidence * error - TIE, 0)
    return [fits[k] for k in behind.argsort(kind="stable").tolist()]
