import numpy as np
import pytest
from scipy.optimize import curve_fit

from databank.numerics.arrays import Ragged
from databank.numerics.least_squares import covariance, least_squares, linear_least_squares

LAYOUT = Ragged.of([6, 40, 11])
RNG = np.random.default_rng(1)
X = RNG.uniform(0, 3, 57)
Y = LAYOUT.spread(np.array([2.0, 0.5, 7.0])) * np.exp(-0.7 * X) + RNG.normal(0, 0.02, 57)


def decay(x, y):
    return lambda rows: lambda a: a[0] * np.exp(a[1] * x[rows]) - y[rows]


def test_each_set_gets_scipys_parameters_and_covariance():
    found = least_squares(decay(X, Y), np.ones((2, 3)), LAYOUT)
    assert found.converged.all()
    for i, rows in enumerate(LAYOUT.slices()):
        best, spread = curve_fit(
            lambda x, a, b: a * np.exp(b * x), X[rows], Y[rows], (1, -1), absolute_sigma=True
        )
        assert found.parameters[:, i] == pytest.approx(best, rel=1e-5)
        assert covariance(found.normal)[i] == pytest.approx(spread, rel=1e-3)


def test_a_set_does_not_feel_its_neighbours_even_a_hopeless_one():
    alone = least_squares(decay(X[:6], Y[:6]), np.ones((2, 1)), Ragged.of([6]))
    together = least_squares(
        decay(X, np.where(np.arange(57) == 20, np.nan, Y)), np.ones((2, 3)), LAYOUT
    )
    assert together.parameters[:, 0].tolist() == alone.parameters[:, 0].tolist()
    assert together.converged.tolist() == [True, False, True]


def test_differences_taken_side_by_side_give_the_same_digits():
    def problem(rows):
        return lambda a: np.array([a[0] * np.exp(a[1] * X[rows]) + a[2] - Y[rows], a[2] / 10])

    free = np.array([[True] * 3, [True] * 3, [True, False, True]])
    apart, together = (
        least_squares(problem, np.ones((3, 3)), LAYOUT, free=free, repeatable=each)
        for each in (False, True)
    )
    assert apart.converged.all()
    assert apart.parameters[2, 1] == 1
    assert together.parameters.tolist() == apart.parameters.tolist()


def test_linear_fits_agree_with_numpy_and_leave_unfree_terms_at_zero():
    free = np.array([[True] * 3, [True] * 3, [False, True, True]])
    found = linear_least_squares(
        np.vander(X, 3, increasing=True).T, Y, LAYOUT, free=free
    ).parameters
    assert found[:, 0] == pytest.approx([*np.polyfit(X[:6], Y[:6], 1)[::-1], 0])
    assert found[:, 1] == pytest.approx(np.polyfit(X[6:46], Y[6:46], 2)[::-1])
