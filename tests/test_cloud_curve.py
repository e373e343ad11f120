"""A binary's cloud curve. All the data here are synthetic."""

from dataclasses import replace

import numpy as np
import pytest

from databank.mixture.lle.correlation import cloud_curve
from databank.settings import Settings
from tests.two_liquids_support import (
    BUTANOL_WATER,
    T,
    cloud_points,
    cloud_temperature,
    rated,
    table,
    tie_lines,
    wide_gap,
)

TOP_X1 = 0.48 / (0.9 + 0.1 * 0.48)  # where z = zc


def curve_of(*sets):
    """In the order of the first set's components."""
    curve = cloud_curve(rated(*sets), Settings())
    return curve.reversed() if curve and sets[0].order.swapped else curve


def test_an_upper_consolute_point_is_found_with_its_exponent():
    curve = curve_of(cloud_points(1))
    assert curve.lower is None
    assert curve.upper.t_k == pytest.approx(319.0, abs=0.15)
    assert curve.upper.x1 == pytest.approx(TOP_X1, abs=0.015)
    t = np.array([300.0, 310.0, 318.0])
    for x1 in curve.liquids(t)[0]:
        assert cloud_temperature(x1) == pytest.approx(t, abs=0.3)
    narrow, wide = np.ptp(curve.liquids(curve.upper.t_k - np.array([0.01, 0.1]))[0], axis=0)
    assert np.log10(wide / narrow) == pytest.approx(0.326, abs=0.005)


def test_above_the_top_the_liquid_is_whole_and_far_below_nothing_is_said():
    curve, t = curve_of(cloud_points(1)), np.array([250.0, 300.0, 318.5, 320.0])
    assert curve.is_whole(t).tolist() == [False, False, False, True]
    assert curve.near_consolute(t).tolist() == [False, False, True, True]
    assert np.isfinite(curve.liquids(t)[0]).tolist() == [[False, True, True, False]] * 2


def test_a_lower_consolute_point_is_found():
    curve = curve_of(cloud_points(1, depth=-420.0))
    assert curve.upper is None
    assert curve.lower.t_k == pytest.approx(319.0, abs=0.15)
    assert curve.is_whole(np.array([318.0, 320.0])).tolist() == [True, False]


def test_a_closed_loop_has_both():
    t = np.array([323, 325, 330, 340, 355, 370, 385, 395, 400, 401.0])
    width = 1.3 * ((t - 322) * (402 - t) / 1600) ** 0.326
    poor, rich = (1 / (1 + np.exp(2.7 + sign * width)) for sign in (1, -1))
    curve = curve_of(table(1, "lle", ("2-butoxyethanol", "water"), t, poor, rich))
    assert (curve.lower.t_k, curve.upper.t_k) == pytest.approx((322, 402), abs=0.5)


def test_a_gap_that_was_not_seen_to_close_has_no_consolute_point():
    curve = curve_of(tie_lines(1))
    assert (curve.lower, curve.upper) == (None, None)
    assert curve.liquids(T + 2)[0] == pytest.approx(np.array(wide_gap(T + 2)), rel=0.02)


@pytest.mark.parametrize("names", [BUTANOL_WATER, BUTANOL_WATER[::-1]])
def test_a_branch_that_nobody_measured_is_not_given(names):
    butanol, own = wide_gap(T)[0], names.index("1-butanol")
    curve = curve_of(table(1, "lle", names, T, abs(own - butanol)))
    x1, error = curve.liquids(T)
    assert abs(own - x1[own]) == pytest.approx(butanol, rel=0.02)
    assert np.isfinite(error[own]).all()
    assert np.isnan(x1[1 - own]).all()


def test_each_paper_has_one_vote_however_many_its_points():
    many = tie_lines(1, np.linspace(283, 353, 60), factor=1.1)
    x1 = curve_of(many, tie_lines(2, factor=1 / 1.1)).liquids(T)[0][0]
    assert x1 == pytest.approx(wide_gap(T)[0], rel=0.03)


def test_a_paper_that_others_contradict_hardly_moves_the_curve():
    x1 = curve_of(tie_lines(1, factor=2.0), tie_lines(2), tie_lines(3)).liquids(T)[0][0]
    assert x1 == pytest.approx(wide_gap(T)[0], rel=0.02)


def test_disagreement_widens_the_uncertainty_until_it_holds_both_papers():
    agreeing, apart = (curve_of(tie_lines(1), tie_lines(2, factor=f)) for f in (1.0, 2.5))
    x1, error = (each[0] for each in apart.liquids(T))
    assert (error > 2 * agreeing.liquids(T)[1][0]).all()
    for factor in (1.0, 2.5):
        assert (np.abs(np.log(x1 / wide_gap(T)[0] / factor)) < 2 * error).all()


def test_a_faulty_set_or_one_that_the_evaluator_rates_e_stays_out():
    assert curve_of(tie_lines(1, change=lambda x: 1 - x)) is None
    binary = rated(tie_lines(1), tie_lines(2))
    condemned = replace(binary.sets[0], outcome=replace(binary.sets[0].outcome, rating="E"))
    found = cloud_curve(replace(binary, sets=(condemned, binary.sets[1])), Settings())
    assert found.used_mrl == (2,)
