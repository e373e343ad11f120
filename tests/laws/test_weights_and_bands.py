"""Weights and uncertainties that are ours, in simple cases whose value can be worked by hand."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import curve_fit
from thermo.nrtl import NRTL_gammas_binaries

from databank.mixture.lle import cloud_curve
from databank.mixture.lle.liquids import POOR
from databank.mixture.mdata.fit import prior, regression
from databank.mixture.mdata.fit.batch import Linearised
from databank.mixture.mdata.fit.correlating import Case, fit_rounds
from databank.mixture.mdata.fit.widths import learned
from databank.mixture.supercritical import band
from databank.mixture.supercritical.boundary import HALF_SPARING, LIQUID, logit
from databank.mixture.supercritical.equilibria import saturation
from databank.mixture.vle.consistency.quality import nrtl_deviations
from databank.mixture.vle.prepare.batch import VleBatch, prepare
from databank.mixture.vle.rating import rate_vle
from databank.mixture.vle.reduce.series_fit import stored_series
from databank.pure.compound import DRIFT_PER_K, REACH_K, Correlation, ScreenedPoints
from databank.pure.screen.sample import gather, psat_uncertainty
from databank.quantities.constants import R
from tests.pure_support import evaluated, paper, truth


@pytest.fixture(scope="module")
def fitted(reference):
    case = Case.of(reference.binary("ethanol", "benzene"), reference.settings)
    (found,) = fit_rounds([case], reference.settings, learned())
    return found


def test_a_row_is_weighed_by_its_curves_scatter_as_under_students_t(fitted, reference):
    batch, limits, freedom = fitted.batch, reference.settings.mdata, regression.FREEDOM
    z = np.random.default_rng(0).normal(0, 3, len(batch.rows.t))
    shapes, shared = np.ones((1, len(z))), np.full((len(batch.sets), 1), 0.25)
    here = Linearised(z * batch.rows.scatter - 0.25, None, shapes)
    found = regression._weights(batch, here, shared, replace(limits, full_set=8))
    for rows in batch.sets.slices():
        for role in set(batch.rows.role[rows]):
            at = rows.start + np.flatnonzero(batch.rows.role[rows] == role)
            variance = (2 + z[at] @ z[at]) / len(at)  # two points' worth of the first guess
            of_t = np.minimum((freedom + 1) / (freedom + z[at] ** 2 / variance), 1)
            expected = min(8 / len(at), 1) * of_t / variance
            assert (found * batch.rows.scatter)[at] ** 2 == pytest.approx(expected)


def test_an_error_or_a_prior_is_widened_only_where_it_is_strained(fitted):
    errors, nu = np.array([[0.1, 0.2], [3.0, 4.0]]), regression.FREEDOM
    found = regression._stretch(errors, np.array([[1.0], [2.0]])).ravel()
    assert found**2 == pytest.approx([1, (nu + 10**2) / (nu + regression.SEEN_SHAPES)])

    posterior, space = fitted.posterior, fitted.priors.space
    seen = 1 - np.diagonal(posterior.z_covariance, axis1=1, axis2=2)
    as_expected = replace(posterior, z=seen.clip(0) ** 0.5 / 2, strain=2 + 0 * seen)
    assert regression._strain(fitted.priors, as_expected) == pytest.approx(1)
    thrice = regression._strain(fitted.priors, replace(as_expected, z=3 * as_expected.z))
    doubting = seen[0] @ space.blocks
    whole = 1 + 8 * doubting / (regression.PRIOR_FREEDOM + doubting)
    casting = {part for part, casts in zip(space.parts, space.blocks[:, 0], strict=True) if casts}
    assert casting == {"g0", "g1", "g with h", "g apart", "g whole"}  # on the level of GE
    own = seen[0] @ space.tails
    assert thrice[0] ** 2 == pytest.approx((nu * whole + 9 * own) / (nu + own))


def test_a_corrections_width_grows_with_the_rms_of_the_liquids_own_ge(fitted):
    priors, constants = fitted.priors, np.zeros(fitted.priors.mean.shape)
    constants[0, :3] = 1.2, -0.7, 0.4
    rms = np.polynomial.legendre.legval(np.linspace(-1, 1, 20001), constants[0, :3]) ** 2
    growth = np.hypot(prior.LEAST_SIZE["g"], rms.mean() ** 0.5) ** prior.GROWTH
    at = priors.space.parts.index("g1")
    assert priors.widths(constants)[0, at] == pytest.approx(priors.usual[0, at] * growth, rel=1e-3)
    widths, (kind,), (family,) = learned(), priors.kinds, priors.families
    assert priors.usual[0, at] == pytest.approx(
        widths.parts[kind]["g1"] * widths.families[family]["g"]
    )


def test_the_cross_validation_score_is_the_generalised_one(fitted, reference):
    batch, posterior = fitted.batch, fitted.posterior
    n, spent = len(batch.rows.t), np.trace(np.eye(posterior.z.shape[1]) - posterior.z_covariance[0])
    squares = np.sum((batch.residuals(posterior.constants) / batch.rows.scatter) ** 2)
    stored = reference.answering("ethanol", "benzene").mixture.correlation.cross_validation
    assert stored == pytest.approx(n * squares / (n - spent) ** 2, rel=0.03)


def test_a_set_that_others_confirm_has_the_error_of_a_gaussian_update(reference):
    sets = [s for s in reference.binary("ethanol", "benzene").sets if s.kind == "vle"]
    confirmed = [s for s in sets if s.tests["comparison"].verdict == "pass" and not s.findings]
    assert confirmed

    def independent(test):
        return replace(test, details={**test.details, "independent": True})

    for data in confirmed:
        data = replace(
            data, tests={**data.tests, "comparison": independent(data.tests["comparison"])}
        )
        budget, others = data.tests["joint_fit"].details["budget"], data.tests["comparison"].details
        own = np.linalg.norm([*budget.values()])
        variance = 1 / (own**-2 + others["uncertainty"] ** -2)
        bias = others["offset"] * variance / others["uncertainty"] ** 2
        expected = max(np.sqrt(variance + bias**2), budget["laboratory"])
        assert rate_vle(data, reference.settings).expected_error == pytest.approx(expected)


def test_the_band_of_an_equation_of_state_holds_a_new_papers_errors(reference):
    mixture = reference.answering("carbon dioxide", "decane").eos
    errors = {"ln_p": 0.01, "logit_x": 0.02, "solubility": 0.03, "y": 1e-3}
    record = mixture.correlation
    record = replace(record, errors=errors, covariance=0 * np.array(record.covariance))
    mixture, t = replace(mixture, correlation=record), np.array([347.0])
    found = saturation(mixture, t=347.0, x1=np.array([0.499, 0.5, 0.501])).columns
    states = np.array([np.log(found["p_pa"]), logit(found["x1"]), logit(found["y1"])])
    along, y1 = (states[:, 2] - states[:, 0]) / np.ptp(states[LIQUID]), found["y1"][1]
    of_x = np.hypot(0.02, 0.03 / (1 + (HALF_SPARING / logit(y1)) ** 2))
    of_y = (((y1 - y1**2) / 1e-3) ** 2 + band.TRACE[LIQUID] ** -2) ** -0.5
    solvent = mixture.compounds[1].estimate("psat", t).uncertainty[0]
    u_ln_p = np.linalg.norm([0.01, along[0] * of_x, solvent * (1 - y1)])
    u_y1 = (y1 - y1**2) * np.linalg.norm([of_y, along[2] * of_x, solvent])
    found = np.ravel(band.uncertainties(mixture, t, states[:, 1:2], LIQUID))
    assert found == pytest.approx([u_ln_p, u_y1], rel=1e-3)


def test_a_cloud_curves_band_is_the_weighted_mean_of_its_papers():
    support = [[POOR, 290, 310, 0.1, 0.05, 0.12], [POOR, 305, 330, 0.2, 0.15, 0.14]]
    about = {"t0_k": 300.0, "t_min_k": 290, "t_max_k": 330, "used_mrl": (1, 2)}
    constants = [[-4] + [0] * 6, [None] * 7]
    curve = cloud_curve.CloudCurve(form="branches", constants=constants, support=support, **about)
    weights = 1 / np.array([0.1**2, 0.2**2 + (5 * cloud_curve.DRIFT_PER_K) ** 2])
    new_paper = np.average([0.05**2 + 0.12**2, 0.15**2 + 0.14**2], weights=weights)
    expected = cloud_curve.HEAVY_TAILS * np.sqrt(1 / weights.sum() + new_paper)
    assert curve.liquids(np.array([300.0]))[1][POOR] == pytest.approx([expected])


def test_cdatas_uncertainty_falls_with_papers_and_not_with_points(reference):
    limits, t = reference.settings.cdata, np.linspace(320, 370, 51)
    for papers in (1, 4):
        sets = [paper(no, "psat", t + no / 100, u=0.01) for no in range(1, papers + 1)]
        found = evaluated(sets)
        u = found.compound.estimate("psat", np.array([345.0])).uncertainty[0]
        assert 1 < u / np.hypot(0.01 / papers**0.5, limits.psat_floor) < 1.3
    (points, *_), curve = (
        [each for each in found.of_sets if isinstance(each, ScreenedPoints)],
        found.compound.correlations[0],
    )
    misses = np.array([each.points.p_pa / curve(each.points.t_k) - 1 for each in sets])
    inside = np.array([curve.outside(each.points.t_k) == 0 for each in sets])
    assert curve.rmsd == pytest.approx(np.sqrt(np.mean(misses[inside] ** 2)))
    assert points.deviation_percent[inside[0]] == pytest.approx(100 * misses[0, inside[0]])
    assert points.deviation_rmsd[inside[0]] == pytest.approx(misses[0, inside[0]] / curve.rmsd)

    sample = gather(sets[:1], found.compound, limits)
    near = (np.abs(sample.t - sample.t[:, None]) <= limits.neighbourhood + 1e-9).sum(axis=1)
    design_effect = 1 + limits.shared_error * (near - 1)
    assert sample.votes(limits) == pytest.approx(1 / design_effect, rel=0.12)


def test_an_error_in_t_counts_by_the_slope_of_the_vapor_pressure(reference):
    t = np.array([310.0, 353.0, 420.0])
    p = truth("psat", t)
    found, _ = psat_uncertainty(t, p, 2 + 0 * t, 0.03 * p, reference.settings.cdata)
    of_t = np.log(truth("psat", t + 1) / truth("psat", t - 1))
    assert found == pytest.approx(np.hypot(of_t, 0.03), rel=0.08)


def test_a_correlations_uncertainty_beyond_its_range():
    about = {"equation": "antoine", "constants": {}, "source": "", "uncertainty": 0.002}
    curve = Correlation(property="psat", t_min_k=300.0, t_max_k=300 + REACH_K - 1, **about)
    drift = DRIFT_PER_K["psat"] * REACH_K * 3  # once by itself, for the narrow range, and the way
    found = curve.uncertainty_at(np.array([310, 300 - REACH_K]))
    assert found == pytest.approx([0.002, np.hypot(0.002, drift)])


def test_the_nrtl_deviations_of_q_are_those_of_a_fit_to_p_and_y(reference):
    data = next(
        s for s in reference.binary("ethanol", "benzene").sets if s.conditions.t_k == 313.15
    )
    batch = VleBatch.of([prepare(data, reference.settings, "raoult")])
    points, barker = batch.points, stored_series(batch, reference.settings.reduction)

    def misses(_, tau12, tau21, alpha):
        gamma = [NRTL_gammas_binaries([x, 1 - x], tau12, tau21, alpha, alpha) for x in points.x1]
        partial = np.array([points.x1, 1 - points.x1]) * np.transpose(gamma) * points.psat
        p = partial.sum(axis=0)
        return np.concatenate([p / points.p - 1, 2**0.5 * (partial[0] / p - points.y1)])

    best, _ = curve_fit(misses, None, np.zeros(2 * len(points.p)), [0.6, 1.6, 0.3])
    expected = 100 * np.abs(misses(None, *best)).reshape(2, -1).mean(axis=1) / [1, 2**0.5]
    assert nrtl_deviations(batch, barker, reference.settings)[:, 0] == pytest.approx(
        expected, rel=0.02
    )


def test_the_matched_vapors_trial_gives_the_sets_own_ge(reference):
    trials = reference.bank.sql(
        "SELECT * FROM vapor_trials JOIN matches USING (set_id, vapor_model)"
    )
    sets = {data.set_id: data for data in reference.sets("vle")}
    isotherms = [row for row in trials.itertuples() if sets[row.set_id].conditions.t_k]
    assert isotherms
    for row in isotherms:
        data, x1 = sets[row.set_id], np.arange(1, 10) / 10
        q = np.polynomial.legendre.legval(2 * x1 - 1, data.reduction.details["series"])
        found = np.array(json.loads(row.ge_j_mol), dtype=float)
        expected = R * data.conditions.t_k * x1 * (1 - x1) * q
        assert found[1:-1] == pytest.approx(expected[1:-1], rel=1e-3)
