"""The numerics of MDATA's fit, each against a plain calculation. All data are synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial.legendre import legfit
from scipy.optimize import minimize
from thermo.nrtl import NRTL_gammas

from databank.mixture.lle.liquids import fraction, ln_ratio
from databank.mixture.mdata.fit.batch import SHAPES, Batch
from databank.mixture.mdata.fit.one_liquid import MARGIN, held_whole
from databank.mixture.mdata.fit.regression import _eliminated, _Gram
from databank.mixture.mdata.fit.solubility import saturated
from databank.mixture.mdata.fit.sources import VOLUME, Rows, Source
from databank.mixture.mdata.fit.space import VOLUMES, space_of
from databank.mixture.mdata.terms import ORDERS, stability_terms
from tests.pure_support import data_set


def test_eliminating_the_shared_errors_equals_generalised_least_squares():
    rng, x1 = np.random.default_rng(1), np.linspace(0.1, 0.9, 6)
    papers = [(1, "Ames, A."), (1, "Ames, A."), (2, "Bell, B."), (3, "A. Ames")]
    sources = [
        Source(
            replace(data_set(no, "ve", np.full(6, 300.0), authors=(author,)), mrl=mrl),
            "ve",
            Rows.of(VOLUME, 290.0 + 5 * no, 1e5, x1, rng.normal(0, 1e-6, 6), 1e-8),
            1e-8 * (1 + no),
        )
        for no, (mrl, author) in enumerate(papers)
    ]
    batch = Batch.of(space_of(VOLUMES), [sources], np.array([300.0]))
    here = batch.linearised(np.zeros((1, len(batch.space.names))))
    sizes = [np.full((count, len(SHAPES)), size) for count, size in ((4, 0.5), (3, 1.5), (2, 3.0))]
    (normal,), _ = _eliminated(batch, _Gram.of(batch, here, np.full(24, 1e8)), sizes)

    numbers = np.repeat([each.data.set_id for each in batch.sources], 6)
    owners = (numbers, np.array([1, 1, 2, 3])[numbers], np.array([1, 1, 2, 1])[numbers])
    shared = sum(
        size[0, 0] ** 2 * np.equal.outer(of, of) for size, of in zip(sizes, owners, strict=True)
    )
    covariance = 1e-16 * np.eye(24) + shared * (here.shapes.T @ here.shapes)
    columns = np.vstack([here.slopes, -here.residual])
    assert normal == pytest.approx(columns @ np.linalg.solve(covariance, columns.T), abs=1e-3)


def nrtl_series():
    """τ12 = 1, τ21 = 3 and α = 0.2, whose liquids have x1 = 0.027894 and 0.892865."""
    x1 = np.linspace(0.001, 0.999, 200)
    gammas = [NRTL_gammas([x, 1 - x], [[0, 1], [3, 0]], [[0, 0.2], [0.2, 0]]) for x in x1]
    q = (np.log(gammas) / np.array([1 - x1, x1]).T).sum(axis=1)
    return np.tile(legfit(2 * x1 - 1, q, ORDERS - 1)[:, None], 2)


def test_saturated_liquids_are_the_models_own_wherever_the_measured_ones_lie():
    measured, gap = ln_ratio(np.array([0.04, 0.85])), np.array([4.0, -4.0])
    found, _ = saturated(nrtl_series(), measured, gap)
    assert fraction(found) == pytest.approx([0.027894, 0.892865], rel=0.003)


def test_the_derivatives_of_saturated_liquids_follow_a_change_of_the_constants():
    series, state = nrtl_series(), (ln_ratio(np.array([0.03, 0.9])), np.array([5.0, -5.0]))
    _, slopes = saturated(series, *state)
    for k in range(3):
        step = 0.05 * np.eye(ORDERS)[:, [k]]
        change = saturated(series + step, *state)[0] - saturated(series - step, *state)[0]
        assert slopes[k] == pytest.approx(change / 0.1, rel=0.1, abs=0.03)


def test_a_liquid_is_held_whole_at_the_least_cost():
    slopes = stability_terms(np.linspace(0.02, 0.98, 49), 4).T
    constants, sizes = np.array([1.95, -0.55, 0.2, 0.0]), np.array([0.05, 0.05, 0.03, 0.02])
    assert (1 + slopes @ constants).min() < -0.05
    moved, cost = held_whole(constants, np.diag(sizes**2), slopes)
    whole = {"type": "ineq", "fun": lambda z: 1 + slopes @ (constants + sizes * z) - MARGIN}
    best = minimize(lambda z: z @ z, np.zeros(4), constraints=whole)
    assert (1 + slopes @ moved).min() > 0
    assert cost == pytest.approx(best.fun, rel=0.15)
    assert moved == pytest.approx(constants + sizes * best.x, abs=0.01)
