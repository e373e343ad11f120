"""LLE, γ∞ and azeotropes from tables to the bank, beside VLE and HE. All data are synthetic."""

import numpy as np
import pytest
from thermo.nrtl import NRTL_gammas

from databank import Bank
from databank.quantities.constants import R
from databank.store.two_liquids import load_cloud_curves
from tests.banks import rows
from tests.two_liquids_support import cloud_temperature
from tests.vle_support import causes, exact, results

PAIR, B, T = ("ethanol", "water"), np.array([50.0, 550.0]), 330.0


def text(names, titles, *columns, reference="Synthetic", more=""):
    lines = (",".join(f"{cell:.6g}" for cell in row) for row in zip(*columns, strict=True))
    head = f"reference: {reference}\ncomponents: {names[0]}(1) + {names[1]}(2)\n{more}\n"
    return head + "\n".join([titles, *lines, ""])


def of_kind(found, kind):
    return [each for each in found if each["kind"] == kind]


def test_gamma_infinite_is_held_against_the_right_end_of_vle():
    vle = exact(T, names=PAIR, b=B).text("Synthetic VLE")
    taus, alphas = [[0, B[0] / T], [B[1] / T, 0]], [[0, 0.3], [0.3, 0]]
    ethanol, water = (NRTL_gammas(np.eye(2)[1 - i], taus, alphas)[i] for i in (0, 1))
    tables = [
        text(PAIR, "T/K,gamma1inf", [T], [ethanol], reference="First"),
        text(PAIR[::-1], "T/K,gamma1inf", [T], [water], reference="Second"),
        text(PAIR, "T/K,gamma2inf", [T], [4 * water], reference="Third"),
    ]
    found = of_kind(results(vle, *tables), "gamma_infinite")
    tests = [each["tests"]["against_vle"] for each in found]
    assert [each["verdict"] for each in tests] == ["pass", "pass", "undecided"]
    assert max(each["statistic"] for each in tests[:2]) < 0.2


def test_the_slope_of_gamma_infinite_is_held_against_he():
    x1, t = np.linspace(0.05, 0.95, 19), np.linspace(280, 320, 5)
    names = ("acetone", "hexane")
    he = text(names, "x1,HE/(J/mol)", x1, x1 * (1 - x1) * (9000 - 7000 * x1), more="T: 300 K\n")
    tables = [
        text(names, f"T/K,gamma{no}inf", t, 6 * np.exp(h / R * (1 / t - 1 / 300)), reference=name)
        for no, h, name in ((1, 9000, "First"), (2, 2000, "Second"), (2, 9000, "Third"))
    ]
    found = of_kind(results(he, *tables), "gamma_infinite")
    assert [each["tests"]["against_he"]["verdict"] for each in found] == [
        "pass",
        "pass",
        "undecided",
    ]


def test_an_azeotrope_read_off_its_papers_vle_is_a_check_and_confirms_nothing():
    vle = exact(T, names=PAIR, b=B, x1=np.linspace(0, 1, 41))
    at = np.abs(vle.y1 - vle.x1)[1:-1].argmin() + 1
    tables = [
        text(PAIR, "T/K,P/Pa,x1", [T], [vle.p[at]], [x1], reference=name, more="kind: azeotrope\n")
        for x1, name in ((vle.x1[at], "First"), (1 - vle.x1[at], "Second"))
    ]
    own, swapped = of_kind(results(vle.text("First"), *tables), "azeotrope")
    assert own["tests"]["against_vle"]["verdict"] == "pass"
    assert "a check and not more data" in own["reason"]
    assert own["rating"] == "B"
    assert "a check" not in swapped["reason"]
    assert causes(swapped) == ["swapped_components"]


def test_vle_points_inside_another_papers_gap_are_left_out():
    names, x1 = ("methanol", "hexane"), [0.01, 0.02, 0.05, 0.4, 0.6, 0.9, 0.95, 0.98]
    vle = exact(300.0, names=names, b=np.array([500.0, 500.0]), x1=x1).text("Synthetic VLE")
    lle = text(names, "T/K,x1',x1''", [290, 300, 310], [0.09, 0.13, 0.2], [0.86, 0.82, 0.75])
    (found,) = of_kind(results(vle, lle), "vle")
    assert [each["x1"] for each in found["points"] if not each["used"]] == [0.4, 0.6]
    assert "phase_split" in causes(found)


def test_a_cloud_curve_is_stored_and_a_republished_set_says_so(tmp_path):
    x1 = np.linspace(0.12, 0.86, 12)
    for year in (2001, 2005):
        more = f"kind: lle\nyear: {year}\n"
        table = text(
            ("methanol", "cyclohexane"),
            "x1,T/K",
            x1,
            cloud_temperature(x1),
            reference=f"Synthetic {year}",
            more=more,
        )
        (tmp_path / f"{year}.csv").write_text(table)
    with Bank(tmp_path / "bank.sqlite") as bank:
        bank.ingest(*tmp_path.glob("*.csv"))
        assert bank.run().errors == []
        first, later = rows(bank, "SELECT rating, reason FROM v_sets ORDER BY year")
        ((system_id, name1, top, top_x1),) = rows(
            bank, "SELECT system_id, name1, upper_t_k, upper_x1 FROM v_cloud_curves"
        )
        with bank._database.reading() as connection:
            curve = load_cloud_curves(connection, [system_id])[system_id]
    assert first[0] == "B"
    assert later[1].startswith("republished")
    assert (name1, top, top_x1) == (
        "methanol",
        pytest.approx(319, abs=0.1),
        pytest.approx(0.506, abs=0.01),
    )
    assert cloud_temperature(curve.liquids(np.array([310.0]))[0]) == pytest.approx(310, abs=0.2)
