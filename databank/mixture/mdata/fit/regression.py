"""The posterior of the constants, when sets, papers and laboratories each err as a whole.

    measured = calculated + shapes · (set's error + paper's + laboratory's) + scatter

No number of points averages a shared error away. Those errors are many, so they are eliminated
from the normal equations level by level. The errors, the scatter and the prior all have heavy
tails (Student's t): each round widens whichever of them the last round found strained.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from databank.mixture.mdata.fit.batch import MEASURED, SHAPES, Batch, Linearised
from databank.mixture.mdata.fit.estimates import FAMILIAR
from databank.mixture.mdata.fit.prior import Priors
from databank.mixture.mdata.fit.space import GIBBS
from databank.mixture.mdata.fit.widths import Widths
from databank.numerics.arrays import Flags, Floats, Ragged, each_times
from databank.settings.mdata import MdataSettings

LEVELS = ("set", "paper", "laboratory")
SETTLED = 2.0  # ours: a last step that is worth more χ² than this calls for more rounds
# The rest are ours.
FREEDOM, PRIOR_FREEDOM = 4.0, 1.5  # of each t distribution, and of the prior as a whole
SEEN_SHAPES = 2.0  # about so many of a shared error's shapes show in the data
FIRST_STRAIN = 3.0  # the prior starts wide, so that data which contradict it are heard
LEAST_SCATTER = 0.3  # of the first guess
REMAINDER = np.array([{"middle": 1.0, "tilt": 1.0, "bend": 1.0}.get(each, 0.0) for each in SHAPES])
# The constants allow for these multiples of the learned errors, and their covariance for no less
# than all. Papers' HE and VE differ widely on the whole, yet most are far better than the prior,
# which should not move a careful measurement. VLE errs more than the archive can show by itself,
# and UNIFAC less for familiar compounds: those two were tuned on half of the older isotherms.
ERROR_SHARES = {"vle": 2.0, "he": 0.25, "ve": 0.25}
PRIOR_SHARES = {FAMILIAR: 0.6}


@dataclass(frozen=True)
class Level:
    """Each unit's shared error, in its own widths, is gain · (−constants, 1, −upper errors)."""

    widths: Floats  # (units, shapes)
    inverse: Floats  # its covariance, were those known
    gain: Floats  # (units, shapes, constants + 1 + shapes)


@dataclass(frozen=True)
class Posterior:
    """Arrays have binaries along their first axis. Constants are in the units of the space."""

    constants: Floats
    factor: Floats  # constants = the prior's mean + factor · z
    z: Floats
    z_covariance: Floats
    strain: Floats  # the factor on each direction's width
    levels: list[Level]
    errors: list[Floats]  # by level, in their widths
    settled: Flags

    @property
    def covariance(self) -> Floats:
        return self.factor @ self.z_covariance @ self.factor.mT


@dataclass(frozen=True)
class _Gram:
    """Weighted products of the columns: the slopes, the miss, and the shapes."""

    of_binaries: Floats  # of the slopes and the miss with themselves
    of_sets: Floats  # of the shapes with all

    @classmethod
    def of(cls, batch: Batch, here: Linearised, weights: Floats) -> Self:
        columns = (np.vstack([here.slopes, -here.residual, here.shapes]) * weights).T
        fitted, shapes = columns[:, : -len(SHAPES)], columns[:, -len(SHAPES) :]
        return cls(
            products(fitted, fitted, batch.rows_of_binaries.slices()),
            products(shapes, columns, batch.sets.slices()),
        )


def regress(
    batch: Batch,
    priors: Priors,
    widths: Widths,
    limits: MdataSettings,
    rounds: int,
    *,
    tuned: bool = True,
) -> Posterior:
    """Without `tuned`, the widths are taken just as they were learned."""
    usual = _usual_errors(batch, widths)
    allowed = [each * share for each, share in zip(usual, _error_shares(batch, tuned), strict=True)]
    stretches = [np.ones((len(each), 1)) for each in usual]
    constants, strain = priors.mean, np.full(priors.usual.shape, FIRST_STRAIN)
    narrowing = np.array([[[PRIOR_SHARES.get(k, 1.0) if tuned else 1.0]] for k in priors.kinds])
    narrowing = np.where([part[0] in GIBBS for part in priors.space.parts], narrowing, 1.0)
    shared = None
    for _ in range(rounds):
        here = batch.linearised(constants)
        weights = _weights(batch, here, shared, limits)
        sizes = [each * stretch for each, stretch in zip(allowed, stretches, strict=True)]
        sizes[0] = np.hypot(sizes[0], batch.remainders[:, None] * REMAINDER)
        gram = _Gram.of(batch, here, weights)
        normal, levels = _eliminated(batch, gram, sizes)

        # The normal equations are for the step from `constants`; the prior is about its mean.
        factor = priors.directions * (priors.widths(constants) * strain)[:, None] * narrowing
        away, covariance = (constants - priors.mean)[..., None], _covariance(factor, normal)
        z = covariance @ (factor.mT @ (normal[:, :-1, -1:] + normal[:, :-1, :-1] @ away))
        step = (factor @ z - away)[..., 0]
        constants = constants + step

        errors, shared = _shared_errors(batch, levels, step)
        settled = np.einsum("bi,bij,bj->b", step, normal[:, :-1, :-1], step) <= SETTLED
        found = Posterior(constants, factor, z[..., 0], covariance, strain, levels, errors, settled)
        strain = _strain(priors, found)
        stretches = [_stretch(*each) for each in zip(errors, stretches, strict=True)]
    if not tuned:
        return found
    normal, _ = _eliminated(batch, gram, list(map(np.maximum, usual, sizes)))
    factor = factor / narrowing
    return replace(found, factor=factor, z_covariance=_covariance(factor, normal))


