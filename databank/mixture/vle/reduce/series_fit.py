"""Barker's method (1953) with a Legendre series of as many terms as the pressures support."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from databank.ge_models import legendre
from databank.mixture.vle.prepare.batch import VleBatch
from databank.mixture.vle.reduce.fitting import (
    PASSES_MOVING_X,
    Fitter,
    Liquid,
    VleFit,
    n_compositions,
)
from databank.mixture.vle.reduce.objectives import OBJECTIVES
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
    short = free(np.minimum(2, most))
    liquid = fitter.recalled(short, np.zeros(short.shape), batch.points.x1, batch.points.x1)
    for _ in range(PASSES_MOVING_X if liquid.state.held.dew.any() else 1):
        first = fitter.minimise(liquid.state, short, liquid.parameters[None], rough=True)
        liquid = fitter.recalled(
            short, first.parameters, liquid.state.held.x1, liquid.state.held.y1
        )
    found: list[Floats] = []

    def cost_with(terms: Ints) -> Floats:
        start = found[-1] if found else liquid.parameters
        solution = fitter.minimise(liquid.state, free(terms), start[None], rough=True)
        found.append(solution.parameters)
        return solution.cost

    terms = significant_terms(cost_with, batch.layout.counts, most, settings)
    tried = np.maximum(terms - settings.min_terms, 0)
    start = np.array(found)[tried, :, np.arange(len(terms))].T
    return fitter.fit(free(terms), start[None], liquid.state.held.y1)


def stored_series(batch: VleBatch, settings: ReductionSettings) -> Liquid:
    """What the reduce stage found; fitted again for the sets that have since been given an ε."""
    size, cases = settings.max_terms, batch.cases
    fitter = Fitter(batch, legendre(size), OBJECTIVES["barker"], settings)
    stored = [(case.data.reduction, case.data.reduced, case.points.row) for case in cases]
    details = [reduction.details for reduction, _, _ in stored if reduction]
    free = fitter.freed(first_terms(np.array([len(each["series"]) for each in details]), size))
    parameters = np.zeros(free.shape)
    parameters.T[free.T] = [a for each in details for a in (*each["series"], *each["t_slopes"])]
    y1 = np.concatenate([reduced.y1_calc[rows] for _, reduced, rows in stored if reduced])
    if (sets := np.flatnonzero(batch.layout.count(batch.points.epsilon != 0))).size:
        part, rows = batch.take(sets)
        again = replace(fitter, batch=part).fit(free[:, sets], parameters[None, :, sets], y1[rows])
        parameters[:, sets] = again.parameters
    return fitter.recalled(free, parameters, batch.points.x1, y1)
