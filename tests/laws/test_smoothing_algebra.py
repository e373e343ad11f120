"""The curves through HE, VE, LLE, γ∞ and pure properties, against plain least squares."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial.legendre import legvander
from scipy.optimize import least_squares

from databank.mixture.excess.assessment import assess_excess
from databank.mixture.excess.comparison import distance
from databank.mixture.excess.curves import curve_of
from databank.mixture.excess.series import fit_series
from databank.mixture.lle import fitting as lle
from databank.mixture.lle.dome import BETA, SIZES, Dome
from databank.mixture.lle.liquids import K_PER_LN_X, POOR, RICH
from databank.mixture.records import TestResult as Result
from databank.mixture.trend import smoothing
from databank.mixture.trend.curves import Trends, Values
from databank.mixture.trend.enthalpy import partial_enthalpies
from databank.mixture.trend.other_kinds import vle_series
from databank.mixture.trend.reduction import stored_scatter, stored_trends, stored_values
from databank.numerics.arrays import Ragged
from databank.pure.correlate.fitting import Folds, Form, fit, left_out, reweighted
from databank.pure.screen.trimming import _surprise

EXCESS = "he", "ve", "mixture_density"
DOME = {"m0": 0.2, "m1": 0.1, "m2": 0.03, "m3": -0.01, "mp": 0.05, "c": 0.3, "s1": -0.1, "s2": 0.02}
DOME |= {"w0": 3.0, "w1": -2.0, "w2": 2.5, "wp": 0.4, "wpp": -0.1}


def test_each_excess_series_and_its_errors_are_numpys(reference):
    limits = reference.settings.excess
    for data in reference.sets(*EXCESS):
        (found,), x1 = data.fits, data.points.x1
        rows = data.reduced.used & (x1 > 0) & (x1 < 1)
        x1, measured, terms = x1[rows], data.reduced.excess[rows], len(found.standard_errors)
        z, skew = 2 * x1 - 1, found.parameters.get("skew", 0)
        basis = legvander(z, terms - 1) * (x1 * (1 - x1) / (1 - skew * z))[:, None]
        constants, (squares,), *_ = np.linalg.lstsq(basis, measured)
        scatter = np.sqrt(squares / (len(x1) - terms - bool(skew)))
        errors = scatter * np.sqrt(np.linalg.inv(basis.T @ basis).diagonal())
        assert ([*found.parameters.values()][:terms] - constants) / errors == pytest.approx(
            0, abs=0.01
        )
        assert [*found.standard_errors.values()] / errors == pytest.approx(1, rel=0.002)
        assert found.rms_excess / np.sqrt(squares / len(x1)) == pytest.approx(1, rel=1e-4)

        test, scale = data.tests["scatter"], np.abs(measured).max()
        gap = np.diff([0, *np.sort(x1), 1]).max()
        assert (test.statistic, curve_of(data).gap) == pytest.approx(
            (scatter / scale, gap), rel=1e-4
        )
        if data.kind != "he":
            left = np.abs(np.polyval(np.polyfit(x1, measured, 3), [0, 1])).max()
            closure = left / max(scale, limits.closure_floor)
            assert data.tests["closure"].statistic == pytest.approx(closure)


def test_a_points_leverage_is_the_diagonal_of_the_hat_matrix():
    x1 = np.linspace(0.1, 0.9, 11)
    values = x1 * (1 - x1) * (900 + 400 * x1) + np.random.default_rng(8).normal(0, 1, 11)
    found = fit_series(x1, values, np.ones(11, dtype=bool), Ragged.of([11]), 8)
    basis = legvander(2 * x1 - 1, found.terms[0] - 1)
    basis *= (x1 * (1 - x1) / (1 - found.skew[0] * (2 * x1 - 1)))[:, None]
    assert found.leverage == pytest.approx(np.diag(basis @ np.linalg.pinv(basis)))


def test_two_heats_are_compared_by_their_rms_difference(reference):
    limits, curve = reference.settings.excess, curve_of(reference.sets("he")[0])
    other = replace(curve, t=curve.t + 4, fitted=1.2 * curve.fitted)
    scale = 1.1 * np.nanmax(np.abs(curve.on_grid))
    allowance = limits.agreement * scale + 4 * max(limits.drift_per_k * scale, limits.he_drift)
    expected = 0.2 * np.sqrt(np.nanmean(curve.on_grid**2)) / allowance
    assert distance(curve, other, limits) == pytest.approx(expected)
    assert curve(curve.x1) == pytest.approx(curve.fitted)


def test_the_expected_error_of_a_heat_or_volume_adds_its_parts_in_quadrature(reference):
    policy = reference.settings.excess_rating
    for data in reference.sets("he", "ve"):
        share, least = policy.he_error if data.kind == "he" else policy.ve_error
        scatter = data.tests["scatter"]
        parts = share, least / scatter.details["scale"], policy.error_scatter * scatter.statistic
        assert data.outcome.expected_error == pytest.approx(np.linalg.norm(parts))


def test_a_stated_uncertainty_of_density_and_x_is_carried_into_ve(reference):
    binary = reference.binary("acetone", "chloroform")
    data = next(each for each in binary.sets if each.kind == "mixture_density")
    points, curve = data.points, curve_of(data)
    data = replace(
        data, points=replace(points, u_value=0 * points.x1 + 0.01, u_x1=0 * points.x1 + 0.005)
    )
    results = assess_excess([replace(binary, sets=(data,))], reference.settings)
    (found,) = (r for r in results if isinstance(r, Result) and r.test == "stated_uncertainty")
    x1, density = points.x1[curve.rows], points.value[curve.rows]
    mass = np.interp(x1, [0, 1], [c.identity.molar_mass for c in data.components][::-1])
    of_density = mass / (density - 0.005) - mass / (density + 0.005)
    of_x = curve(curve.x1 + 0.0025) - curve(curve.x1 - 0.0025)
    expected = curve.scatter / np.sqrt(np.mean(of_density**2 + of_x**2))
    assert found.statistic == pytest.approx(expected, rel=0.002)
    assert found.limit_value == pytest.approx(2.5 * np.sqrt(1 + 2 / (len(x1) - 4)))


def test_partial_enthalpies_are_the_limits_of_he_over_x1x2(reference):
    binary = reference.binary("ethanol", "benzene")
    data = next(each for each in binary.sets if each.kind == "he")
    x1 = data.order.fraction(data.points.x1)
    data = replace(
        data, reduced=replace(data.reduced, excess_calc=x1 * (1 - x1) * (900 + 600 * x1))
    )
    found = partial_enthalpies(replace(binary, sets=(data,)))
    assert {each.solute: each.value for each in found} == pytest.approx({0: 900, 1: 1500})


def test_a_vle_sets_series_gives_its_own_gammas_in_the_binarys_order(reference):
    for series in vle_series(reference.binary("benzene", "cyclohexane")):
        data, t = series.data, series.t_k
        rows = np.flatnonzero(np.isfinite(data.reduced.x1_calc))
        x1 = data.order.fraction(data.points.x1[rows])
        own = np.log([data.reduced.gamma1, data.reduced.gamma2])[data.order.pair][:, rows]
        found = [series.ln_gamma(np.full(len(t), solute), x1, t)[0] for solute in (0, 1)]
        assert np.array(found) == pytest.approx(own, abs=1e-6)


def test_a_trend_is_a_ridge_regression_weighed_by_its_own_scatter(reference):
    rng, limits = np.random.default_rng(5), reference.settings.gamma_infinite
    basis = np.vander(np.linspace(-1, 1, 12), 3).T * [[0.05], [1], [2]]
    target = basis.sum(axis=0) + rng.normal(0, 0.02, 12)
    found = smoothing.fit_linear(basis, target, np.ones(12, dtype=bool), Ragged.of([12]), limits)
    variance = found.scatter[0] ** 2
    inverse = np.linalg.inv(basis @ basis.T + variance * np.eye(3))
    hat = basis.T @ inverse @ basis
    assert found.misses == pytest.approx(target - hat @ target, abs=1e-4)
    assert found.leverage == pytest.approx(hat.diagonal(), rel=0.002)
    assert found.freedom[0] == pytest.approx(12 - hat.trace(), rel=0.002)
    usual = smoothing.USUAL_WEIGHT
    squares = np.sum(found.misses**2) + usual * limits.usual_scatter**2
    assert variance == pytest.approx(squares / (found.freedom[0] + usual))


def test_stored_trends_follow_their_equation_and_their_points(reference):
    for data in reference.sets("gamma_infinite", "azeotrope"):
        trends, values = stored_trends(data), stored_values(data)
        theta = 10 * (trends.t0_k / values.t_k - 1)
        calculated = np.polynomial.polynomial.polyval(
            theta, trends.constants[values.branch, :5].T, tensor=False
        )
        assert trends(values.branch, values.t_k) == pytest.approx(calculated)
        assert (np.abs(values.value - calculated) < 2 * stored_scatter(data)[values.branch]).all()
    constants = np.array([[0, 0, 0, 0, 0, 3.0, 5.0]])
    assert Trends(300.0, 1e6, constants)(0, np.array([310.0]), np.array([21e6])) == [26]


def test_a_domes_liquids_obey_its_equation_and_meet_at_its_consolute_points():
    k, dome = DOME, Dome(300.0, 1e5, np.array([DOME[name] for name in SIZES]))
    t, p, tau, pi = np.array([315.0]), np.array([5.1e6]), 0.5, 0.5
    d = dome.liquids(t, p) - np.polyval([k["m3"], k["m2"], k["m1"], k["m0"]], tau) - k["mp"] * pi
    v = (d + 0.9 * np.tanh(k["c"]) * (np.hypot(1, d) - 1)) / np.exp(
        k["s1"] * tau + k["s2"] * tau**2
    )
    w = (
        np.polyval([-0.05 * np.exp(k["w2"]), k["w1"], k["w0"]], tau)
        + k["wp"] * pi
        + k["wpp"] * pi**2
    )
    assert v.ravel() == pytest.approx([-(w**BETA), w**BETA])
    lower, upper = dome.consolute_temperatures()
    open_there = dome.half_width(np.array([lower - 0.01, lower + 0.01, upper - 0.01, upper + 0.01]))
    assert (open_there > 0).tolist() == [False, True, True, False]


def test_a_miss_from_a_dome_is_the_shortest_way_to_it():
    dome = Dome(300.0, 1e5, np.array([DOME[name] * (name[0] == "w") for name in SIZES]))
    dome = replace(dome, constants=dome.constants * [name not in ("wp", "wpp") for name in SIZES])
    t, branch = np.array([320.0, 320.0]), np.array([POOR, RICH])
    here = dome.liquids(t[:1])[:, 0]
    slope = (dome.liquids(t[:1] + 1e-4)[:, 0] - here) / 1e-4
    found = dome.misses(Values(branch, branch, t, 1e5 + 0 * t, here + 1e-3))
    assert found == pytest.approx(1e-3 / np.hypot(1, K_PER_LN_X * slope), rel=0.005)


def test_papers_that_share_an_offset_are_fitted_as_by_a_term_for_each(reference):
    t, group = np.tile([290.0, 305, 320, 335], 2), np.repeat([0, 1], 4)
    value = -4 + 0.01 * (t - 310) + 0.02 * group + np.random.default_rng(6).normal(0, 0.002, 8)
    shared, zeros = np.array([0.05, 0.1]), np.zeros(8, dtype=int)
    values = lle.Weighed(zeros, zeros, t, 1e5 + zeros, value, 0.03 + zeros, group, shared[group])
    start = Trends(310.0, 1e5, np.array([[-4.0] + [0] * 6, [np.nan] * 7, [np.nan] * 7]))
    ((found, cost),) = lle.fit_branches([values], [start])
    basis = np.vander(10 * (310 / t - 1), 5, increasing=True) * lle.TREND_SIZES[POOR, :5]

    own = np.sqrt(shared**2 - 0.03**2 / 4)  # `shared` includes the scatter of the mean

    def misses(a):
        return [*a, *(value - basis @ a[:5] - (own * a[5:])[group]) / 0.03]

    best = least_squares(misses, np.zeros(7))
    assert found(POOR, t) == pytest.approx(basis @ best.x[:5], abs=2e-4)
    assert cost == pytest.approx(2 * best.cost, rel=0.01)


def test_an_azeotrope_is_held_against_where_y_crosses_x(reference):
    """The synthetic azeotropes and VLE were made from one liquid."""
    (data,) = reference.sets("azeotrope")
    assert data.tests["against_vle"].statistic < 0.5
    values = stored_values(data)
    psat = sum(each.estimate("psat", data.points.t_k).values for each in data.components)
    assert values.value[values.branch == 1] == pytest.approx(np.log(data.points.p_pa / psat))
    assert data.tests["vapor_pressure_bounds"].statistic == 0


def test_a_pure_fit_without_a_point_or_a_paper_is_a_refit():
    rng = np.random.default_rng(7)
    basis, target = np.vander(np.linspace(0, 1, 12), 3), rng.normal(0, 0.01, 12)
    weights, paper = rng.uniform(0.5, 2, 12) * 1e4, np.arange(12) % 3
    fitted = fit(Form("a parabola", basis[None], target, lambda *_: {}), weights)

    def refit(weights):
        inverse = np.linalg.inv(basis.T * weights @ basis)
        return basis @ inverse @ (basis.T * weights) @ target, np.diag(basis @ inverse @ basis.T)

    curve, variance = refit(weights)
    assert np.array([fitted.deviations, fitted.variance]) == pytest.approx(
        np.array([target - curve, variance])
    )
    assert reweighted(fitted, weights)(weights[::-1]) == pytest.approx(
        target - refit(weights[::-1])[0]
    )
    shifts, variances = left_out(fitted, weights, Folds.of(paper))
    surprises = _surprise(fitted, weights, weights**-0.5)
    for k in range(12):
        other, variance = refit(weights * (paper != paper[k]))
        assert (shifts[k], variances[k]) == pytest.approx((other[k] - curve[k], variance[k]))
        other, variance = refit(weights * (np.arange(12) != k))
        expected = abs(target[k] - other[k]) / np.sqrt(1 / weights[k] + variance[k])
        assert surprises[k] == pytest.approx(expected)
