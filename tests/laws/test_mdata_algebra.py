"""MDATA's fit against finite differences, dense least squares, and the answers that it gives."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import fsolve, minimize
from scipy.special import expit
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from databank.ge_models.unifac import excess_gibbs
from databank.handbook.unifac import PUBLISHED, group_counts
from databank.mixture.answers.states import states
from databank.mixture.mdata.fit import estimates, one_liquid, prior, regression
from databank.mixture.mdata.fit.batch import SHAPES
from databank.mixture.mdata.fit.correlating import Case, fit_rounds
from databank.mixture.mdata.fit.forms import WIDENING, Fitted
from databank.mixture.mdata.fit.solubility import saturated
from databank.mixture.mdata.fit.sources import LN_GAMMA, LN_P, LN_SOLUBILITY, LN_VOLATILITY
from databank.mixture.mdata.fit.space import GIBBS, VOLUMES, restating, space_of
from databank.mixture.mdata.fit.widths import learned
from databank.mixture.mdata.terms import ORDERS, P0, Basis
from databank.quantities.constants import R

X = np.array([0.1, 0.35, 0.6, 0.9])
PAIRS = [("ethanol", "water"), ("1-butanol", "water")]  # VLE, HE and VE; LLE and γ∞


@pytest.fixture(scope="module", params=PAIRS, ids=" + ".join)
def fitted(request, reference):
    case = Case.of(reference.binary(*request.param), reference.settings)
    (found,) = fit_rounds([case], reference.settings, learned())
    return found


def basis_of(space, t0, t, p, x1):
    """With the factors that turn the fit's constants into those of this basis."""
    t, p, x1 = np.broadcast_arrays(t, p, x1)
    return Basis(space.names, t0, t, p, x1), space.units(np.array([t0]))[0]


def test_the_fit_calculates_each_row_as_the_stored_function_does(fitted):
    batch, rows, constants = fitted.batch, fitted.batch.rows, fitted.posterior.constants
    basis, units = basis_of(batch.space, batch.t0[0], rows.t, rows.p, rows.x1)
    he, ve, ln_gamma = (
        np.tensordot(constants[0] * units, each, 1) for each in (basis.he, basis.ve, basis.ln_gamma)
    )
    partial, dilute = np.exp(rows.ln_ideal + ln_gamma), np.where(rows.x1 == 0, *ln_gamma)
    by_role = [np.log(partial.sum(axis=0)), np.log(partial[0] / partial[1]), he, ve, dilute]
    at = rows.role != LN_SOLUBILITY
    expected = np.choose(np.minimum(rows.role, LN_GAMMA), by_role)
    assert (batch.residuals(constants) + rows.value)[at] == pytest.approx(expected[at], rel=1e-8)


def test_the_slopes_are_the_derivatives_of_the_rows(fitted):
    batch, constants = fitted.batch, fitted.posterior.constants
    step = np.random.default_rng(0).normal(0, 1e-7, constants.shape) / (1 + batch.space.order) ** 2
    change = (batch.residuals(constants + step) - batch.residuals(constants - step)) / 2
    scatter, found = batch.rows.scatter, step[0] @ batch.linearised(constants).slopes
    # The row of a solubility is one Newton step, whose own slope is left out.
    tolerance = (
        np.where(batch.rows.role == LN_SOLUBILITY, 0.2, 1e-5) * np.abs(change / scatter).max()
    )
    assert (np.abs(found - change) / scatter <= tolerance).all()


def test_the_shapes_of_a_shared_error_are_what_their_names_say(fitted):
    batch, rows, constants = fitted.batch, fitted.batch.rows, fitted.posterior.constants
    here = batch.linearised(constants)
    shapes = here.shapes / batch.sets.spread(batch.errors)
    at = (rows.role == LN_P) | (rows.role == LN_VOLATILITY)
    for i in (0, 1):
        shifted = replace(rows, ln_ideal=rows.ln_ideal + 1e-7 * np.eye(2)[i, :, None])
        slope = (replace(batch, rows=shifted).residuals(constants) - here.residual) / 1e-7
        doubt = np.hypot(rows.psat_doubt[i], rows.psat_offset[i] / 2)
        size = np.hypot(1, doubt / batch.sets.spread(batch.errors))
        assert shapes[i, at] == pytest.approx((slope * size)[at], rel=1e-4, abs=1e-6)
    for k, name in enumerate(("middle", "tilt", "bend")):
        assert shapes[SHAPES.index(name), at] == pytest.approx(4 * here.slopes[k, at])
    assert (shapes[SHAPES.index("vapor"), at] == (rows.role[at] == LN_VOLATILITY)).all()


