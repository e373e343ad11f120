"""γ∞ and azeotropes. All the data here are synthetic."""

import numpy as np
import pytest

from databank.mixture.azeotrope.points import azeotrope_diagram, azeotropes_of
from databank.mixture.gamma_infinite.dilutions import dilution_diagram, dilutions_of
from tests.two_liquids_support import T, causes, noise, rated, table

PAIR = ("ethanol", "hexane")  # in the binary's order
LN_GAMMA = np.log([45.0, 10.0])[:, None] + np.array([[2400], [100]]) * (1 / T - 1 / 298)


def dilution(no, solute=0, *, values=None, names=PAIR):
    values = np.exp(LN_GAMMA[solute] + noise(no, 0.005, len(T))) if values is None else values
    x1 = float(names.index(PAIR[solute]))
    return table(no, "gamma_infinite", names, T, x1, value=values)


def azeotrope(no, t=351.3, p=101325.0, x1=0.894, names=("ethanol", "water")):
    return table(no, "azeotrope", names, [t], x1, p=p)


def test_the_two_ends_are_kept_apart_in_either_order_of_components():
    sets = rated(dilution(1), dilution(2, names=PAIR[::-1]), dilution(3, 1)).sets
    assert [dilutions_of(each).solute for each in sets] == [0, 0, 1]
    verdicts = [each.tests["comparison"].verdict for each in sets]
    assert verdicts == ["pass", "pass", "not_applicable"]
    assert dilutions_of(sets[1]).ln_gamma == pytest.approx(LN_GAMMA[0], abs=0.02)
    assert sets[1].reduced.gamma2 == pytest.approx(sets[1].points.value)
    ((t, gamma),) = dilution_diagram(sets[1]).curves
    assert np.log(gamma) == pytest.approx(np.interp(t, T, LN_GAMMA[0]), abs=0.02)


@pytest.mark.parametrize(
    ("values", "cause", "word"),
    [
        (LN_GAMMA[0], "wrong_unit", "ln γ∞"),
        (np.exp(LN_GAMMA[0]) * 86.18 / 46.07, "wrong_unit", "mass"),
        (np.exp(LN_GAMMA[1]), "swapped_components", "solute and solvent"),
    ],
)
def test_a_slip_in_gamma_infinite_is_named(values, cause, word):
    others = [dilution(no, no % 2) for no in (2, 3, 4, 5)]
    wrong = rated(dilution(1, values=values), *others).sets[0]
    assert (causes(wrong), wrong.outcome.rating) == ([cause], "E")
    assert word in wrong.findings[0].message


def test_an_outlier_of_gamma_infinite_is_left_out():
    (data,) = rated(dilution(1, values=np.exp(LN_GAMMA[0] + 0.3 * (T == 323)))).sets
    assert [(each.cause, each.point_no) for each in data.findings] == [("outlier", 5)]
    assert 323 not in dilutions_of(data).t_k


def test_an_azeotrope_with_only_its_pressure_is_compared_with_one_that_has_only_its_t():
    by_p, by_t = rated(azeotrope(1, t=np.nan), azeotrope(2, p=np.nan, x1=0.89)).sets
    assert by_p.tests["comparison"].verdict == by_t.tests["comparison"].verdict == "pass"
    assert np.isnan(azeotropes_of(by_p).t_k).all()
    assert azeotrope_diagram(by_p).x_title == "P/Pa"


def test_an_azeotrope_with_nothing_to_test_has_its_reason():
    assert "needs" in rated(azeotrope(1, p=np.nan, x1=np.nan)).sets[0].reduction.problem


@pytest.mark.parametrize(
    ("p", "verdict", "found"),
    [(101325, "pass", []), (7e4, "fail", []), (2e5, "fail", []), (101.325, "fail", ["wrong_unit"])],
)
def test_an_azeotropes_pressure_must_suit_the_vapor_pressures(p, verdict, found):
    (data,) = rated(azeotrope(1, p=p)).sets
    assert (data.tests["vapor_pressure_bounds"].verdict, causes(data)) == (verdict, found)
    assert (data.outcome.rating in "DE") == (verdict == "fail")


def test_an_azeotrope_in_mass_fractions_is_named():
    names = ("water", "1-propanol")
    sets = [azeotrope(no, 360.9, x1=x1, names=names) for no, x1 in ((1, 0.283), (2, 0.568))]
    wrong, right = rated(*sets).sets
    assert (causes(wrong), causes(right)) == (["wrong_unit"], [])
    assert azeotropes_of(right).x1 == pytest.approx([0.432])  # of 1-propanol
