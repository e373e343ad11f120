"""Barker's method (1953) with a Legendre series: GE from the pressures alone."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from databank.mixture.vle.batch import VleBatch
from databank.numerics.arrays import Floats, Ints, both
from databank.numerics.least_squares import Residuals, least_squares

TERMS = 4


@dataclass(frozen=True)
class BarkerFit:
    parameters: Floats
    ln_gamma: Floats
    p: Floats
    y1: Floats


def series_basis(x1: Floats) -> Floats:
    """ln γ of each term of g = x1x2 Σ ak Pk(x1 − x2), shape (terms, 2, points)."""
    x2, z, unit = 1 - x1, 2 * x1 - 1, np.eye(TERMS)
    value, slope = legendre.legval(z, unit), 2 * legendre.legval(z, legendre.legder(unit))
    return np.stack([x2**2 * (value + x1 * slope), x1**2 * (value - x2 * slope)], axis=1)


def barker(batch: VleBatch) -> BarkerFit:
    points, layout = batch.points, batch.layout
    basis = series_basis(points.x1)
    free = np.arange(TERMS)[:, None] < layout.counts - 2
    parameters, y1 = np.zeros(free.shape), points.x1
    isobaric = layout.spread(np.array([c.data.conditions.mode == "isobaric" for c in batch.cases]))
    scale = np.where(isobaric, points.p * points.psat_slope.mean(axis=0), 1.0)
    for _ in range(3):
        ideal = both(points.x1) * points.fugacity / np.exp(batch.vapors.ln_phi(points.p, y1))

        def problem(rows: Ints, ideal: Floats = ideal) -> Residuals:
            terms, partial, p = basis[..., rows], ideal[:, rows], points.p[rows]
            return lambda a: (
                ((partial * np.exp((a[:, None] * terms).sum(0))).sum(0) - p) / scale[rows]
            )

        parameters = least_squares(problem, parameters, layout, free=free).parameters
        with np.errstate(all="ignore"):
            ln_gamma = (layout.spread(parameters)[:, None] * basis).sum(axis=0)
            partial = ideal * np.exp(ln_gamma)
            y1 = partial[0] / partial.sum(axis=0)
    return BarkerFit(parameters, ln_gamma, partial.sum(axis=0), y1)