def test_eliminating_the_shared_errors_is_generalised_least_squares(fitted):
    batch, rng = fitted.batch, np.random.default_rng(1)
    here, weights = batch.linearised(fitted.posterior.constants), 1 / batch.rows.scatter
    sizes = [rng.uniform(0.2, 1, (len(each), len(SHAPES))) for each in batch.measured]
    gram = regression._Gram.of(batch, here, weights)
    normal, levels = regression._eliminated(batch, gram, sizes)

    counts, blocks = batch.sets.counts, []
    for size, parents in zip(sizes, batch.parents, strict=True):
        parts = np.split((here.shapes * weights).T, np.cumsum(counts)[:-1])
        blocks.append(block_diag(*(part * s for part, s in zip(parts, size, strict=True))))
        counts = parents.sum(counts).astype(int)
    shared, columns = np.hstack(blocks), (np.vstack([here.slopes, -here.residual]) * weights).T
    solved = np.linalg.solve(np.eye(len(weights)) + shared @ shared.T, columns)
    expected = columns.T @ solved
    assert normal[0] == pytest.approx(expected, abs=1e-7 * np.abs(expected).max())

    step = rng.normal(0, 1e-3, (1, len(here.slopes)))
    errors, _ = regression._shared_errors(batch, levels, step)
    expected = shared.T @ solved @ [*-step[0], 1]
    assert np.concatenate(errors, axis=None) == pytest.approx(expected, abs=1e-6)


def test_the_last_round_conditions_the_prior_on_the_rows(fitted, reference, monkeypatch):
    batch, priors, rounds = fitted.batch, fitted.priors, []
    eliminated, linearised = regression._eliminated, type(batch).linearised

    def recording(function):
        return lambda *given: rounds.append((given, found := function(*given))) or found

    monkeypatch.setattr(regression, "_eliminated", recording(eliminated))
    monkeypatch.setattr(type(batch), "linearised", recording(linearised))
    found = regression.regress(batch, priors, learned(), reference.settings.mdata, 2, tuned=False)
    ((_, start), _), (_, (normal, _)) = rounds[-2:]
    matrix, right, doubt = (
        normal[0, :-1, :-1],
        normal[0, :-1, -1],
        found.factor[0] @ found.factor[0].T,
    )
    covariance = np.linalg.solve(np.eye(len(doubt)) + doubt @ matrix, doubt)
    pull = right + matrix @ (start - priors.mean)[0]
    assert found.constants[0] == pytest.approx(priors.mean[0] + covariance @ pull, abs=1e-6)
    assert found.covariance[0] == pytest.approx(covariance, abs=1e-7)


def test_constants_restated_about_another_temperature_give_the_same_liquid():
    space, t = space_of(GIBBS + VOLUMES), np.array([290.0, 310, 350, 400])
    constants = np.random.default_rng(2).normal(size=len(space.names))
    carry = restating(space, np.array([330 / 300]), np.array([300 - 320.0]))[0]

    def value(name, t0, constants, p):
        basis, units = basis_of(space, t0, t, p, X)
        return (constants * units) @ getattr(basis, name)

    assert value("ge", 300, carry @ constants, P0) == pytest.approx(value("ge", 330, constants, P0))
    expected = value("ve", 320, constants, 2e7)
    assert value("ve", 300, carry @ constants, 2e7) == pytest.approx(expected, abs=1e-14)


