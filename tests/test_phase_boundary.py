"""Peng-Robinson in both phases, against thermo 0.6.1, teqp 0.23.2 and phasepy 0.0.56."""

import numpy as np
import pytest
import teqp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from databank.mixture.supercritical.boundary import Fluid, first_guess, fraction, logit, nearest
from databank.mixture.supercritical.henry import henry_constant
from databank.mixture.supercritical.isotherm import instability, trace
from databank.mixture.supercritical.mixing_rules import RULES, WONG_SANDLER, K
from databank.mixture.supercritical.peng_robinson import pure_constants, saturation_pressure
from databank.pure.compound import Constant, Identity, PureCompound

T = 344.3
CO2, DECANE, ETHANE = (304.13, 7.3773e6, 0.2239), (617.7, 2.11e6, 0.4884), (305.3, 4.872e6, 0.0995)
LIQUID = np.array([True])


def compound(values):
    constants = {
        n: Constant(n, v, "test") for n, v in zip(("Tc", "Pc", "omega"), values, strict=True)
    }
    return PureCompound(Identity("key", "name"), constants)


def fluid(rule=K, constants=(0.1, 0, 0, 0), count=1, t=T, pair=(CO2, DECANE)):
    b, q, _ = pure_constants([compound(each) for each in pair], np.full(count, t))
    return Fluid(rule.mixing, b, q, np.tile(np.array(constants, float)[:, None], count))


def bubble_points(model, x1, p):
    target = np.array([np.log(p), logit(np.array(x1)), np.full(len(x1), np.nan)])
    weights = np.array([[0.0], [1], [0]]) + np.zeros(len(x1))
    state = nearest(model, np.nan_to_num(target), weights, first_guess(model, target), 30)
    return np.exp(state[0]), fraction(state[2])


def ln_phi(model, x1=0.5, p=6e6, liquid=LIQUID):
    return model.phases(np.log([p]), np.array([x1]), liquid).ln_phi(np.array([x1]))[:, 0]


def test_the_check_values_of_carbon_dioxide_and_decane():
    p, y1 = bubble_points(fluid(count=3), [0.2, 0.5, 0.9], [3e6, 5e6, 12e6])
    assert p == pytest.approx([2.382385e6, 6.759572e6, 13.155499e6], rel=1e-6)
    assert y1 == pytest.approx([0.997640, 0.996608, 0.928664], abs=2e-6)
    model = fluid()
    assert ln_phi(model) == pytest.approx([0.548720, -7.118127], abs=1e-6)
    assert henry_constant(model) == pytest.approx([11.003035e6], rel=1e-6)
    assert saturation_pressure(model.b[1], model.q[1]) == pytest.approx([2840.263], rel=3e-6)


def test_the_check_values_of_wong_and_sandlers_rule():
    model = fluid(WONG_SANDLER, (0.7, 2, -0.5))
    assert ln_phi(model) == pytest.approx([0.425032, -7.097161], abs=1e-6)
    p, y1 = bubble_points(model, [0.5], [6e6])
    assert (p[0], y1[0]) == pytest.approx((5.557733e6, 0.997363), rel=1e-6)


def test_the_isotherm_ends_at_the_critical_point():
    (curve,) = trace(fluid(), 1e8)
    ln_p, liquid, vapor = curve.states
    assert curve.critical and (vapor[:-1] > liquid[:-1]).all() and (np.diff(liquid) > 0).all()
    assert fraction(liquid[-1]) == pytest.approx(0.91487, abs=2e-5)
    assert np.exp(ln_p[-1]) == pytest.approx(13.18787e6, rel=2e-5)


@pytest.mark.parametrize("rule", RULES.values(), ids=list(RULES))
@settings(max_examples=8, derandomize=True, deadline=None)
@given(x1=st.floats(0.02, 0.98), p=st.floats(1e6, 3e7), scale=st.floats(-0.4, 0.6))
def test_ln_phi_is_the_derivative_of_the_helmholtz_energy(rule, x1, p, scale):
    """The energy is integrated from the pressure, so it shares no algebra with ln φ."""
    model = fluid(rule, scale * np.array(rule.priors))
    found = model.phases(np.log([p]), np.array([x1]), LIQUID)
    volume = (found.g_p[0] + 1) / p  # V/RT of one mole

    def energy(n1, n2):
        b, q = (each[0] for each in rule.mixing(n1 / (n1 + n2), model.b, model.q, model.constants))
        packing = (n1 + n2) * b / volume
        return (n1 + n2) * quad(lambda e: 1 / (1 - e) - q / (1 + 2 * e - e * e), 0, packing)[0]

    h, x2 = 1e-6, 1 - x1
    slopes = [energy(x1 + h, x2) - energy(x1 - h, x2), energy(x1, x2 + h) - energy(x1, x2 - h)]
    expected = np.array(slopes) / (2 * h) - np.log(p * volume)
    assert ln_phi(model, x1, p) == pytest.approx(expected, abs=2e-6)
    on, back = (model.phases(np.log([p]), np.array([x1 + each]), LIQUID) for each in (h, -h))
    assert found.g_xx == pytest.approx((on.g_x - back.g_x) / (2 * h), rel=1e-3, abs=1e-3)


def test_no_trivial_root_is_taken_beside_the_critical_point():
    """Even from a start at which the phases are nearly one, and P is too high."""
    x1 = np.array([0.89, 0.905, 0.91, 0.913])
    start = np.array([np.full(4, np.log(13.6e6)), logit(x1), logit(x1) + 0.02])
    state = nearest(fluid(count=4), start, np.array([[0.0], [1], [0]]) + 0 * start, start, 30)
    model = teqp.canonical_PR(
        *map(list, zip(CO2, DECANE, strict=True)), np.array([[0, 0.1], [0.1, 0]])
    )
    phases = fluid(count=4).phases(state[0], fraction(state[1:]))
    density = np.exp(state[0]) / ((phases.g_p + 1) * 8.31446261815324 * T)
    for point in range(4):
        x = np.array([fraction(state[1:, point]), fraction(-state[1:, point])]).T
        f = [x[i] * model.get_fugacity_coefficients(T, density[i, point] * x[i]) for i in (0, 1)]
        assert f[0] == pytest.approx(f[1], rel=1e-6)
        assert x[1, 0] > 0.91487 > x[0, 0]


def test_an_isotherm_passes_an_azeotrope_on_its_way_to_the_other_pure_end():
    model = fluid(constants=(0.13, 0, 0, 0), t=260.0, pair=(CO2, ETHANE))
    (curve,) = trace(model, 1e8)
    ln_p, liquid, vapor = curve.states
    psat = saturation_pressure(model.b, model.q)[:, 0]
    assert not curve.critical and np.exp(ln_p[-1]) == pytest.approx(psat[0], rel=1e-3)
    assert vapor[0] > liquid[0] and vapor[-1] < liquid[-1] and np.exp(ln_p.max()) > 1.05 * psat[0]


def test_a_liquid_that_would_split_is_known():
    """With k12 = 0.1, carbon dioxide and decane form two liquids below about 235 K."""
    for t, splits in ((220.0, True), (280.0, False)):
        model = fluid(t=t)
        p, y1 = bubble_points(model, [0.85], saturation_pressure(model.b[0], model.q[0]) * 0.9)
        state = np.array([np.log(p), logit(np.array([0.85])), logit(y1)])
        assert (instability(model, state)[0] > 1e-4) == splits