def products(left: Floats, right: Floats, slices: Iterable[slice]) -> Floats:
    """leftᵀ right, over each slice of their rows."""
    return np.array([left[rows].T @ right[rows] for rows in slices])


def _covariance(factor: Floats, normal: Floats) -> Floats:
    matrix = factor.mT @ normal[:, :-1, :-1] @ factor + np.eye(factor.shape[2])
    return np.linalg.inv(matrix).astype(np.float64, copy=False)


def _usual_errors(batch: Batch, widths: Widths) -> list[Floats]:
    """The widths of each level's shared errors, over their sets' expected errors."""
    shapes = np.array([[widths.shapes[each][shape] for shape in SHAPES] for each in MEASURED])
    return [
        (shapes * [[widths.levels[each][level]] for each in MEASURED])[measured]
        for level, measured in zip(LEVELS, batch.measured, strict=True)
    ]


def _error_shares(batch: Batch, tuned: bool) -> list[Floats]:
    shares = np.array([[ERROR_SHARES.get(each, 1.0) if tuned else 1.0] for each in MEASURED])
    return [shares[measured] for measured in batch.measured]


def _weights(
    batch: Batch, here: Linearised, shared: Floats | None, limits: MdataSettings
) -> Floats:
    """1/σ of each row, from how its set's P, or y, scatters about the last round's fit."""
    rows, sets = batch.rows, batch.sets
    if shared is None:
        left = 0.2 * here.residual  # far from the fit, this also damps the first step
    else:
        left = here.residual + (here.shapes * sets.spread(shared.T)).sum(axis=0)
    squares = (left / rows.scatter) ** 2
    curve = 2 * sets.spread(np.arange(len(sets))) + ~batch.leading
    counts = np.bincount(curve)[curve]
    variance = (2 + np.bincount(curve, squares)[curve]) / np.maximum(counts, 3)
    variance = np.maximum(variance, LEAST_SCATTER**2)
    variance *= np.maximum((FREEDOM + squares / variance) / (FREEDOM + 1), 1)
    given = sets.spread(batch.weights)
    weights: Floats = np.sqrt(given * np.minimum(limits.full_set / counts, 1) / variance)
    return weights / rows.scatter


def _eliminated(batch: Batch, gram: _Gram, sizes: list[Floats]) -> tuple[Floats, list[Level]]:
    """Each binary's normal equations, bordered by their right-hand side, by Woodbury's identity."""
    m, normal, cross = len(SHAPES), gram.of_binaries.copy(), gram.of_sets
    units = (
        batch.sets_of_binaries,
        batch.within_binaries(batch.laboratories.counts),
        batch.binaries,
    )
    levels = []
    for size, of_binaries, parents in zip(sizes, units, batch.parents, strict=True):
        scaled = cross * size[:, :, None]
        own = scaled[:, :, -m:] * size[:, None] + np.eye(m)
        inverse = np.linalg.inv(own).astype(np.float64, copy=False)
        gain = inverse @ scaled
        flat = (each.reshape(-1, each.shape[2])[:, :-m] for each in (scaled, gain))
        normal -= products(next(flat), next(flat), Ragged(m * of_binaries.counts).slices())
        cross = np.add.reduceat(cross - scaled[:, :, -m:].mT @ gain, parents.starts)
        levels.append(Level(size, inverse, gain))
    return normal, levels


def _shared_errors(batch: Batch, levels: list[Level], step: Floats) -> tuple[list[Floats], Floats]:
    """Each level's errors in their widths, and each set's sum of the three."""
    known = np.hstack([-step, np.ones((len(step), 1)), np.zeros((len(step), len(SHAPES)))])
    errors: list[Floats] = []
    for level, parents in zip(levels[::-1], batch.parents[::-1], strict=True):
        known = np.repeat(known, parents.counts, axis=0)
        errors.insert(0, np.einsum("usc,uc->us", level.gain, known))
        known[:, -len(SHAPES) :] -= errors[0] * level.widths
    return errors, -known[:, -len(SHAPES) :]


def _stretch(errors: Floats, stretch: Floats) -> Floats:
    """The factor on the widths of a set, a paper or a laboratory that lies far from the rest."""
    squares = ((errors * stretch) ** 2).sum(axis=1, keepdims=True)
    return np.sqrt(np.maximum((FREEDOM + squares) / (FREEDOM + SEEN_SHAPES), 1))


def _strain(priors: Priors, found: Posterior) -> Floats:
    """The same for the prior, by MacKay's rule: only directions that the data see have a say.

    An estimate that is wrong in one way is likely wrong in others, so the strain of the whole of
    GE, HE or VE is found first. Each group of directions may then depart from it.
    """
    blocks, tails = priors.space.blocks, priors.space.tails
    seen = 1 - np.diagonal(found.z_covariance, axis1=1, axis2=2)
    squares = (found.z * found.strain) ** 2
    whole = PRIOR_FREEDOM + each_times(squares, blocks)
    whole /= PRIOR_FREEDOM + each_times(seen, blocks)
    own = (FREEDOM * whole + each_times(squares, tails)) / (FREEDOM + each_times(seen, tails))
    return np.sqrt(own)
