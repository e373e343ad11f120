"""The answers' science, on made-up liquids whose phase diagrams are known in closed form."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from thermo import NRTL, GibbsExcessLiquid, VaporPressure, VolumeLiquid

from databank.mixture.answers.azeotropes import azeotropes
from databank.mixture.answers.common_tangent import two_liquids
from databank.mixture.answers.diagram import infinite_dilution, phase_diagram
from databank.mixture.answers.liquids import liquids
from databank.mixture.answers.states import states
from databank.mixture.lle.consolute import Consolute
from databank.mixture.simulator.models import LocalComposition
from databank.quantities.constants import R
from tests.made_up_liquids import T0, X, margules, psat

AT_T0 = np.array([T0])


def nrtl(tau12, tau21, alpha):
    return LocalComposition("nrtl", np.array([tau12, tau21]), np.zeros(2), alpha, np.ones(4))


def poor_liquid(a):
    """Of Margules's equation, whose gap is symmetric."""
    return brentq(lambda x: np.log(x / (1 - x)) - a * (2 * x - 1), 1e-14, 0.4999, xtol=1e-18)


def test_the_published_check_values_of_nrtl():
    # The other-equilibria methods note, section 5, from thermo's γ.
    model = nrtl(1.0, 3.0, 0.2)
    assert model.liquids(AT_T0)[:, 0] == pytest.approx([0.027894, 0.892865], abs=1e-6)
    ends = np.exp(model.ln_gamma(AT_T0, np.array([0.0, 1.0])))
    assert np.diag(ends) == pytest.approx([45.5464, 14.1037], abs=1e-4)


@given(st.floats(-1, 6), st.floats(-1, 6), st.sampled_from([0.2, 0.3]))
def test_no_liquid_lies_below_the_common_tangent_by_thermos_gamma(tau12, tau21, alpha):
    taus, alphas = [[0, tau12], [tau21, 0]], [[0, alpha], [alpha, 0]]

    def ln_activities(x1):
        gammas = NRTL(T=T0, xs=[x1, 1 - x1], tau_as=taus, alpha_cs=alphas).gammas()
        return np.log(np.multiply([x1, 1 - x1], gammas))

    poor, rich = nrtl(tau12, tau21, alpha).liquids(AT_T0)[:, 0]
    x = np.linspace(0.005, 0.995, 67)
    trials = np.array([ln_activities(each) for each in x])
    if np.isnan(poor):
        assert np.diff(trials[:, 0] - trials[:, 1]).min() > -1e-3
    for end in () if np.isnan(poor) else (poor, rich):
        assert ((trials - ln_activities(end)) * np.array([x, 1 - x]).T).sum(axis=1).min() > -1e-8


@pytest.mark.parametrize("a", [2.01, 2.5, 8.0, 22.0])
def test_narrow_and_very_wide_gaps_are_found(a):
    model = margules(a).mixture
    found = two_liquids(lambda t, x1: model.ln_gamma(t, x1)(0 * t + 101325), AT_T0)[:, 0]
    assert [found[0], 1 - found[1]] == pytest.approx([poor_liquid(a)] * 2, rel=1e-5)


def test_inside_a_gap_the_bubble_point_is_the_three_phase_point():
    binary, poor = margules(3.0, h0=2000.0), poor_liquid(3.0)
    activity, pure = poor * np.exp(3 * (1 - poor) ** 2), psat(binary, T0)
    found = states(binary, t=T0, x1=np.array([0.1, 0.5, 0.9, poor / 2])).columns
    assert found["two_liquids"].tolist() == [True, True, True, False]
    assert found["p_pa"][:3] == pytest.approx(activity * pure.sum(), rel=1e-8)
    assert found["y1"][:3] == pytest.approx(pure[0] / pure.sum(), rel=1e-8)
    # Both liquids have the same HE, and so has any mixture of them.
    assert found["he_j_mol"][:3] == pytest.approx(2000 * poor * (1 - poor))
    assert found["gamma1"][1] == pytest.approx(activity / 0.5)
    assert found["ge_j_mol"][1] == pytest.approx(R * T0 * np.log(activity / 0.5))


