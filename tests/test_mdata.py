import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.legendre import legval

from databank import InputError
from databank.mixture.mdata.fit import correlating
from databank.mixture.mdata.terms import FACTORS, Basis, names_of, priors
from databank.quantities.constants import R
from tests.mixtures import NAMES, X1, evaluated, he, he_table, isotherm, liquid, noise, table, ve

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
X = np.array([0.1, 0.35, 0.6, 0.9])


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mdata")
    for t in (303, 323):
        isotherm(folder, "Still", t)
        he_table(folder, "Heat", t=t, seed=t)
    table(folder, "Volume", 298.15, "x1,VE/(m3/mol)", X1, ve(X1) + noise(1e-9))
    table(folder, "Scattered", 340, "x1,HE/(J/mol)", X1, he(X1) + noise(200))
    with evaluated(folder) as bank:
        yield bank


@given(st.floats(250, 450), st.floats(1e4, 3e7), st.floats(0.01, 0.99))
def test_every_term_gives_its_properties_by_differentiation(t, p, x1):
    names = names_of("".join(FACTORS))

    def basis(dt=0.0, dp=0.0, dx=0.0):
        return Basis(names, 320.0, *(np.array([each]) for each in (t + dt, p + dp, x1 + dx)))

    def same(found, expected, tolerance):
        assert priors(names) * (found - expected)[:, 0] == pytest.approx(0, abs=tolerance)

    here, ge = basis(), basis().ge
    same(here.he, ge - t * (basis(dt=0.01).ge - basis(dt=-0.01).ge) / 0.02, 1e-3)
    same(here.ve, (basis(dp=1e3).ge - basis(dp=-1e3).ge) / 2e3, 1e-13)
    slope = (basis(dx=1e-6).ge - basis(dx=-1e-6).ge) / 2e-6
    same(R * t * here.ln_gamma[:, 0], ge + (1 - x1) * slope, 1e-3)
    same(R * t * here.ln_gamma[:, 1], ge - x1 * slope, 1e-3)
    bend = (basis(dx=1e-6).ln_gamma - basis(dx=-1e-6).ln_gamma)[:, 0] / 2e-6
    same(here.stability, x1 * bend, 1e-5)


def test_the_correlation_recovers_the_liquid_and_extrapolates_within_its_band(bank):
    for t, tolerance in ((313, 0.003), (363, 0.01)):
        found = bank.mixture(*NAMES, f"{t} K", X)
        gamma = np.array([liquid(t, x1).gammas() for x1 in X])
        assert found[["gamma1", "gamma2"]].values == pytest.approx(gamma, rel=tolerance)
        assert found.he_j_mol.values == pytest.approx(he(X, t), rel=5 * tolerance)
        miss = found.ge_j_mol - [liquid(t, x1).GE() for x1 in X]
        assert (miss.abs() < 2 * found.u_ge_j_mol).all()
    assert bank.mixture(*NAMES, "298.15 K", X).ve_m3_mol.values == pytest.approx(ve(X), rel=0.01)


def test_the_uncertainty_grows_away_from_the_data(bank):
    near, far, further = (bank.mixture(*NAMES, f"{t} K", 0.5).iloc[0] for t in (313, 370, 450))
    for name in ("u_ge_j_mol", "u_he_j_mol", "u_ve_m3_mol"):
        assert further[name] > far[name] > near[name] > 0


def test_the_views_hold_both_forms_the_papers_and_each_sets_deviation(bank):
    (best,), (four,) = (
        bank.sql(f"SELECT * FROM {view}").itertuples()
        for view in ("v_mdata", "v_mdata_four_constant")
    )
    assert len(json.loads(best.constants)) > len(json.loads(four.constants)) == 4
    assert best.cross_validation < four.cross_validation
    assert (json.loads(best.used_mrl), json.loads(best.not_used_mrl)) == ([1, 2, 3], [4])
    covariance = np.array(json.loads(best.covariance))
    sizes = np.sqrt(covariance.diagonal())
    assert np.linalg.eigvalsh(covariance / np.outer(sizes, sizes)).min() > 0

    sets = bank.sql("SELECT * FROM v_mdata_sets ORDER BY set_id")
    assert list(sets.used) == [1, 1, 1, 1, 1, 0]
    points = bank.sql("SELECT x1, value FROM v_points WHERE set_id = 6")
    miss = bank.mixture(*NAMES, "340 K", points.x1, P="1 atm").he_j_mol - points.value
    assert sets.deviation[5] == pytest.approx(np.sqrt((miss**2).mean()) / points.value.abs().max())


@pytest.mark.parametrize("view", ["v_mdata", "v_mdata_four_constant"])
def test_the_stored_constants_alone_give_ge_by_the_documented_equation(bank, view):
    (row,) = bank.sql(f"SELECT * FROM {view}").itertuples()
    t, t0, x1 = 345, row.t0_k, 0.3
    factors = {
        "g": t / t0,
        "h": 1 - t / t0,
        "c": t - t0 - t * np.log(t / t0),
        "d": t * t0 * np.log(t / t0) - (t**2 - t0**2) / 2,
    }
    terms = (
        a * factors.get(name[0], 0) * legval(2 * x1 - 1, [0] * int(name[1:]) + [1])
        for name, a in json.loads(row.constants).items()
    )
    short = view != "v_mdata"
    found = bank.mixture(row.name1, row.name2, f"{t} K", x1, P="1 atm", four_constant=short)
    assert found.ge_j_mol[0] == pytest.approx(x1 * (1 - x1) * sum(terms))


