"""The fit of an equation of state, and the statistics of its sets, worked plainly."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

from databank.mixture.supercritical import equilibria, fitting, smoothness
from databank.mixture.supercritical.boundary import LIQUID, LN_P, VAPOR, logit
from databank.mixture.supercritical.cases import Batch, prepare, usual_errors
from databank.mixture.supercritical.deviations import calculated
from databank.mixture.supercritical.expected_error import FREEDOM, own_error, with_others
from databank.mixture.supercritical.henry import LEAST_SCATTER, henry_offsets
from databank.mixture.supercritical.mixing_rules import K_OF_X, K
from databank.mixture.supercritical.set_fits import priors_of, unnamed

PAIR = "carbon dioxide", "decane"


@pytest.fixture(scope="module")
def case(reference):
    data = next(s for s in reference.binary(*PAIR).sets if s.conditions.t_k == 344.3)
    return prepare(data, reference.settings.supercritical)


def residuals_of(rule, batch, parameters, start=None):
    fluid = fitting.fluid_of(rule, batch, parameters)
    state = fitting.states_of(fluid, batch, start)
    return fitting.residuals_at(fluid, batch.points, state, np.array(rule.priors) > 0)


def test_the_usual_errors_are_those_of_the_settings(reference):
    limits, x1 = reference.settings.supercritical, np.array([1e-5, 0.3])
    found = usual_errors(np.array([[15.0, 15.0], logit(x1), -logit(x1)]), limits)
    assert found[LN_P] == pytest.approx([limits.sigma_p] * 2)
    assert found[1:, 0] == pytest.approx([limits.sigma_trace_x, limits.sigma_trace_y], rel=1e-4)
    assert 0.21 * found[1:, 1] == pytest.approx([limits.sigma_x, limits.sigma_y], rel=0.11)


def test_the_slopes_are_the_derivatives_of_the_residuals(case):
    batch, parameters = Batch.of_cases([case]), np.array([0.101, 0.002, 0.002, 0])[None, :, None]
    here, step = residuals_of(K_OF_X, batch, parameters), np.array([1, -2, 3, 0]) * 1e-5
    low, high = (
        residuals_of(K_OF_X, batch, parameters + sign * step[:, None], here.state)
        for sign in (-1, 1)
    )
    change = (high.values - low.values) / 2
    assert np.tensordot(step, here.slopes, 1) == pytest.approx(change, rel=0.02, abs=1e-4)
    miss = (here.state - case.points.state) / case.points.sigma
    assert np.abs(here.values[0]) == pytest.approx(np.hypot(miss[LN_P], miss[LIQUID]))
    assert here.values[1] == pytest.approx(miss[VAPOR])


def test_the_fit_finds_the_least_soft_loss_and_its_standard_error(case):
    batch, start = Batch.of_cases([case]), np.array([0.09, 0, 0, 0])[None, :, None]
    priors = np.array([0.002, 0, 0, 0])[None, :, None]
    found = fitting.fit(K, batch, start, priors, tolerance=1e-7)

    def cost(z):
        values = residuals_of(K, batch, start + z * priors, found.residuals.state).values
        return np.sum(2 * (np.sqrt(1 + values**2) - 1)) + z[0] ** 2

    best = minimize(cost, [4.0], method="Nelder-Mead", options={"xatol": 0.005, "fatol": 0.01})
    assert found.parameters[0, 0, 0] == pytest.approx(0.09 + 0.002 * best.x[0], abs=3e-5)
    assert found.cost[0] == pytest.approx(best.fun, rel=1e-3)
    values, slopes = found.residuals.values, found.residuals.slopes[0]
    curvature = np.sum(slopes**2 / np.sqrt(1 + values**2)) + 0.002**-2
    assert found.normal[0, 0, 0] == pytest.approx(curvature)


def test_each_rules_stored_standard_errors(reference, case):
    batch, stored = Batch.of_cases([case]), next(f for f in case.data.fits if f.model == K.name)
    found = residuals_of(K, batch, unnamed(K, stored.parameters)[..., None])
    curvature = np.sum(found.slopes[0] ** 2 / np.sqrt(1 + found.values**2))
    curvature += priors_of(K, [False])[0, 0, 0] ** -2
    variance = max(np.sum(found.values[0] ** 2) / (len(case.points.t) - 1), 1) / curvature
    assert stored.standard_errors["k12"] == pytest.approx(variance**0.5, rel=0.01)


def test_a_sets_statistics_are_those_of_its_points(reference):
    limits = reference.settings.supercritical
    for data in (each for each in reference.sets("vle") if each.is_phi_phi):
        points, reduced, tests = data.points, data.reduced, data.tests
        rows = reduced.used & (points.x1 > 0) & (points.x1 < 1)
        delta_p = np.abs(reduced.p_calc_pa / points.p_pa - 1)[rows]
        assert tests["eos_pressure"].statistic == pytest.approx(100 * delta_p.mean())
        order = prepare(data, limits).order
        x1, y1, y1_calc = (order.fraction(v[rows]) for v in (points.x1, points.y1, reduced.y1_calc))
        tie, delta_y = y1 != x1, np.abs(y1_calc - y1)
        assert tests["eos_vapor"].statistic == pytest.approx(delta_y[tie].mean())
        of_solvent = np.abs(np.log((1 - y1_calc) / (1 - y1)))[tie].mean()
        assert tests["eos_solvent_in_vapor"].statistic == pytest.approx(of_solvent)
        wide = np.abs(logit(y1) - logit(x1)) > 0.5
        nist = 100 * max(delta_p[wide].mean(), delta_y[wide].mean())
        assert tests["nist_eos"].statistic == pytest.approx(nist)

        details, scatter = data.reduction.details, tests["scatter"]
        usual = details["usual_error"]
        assert limits.sigma_p <= usual <= np.hypot(limits.sigma_p, limits.sigma_trace_x)
        assert (scatter.statistic, scatter.limit_value) == pytest.approx(
            (100 * usual * details["scatter"], 100 * usual * limits.scatter_limit)
        )
        parts = [
            limits.error_least * usual,
            limits.error_of_solubility * usual * details["sparingness"],
            limits.error_per_scatter * scatter.statistic / 100,
            limits.error_per_misfit * details["rules"][details["rule"]]["distance"],
        ]
        assert own_error(data, limits) == pytest.approx(np.linalg.norm(parts))


def test_the_comparison_is_in_the_errors_of_both_sets(reference):
    limits, sets = reference.settings.supercritical, reference.binary(*PAIR).sets
    for own, other in (sets, sets[::-1]):
        found = own.tests["comparison"]
        error = np.hypot(own_error(other, limits), 0.002 * (350 - 344.3))
        assert found.details["errors"] == pytest.approx([error])
        distance = abs(found.details["deviations"][0]) / np.hypot(own_error(own, limits), error)
        assert found.statistic == pytest.approx(distance)
        assert abs(found.details["deviations"][0]) < 0.01  # both were made from one equation


def test_the_correlations_deviations_are_those_of_its_answers(reference):
    stored = reference.bank.sql("SELECT * FROM v_mdata_sets").set_index("set_id")
    misses = []
    for data in reference.binary(*PAIR).sets:
        mixture = reference.answering(*(each.name for each in data.components)).eos
        found = equilibria.saturation(mixture, t=data.conditions.t_k, x1=data.points.x1)
        misses.append(miss := found.columns["p_pa"] / data.points.p_pa - 1)
        row = stored.loc[data.set_id]
        expected = np.sqrt(np.mean(miss**2)), miss.mean()
        assert (row.deviation, row.bias) == pytest.approx(expected, abs=1e-6)
    record = mixture.correlation
    assert record.deviation == pytest.approx(np.abs(np.concatenate(misses)).mean(), abs=1e-6)
    assert (record.t_min_k, record.t_max_k) == (344.3, 350)
    assert (record.x_min, record.x_max) == pytest.approx((0.05, 0.85))


def test_the_offset_from_henrys_limit_is_a_linear_fits(case):
    batch, state = Batch.of_cases([case]), case.points.state
    fitted = fitting.fit(K, batch, np.array([0.1, 0, 0, 0])[None, :, None], 0 * state[:1, :4, None])
    found = calculated(batch, fitted).state
    x1, p = case.data.points.x1[:4], np.exp(state[LN_P, :4])  # those below 0.3
    basis = np.array([np.ones(4), x1, p[0] / p]).T
    (*_, offset), (squares,), *_ = np.linalg.lstsq(basis, (state - found)[LN_P, :4])
    error = np.sqrt((squares + LEAST_SCATTER**2) * np.linalg.inv(basis.T @ basis)[2, 2])
    assert np.ravel(henry_offsets(batch, found)) == pytest.approx([offset, error])


def test_the_scatter_and_an_outlier_are_a_gaussian_processs():
    x = np.linspace(0, 2, 9)
    residuals = np.random.default_rng(4).normal(0, 0.5, 9) + np.sin(x) + 9 * (x == 0.75)
    found = smoothness.smoothness(residuals, np.array([x]), np.array([x]), 0.02, 3.0)

    others, (weights, noises, misses) = x != 0.75, ([], [], [])
    for misfit in smoothness.MISFITS:
        for noise in smoothness.NOISES:
            smooth = np.outer(x, x) + misfit**2 * np.exp(-((x[:, None] - x) ** 2) / 2)
            spread = smooth[others][:, others] + noise**2 * np.eye(8)
            solved = np.linalg.solve(spread, residuals[others])
            weight = np.exp(-solved @ residuals[others] / 2) / np.sqrt(np.linalg.det(spread))
            for size, (usual, sigma) in (
                (misfit, smoothness.MISFIT_PRIOR),
                (noise, smoothness.NOISE_PRIOR),
            ):
                weight *= np.exp(-((np.log(size / usual) / sigma) ** 2) / 2)
            weights.append(weight)
            noises.append(np.log(noise))
            misses.append(residuals[3] - smooth[3, others] @ solved)
    assert found.noise == pytest.approx(np.exp(np.average(noises, weights=weights)))
    assert found.outliers == pytest.approx({3: np.average(misses, weights=weights)})


def test_other_papers_move_the_expected_error_as_students_t_does():
    bias = np.linspace(-1, 1, 20001)
    density = stats.t.pdf(bias / 0.04, FREEDOM) * stats.t.pdf((0.05 - bias) / 0.02, FREEDOM)
    density *= stats.t.pdf((-0.01 - bias) / 0.06, FREEDOM)
    expected = np.quantile(np.abs(bias), 0.68, weights=density, method="inverted_cdf")
    found = with_others(0.04, {"deviations": [0.05, -0.01], "errors": [0.02, 0.06]})
    assert found == pytest.approx(expected, rel=0.03)