@pytest.mark.parametrize("swap", [False, True])
def test_a_heteroazeotrope_has_its_two_liquids_at_t_and_at_p(swap):
    binary, poor = margules(3.0), poor_liquid(3.0)
    binary = binary.reversed() if swap else binary
    pure = psat(binary, T0)
    p = poor * np.exp(3 * (1 - poor) ** 2) * pure.sum()
    for condition in ({"t": T0}, {"p": p}):
        (row,) = azeotropes(binary, **condition).rows()
        (line,) = liquids(binary, **condition).rows()
        assert row["heterogeneous"] is True
        for each in (row, line):
            expected = (T0, p, pure[0] / pure.sum(), 1 - poor)
            assert [each[n] for n in ("t_k", "p_pa", "y1", "x1_second")] == pytest.approx(expected)
        assert line["x1"] == pytest.approx(poor)


@pytest.mark.parametrize("a", [3.0, 15.0])
def test_a_vapor_condenses_to_a_liquid_outside_the_gap(a):
    binary, poor = margules(a), poor_liquid(a)
    y1 = azeotropes(binary, t=T0).columns["y1"] + np.array([-0.01, 0.01])
    found = states(binary, t=T0, y1=y1).columns
    x1 = found["x1"]
    assert x1[0] < poor < 1 - poor < x1[1]
    partial = x1 * np.exp(a * (1 - x1) ** 2) * psat(binary, T0)[0]
    assert partial == pytest.approx(y1 * found["p_pa"])
    second = (1 - x1) * np.exp(a * x1**2) * psat(binary, T0)[1]
    assert second == pytest.approx((1 - y1) * found["p_pa"], rel=1e-5)


def cloud_curve(poor, rich, upper=None):
    """Stands for the fit of measured liquids, which do not change with T."""

    def is_whole(t):
        return t > (upper.t_k if upper else np.inf)

    def measured(t):
        x1 = np.where(is_whole(t), np.nan, np.outer([poor, rich], np.ones(len(t))))
        return x1, 0.1 + 0 * x1

    return SimpleNamespace(liquids=measured, is_whole=is_whole, upper=upper, lower=None)


@pytest.mark.parametrize(("poor", "rich"), [(0.05, 0.9), (0.1, np.nan)])
def test_measured_liquids_go_before_those_of_ge_and_leave_no_step_in_p(poor, rich):
    binary = replace(margules(3.0), cloud_curve=cloud_curve(poor, rich))
    (line,) = liquids(binary, t=T0).rows()
    rich = 1 - poor_liquid(3.0) if np.isnan(rich) else rich
    assert (line["x1"], line["x1_second"]) == pytest.approx((poor, rich))
    assert line["u_x1"] == pytest.approx(0.1 * poor * (1 - poor))
    # Each component's partial pressure is that over the liquid rich in it.
    x = np.array([rich, 1 - poor])
    assert line["p_pa"] == pytest.approx(x * np.exp(3 * (1 - x) ** 2) @ psat(binary, T0))
    moved = replace(binary, cloud_curve=cloud_curve(poor + line["u_x1"] / 100, rich))
    change = 100 * abs(liquids(moved, t=T0).columns["p_pa"][0] - line["p_pa"])
    assert line["u_p_pa"] >= 0.99 * change > 10
    beside = states(binary, t=T0, x1=np.array([poor - 1e-8, rich + 1e-8, 0.0])).columns
    assert beside["p_pa"][:2] == pytest.approx(line["p_pa"])
    assert beside["gamma1"][2] == pytest.approx(np.exp(3))


def test_above_a_measured_consolute_point_the_liquid_is_whole_whatever_ge_says():
    binary = replace(margules(2.2), cloud_curve=cloud_curve(0.4, 0.6, Consolute(T0, 0.5, 0.1)))
    assert [len(liquids(binary, t=T0 + step)) for step in (-1, 1)] == [1, 0]


def test_the_chance_of_a_split_is_that_of_a_constant_above_two():
    sure, likely, doubtful = (liquids(margules(2.1, u=u), t=T0) for u in (0.01, 0.1, 0.5))
    assert (sure.columns["probability"][0], sure.warnings) == (pytest.approx(1), ())
    assert likely.columns["probability"][0] == pytest.approx(0.841, abs=0.01)
    assert "do not settle" in likely.warnings[0]
    assert len(doubtful) == 0
    assert "the values are those of one liquid" in doubtful.warnings[0]


