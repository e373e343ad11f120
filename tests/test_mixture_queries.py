import numpy as np
import pint
import pytest
from thermo import UNIFAC, VaporPressure
from thermo.unifac import DOUFIP2016, DOUFSG

from tests.mixtures import NAMES, evaluated, table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
KEYS = {"ge_j_mol", "he_j_mol", "ve_m3_mol", "gamma1", "gamma2", "p_pa", "y1"}


def test_the_command_gives_back_the_starter_measurements(cli, starter):
    found = cli("mixture", "ethanol", "water", "--T", "323.15K", "--x", 0.495, "--json").json
    assert all(found[key] is not None and found[f"u_{key}"] > 0 for key in KEYS)
    assert found["he_j_mol"] == pytest.approx(-108, abs=15)  # Nagamachi and Francesconi 2006
    points = starter.sql(
        "SELECT x1, p.p_pa FROM v_points p JOIN v_sets USING (set_id) WHERE file LIKE '%pembert%'"
    )
    bubble = starter.mixture("ethanol", "water", "303.15 K", points.x1)
    assert bubble.p_pa.values == pytest.approx(points.p_pa.values, rel=0.01)


def test_x_is_that_of_the_compound_named_first(starter):
    one = starter.mixture("ethanol", "water", pint.Quantity(60, "degC"), 0.3).iloc[0]
    other = starter.mixture("water", "64-17-5", "333.15 K", 0.7).iloc[0]
    same = ["p_pa", "ge_j_mol", "he_j_mol", "ve_m3_mol", "u_p_pa", "u_y1", "u_he_j_mol"]
    assert one[same].values == pytest.approx(other[same].values, rel=1e-8)
    assert (one.gamma1, one.y1) == pytest.approx((other.gamma2, 1 - other.y1))


def test_bubble_and_dew_points_at_t_and_at_p_are_one_state(starter):
    state = starter.mixture("methanol", "water", "340 K", 0.25).iloc[0]
    p = pint.Quantity(state.p_pa, "Pa")
    for given in ({"P": p, "x": 0.25}, {"P": p, "y": state.y1}, {"T": "340 K", "y": state.y1}):
        found = starter.mixture("methanol", "water", **given).iloc[0]
        names = ["t_k", "p_pa", "x1", "y1"]
        assert found[names].values == pytest.approx(state[names].values, rel=1e-6)


def test_the_azeotrope_of_ethanol_and_water_is_the_tables_minimum(cli, starter):
    found = cli("mixture", "ethanol", "water", "--P", "1 atm", "--json").json
    (azeotrope,) = found["azeotropes"]
    # The well-known point, 95.6 % by mass at 78.15 °C (recalled).
    assert azeotrope["x1"] == pytest.approx(0.894, abs=0.025)
    assert azeotrope["t_k"] == pytest.approx(351.3, abs=0.2)
    assert azeotrope["y1"] == pytest.approx(azeotrope["x1"], abs=1e-7)
    assert azeotrope["t_k"] <= min(row["t_k"] for row in found["table"])
    assert found["table"][0]["t_k"] == pytest.approx(373.124, abs=0.05)
    assert starter.azeotropes("methanol", "water", P="1 atm").empty


def test_an_unsupported_property_is_null_with_its_reason(cli, starter):
    found = cli("mixture", "benzene", "cyclohexane", "--T", "403.15K", "--x", 0.5, "--json")
    assert (found.json["he_j_mol"], found.json["ve_m3_mol"]) == (None, None)
    assert found.json["reasons"]["he_j_mol"] == "no well-rated HE data support it"
    assert found.json["warnings"] == []


def test_outside_the_data_there_is_a_warning_and_above_tc_no_pressure(cli, starter):
    found = cli("mixture", "benzene", "cyclohexane", "--T", "300K", "--x", 0.5)
    assert found.code == 0
    assert "outside the range of the VLE data, 403.15 K" in found.err
    assert "GE/(J/mol)" in found.out
    hot = starter.mixture("benzene", "cyclohexane", "600 K", 0.5)
    assert np.isnan(hot.p_pa[0])
    assert "no vapor pressure at 600 K" in hot.attrs["reasons"]["p_pa"]


def test_a_warning_about_ve_is_a_note_where_the_pressure_was_asked_for(cli, starter):
    state = ("mixture", "ethanol", "water", "--T", "360K", "--x", 0.5, "--json")
    bubble, liquid = cli(*state).json, cli(*state, "--P", "2 atm").json
    (about_ve,) = (each for each in bubble["notes"] if "VE data" in each)
    assert not any("VE data" in each or "HE" in each for each in bubble["warnings"])
    assert liquid["warnings"].count(about_ve) == 1