def test_the_prior_is_thermos_unifac(reference):
    binary = reference.binary("ethanol", "benzene")
    counts = [group_counts(each.identity) for each in binary.compounds]
    groups, space = binary.unifac.groups(PUBLISHED), space_of(GIBBS)
    for t in (300.0, 330.0, 380.0):
        liquids = [
            UNIFAC.from_subgroups(t, [x, 1 - x], counts, DOUFSG, DOUFIP2016, version=1) for x in X
        ]
        ge, he = [each.GE() for each in liquids], [each.HE() for each in liquids]
        assert R * t * excess_gibbs(groups, np.array([t]), X)[0] == pytest.approx(ge)
        basis, units = basis_of(space, 330.0, t, P0, X)
        constants = estimates._series(groups, 330.0) * units
        assert constants @ basis.ge == pytest.approx(ge, rel=0.01)
        assert constants @ basis.he == pytest.approx(he, rel=0.1)  # HE is only a parabola in T


def test_a_prior_lies_between_its_two_estimates_at_any_t0(reference):
    binary, space = reference.binary("ethanol", "benzene"), space_of(GIBBS)
    t0, widths = np.array([280.0]), learned()
    found = prior.Priors.of(space, [binary.compounds], [binary.unifac], t0, t0, t0, widths)
    first, second = (
        R * 300 * excess_gibbs(binary.unifac.groups(name), np.array([300.0]), X)[0]
        for name in binary.unifac.energies
    )
    share = (1 + widths.leans[found.kinds[0]][found.families[0]]) / 2
    basis, units = basis_of(space, 280.0, 300.0, P0, X)
    ge = basis.ge.T * units
    assert ge @ found.mean[0] == pytest.approx(first + share * (second - first), rel=0.005)
    apart = found.directions[0][:, [part.endswith("apart") for part in space.parts]].sum(axis=1)
    assert ge @ apart == pytest.approx((second - first) / 2, rel=0.05)


def test_a_liquid_is_held_whole_at_the_least_cost():
    space, rng = space_of("gh"), np.random.default_rng(3)
    slopes, varied = one_liquid._slopes(space, 320.0, (300.0, 340.0)), [0, 1, 2, 16]
    constants, root = np.zeros(len(space.names)), np.zeros((len(space.names), 4))
    constants[varied], root[varied] = [2.4, 0.2, 0.1, 1.0], rng.normal(0, 0.1, (4, 4))
    basis, units = basis_of(space, 320.0, 300.0, P0, one_liquid.COMPOSITIONS)
    assert (slopes @ constants)[: len(basis.t)] == pytest.approx(
        constants * units @ basis.stability
    )

    def least_cost(margin):
        whole = {"type": "ineq", "fun": lambda z: 1 + slopes @ (constants + root @ z) - margin}
        return minimize(lambda z: z @ z, np.zeros(4), constraints=whole).fun

    moved, cost = one_liquid.held_whole(constants, root @ root.T, slopes)
    assert (1 + slopes @ moved).min() > one_liquid.MARGIN / 2
    assert least_cost(one_liquid.MARGIN / 2) < cost < 1.001 * least_cost(one_liquid.MARGIN)


def test_a_saturated_liquid_is_where_the_activities_meet():
    def unequal(ln_ratios, constants):
        x = expit([ln_ratios, -ln_ratios])
        a12, a21 = constants[0] - constants[1], constants[0] + constants[1]  # Margules's
        ln_gamma = x[::-1] ** 2 * [a12 + 2 * (a21 - a12) * x[0], a21 + 2 * (a12 - a21) * x[1]]
        return np.diff(np.log(x) + ln_gamma).ravel()

    series = np.zeros((ORDERS, 2))
    series[:2] = [[3.0], [0.4]]
    true, changed = (fsolve(unequal, [-3, 3], [3.0, 0.4 + step]) for step in (0, 1e-5))
    found, slopes = saturated(series, true + 0.3, true[::-1] - true)
    assert found == pytest.approx(true, abs=0.01)
    assert slopes[1] == pytest.approx((changed - true) / 1e-5, rel=0.06)


