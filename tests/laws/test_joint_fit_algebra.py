"""The joint fit of P and y, and the comparison between papers, against dense algebra."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.stats import multivariate_normal

from databank.mixture.excess.curves import GRID, curves_of
from databank.mixture.excess.enthalpy import Enthalpy, enthalpy_near
from databank.mixture.excess.properties import HE
from databank.mixture.vle.assess import comparison
from databank.mixture.vle.assess.comparison import COMPOSITIONS, Level
from databank.mixture.vle.assess.error_budget import signs_of_error
from databank.mixture.vle.assess.gibbs_helmholtz import gibbs_helmholtz_tests
from databank.mixture.vle.assess.joint_fit import fit_jointly
from databank.mixture.vle.assess.joint_model import BIAS, JointModel, epsilon_per_he, median
from databank.mixture.vle.consistency.joint import joint_tests
from databank.mixture.vle.consistency.stated_uncertainty import stated_uncertainty_tests
from databank.mixture.vle.prepare.batch import VleBatch, prepare
from databank.mixture.vle.reduce.equilibrium import Calculated, composition_slopes, settle
from databank.mixture.vle.reduce.series_fit import stored_series
from databank.numerics.arrays import Ragged
from databank.numerics.priors import Normal
from databank.quantities.constants import R
from tests.vle_support import exact, results

SHAPE = 4 * COMPOSITIONS * (1 - COMPOSITIONS)
STATED = {"u_x1": 0.002, "u_t_k": 0.03, "u_p_pa": 40.0, "u_y1": 0.003}


@pytest.fixture(scope="module")
def fitted(reference):
    """Barker's fit and the joint fit of the sound synthetic sets of ethanol + benzene."""
    sets = [s for s in reference.binary("ethanol", "benzene").sets if s.kind == "vle"]
    cases = []
    for data in (each for each in sets if each.outcome.rating != "E"):
        claims = {name: np.full(len(data.points.x1), u) for name, u in STATED.items()}
        data = replace(data, points=replace(data.points, **claims))
        cases.append(prepare(data, reference.settings))
    batch = VleBatch.of(cases)
    barker = stored_series(batch, reference.settings.reduction)
    per_he = epsilon_per_he(batch, barker.state, barker.stability)
    limits = reference.settings.consistency
    model = JointModel(batch, barker.state.held, per_he, ~batch.isobaric, limits)
    return barker, fit_jointly(model, barker.parameters[0])


def test_a_linear_fit_with_priors_is_a_gaussians_conditioning():
    rng = np.random.default_rng(0)
    basis, target, prior = rng.normal(size=(7, 3)), rng.normal(size=7), np.array([2.0, 0.3, 0.0])
    normal = Normal((basis.T @ basis)[None], (target @ basis)[None], np.array([target @ target]))
    spread = basis * prior**2 @ basis.T + np.eye(7)
    gain = prior[:, None] ** 2 * basis.T @ np.linalg.inv(spread)
    found = normal.posterior(prior[:, None])
    assert found.parameters[:, 0] == pytest.approx(gain @ target)
    assert found.covariance[0] == pytest.approx((np.eye(3) - gain @ basis) * prior**2)
    squares, spent = np.sum((basis @ gain @ target - target) ** 2), np.trace(basis @ gain)
    assert np.ravel(normal.misfit(found)) == pytest.approx([squares, spent])
    surprise = -2 * multivariate_normal(cov=spread).logpdf(target) - 7 * np.log(2 * np.pi)
    assert normal.surprise(prior[:, None])[0] == pytest.approx(surprise + 1)  # the border's own 1


def test_each_sets_median():
    values = np.random.default_rng(1).normal(size=9)
    expected = [np.median(values[:4]), np.median(values[4:])]
    assert median(values, Ragged.of([4, 5])) == pytest.approx(expected)


def test_the_slopes_in_composition_and_epsilon_follow_the_bubble_curve(fitted):
    barker, joint = fitted
    batch, local = joint.model.batch, joint.layout.spread(barker.parameters)

    def bubble(step):
        x1 = batch.points.x1 + step
        found = settle(batch, lambda x: barker.model.ln_gamma(x, local), x1)
        return np.array([found.ln_p, found.y1])

    slopes = (bubble(1e-4) - bubble(-1e-4)) / 2e-4
    found = composition_slopes(barker.state, barker.stability)
    assert np.array(found) == pytest.approx(slopes, rel=0.02, abs=0.003)  # it holds φ fixed in y
    for case, rows in zip(batch.cases, joint.layout.slices(), strict=True):
        t, x1 = case.points.t, case.points.x1
        falling = -CubicSpline(x1, t)(x1[1:-1], 1)
        assert (joint.model.per_he[rows] * R * t**2)[1:-1] == pytest.approx(
            falling,
            rel=0.1,
            abs=1,  # the noise in T gives the spline's slope a σ of 0.3
        )


