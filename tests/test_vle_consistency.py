from dataclasses import replace

import numpy as np
import pytest
from thermo.nrtl import NRTL

from databank.mixture.vle.consistency.evidence import Evidence
from databank.mixture.vle.consistency.van_ness_direct import consistency_index, direct_residuals
from tests.support import MERTL
from tests.vle_support import batch_of, exact, result, results, without

GIBBS_DUHEM = (
    "area", "area_ratio", "van_ness_direct", "point", "kojima_point", "infinite_dilution",
    "mcdermott_ellis", "gamma_offset",
)  # fmt: skip
WIDE = {
    "held": 101325.0,
    "isobaric": True,
    "names": ("acetone", "octane"),
    "b": np.array([250.0, 300.0]),
}


def verdicts(found, names):
    return {found["tests"][name]["verdict"] for name in names}


def test_the_reference_case():
    tests = result(MERTL)["tests"]
    assert [tests["area"]["details"][side] for side in ("above", "below")] == pytest.approx(
        [0.2926, 0.3267], abs=2e-4
    )
    assert tests["area_ratio"]["statistic"] == pytest.approx(0.896, abs=1e-3)
    assert tests["kojima_point"]["statistic"] == pytest.approx(3.9, abs=0.05)
    assert tests["point"]["statistic"] == pytest.approx(0.0098, abs=1e-4)
    assert 3 <= tests["van_ness_direct"]["details"]["index"] <= 5


@pytest.mark.parametrize(("terms", "rms"), [(3, 0.1007), (4, 0.0913)])
def test_the_reference_cases_quartic_and_direct_test(terms, rms):
    batch, settings = batch_of(MERTL)
    settings = settings.changed({"reduction": {"min_terms": terms, "max_terms": terms}})
    evidence = Evidence(batch, np.array([True]), settings)
    smooth = np.polynomial.polynomial.polyval(
        batch.points.x1, evidence.polynomial(evidence.r)[:, 0]
    )
    assert np.sum((smooth - evidence.r) ** 2) == pytest.approx(4.747e-4, abs=1e-7)
    assert np.sqrt(np.mean(direct_residuals(evidence) ** 2)) == pytest.approx(rms, abs=1e-4)


def test_the_index_follows_van_ness_table():
    assert [consistency_index(rms) for rms in (0.011, 0.025, 0.064, 0.075, 0.225, 0.277)] == [
        1,
        1,
        3,
        3,
        9,
        10,
    ]


def test_exact_data_pass_everything():
    found = result(exact().text())
    assert verdicts(found, (*GIBBS_DUHEM, "wisniak_lw", "end_point", "scatter", "joint_fit")) == {
        "pass"
    }
    assert found["tests"]["q_vle"]["statistic"] == pytest.approx(1)
    assert found["tests"]["point"]["statistic"] < 1e-4


def test_a_set_can_pass_the_area_test_and_fail_the_direct_test():
    table = exact()
    odds = table.y1 * np.exp(0.8 * (1 - 2 * table.x1))  # an error whose area cancels
    found = result(replace(table, y1=odds / (odds + 1 - table.y1)).text())
    assert (verdicts(found, ["area"]), verdicts(found, ["van_ness_direct"])) == ({"pass"}, {"fail"})
    assert found["rating"] in "DE"


def test_a_bias_in_y_fails_the_gibbs_duhem_tests_but_not_l_w():
    table = exact()
    sound, biased = results(
        table.text(), replace(table, y1=table.y1 + 0.2 * table.y1 * (1 - table.y1)).text()
    )
    assert verdicts(biased, GIBBS_DUHEM) == {"fail"}
    assert biased["tests"]["wisniak_lw"]["statistic"] == pytest.approx(
        sound["tests"]["wisniak_lw"]["statistic"]
    )


