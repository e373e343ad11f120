"""Barker's method (1953) with a Legendre series of as many terms as the pressures support."""

from collections.abc import Callable

import numpy as np

from databank.mixture.ge_models import legendre
from databank.mixture.vle.batch import VleBatch
from databank.mixture.vle.fitting import Fitter, VleFit, n_compositions
from databank.mixture.vle.objectives import OBJECTIVES
from databank.numerics.arrays import Flags, Floats, Ints
from databank.settings.reduction import ReductionSettings

SPARE_POINTS = 2
EXACT = 1e-10  # of the first cost: below it, rounding error would choose the terms


def most_terms(batch: VleBatch, settings: ReductionSettings) -> Ints:
    """Two points are left to spare, and a narrow range of x cannot fix many terms."""
    points, layout = batch.points, batch.layout
    composition = np.where(np.isnan(points.x1), points.y1, points.x1)
    span = layout.max(composition) - layout.min(composition)
    room = np.minimum(layout.counts - SPARE_POINTS, n_compositions(composition, layout) - 1)
    return np.clip(np.minimum(room, 2 + (8 * span).astype(int)), 1, settings.max_terms)


def first_terms(terms: Ints, size: int) -> Flags:
    return np.arange(size)[:, None] < terms


def significant_terms(
    cost_with: Callable[[Ints], Floats], n_points: Ints, most: Ints, settings: ReductionSettings
) -> Ints:
    """Add terms while they lower the sum of squares significantly, by an F test."""
    terms = np.minimum(settings.min_terms, most)
    cost = cost_with(terms)
    floor = EXACT * cost
    for count in range(settings.min_terms + 1, settings.max_terms + 1):
        # An odd term may do nothing where the next even one does much, so each is tried.
        trial = cost_with(np.minimum(count, most))
        with np.errstate(all="ignore"):
            ratio = (cost - trial) / (count - terms) / ((trial + floor) / (n_points - count))
        better = (count <= most) & (ratio > settings.term_significance)
        terms, cost = np.where(better, count, terms), np.where(better, trial, cost)
    return terms


def fit_series(batch: VleBatch, settings: ReductionSettings) -> VleFit:
    size, most = settings.max_terms, most_terms(batch, settings)
    fitter = Fitter(batch, legendre(size), OBJECTIVES["barker"], settings)

    def free(terms: Ints) -> Flags:
        return fitter.freed(first_terms(terms, size))

    # Two terms first: from an ideal liquid, a longer series can settle on a false minimum.
    rough = fitter.fit(free(np.minimum(2, most)), np.zeros((1, size, 1)))
    found: list[Floats] = []

    def cost_with(terms: Ints) -> Floats:
        start = found[-1] if found else rough.parameters
        solution = fitter.minimise(rough.state, free(terms), start[None], None)
        found.append(solution.parameters)
        return solution.cost

    terms = significant_terms(cost_with, batch.layout.counts, most, settings)
    tried = np.maximum(terms - settings.min_terms, 0)
    start = np.array(found)[tried, :, np.arange(len(terms))].T
    return fitter.fit(free(terms), start[None], rough.state.held.y1)