def test_the_jacobian_is_the_derivative_of_the_deviations(fitted):
    model, start = fitted[1].model, fitted[1].parameters.copy()
    start[BIAS] = 0
    linear, layout = model.linearise(start), fitted[1].layout

    def deviations(parameters):
        state = Calculated(model.held, model.ln_gamma(layout.spread(parameters)))
        return linear.errors.whiten(state.ln_p, state.y1 - model.batch.points.y1)

    assert linear.residuals(layout.spread(start)) == pytest.approx(deviations(start), abs=1e-8)
    for k in range(BIAS.start):
        step = 1e-6 * (np.arange(len(start)) == k)[:, None]
        slope = (deviations(start + step) - deviations(start - step)) / 2e-6
        assert linear.jacobian[k] == pytest.approx(slope, rel=1e-5, abs=1e-5), k


def test_the_errors_of_x_and_t_are_carried_into_p_and_y(fitted):
    joint = fitted[1]
    limits, points, errors = joint.limits, joint.model.batch.points, joint.linear.errors
    for k, (x1, y1) in enumerate(zip(points.x1, joint.model.held.y1, strict=True)):
        slopes = points.psat_slope[:, k]
        by_t = np.array([slopes @ [y1, 1 - y1], y1 * (1 - y1) * (slopes[0] - slopes[1])])
        own = [limits.sigma_ln_p**2 + (limits.sigma_p / points.p[k]) ** 2, limits.sigma_y**2]
        carried = [
            errors.by_x[:, k] * limits.sigma_x * 2 * np.sqrt(x1 - x1**2),
            by_t * limits.sigma_t,
        ]
        factor = np.linalg.cholesky(np.diag(own) + sum(np.outer(each, each) for each in carried))
        found = [errors.p_scale[k], 0, errors.coupling[k], errors.y_scale[k]]
        assert found == pytest.approx(factor.ravel(), rel=2e-3, abs=1e-5)


def dense(joint, i, rows, prior, scales):
    """One set's whitened basis and target over these points, and its posterior."""
    weights = 1 / scales[:, None]
    basis = (joint.linear.jacobian[..., rows] * weights).reshape(len(prior), -1).T
    target, sizes = (joint.linear.target[:, rows] * weights).ravel(), prior[:, i]
    covariance = (
        sizes[:, None]
        * np.linalg.inv((basis * sizes).T @ (basis * sizes) + np.eye(len(sizes)))
        * sizes
    )
    return basis, target, covariance @ basis.T @ target, covariance


def kept_rows(joint):
    return enumerate(
        rows.start + np.flatnonzero(joint.keep[rows]) for rows in joint.layout.slices()
    )


def test_a_points_departure_is_from_the_fit_to_the_others(fitted):
    joint = fitted[1]
    found = joint.departures_from(joint.faultless)
    assert (~joint.keep).sum() == 1  # the planted misprint
    for (i, kept), rows in zip(kept_rows(joint), joint.layout.slices(), strict=True):
        setting = joint.sound_prior, joint.scales[:, i]
        for k in range(rows.start, rows.stop):
            *_, mean, covariance = dense(joint, i, kept[kept != k], *setting)
            basis, target, *_ = dense(joint, i, [k], *setting)
            miss, spread = basis @ mean - target, np.eye(2) + basis @ covariance @ basis.T
            distance = np.sqrt(miss @ np.linalg.solve(spread, miss))
            assert found.distance[k] == pytest.approx(distance, rel=1e-4)
    assert found.quantity[~joint.keep] == ["y"]
    assert abs(found.size[~joint.keep]) == pytest.approx([0.03], abs=0.004)