def test_heats_alone_support_neither_ge_nor_ve_nor_a_simulator(tmp_path):
    he_table(tmp_path, "Heat")
    with evaluated(tmp_path) as bank:
        found = bank.mixture(*NAMES, "298.15 K", 0.5)
        with pytest.raises(InputError, match="no well-rated VLE"):
            bank.simulator_parameters(*NAMES)
    assert found.he_j_mol[0] == pytest.approx(he([0.5])[0], rel=0.01)
    assert set(found.attrs["reasons"]) == {
        "p_pa",
        "y1",
        "ge_j_mol",
        "gamma1",
        "gamma2",
        "ve_m3_mol",
    }
    assert found[list(found.attrs["reasons"])].isna().all(axis=None)


def test_a_well_rated_paper_that_the_fit_cannot_follow_is_named(tmp_path):
    he_table(tmp_path, "First")
    he_table(tmp_path, "Second", 2 * he(X1))
    with evaluated(tmp_path) as bank:
        (warning,) = bank.mixture(*NAMES, "298.15 K", 0.5).attrs["warnings"]
    assert "data of MRL 2 lie far from the correlation" in warning


def test_isotherms_far_apart_support_he_with_a_warning(tmp_path):
    for t in (300, 340):
        isotherm(tmp_path, "Still", t)
    with evaluated(tmp_path) as bank, pytest.warns(UserWarning, match="not from a calorimeter"):
        found = bank.mixture(*NAMES, "320 K", 0.5, P="1 atm")
    # One paper's VLE may drift with T, so the prior keeps a say, and the band must own to it.
    true, (value, u) = he([0.5], 320)[0], found[["he_j_mol", "u_he_j_mol"]].iloc[0]
    assert abs(value - true) < u < 0.25 * true


def test_an_aqueous_heat_of_mixing_is_not_held_to_an_ordinary_liquids_prior(starter):
    # Nagamachi and Francesconi's measured minimum, where CpE is many times the usual.
    found = starter.mixture("ethanol", "water", T="298.15 K", x=0.15)
    assert found["he_j_mol"].item() == pytest.approx(-770, rel=0.03)


def middle_g(bank):
    """GE/RT at x1 = 0.5 and 320 K, less the true value, and its uncertainty."""
    found = bank.mixture(*NAMES, "320 K", 0.5).iloc[0]
    return np.array([found.ge_j_mol - liquid(320, 0.5).GE(), found.u_ge_j_mol]) / (R * 320)


def test_many_sets_of_one_paper_do_not_outvote_two_other_papers(tmp_path):
    for t in range(314, 327, 2):
        isotherm(tmp_path, "Long", t, extra_g=0.08)
    isotherm(tmp_path, "Second", 319)
    isotherm(tmp_path, "Third", 321)
    with evaluated(tmp_path) as bank:
        miss, u = middle_g(bank)
    # Counted by sets, the miss would be seven ninths of 0.02.
    assert 0 < miss < min(0.01, 2 * u)


def test_the_evaluators_weight_and_letter_move_the_correlation(tmp_path):
    isotherm(tmp_path, "High", 319, extra_g=0.04)
    isotherm(tmp_path, "True", 321)
    with evaluated(tmp_path) as bank:
        misses = [middle_g(bank)[0]]
        for values in ({"weight": 0.1}, {"weight": 1, "rating": "C"}):
            bank.override(values, set_id=1, why="a test")
            bank.run()
            misses.append(middle_g(bank)[0])
    assert misses[0] == pytest.approx(0.005, abs=0.002)
    assert max(map(abs, misses[1:])) < misses[0] / 2


def test_a_bank_keeps_the_unifac_parameters_that_it_first_looked_up(tmp_path, monkeypatch):
    isotherm(tmp_path, "Still", 320)
    with evaluated(tmp_path) as bank:
        before = bank.sql("SELECT constants FROM v_mdata").constants[0]
        monkeypatch.setattr(correlating, "look_up_unifac", None)
        bank.override({"weight": 1}, set_id=1, why="a test")
        report = bank.run()
        assert (report.redone["mdata"], report.errors) == (1, [])
        assert bank.sql("SELECT constants FROM v_mdata").constants[0] == before


def test_one_gamma_infinite_fixes_its_own_end_and_leaves_the_other_unsure(tmp_path):
    (tmp_path / "dilute-0.csv").write_text(
        "reference: Dilute, synthetic data\ncomponents: ethanol(1) + heptane(2)\n\n"
        "T/K,gamma1inf\n300,30.0\n310,23.1\n320,18.0\n330,14.3\n"
    )
    with evaluated(tmp_path) as bank:
        found = bank.mixture("ethanol", "heptane", "310 K", [0.0, 1.0])
    assert found.gamma1[0] == pytest.approx(23.1, rel=0.05)
    assert found.u_gamma1[0] / found.gamma1[0] < found.u_gamma2[1] / found.gamma2[1]


def test_a_heat_of_mixing_that_the_estimate_misses_casts_no_doubt_on_its_ge(tmp_path):
    """HE at one temperature is GE's slope in T, and says nothing of GE's level there."""
    (tmp_path / "dilute-0.csv").write_text(
        "reference: Dilute, synthetic data\ncomponents: ethanol(1) + heptane(2)\n\n"
        "T/K,gamma1inf\n300,45.0\n310,34.7\n320,27.2\n"
    )

    def width():
        with evaluated(tmp_path) as bank:
            return bank.mixture("ethanol", "heptane", "310 K", 0.5).u_ge_j_mol[0]

    alone = width()
    skewed = X1 * (1 - X1) * (5000 + 3000 * (1 - 2 * X1) ** 3)
    he_table(tmp_path, "Heat", skewed, t=310, names=("ethanol", "heptane"))
    assert width() < 1.2 * alone
