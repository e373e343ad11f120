"""The reduction, tests and letters of LLE. All the data here are synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from databank.mixture.lle.correlation import cloud_curve
from databank.mixture.lle.diagram import lle_diagram
from databank.mixture.lle.known_gap import known_gap
from databank.mixture.lle.liquids import liquids_of
from databank.mixture.records import Binary
from databank.mixture.trend.expected_error import expected_error
from databank.settings import Settings
from tests.two_liquids_support import (
    BUTANOL_WATER,
    METHANOL_CYCLOHEXANE,
    T,
    causes,
    cloud_points,
    cloud_temperature,
    rated,
    table,
    tie_lines,
    wide_gap,
)


def alone(data):
    return rated(data).sets[0]


def with_points(data, **columns):
    return replace(data, points=replace(data.points, **columns))


def mass_fraction(x1):
    return 74.12 * x1 / (74.12 * x1 + 18.015 * (1 - x1))


def test_a_single_tie_line_says_that_it_cannot_be_tested():
    single = alone(tie_lines(1, [298.0]))
    assert single.outcome.rating == "C"
    assert single.outcome.reason.startswith("a single tie line cannot be tested")
    confirmed = rated(tie_lines(1, [298.0]), tie_lines(2), tie_lines(3)).sets[0]
    assert confirmed.outcome.rating in "AB"
    assert "cannot be tested" not in confirmed.outcome.reason


def test_only_another_laboratory_earns_a_smooth_set_an_a():
    assert alone(tie_lines(1)).outcome.rating == "B"
    assert rated(tie_lines(1), tie_lines(2)).sets[0].outcome.rating == "A"
    same = [tie_lines(no, authors=("Okafor, C.",)) for no in (1, 2)]
    assert rated(*same).sets[0].outcome.rating == "B"


def test_a_set_that_two_papers_contradict_is_off_by_about_the_difference():
    wrong, *right = rated(tie_lines(1, factor=2.0), tie_lines(2), tie_lines(3)).sets
    assert wrong.tests["comparison"].verdict == "fail"
    assert wrong.outcome.rating == "D"
    assert wrong.outcome.expected_error == pytest.approx(np.log(2), rel=0.15)
    assert all(each.outcome.rating in "AB" and not each.findings for each in right)


def test_one_against_one_confirms_neither():
    for each in rated(tie_lines(1, factor=2.0), tie_lines(2)).sets:
        assert each.tests["comparison"].verdict == "undecided"
        assert each.outcome.rating in "CD"


def test_an_agreeing_paper_narrows_the_error_as_students_t_does():
    # The square of t's density with 2 degrees of freedom is that of t with 5, scaled by √(2/5).
    held = stats.norm.cdf(1)
    expected = 0.1 / stats.t.ppf(held, 2) * np.sqrt(2 / 5) * stats.t.ppf(held, 5)
    assert expected_error(0.1, [0.0], [0.1]) == pytest.approx(expected, rel=0.01)


def test_the_order_of_components_liquids_and_rows_changes_nothing():
    first = tie_lines(1, factor=1.2)
    points = first.points.take(slice(None, None, -1))
    turned = with_points(
        replace(first, points=points), x1=1 - points.x1_second, x1_second=1 - points.x1
    )
    turned = replace(turned, components=first.components[::-1])
    one, other = (rated(each, tie_lines(2)).sets[0] for each in (first, turned))
    assert one.outcome.expected_error == pytest.approx(other.outcome.expected_error)
    assert liquids_of(one).x1 == pytest.approx(liquids_of(other).x1)


@pytest.mark.parametrize("names", [BUTANOL_WATER, BUTANOL_WATER[::-1]])
def test_branches_come_from_the_values_when_one_column_holds_both(names):
    butanol = np.concatenate(wide_gap(T))
    data = alone(table(1, "lle", names, [*T, *T], butanol if names[1] == "water" else 1 - butanol))
    liquids = liquids_of(data)  # 1-butanol's key comes first
    assert liquids.rich.tolist() == (liquids.x1 > 0.2).tolist()
    assert sorted(liquids.x1) == pytest.approx(sorted(butanol))
    assert np.isnan(liquids.x1_other).all()


def test_a_lone_liquid_of_60_per_cent_water_is_the_butanol_rich_one():
    assert liquids_of(alone(table(1, "lle", BUTANOL_WATER, [353.0], 0.4))).rich.tolist() == [True]


def test_exchanged_phases_are_named_and_do_no_harm():
    clean = tie_lines(1)
    both = np.array([clean.points.x1, clean.points.x1_second])
    both[:, 3] = both[::-1, 3]
    spoilt = alone(with_points(clean, x1=both[0], x1_second=both[1]))
    assert [(each.cause, each.point_no) for each in spoilt.findings] == [("exchanged_phases", 4)]
    liquids = liquids_of(spoilt)
    assert liquids.x1 == pytest.approx(liquids_of(alone(clean)).x1)
    assert liquids.x1_other[~liquids.rich] == pytest.approx(clean.points.x1_second)


@pytest.mark.parametrize(
    ("change", "cause", "word"),
    [(mass_fraction, "wrong_unit", "mass"), (lambda x: 1 - x, "swapped_components", "other")],
)
def test_a_slip_in_the_compositions_is_named_and_costs_the_others_nothing(change, cause, word):
    wrong, right = rated(tie_lines(1, change=change), tie_lines(2)).sets
    assert (causes(wrong), wrong.outcome.rating) == ([cause], "E")
    assert word in wrong.findings[0].message
    assert wrong.outcome.expected_error is None
    assert (causes(right), right.outcome.rating) == ([], "B")


def test_a_second_column_of_the_other_component_is_named():
    data = alone(table(1, "lle", ("hexane", "water"), [298.0], 2e-6, 6e-4))
    assert causes(data) == ["swapped_components"]


@pytest.mark.parametrize("shift", [-273.15, 273.15])
def test_a_wrong_temperature_unit_is_named(shift):
    data = alone(with_points(tie_lines(1), t_k=T + shift))
    assert (causes(data), data.outcome.rating) == (["wrong_unit"], "E")


def test_fahrenheit_is_named_by_other_papers():
    t = np.array([278.0, 283.0, 288.0, 293.0])
    steep = [table(no, "lle", BUTANOL_WATER, T, 0.01 * np.exp((T - 300) / 30)) for no in (2, 3)]
    wrong = table(
        1, "lle", BUTANOL_WATER, (t - 273.15) * 1.8 + 305.15, 0.01 * np.exp((t - 300) / 30)
    )
    assert "°F" in rated(wrong, *steep).sets[0].findings[0].message


def test_an_outlier_is_left_out_unless_the_evaluator_keeps_it():
    clean = tie_lines(1)
    spoilt = with_points(clean, x1=clean.points.x1 * np.where(T == 313, 1.6, 1))
    data = alone(spoilt)
    assert [(each.cause, each.point_no) for each in data.findings] == [("outlier", 4)]
    assert data.reduced.used.tolist() == (T != 313).tolist()
    assert 313 not in liquids_of(data).t_k
    kept = alone(with_points(spoilt, kept=T == 313))
    assert kept.reduced.used.all()
    assert kept.tests["smoothness"].verdict == "fail"


def test_a_solubility_printed_as_zero_leaves_the_other_liquid():
    data = alone(with_points(tie_lines(1), x1=0 * T))
    assert liquids_of(data).rich.tolist() == [True] * len(T)
    assert "printed as 0" in alone(table(1, "lle", BUTANOL_WATER, T, 0.0)).reduction.problem


@pytest.mark.parametrize(
    ("names", "x1", "word"),
    [
        (BUTANOL_WATER, [0.1, 0.2, 0.3, 0.5, 0.7, 0.8], "only two liquids"),
        (("anthracene", "water"), [1e-8], "solid"),
        (BUTANOL_WATER, [np.nan], "composition"),
    ],
)
def test_what_is_no_lle_has_its_reason(names, x1, word):
    assert word in alone(table(1, "lle", names, [298.0] * len(x1), x1)).reduction.problem


def test_a_cloud_curve_is_smooth_over_its_top_and_is_drawn_in_its_own_order():
    data = alone(cloud_points(1))
    assert data.reduction.details["scatter"] < 0.03
    liquids = liquids_of(data)
    assert liquids.near_consolute.tolist()[-1] and not liquids.near_consolute[0]
    for x1, t in lle_diagram(data).curves:
        assert t == pytest.approx(cloud_temperature(x1), abs=0.5)


def test_a_consolute_point_is_judged_by_another_papers_cloud_curve():
    def verdict(t):
        point = table(2, "lle", METHANOL_CYCLOHEXANE, [t], np.nan, variety="consolute points")
        return rated(point, cloud_points(1)).sets[0].tests["comparison"].verdict

    assert (verdict(319.3), verdict(329.0)) == ("pass", "undecided")


@pytest.mark.parametrize(
    ("gamma", "verdict"), [(4e3, "pass"), (4e2, "undecided"), (4e4, "undecided")]
)
def test_a_small_solubility_must_be_about_one_over_gamma_infinite(gamma, verdict):
    names = ("1-heptanol", "water")
    solubility = table(1, "lle", names, [298.0], 2.5e-4, 0.71)
    dilution = table(2, "gamma_infinite", names[::-1], [298.0], 1.0, value=gamma)
    assert rated(solubility, dilution).sets[0].tests["against_vle"].verdict == verdict


def test_vle_points_inside_a_measured_gap_are_known():
    def inside(lle, t, x1, p=1e4):
        vle = table(2, "vle", lle.components and names, [t] * len(x1), x1, p=p)
        found = known_gap(Binary(1, lle.components[lle.order.pair], (lle, vle)), vle, Settings())
        return found and found.inside.tolist()

    names = BUTANOL_WATER[::-1]
    water = [0.995, 0.95, 0.8, 0.65, 0.5]
    assert inside(tie_lines(1), 328, water) == [False, True, True, True, False]
    assert inside(tie_lines(1), 400, water) is None
    assert inside(tie_lines(1), 328, water, p=[1e4, 2e4, 3e4, 4e4, 5e4]) is None
    names = METHANOL_CYCLOHEXANE
    assert inside(cloud_points(1), 308, [0.1, 0.5, 0.9]) == [False, True, False]
    assert inside(cloud_points(1), 323, [0.1, 0.5, 0.9]) is None


def wild_table(rng, no, kind):
    count = rng.choice([1, 2, 5, 12])

    def column(*choices):
        """One value throughout, values picked at random, or a run between two."""
        ends = rng.choice(choices, 2)
        return rng.choice(
            [np.full(count, ends[0]), rng.choice(choices, count), np.linspace(*ends, count)]
        )

    fractions = (0, 1e-13, 1e-3, 0.02, 0.3, 0.5, 0.9, 1, np.nan)
    t, p = column(0.5, 250, 298, 330, 2900, np.nan), column(0, 1e5, 3e6, 9e9, np.nan)
    if kind == "gamma_infinite":
        return table(no, kind, BUTANOL_WATER, t, column(0.0), p=p, value=column(1e-9, 2, 1e30))
    variety = rng.choice([None, None, "consolute points", "three-phase points"])
    x1, second = column(*fractions), column(*fractions)
    return table(no, kind, BUTANOL_WATER, t, x1, second, p=p, variety=variety)


def test_any_table_ends_rated_or_with_its_reason():
    rng, kinds = np.random.default_rng(17), ("lle", "lle", "lle", "gamma_infinite", "azeotrope")
    for _ in range(12):
        binary = rated(*(wild_table(rng, no, kind) for no, kind in enumerate(kinds, 1)))
        assert all(each.reduction.problem or each.outcome.rating for each in binary.sets)
        if curve := cloud_curve(binary, Settings()):
            x1 = curve.liquids(T)[0]
            assert not ((x1 < 0) | (x1 > 1) | (x1[0] > x1[1])).any()