def test_the_scatter_the_misfit_and_the_stated_uncertainties(fitted):
    barker, joint = fitted
    points, errors, limits = joint.model.batch.points, joint.linear.errors, joint.limits
    signs = signs_of_error(joint, barker, [[]] * len(joint.layout))
    tests = list(joint_tests(joint, signs, np.zeros((2, len(signs)))))
    claims = [claim for claim, _ in stated_uncertainty_tests(joint)]
    for i, rows in kept_rows(joint):
        n, scales = len(rows), joint.scales[:, i]
        basis, target, *_ = dense(joint, i, rows, joint.sound_prior, scales)
        leverage = np.diag(basis @ joint.free.covariance[i] @ basis.T).reshape(2, n)
        spare = n - leverage.sum(axis=1)
        whitened = (basis @ joint.free.parameters[:, i] - target).reshape(2, n) * scales[:, None]
        delta_p = whitened[0] * errors.p_scale[rows]
        delta_y = whitened[0] * errors.coupling[rows] + whitened[1] * errors.y_scale[rows]
        scatter, usual = np.sqrt(delta_p @ delta_p / spare[0]), np.mean(errors.p_scale[rows] ** 2)
        found = tests[i]["scatter"]
        assert (found.statistic, signs[i].scatter) == pytest.approx((100 * scatter, scatter))
        assert found.limit_value == pytest.approx(100 * limits.joint_limit * usual**0.5)

        carried = (errors.by_x * STATED["u_x1"]) ** 2 + (joint.linear.by_t * STATED["u_t_k"]) ** 2
        of_p = delta_p**2 / (carried[0, rows] + (STATED["u_p_pa"] / points.p[rows]) ** 2)
        of_y = delta_y**2 / (carried[1, rows] + STATED["u_y1"] ** 2)
        ratios = np.sqrt([of_p.sum(), of_y.sum()] / spare)
        assert list(claims[i].details.values()) == pytest.approx(ratios)
        allowed = limits.stated_limit * np.sqrt(1 + 2 / spare)
        worst = np.argmax(ratios / allowed)
        assert (claims[i].statistic, claims[i].limit_value) == pytest.approx(
            (ratios[worst], allowed[worst])
        )

        sound, misfit = joint.as_sound
        basis, target, *_ = dense(joint, i, rows, joint.sound_prior, np.ones(2))
        squares = np.sum((basis @ sound.parameters[:, i] - target) ** 2)
        squares += np.sum((sound.parameters[10:12, i] / joint.model.psat_sigma[:, i]) ** 2)
        spent = np.trace(basis @ sound.covariance[i] @ basis.T)
        assert misfit[i] == pytest.approx(np.sqrt(squares / (2 * n - spent)))


def test_the_signs_of_error_are_what_their_names_say(reference):
    limits = reference.settings.consistency
    for data in reference.sets("vle"):
        if data.is_phi_phi or data.outcome.rating == "E":
            continue
        details, points, reduced = data.tests["joint_fit"].details, data.points, data.reduced
        rows = np.flatnonzero(reduced.used & (points.x1 > 0) & (points.x1 < 1))
        rows, signs = rows[np.argsort(points.x1[rows])], details["signs"]
        outliers = sum(each.cause == "outlier" for each in data.findings)
        assert signs["few_points"] == pytest.approx(1 / (len(rows) - outliers))
        assert details["span"] == pytest.approx(np.ptp(points.x1[rows]))
        shares = np.median([reduced.psat1_pa[rows], reduced.psat2_pa[rows]] / points.p_pa[rows], 1)
        assert details["psat_shares"] == pytest.approx(shares)
        assert signs["untested"] == np.isnan(points.y1[rows]).all() or data.y_calculated
        departures = np.log1p(list(data.tests["end_point"].details.values()))
        assert signs["end_points"] == pytest.approx(np.linalg.norm(departures))
        budget = {name: size * getattr(limits, f"error_{name}") for name, size in signs.items()}
        assert details["budget"] == pytest.approx(budget)


def level(no, t, offset=0.0, error=0.004, he=1200.0):
    """A set of its own paper, of a liquid whose HE does not change with T."""
    order = SimpleNamespace(fraction=lambda x1: x1)
    data = SimpleNamespace(set_id=no, mrl=no, author_keys=frozenset([no]), order=order)
    g = SHAPE * (0.3 + he / R * (1 / t - 1 / 320)) + offset
    return Level(data, g, np.full(3, error), np.full(3, t))


def calorimetry(he=1200.0):
    return Enthalpy(320.0, he * 4 * GRID * (1 - GRID), 0 * GRID, 310.0, 325.0, 20 + 0 * GRID)


