from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.planted_faults import evaluate, is_right
from benchmarks.synthetic import FAULTS, synthetic
from tests.vle_support import LIQUID, causes, exact, result, results


@pytest.fixture(scope="module")
def planted():
    rng = np.random.default_rng(7)
    return evaluate([synthetic(rng, isobaric=bool(k % 2)) for k in range(30)], "raoult")


@pytest.mark.parametrize("fault", FAULTS)
def test_each_planted_fault_is_named_alone(planted, fault):
    cause = FAULTS[fault][1]
    assert np.mean([is_right(each, cause) for each in planted[fault]]) >= (0.9 if cause else 0.97)


def test_one_misprint_costs_less_than_a_bias(planted):
    for misprint, bias in zip(
        planted["one y off by 0.03"], planted["y biased by 0.15·y1·y2"], strict=True
    ):
        assert misprint["rating"] < bias["rating"]


def at(table, no, change):
    return np.where(np.arange(len(table.x1)) == no - 1, change, 0)


@pytest.mark.parametrize(
    ("plant", "sentence"),
    [
        (
            lambda t: replace(t, y1=t.y1 + at(t, 7, -0.04)),
            "point 7: y1 is 0.040 low, probably a misprint",
        ),
        (lambda t: replace(t, x1=t.x1 + at(t, 5, 0.03)), "point 5: x1 is 0.03"),
        (lambda t: replace(t, p=t.p * (1 + at(t, 9, 0.05))), "point 9: P is 5.0 % high"),
        (lambda t: replace(t, p=t.p * 7.50062), "the pressures fit mmHg, not kPa"),
        (lambda t: replace(t, components=t.components[::-1]), "the components appear swapped"),
        (lambda t: replace(t, x1=t.y1, y1=t.x1), "the x and y columns appear swapped"),
        (lambda t: replace(t, p=t.p * (1 + at(t, 1, 0.04))), "component 2, water, is 4.0 % off"),
    ],
)
def test_the_finding_says_what_to_mend_and_the_data_stay(plant, sentence):
    table = plant(exact())
    found = result(table.text())
    assert [sentence in each["message"] for each in found["findings"]] == [True]
    assert [point["y1"] for point in found["points"]] == pytest.approx(table.y1, abs=1e-5)


def test_a_unit_so_wrong_that_no_vapor_exists_is_still_named():
    assert causes(result(replace(exact(), p_unit="MPa").text(), vapor="tsonopoulos")) == [
        "wrong_unit"
    ]


def test_the_odd_paper_out_is_named_and_two_papers_prove_nothing():
    papers = [
        exact(t, x1=np.linspace(0, 1, n)).text(f"Synthetic paper {n}")
        for t, n in ((328, 12), (330, 13), (333, 14))
    ]
    odd = exact(b=1.5 * LIQUID).text("Synthetic and odd")
    *agreeing, last = results(*papers, odd)
    assert [(each["rating"], causes(each)) for each in agreeing] == [("A", [])] * 3
    assert (last["rating"], causes(last)) == ("D", ["disagrees_with_others"])
    assert {each["tests"]["comparison"]["verdict"] for each in results(papers[1], odd)} == {
        "undecided"
    }


@settings(max_examples=8)
@given(seed=st.integers(0, 1000), fault=st.sampled_from(list(FAULTS)), isobaric=st.booleans())
def test_swapping_shuffling_and_other_units_change_no_verdict(seed, fault, isobaric):
    rng = np.random.default_rng(seed)
    table = FAULTS[fault][0](synthetic(rng, isobaric=isobaric, noise=rng.uniform(1, 4)), rng)
    order = rng.permutation(len(table.x1))
    variants = [
        replace(table, components=table.components[::-1], x1=1 - table.x1, y1=1 - table.y1),
        replace(table, x1=table.x1[order], y1=table.y1[order], t=table.t[order], p=table.p[order]),
    ]
    if FAULTS[fault][1] != "wrong_unit":  # which is a fact about the unit
        variants.append(replace(table, p=table.p / 100, p_unit="bar"))

    def verdicts(each):
        found = result(each.text(), vapor="auto")
        return (
            found["rating"],
            causes(found),
            {name: test["verdict"] for name, test in found["tests"].items()},
        )

    assert [verdicts(each) for each in variants] == [verdicts(table)] * len(variants)


def test_the_policy_is_the_evaluators_to_change(tmp_path):
    table = synthetic(np.random.default_rng(1), isobaric=False).text()
    (tmp_path / "strict.toml").write_text("[rating]\nerror_grades = [1e-4, 2e-4, 3e-4, 1]\n")
    assert (
        result(table)["rating"],
        result(table, settings=tmp_path / "strict.toml")["rating"],
    ) == ("A", "D")


def test_a_curve_that_bends_through_a_few_swapped_points_does_not_excuse_them():
    # Synthetic: P falls as the more volatile ethanol is added.
    rows = "0.10,72\n0.25,71\n0.40,69\n0.55,66\n0.70,62\n0.85,50\n"
    found = result(f"components: ethanol(1) + water(2)\nT: 343.15 K\n\nx1,P/kPa\n{rows}")
    assert (found["rating"], causes(found)) == ("E", ["swapped_components"])
    assert found["tests"]["joint_fit"]["verdict"] == "undecided"
