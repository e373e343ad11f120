"""All the data here are synthetic."""

from dataclasses import replace

import numpy as np
import pytest

from databank.edit.checks import edit
from databank.pure.compound import Identity
from databank.pure.own_points import REPUBLISHED, usable_by_own_paper
from databank.records import Finding, Points
from databank.settings.pure import EditSettings
from tests.pure_support import data_set

A, B = Identity("a", "a"), Identity("b", "b")
T = [293.15, 298.15, 303.15, 308.15, 313.15]
DENSITY = np.array([878.91, 873.57, 868.24, 862.88, 857.49])
X, Y = np.array([0, 0.112, 0.431, 0.787, 1]), np.array([0, 0.301, 0.624, 0.843, 1])
P = np.array([12350, 17420, 24110, 28060, 29470.0])
FIRST = {"year": 2005, "authors": ("Müller, A. B.", "Okafor, C.")}
LATER = {"year": 2008, "authors": ("Lindqvist, D.", "A. Muller")}


def edited(*sets, components=None):
    found = list(edit(sets, components or [(A, B)] * len(sets), EditSettings()))
    flags = {each.set_id: each.flag.tolist() for each in found if isinstance(each, Points)}
    return flags, [each for each in found if isinstance(each, Finding)], found


def densities(no, values=DENSITY, **more):
    return data_set(no, "liquid_density", T, value=values, **more)


@pytest.mark.parametrize(
    ("kind", "columns", "word"),
    [
        ("vle", {"p": [1e4, -1e4], "x1": 0.5}, "pressure"),
        ("vle", {"p": 1e4, "x1": [0.5, 50.0]}, "x1"),
        ("vle", {"p": 1e4, "x1": 0.5, "y1": [0.5, -0.1]}, "y1"),
        ("he", {"x1": 0.5, "value": [-900, -9e5]}, "HE"),
        ("ve", {"x1": 0.5, "value": [-1e-6, -1.0]}, "VE"),
        ("mixture_density", {"x1": 0.5, "value": [870, 0.87]}, "density"),
        ("liquid_density", {"value": [870, -870]}, "density"),
    ],
)
def test_an_impossible_value_is_flagged_and_kept(kind, columns, word):
    flags, (finding,), _ = edited(data_set(1, kind, [300, 300], **columns))
    assert flags[1][0] is None
    assert word in flags[1][1]
    assert (finding.point_no, finding.cause) == (2, "outlier")


def test_the_zero_pressure_of_an_involatile_end_point_is_left_out_but_is_no_fault():
    flags, findings, _ = edited(data_set(1, "vle", [300, 300], p=[0, 1e4], x1=[0, 0.5]))
    assert "involatile" in flags[1][0]
    assert findings == []


def test_the_later_paper_of_a_shared_author_is_flagged_whatever_the_order():
    sets = [densities(1, **LATER), densities(2, **FIRST)]
    for given in (sets, sets[::-1]):
        flags, (finding,), found = edited(*given)
        assert flags == {1: [REPUBLISHED] * 5, 2: [None] * 5}
        assert (finding.set_id, finding.cause) == (1, "duplicate")
        assert "MRL 2" in finding.message
        assert all(usable_by_own_paper(each).all() for each in found if isinstance(each, Points))


def test_a_mixture_is_recognised_with_its_components_swapped_but_keeps_its_end_points():
    first = data_set(1, "vle", [323.15] * 5, p=P, x1=X, y1=Y, **FIRST)
    later = data_set(2, "vle", [323.15] * 5, p=P, x1=1 - X, y1=1 - Y, **LATER)
    flags, _, _ = edited(first, later, components=[(A, B), (B, A)])
    assert flags[2] == [None, REPUBLISHED, REPUBLISHED, REPUBLISHED, None]


@pytest.mark.parametrize(
    ("first", "later"),
    [
        (densities(1, **FIRST), densities(2, year=2008, authors=("Lindqvist, D.",))),
        (densities(1, **FIRST), densities(2, mrl=1, **FIRST)),
        (densities(1, DENSITY.round(), **FIRST), densities(2, DENSITY.round(), **LATER)),
        (densities(1, **FIRST), densities(2, DENSITY + np.array([0, 0, 1, 2, 1]) / 100, **LATER)),
        (densities(1, **FIRST), densities(2, kept=True, **LATER)),
    ],
    ids=["other authors", "one paper", "round values", "measured again", "restored"],
)
def test_honest_coincidences_are_not_flagged(first, later):
    assert edited(first, later)[1] == []


def test_excluding_the_earlier_set_frees_the_later():
    first = densities(1, **FIRST)
    first = replace(first, points=replace(first.points, usable=np.zeros(5, dtype=bool)))
    assert edited(first, densities(2, **LATER))[1] == []


def tie_line(no, x1, second, t=(298.15,), **more):
    data = data_set(no, "lle", t, x1=x1, **more)
    return replace(data, points=replace(data.points, x1_second=np.full(len(t), second)))


def test_a_reprinted_tie_line_counts_once_in_any_order_of_liquids_and_components():
    first = tie_line(1, 0.0192, 0.488, p=101325, **FIRST)
    later = tie_line(2, 0.512, 0.9808, p=1e5, **LATER)
    assert edited(first, later, components=[(A, B), (B, A)])[0] == {1: [None], 2: [REPUBLISHED]}
    assert edited(first, tie_line(2, 0.0195, 0.486, **LATER))[1] == []
    assert edited(first, tie_line(2, 0.0192, 0.488, year=2008))[1] == []


@pytest.mark.parametrize(
    ("kind", "t", "columns"),
    [
        ("gamma_infinite", T, {"x1": 0.0, "value": [45.1, 40.3, 35.9, 31.7, 28.4]}),
        ("azeotrope", [np.nan], {"x1": 0.894, "p": 101325}),
    ],
)
def test_republished_dilutions_and_azeotropes_count_once(kind, t, columns):
    sets = [data_set(no, kind, t, **columns, **by) for no, by in ((1, FIRST), (2, LATER))]
    assert edited(*sets)[0][2] == [REPUBLISHED] * len(t)


@pytest.mark.parametrize(
    ("columns", "word"),
    [({"x1": 0.0, "value": [2, -0.3]}, "ln γ∞"), ({"x1": [0, 0.1], "value": 2}, "dilution")],
)
def test_what_is_no_gamma_infinite_is_flagged(columns, word):
    flags = edited(data_set(1, "gamma_infinite", [300, 310], **columns))[0][1]
    assert flags[0] is None
    assert word in flags[1]
