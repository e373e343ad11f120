"""The posterior of the constants, when sets, papers and laboratories each err as a whole.

    measured = calculated + shapes · (set's error + paper's + laboratory's) + scatter

No number of points averages a shared error away. Those errors are many, so they are eliminated
from the normal equations level by level. The errors, the scatter and the prior all have heavy
tails (Student's t): each round widens whichever of them the last round found strained.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from databank.mixture.mdata.fit.batch import SHAPES, Batch, Linearised
from databank.mixture.mdata.fit.prior import Priors
from databank.mixture.mdata.fit.sources import LN_VOLATILITY
from databank.mixture.mdata.fit.widths import Widths
from databank.numerics.arrays import Floats, Ragged
from databank.settings.mdata import MdataSettings

LEVELS = ("set", "paper", "laboratory")
ROUNDS = 6  # the same for every binary, so that none depends on its batch
# The rest are ours.
FREEDOM = 4.0  # of each t distribution
SEEN_SHAPES = 2.0  # about so many of a shared error's shapes show in the data
FIRST_STRAIN = 2.0  # the prior starts wide, so that data which contradict it are heard
LEAST_SCATTER = 0.3  # of the first guess
OWN_SHARE = 1.0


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
    weights: Floats  # 1/σ of each row

    @property
    def covariance(self) -> Floats:
        return self.factor @ self.z_covariance @ self.factor.mT


def regress(batch: Batch, priors: Priors, widths: Widths, limits: MdataSettings) -> Posterior:
    layouts = (batch.papers, batch.laboratories)
    usual = _usual_errors(batch, widths)
    stretches = [np.ones((len(each), 1)) for each in usual]
    constants, strain = priors.mean, np.full(priors.usual.shape, FIRST_STRAIN)
    shared = None
    for _ in range(ROUNDS):
        here = batch.linearised(constants, OWN_SHARE)
        weights = _weights(batch, here, shared, limits)
        sizes = [each * stretch for each, stretch in zip(usual, stretches, strict=True)]
        normal, levels = _eliminated(batch, here, weights, sizes)

        # The normal equations are for the step from `constants`; the prior is about its mean.
        factor = priors.directions * (priors.widths(constants) * strain)[:, None]
        matrix, away = normal[:, :-1, :-1], (constants - priors.mean)[..., None]
        covariance = np.linalg.inv(factor.mT @ matrix @ factor + np.eye(factor.shape[2]))
        z = covariance @ (factor.mT @ (normal[:, :-1, -1:] + matrix @ away))
        step = (factor @ z - away)[..., 0]
        constants = constants + step

        errors, shared = _shared_errors(batch, levels, layouts, step)
        found = Posterior(constants, factor, z[..., 0], covariance, strain, levels, errors, weights)
        strain = _strain(priors, found)
        stretches = [_stretch(*each) for each in zip(errors, stretches, strict=True)]
    return found


def products(left: Floats, right: Floats, slices: Iterable[slice]) -> Floats:
    """leftᵀ right, over each slice of their rows."""
    return np.array([left[rows].T @ right[rows] for rows in slices])


def _usual_errors(batch: Batch, widths: Widths) -> list[Floats]:
    """The widths of each level's shared errors, over their sets' expected errors."""
    measured = np.array([each.measured for each in batch.sources])
    kinds, kind = np.unique(measured, return_inverse=True)
    shapes = np.array([[widths.shapes[each][shape] for shape in SHAPES] for each in kinds])
    of_papers = kind[batch.papers.starts]
    by_level = zip(LEVELS, (kind, of_papers, of_papers[batch.laboratories.starts]), strict=True)
    return [
        (shapes * [[widths.levels[each][level]] for each in kinds])[index]
        for level, index in by_level
    ]


def _weights(
    batch: Batch, here: Linearised, shared: Floats | None, limits: MdataSettings
) -> Floats:
    """1/σ of each row, from how its set's P, or y, scatters about the last round's fit."""
    rows, sets = batch.rows, batch.sets
    if shared is None:
        left = 0.2 * here.residual  # far from the fit, this also damps the first step
    else:
        left = here.residual + (here.shapes * sets.spread(shared.T).T).sum(axis=1)
    squares = (left / rows.scatter) ** 2
    curve = 2 * sets.spread(np.arange(len(sets))) + (rows.role == LN_VOLATILITY)
    counts = np.bincount(curve)[curve]
    variance = (2 + np.bincount(curve, squares)[curve]) / np.maximum(counts, 3)
    variance = np.maximum(variance, LEAST_SCATTER**2)
    variance *= np.maximum((FREEDOM + squares / variance) / (FREEDOM + 1), 1)
    given = sets.spread(np.array([each.data.weight for each in batch.sources]))
    weights: Floats = np.sqrt(given * np.minimum(limits.full_set / counts, 1) / variance)
    return weights / rows.scatter


def _eliminated(
    batch: Batch, here: Linearised, weights: Floats, sizes: list[Floats]
) -> tuple[Floats, list[Level]]:
    """Each binary's normal equations, bordered by their right-hand side, by Woodbury's identity."""
    m = len(SHAPES)
    columns = np.hstack([here.slopes, -here.residual[:, None], here.shapes]) * weights[:, None]
    normal = products(columns[:, :-m], columns[:, :-m], batch.rows_of_binaries.slices())
    cross = products(columns[:, -m:], columns, batch.sets.slices())
    units = (
        batch.sets_of_binaries,
        batch.within_binaries(batch.laboratories.counts),
        batch.binaries,
    )
    levels = []
    above = (batch.papers, batch.laboratories, batch.binaries)
    for size, of_binaries, parents in zip(sizes, units, above, strict=True):
        scaled = cross * size[:, :, None]
        inverse = np.linalg.inv(scaled[:, :, -m:] * size[:, None] + np.eye(m))
        gain = inverse @ scaled
        flat = (each.reshape(-1, each.shape[2])[:, :-m] for each in (scaled, gain))
        normal -= products(next(flat), next(flat), Ragged(m * of_binaries.counts).slices())
        cross = np.add.reduceat(cross - scaled[:, :, -m:].mT @ gain, parents.starts)
        levels.append(Level(size, inverse, gain))
    return normal, levels


def _shared_errors(
    batch: Batch, levels: list[Level], layouts: tuple[Ragged, Ragged], step: Floats
) -> tuple[list[Floats], Floats]:
    """Each level's errors in their widths, and each set's sum of the three."""
    known = np.hstack([-step, np.ones((len(step), 1)), np.zeros((len(step), len(SHAPES)))])
    errors: list[Floats] = []
    for level, parents in zip(levels[::-1], (batch.binaries, *layouts[::-1]), strict=True):
        known = np.repeat(known, parents.counts, axis=0)
        errors.insert(0, np.einsum("usc,uc->us", level.gain, known))
        known[:, -len(SHAPES) :] -= errors[0] * level.widths
    return errors, -known[:, -len(SHAPES) :]


def _stretch(errors: Floats, stretch: Floats) -> Floats:
    """The factor on the widths of a set, a paper or a laboratory that lies far from the rest."""
    squares = ((errors * stretch) ** 2).sum(axis=1, keepdims=True)
    return np.sqrt(np.maximum((FREEDOM + squares) / (FREEDOM + SEEN_SHAPES), 1))


def _strain(priors: Priors, found: Posterior) -> Floats:
    """The same for the prior, by MacKay's rule: only directions that the data see have a say."""
    tails = priors.space.tails
    seen = 1 - np.diagonal(found.z_covariance, axis1=1, axis2=2)
    squares = (found.z * found.strain) ** 2
    strain: Floats = np.sqrt((FREEDOM + squares @ tails.T) / (FREEDOM + seen @ tails.T)) @ tails
    return strain