@pytest.mark.parametrize("enthalpy", [None, calorimetry()])
@pytest.mark.filterwarnings("ignore:invalid value")  # no set speaks on itself
def test_the_consensus_is_a_weighted_line_with_a_prior_on_its_slope(reference, enthalpy):
    sets = [level(1, 300.0), level(2, 318.0, 0.002, 0.006), level(3, 331.0), level(4, 345.0)]
    found, limits = (
        comparison.consensus(sets, enthalpy, reference.settings),
        reference.settings.excess,
    )
    for i, own in enumerate(sets):
        others = sets[:i] + sets[i + 1 :]
        for at in range(3):
            g, error, t = np.array([(each.g[at], each.error[at], each.t[at]) for each in others]).T
            step, shape = (1 / t - 1 / own.t[at]) / R, SHAPE[at]
            sigma = np.hypot(error, limits.heat_capacity * shape * (t - own.t[at]) * step / 2)
            typical = np.median([R * each.t[at] * each.g[at] for each in sets])
            he = R * t * g
            doubt = np.hypot(comparison.UNKNOWN_HE * shape, comparison.UNKNOWN_SHARE * typical)
            if enthalpy:
                he, outside = 1200 * shape, max(310 - own.t[at], own.t[at] - 325, 0)
                parts = limits.helmholtz_he_error * he, 20, limits.heat_capacity * shape * outside
                doubt = np.linalg.norm(parts) + 1
            basis = np.vstack([np.array([1 / sigma, step / sigma]).T, [0, 1 / doubt]])
            line = np.linalg.lstsq(basis, [*(g - he * step) / sigma, 0])[0]
            assert found.g[i, at] == pytest.approx(line[0], abs=1e-9)
            assert found.error[i, at] ** 2 == pytest.approx(np.linalg.inv(basis.T @ basis)[0, 0])


def test_a_sets_distance_from_the_consensus_is_in_the_errors_of_both(reference):
    sets = [level(1, 320.0), level(2, 320.0), level(3, 320.0, -0.05, 0.003)]
    *_, finding, test = comparison.compare(sets, None, reference.settings)
    assert (test.verdict, test.details["offset"]) == ("fail", pytest.approx(-0.05))
    assert test.details["uncertainty"] == pytest.approx(0.004 / 2**0.5)
    assert test.statistic == pytest.approx(0.05 / np.hypot(0.003, 0.004 / 2**0.5))
    assert f"{0.05 * R * 320:.0f} J/mol below" in finding.message


def test_the_gibbs_helmholtz_statistics(reference):
    limits = replace(reference.settings.excess, helmholtz_g_error=0.0)
    (curve,) = curves_of(reference.binary("ethanol", "benzene"), HE)
    sets = [level(1, 300.0, 0.01), level(2, 318.0, -0.01, 0.006), level(3, 350.0)]
    first, *_, of_he = gibbs_helmholtz_tests(sets, [curve], calorimetry(1100.0), limits)

    def miss(a, b):
        step, he, between = (1 / a.t - 1 / b.t) / R, 1100 * SHAPE, np.sqrt(a.t * b.t)
        outside = np.maximum(np.maximum(310 - between, between - 325), 0)
        doubt = (
            (limits.helmholtz_he_error * he) ** 2 + 20**2 + (limits.heat_capacity * outside) ** 2
        )
        variance = a.error**2 + b.error**2 + doubt * step**2
        return np.sqrt(np.mean((a.g - b.g - he * step) ** 2 / variance))

    assert first.statistic == pytest.approx(min(miss(sets[0], each) for each in sets[1:]))

    g, error, t = (np.array([getattr(each, name) for each in sets]) for name in ("g", "error", "t"))
    weights, measured = 1 / error[:, 0], curve(COMPOSITIONS)
    (slope, _), covariance = np.polyfit(1 / t[:, 0], g, 1, w=weights, cov=True)
    middle = 1 / np.average(1 / t[:, 0], weights=weights**2)
    variance = R**2 * covariance[0, 0] + (limits.helmholtz_he_error * measured) ** 2
    variance += (limits.heat_capacity * (middle - curve.t)) ** 2
    assert of_he.details["he_from_vle"] == pytest.approx(R * slope)
    assert of_he.details["uncertainty"] == pytest.approx(np.sqrt(variance))
    assert of_he.statistic == pytest.approx(
        np.sqrt(np.mean((R * slope - measured) ** 2 / variance))
    )


def test_the_line_of_he_in_t_passes_through_its_curves(reference):
    (curve,) = curves_of(reference.binary("ethanol", "benzene"), HE)
    warmer = replace(curve, t=curve.t + 20, fitted=1.1 * curve.fitted)
    line = enthalpy_near([curve, warmer], curve.t, reference.settings.excess)
    assert line(GRID, curve.t + 30) == pytest.approx(1.15 * curve(GRID))
    assert line.outside(curve.t + np.array([-7, 5, 30])) == pytest.approx([7, 0, 10])


def test_papers_that_list_the_components_in_both_orders_agree():
    """The liquid is so lopsided that its GE at x1 = 0.25 is far from that at 0.75."""
    names, b = ("ethanol", "water"), np.array([-100.0, 700.0])
    tables = [
        exact(330.0, names=names, b=b).text("Synthetic first"),
        exact(330.0, names=names[::-1], b=b[::-1], x1=np.linspace(0, 1, 18)).text(
            "Synthetic second"
        ),
    ]
    for found in results(*tables):
        assert found["tests"]["comparison"]["statistic"] < 0.2