def test_an_answer_says_how_much_comes_from_data(cli, starter):
    near, far = (starter.mixture("benzene", "cyclohexane", t, 0.5) for t in ("403.15 K", "290 K"))
    assert 0 <= far.data_share_ge[0] < near.data_share_ge[0] <= 1
    assert near.data_share_ge[0] > 0.5  # one isotherm outweighs the estimate
    assert starter.mixture("ethanol", "water", "351 K", 0.5).data_share_ge[0] > 0.8
    assert np.isnan(near.data_share_ve[0])
    assert "From data: GE" in cli("mixture", "ethanol", "water", "--T", "323K", "--x", 0.5).out


@pytest.mark.parametrize("swap", [False, True])
def test_a_pair_that_the_bank_has_never_seen_is_predicted_on_request(cli, starter, swap):
    names, order = ("2-butanone", "octane"), slice(None, None, -1 if swap else 1)
    x = [0.3, 0.7]
    found = cli("mixture", *names[order], "--T", "350K", "--x", x[order][0], "--predict", "--json")
    groups = [{1: 1, 2: 1, 18: 1}, {1: 2, 2: 6}]
    gammas = UNIFAC.from_subgroups(350, x, groups, DOUFSG, DOUFIP2016, version=1).gammas()
    psat = [VaporPressure(CASRN=cas)(350) for cas in ("78-93-3", "111-65-9")]
    assert [found.json["gamma1"], found.json["gamma2"]][order] == pytest.approx(gammas, rel=0.03)
    assert found.json["p_pa"] == pytest.approx(np.multiply(x, gammas) @ psat, rel=0.04)
    assert {"p_pa", "y1", "gamma1", "he_j_mol"} <= set(found.json["predicted"])
    assert found.json["data_share_ge"] == pytest.approx(0, abs=1e-9)
    assert found.err.count("predicted by modified UNIFAC") == 1


def test_a_prediction_fills_only_what_has_no_data(starter):
    state = ("benzene", "cyclohexane", "403.15 K", 0.5)
    plain, filled = starter.mixture(*state), starter.mixture(*state, predict=True)
    assert filled.p_pa[0] == pytest.approx(plain.p_pa[0], rel=1e-9)
    # The band of the predicted VE adds a trace, through the effect of P on γ.
    assert plain.u_p_pa[0] <= filled.u_p_pa[0] < 1.001 * plain.u_p_pa[0]
    assert (plain.attrs["predicted"], filled.attrs["predicted"]) == ([], ["he_j_mol", "ve_m3_mol"])
    assert filled.u_he_j_mol[0] > 0


def test_with_nothing_to_give_one_line_says_what_the_bank_lacks(cli, tmp_path):
    table(tmp_path, "Few", 313, "x1,HE/(J/mol)", [0.5], [900.0])
    evaluated(tmp_path).close()
    found = cli("mixture", *NAMES, "--T", "313K")
    (line,) = found.out.splitlines()
    assert "no well-rated VLE" in line
    assert "--predict" in line
    nulls = cli("mixture", *NAMES, "--T", "313K", "--json").json
    assert (nulls["table"][10]["p_pa"], nulls["azeotropes"], nulls["liquids"]) == (None,) * 3


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (("ethanol", "water", "--x", 0.5), 2, "give a temperature"),
        (("ethanol", "water", "--T", "300K", "--x", 1.5), 2, "between 0 and 1"),
        (("ethanol", "water", "--T", "300K", "--x", "nan"), 2, "between 0 and 1"),
        (("ethanol", "water", "--T", "300K", "--x", 0.5, "--y", 0.5), 2, "not both"),
        (("ethanol", "water", "--T", "300K", "--simulator"), 2, "takes no state"),
        (("ethanol", "water", "--T", "300", "--x", 0.5), 1, "a number and a unit"),
        (
            ("ethanol", "benzene", "--T", "300K", "--x", 0.5),
            1,
            "holds no data on ethanol + benzene: --predict",
        ),
        (("ethanol", "64-17-5", "--T", "300K", "--predict"), 1, "one compound"),
        (("ethanol", "water", "--T-range", "300K", "320K"), 2, "go with --simulator"),
    ],
)
def test_a_wrong_request_is_refused_in_words(cli, starter, arguments, code, words):
    found = cli("mixture", *arguments)
    assert (found.code, found.out) == (code, "")
    assert words in found.err