def test_the_forms_keep_the_posterior_and_the_short_one_follows_the_long(fitted, reference):
    batch, posterior, support = fitted.batch, fitted.posterior, fitted.supports[0]
    slopes = batch.linearised(posterior.constants).slopes / batch.rows.scatter
    known = posterior.constants[0], posterior.covariance[0], posterior.covariance[0]
    found = Fitted(
        batch.space, support.t0, {name: {} for name in support.ranges}, *known, slopes @ slopes.T
    )
    full, short = found.forms(reference.settings.mdata)
    best = np.linalg.lstsq(slopes[short.printed].T, full.constants @ slopes)[0]
    assert short.constants[short.printed] == pytest.approx(best, rel=0.02)
    widening = np.array([WIDENING[name[0]] for name in batch.space.names])
    assert full.covariance == pytest.approx(widening[:, None] * known[1] * widening)
    left_out = (short.constants - full.constants) ** 2
    assert short.covariance.diagonal() == pytest.approx(full.covariance.diagonal() + left_out)


@pytest.mark.parametrize("pair", [("ethanol", "water"), ("ethanol", "benzene")])
def test_each_sets_deviation_is_that_of_the_answers(reference, pair):
    stored = reference.bank.sql("SELECT * FROM v_mdata_sets WHERE used").set_index("set_id")
    for data in reference.binary(*pair).sets:
        if data.set_id not in stored.index or not data.conditions.t_k:
            continue
        row, points = stored.loc[data.set_id], data.points
        rows = data.reduced.used & (points.x1 > 0) & (points.x1 < 1)
        rows &= ~np.isin(points.point_no, [each.point_no or 0 for each in data.findings])
        binary = reference.answering(*(each.name for each in data.components))
        asked = {"t": data.conditions.t_k, "x1": points.x1[rows]}
        if data.kind == "vle":
            miss = states(binary, **asked).columns["p_pa"] / points.p_pa[rows] - 1
            assert row.deviation_cdata_psat == pytest.approx(np.sqrt(np.mean(miss**2)), rel=0.1)
            continue
        found = states(binary, p=data.conditions.p_pa or P0, **asked).columns
        measured = data.reduced.excess[rows]
        miss = found["he_j_mol" if data.kind == "he" else "ve_m3_mol"] - measured
        miss /= np.abs(measured).max()
        assert (row.deviation, row.bias) == pytest.approx(
            (np.sqrt(np.mean(miss**2)), miss.mean()), abs=1e-6
        )


def test_the_stored_summaries_are_those_of_the_sets_and_the_covariance(reference):
    binary = reference.answering("ethanol", "benzene")
    record, binary_sets = binary.mixture.correlation, reference.binary("ethanol", "benzene").sets
    u_ge = states(binary, t=record.t0_k, p=P0, x1=np.array([0.5])).columns["u_ge_j_mol"]
    assert record.u_ln_p_mid == pytest.approx(u_ge[0] / (R * record.t0_k), rel=0.02)
    used = [s for s in binary_sets if s.kind == "vle" and s.mrl in record.used_mrl]
    t = np.concatenate([s.points.t_k[(s.points.x1 > 0) & (s.points.x1 < 1)] for s in used])
    limits = record.ranges["vle"]
    assert (limits["t_min_k"], limits["t_max_k"]) == pytest.approx((t.min(), t.max()))
    assert (limits["x1_min"], limits["x1_max"]) == pytest.approx((1 / 12, 11 / 12), abs=1e-4)


def test_the_fit_has_the_reductions_poynting_factors_and_vapor(reference):
    (source,) = Case.of(reference.binary("benzene", "cyclohexane"), reference.settings).used
    data, reduced = source.data, source.data.reduced
    rows = np.flatnonzero(np.isfinite(reduced.gamma1))
    rows = rows[np.argsort(data.order.fraction(data.points.x1[rows]))]
    gamma = np.array([reduced.gamma1, reduced.gamma2])[data.order.pair][:, rows]
    p = (gamma * np.exp(source.rows.ln_ideal)).sum(axis=0)
    assert p == pytest.approx(reduced.p_calc_pa[rows], rel=2e-4)