def test_the_uncertainty_of_two_liquids_is_how_far_the_constant_moves_them():
    found, moved = (liquids(margules(a, u=0.001), t=T0).rows()[0] for a in (3.0, 3.001))
    assert found["u_x1"] == pytest.approx(found["x1"] - moved["x1"], rel=0.01)
    assert found["u_p_pa"] == pytest.approx(moved["p_pa"] - found["p_pa"], rel=0.01)


def test_an_azeotrope_is_as_sure_as_the_constant_that_makes_it():
    # There is one if A exceeds ln(P1/P2), and it lies where A (x1 − x2) = ln(P1/P2).
    least = np.log(np.divide(*psat(margules(0), T0)))
    sure, unsure, none = (
        azeotropes(margules(least + more, u=0.05), t=T0) for more in (0.5, 0.025, -0.025)
    )
    assert sure.columns["x1"] == pytest.approx((1 + least / (least + 0.5)) / 2)
    assert (sure.probability, sure.warnings) == (pytest.approx(1), ())
    assert unsure.columns["probability"] == pytest.approx(0.691, abs=0.005)
    assert "not established: its chance is about 70 %" in unsure.warnings[0]
    assert (len(none), none.probability) == (0, pytest.approx(0.309, abs=0.005))


@pytest.mark.parametrize(("u", "count"), [(0.0001, 2), (0.3, 0)])
def test_two_azeotropes_are_reported_only_if_the_data_hold_them(u, count):
    found = azeotropes(margules(0.0, g1=-0.35, u1=u, pressures=(3.3e4, 3e4)).reversed(), t=T0)
    assert len(found) == count
    assert any("support no azeotrope there" in each for each in found.warnings) == (count == 0)


def test_a_diagram_has_the_ends_of_its_gap_and_the_gap_below_the_boiling_point():
    found = phase_diagram(margules(3.0), p=5e4)
    (line,) = found.liquids.rows()
    assert {line["x1"], *found.azeotropes.columns["x1"]} <= set(found.curve.columns["x1"])
    assert found.gap.t.max() == pytest.approx(line["t_k"])
    assert found.gap.x1[0] == pytest.approx(poor_liquid(3.0))


def test_each_gamma_at_infinite_dilution_is_the_absent_components():
    (row,) = infinite_dilution(margules(1.0, g1=0.25), T0).rows()
    assert np.log([row["gamma1"], row["gamma2"]]) == pytest.approx([0.75, 1.25])


def test_the_poynting_factor_at_several_megapascals_is_thermos():
    binary = margules(0.6, pressures=(6e6, 2e4))
    mixture = binary.mixture
    ideal_gas = replace(mixture, correlation=replace(mixture.correlation, vapor_model="ideal-gas"))
    found = states(replace(binary, mixture=ideal_gas), t=T0, x1=X).columns
    curves, volumes = [VaporPressure(), VaporPressure()], [VolumeLiquid(), VolumeLiquid()]
    for compound, curve, volume in zip(binary.compounds, curves, volumes, strict=True):
        density = compound.estimate("liquid_density", AT_T0).values[0]
        curve.add_method(float(compound.estimate("psat", AT_T0).values[0]), Tmin=1, Tmax=1000)
        volume.add_method(float(compound.identity.molar_mass / density), Tmin=1, Tmax=1000)
    for x1, p, y1 in zip(X, found["p_pa"], found["y1"], strict=True):
        # NRTL with α = 0 is Margules's equation.
        model = NRTL(T=T0, xs=[x1, 1 - x1], tau_as=[[0, 0.3], [0.3, 0]], alpha_cs=[[0, 0], [0, 0]])
        liquid = GibbsExcessLiquid(
            VaporPressures=curves,
            VolumeLiquids=volumes,
            GibbsExcessModel=model,
            equilibrium_basis="Poynting",
        ).to(T=T0, P=float(p), zs=[x1, 1 - x1])
        assert [y1 * p, (1 - y1) * p] == pytest.approx(liquid.fugacities(), rel=1e-8)
    assert liquid.Poyntings()[1] > 1.2