def test_heringtons_j_is_a_bound_so_a_perfect_wide_boiling_isobar_passes():
    table = exact(**WIDE)
    tests = result(table.text())["tests"]
    assert tests["herington"]["details"]["J"] == pytest.approx(
        150 * np.ptp(table.t) / table.t.min(), rel=1e-3
    )
    assert tests["herington"]["statistic"] < -10
    assert tests["herington"]["verdict"] == tests["wisniak_herington"]["verdict"] == "pass"


def test_the_banks_heat_of_mixing_closes_an_isobars_area():
    def heats(t):
        liquids = (
            NRTL(T=t, xs=[x, 1 - x], tau_bs=[[0, 250], [300, 0]], alpha_cs=[[0, 0.3], [0.3, 0]])
            for x in np.arange(1, 10) / 10
        )
        rows = "".join(f"{each.xs[0]},{each.HE():.1f}\n" for each in liquids)
        head = f"reference: Synthetic data\ncomponents: acetone + octane\nT: {t} K"
        return f"{head}\n\nx1,HE/(J/mol)\n{rows}"

    isobar = exact(**WIDE, x1=np.linspace(0, 1, 41)).text()
    alone, helped = results(isobar)[0]["tests"], results(isobar, heats(335), heats(365))[0]["tests"]
    assert alone["kojima_point"]["verdict"] == "not_applicable"
    assert helped["kojima_point"]["verdict"] == "pass"
    for name in ("area", "van_ness_direct", "point"):
        assert helped[name]["statistic"] < alone[name]["statistic"] / 3


def test_a_nearly_ideal_liquid_escapes_the_area_test():
    table = exact(b=np.array([3.0, 3.0]))
    area = result(replace(table, p=np.where(table.x1 == 1, 1.005, 1) * table.p).text())["tests"][
        "area"
    ]
    assert area["statistic"] > 30
    assert area["verdict"] == "pass"


def test_a_partial_range_is_not_extrapolated():
    found = result(exact(x1=np.linspace(0.35, 0.9, 12)).text())
    assert verdicts(found, ("area", "infinite_dilution", "gamma_offset")) == {"not_applicable"}
    assert verdicts(found, ("point", "van_ness_direct")) == {"pass"}


def test_sets_with_no_measured_y_are_untestable_and_not_failed():
    text = exact().text()
    tested = result(text)
    for found in results(without(text, "y1"), "y calculated: yes\n" + text):
        assert verdicts(found, GIBBS_DUHEM) == {"not_applicable"}
        assert found["expected_error"] > tested["expected_error"]
        assert "untestable by Gibbs-Duhem" in found["reason"]
        assert found["tests"]["q_vle"]["statistic"] == pytest.approx(0.5)


def test_the_gamma_offset_and_the_end_point_tell_which_component():
    table = exact()
    tests = result(replace(table, p=np.where(table.x1 == 0, 1.04, 1) * table.p).text())["tests"]
    assert list(tests["gamma_offset"]["details"].values()) == pytest.approx(
        [0, 1 / 1.04 - 1], abs=4e-3
    )
    assert list(tests["end_point"]["details"].values()) == pytest.approx([0, 0.04], abs=1e-4)


def test_wisniaks_j_and_the_forms_as_printed():
    table = exact(**WIDE)
    tests, x1 = result(table.text())["tests"], table.x1[1:-1]
    ge = max(
        NRTL(T=t, xs=[x, 1 - x], tau_bs=[[0, 250], [300, 0]], alpha_cs=[[0, 0.3], [0.3, 0]]).GE()
        for x, t in zip(x1, table.t[1:-1], strict=True)
    )
    # Wisniak 1994: HE = −237.02 + 1.3863 GE, and J = 34 |HE/GE| |Tb1 − Tb2|/Tmin.
    j = 34 * (1.3863 - 237.02 / ge) * (table.t[0] - table.t[-1]) / table.t.min()
    assert tests["wisniak_as_printed"]["details"]["J"] == pytest.approx(j, rel=0.005)
    assert tests["wisniak_as_printed"]["limit_value"] == 0
    assert tests["herington_as_printed"]["statistic"] == -tests["herington"]["statistic"]
    assert tests["herington_as_printed"]["verdict"] == "fail"
