"""The expected error of a VLE set, the letter that follows from it, and its comparison."""

from bisect import bisect_left
from dataclasses import replace

import numpy as np
import pytest
from thermo.nrtl import NRTL

from benchmarks.stages import evaluated
from databank.mixture.stated_uncertainty import judged_claim
from databank.settings import Settings
from databank.store.loading import binary_members, load_binaries
from tests.vle_support import batch_of, causes, checked, exact, results, without

IDEAL_VAPOR = Settings().changed({"vapor": {"model": "raoult"}})
LOPSIDED = np.array([-150.0, 650.0])  # so that GE at x1 = 0.25 and at 0.75 differ by a fifth


def noisy(table, size, seed=0):
    error = np.random.default_rng(seed).normal(0, size, len(table.p))
    return replace(table, p=table.p * (1 + error * (table.x1 > 0) * (table.x1 < 1)))


def other_way_round(table):
    return replace(table, components=table.components[::-1], x1=1 - table.x1, y1=1 - table.y1)


def with_more_ge(table, shift):
    """An isotherm that still obeys Gibbs-Duhem, with `shift` added to GE/RT at x1 = 0.5."""
    first = table.y1 * np.exp(4 * shift * (1 - table.x1) ** 2)
    second = (1 - table.y1) * np.exp(4 * shift * table.x1**2)
    return replace(table, p=table.p * (first + second), y1=first / (first + second))


def paper(t, n, **options):
    return exact(t, x1=np.linspace(0, 1, n), **options)


def test_the_letter_follows_the_error_and_the_reason_opens_with_its_cause():
    found = results(*(noisy(exact(), size).text() for size in (0.001, 0.008, 0.02, 0.05, 0.15)))
    errors, grades = [each["expected_error"] for each in found], Settings().rating.error_grades
    assert errors == sorted(errors)
    assert [each["rating"] for each in found] == ["ABCDE"[bisect_left(grades, e)] for e in errors]
    assert (found[0]["rating"], found[-1]["rating"]) == ("A", "E")
    assert found[3]["reason"].startswith("P scatters by")


def test_an_outlier_does_not_excuse_a_set_that_fails_three_tests():
    table = exact()
    y1 = table.y1 + 0.1 * table.y1 * (1 - table.y1) - 0.05 * (table.x1 == 0.5)
    (found,) = results(replace(table, y1=y1).text())
    assert {found["tests"][t]["verdict"] for t in ("point", "van_ness_direct", "area")} == {"fail"}
    assert found["rating"] >= "C"


def test_a_dilute_range_costs_no_letter():
    (found,) = results(exact(x1=np.linspace(0, 0.12, 13)).text())
    assert found["rating"] == "A"


def test_an_isobar_with_no_y_is_trusted_less_than_an_isotherm():
    isobar, isotherm = exact(101325.0, isobaric=True), exact()
    first, second = results(*(without(each.text(), "y1") for each in (isobar, isotherm)))
    assert first["expected_error"] > 3 * second["expected_error"]


def test_papers_in_both_orders_agree_and_a_consistent_but_wrong_set_is_caught():
    first, second = paper(325, 12, b=LOPSIDED), other_way_round(paper(335, 13, b=LOPSIDED))
    papers = [first.text("Synthetic first"), second.text("Synthetic second")]
    new = paper(330, 14, b=LOPSIDED)
    found = results(*papers, new.text("Synthetic and new"))
    assert [(each["rating"], each["tests"]["comparison"]["verdict"]) for each in found] == [
        ("A", "pass")
    ] * 3
    assert max(abs(each["tests"]["comparison"]["details"]["offset"]) for each in found) < 0.005
    for shift, letter in ((0.05, "D"), (-0.14, "E")):
        wrong = results(*papers, with_more_ge(new, shift).text("Synthetic and wrong"))[-1]
        assert (wrong["rating"], causes(wrong)) == (letter, ["disagrees_with_others"])
        assert wrong["expected_error"] == pytest.approx(abs(shift), rel=0.3)


def test_only_another_laboratory_can_confirm_a_set():
    texts = (noisy(paper(330, 12 + k), 0.003, k).text(f"Synthetic {k}") for k in range(2))
    with checked(*texts)._bank._database.reading() as connection:
        (binary,) = load_binaries(connection, binary_members(connection))

    def errors(*authors):
        sets = (replace(s, authors=(a,)) for s, a in zip(binary.sets, authors, strict=True))
        (found,) = evaluated([replace(binary, sets=tuple(sets))], IDEAL_VAPOR)
        return found.sets[0].outcome.expected_error

    assert errors("Aldo, A.", "Berg, B.") < 0.9 * errors("Aldo, A.", "Aldo, A.")


@pytest.mark.parametrize("swapped", [False, True])
def test_a_lopsided_he_reaches_an_isobar_in_either_order(swapped):
    b = np.array([0.0, 700.0])
    x1 = np.arange(1, 20) / 20
    liquids = [
        NRTL(T=335, xs=[x, 1 - x], tau_bs=[[0, b[0]], [b[1], 0]], alpha_cs=[[0, 0.3], [0.3, 0]])
        for x in x1
    ]
    rows = "".join(f"{each.xs[0]},{each.HE():.1f}\n" for each in liquids)
    heat = f"reference: Synthetic\ncomponents: acetone + octane\nT: 335 K\n\nx1,HE/(J/mol)\n{rows}"
    isobar = exact(101325.0, isobaric=True, names=("acetone", "octane"), b=b)
    tests = results((other_way_round(isobar) if swapped else isobar).text(), heat)[0]["tests"]
    assert tests["van_ness_direct"]["statistic"] < 0.02
    he = max(each.HE() for each in liquids)
    assert "from the measured HE" in tests["wisniak_as_printed"]["explanation"]
    said = float(tests["wisniak_as_printed"]["explanation"].split("HE of ")[1].split()[0])
    assert said == pytest.approx(he, rel=0.01)


def test_stated_uncertainties_are_tested_and_cost_no_letter():
    text = noisy(exact(), 0.004).text()
    claims = (f"u(P): {u} kPa\nu(T): 0.001 K\nu(x1): 0.00001\n{text}" for u in (0.2, 0.01))
    unstated, fair, bold = results(text, *claims)
    verdicts = [each["tests"]["stated_uncertainty"]["verdict"] for each in (unstated, fair, bold)]
    assert verdicts == ["not_applicable", "pass", "fail"]
    assert bold["tests"]["stated_uncertainty"]["statistic"] == pytest.approx(20, rel=0.4)
    assert (causes(bold), bold["rating"]) == (["understated_uncertainty"], fair["rating"])


def test_authors_are_not_blamed_for_a_compilers_uncertainties():
    data = batch_of(exact().text())[0].cases[0].data
    test, findings = judged_claim(replace(data, uncertainty_by="compiler"), "P", 9.0, 2.5, {})
    assert (test.verdict, findings) == ("undecided", [])
    assert "not the authors' claim" in test.explanation
