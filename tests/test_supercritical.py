"""Sets with a supercritical component, from the table to the binary's correlation.

The tables are synthetic: they come from `thermo`'s Peng-Robinson equation.
"""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from thermo import (
    PRMIX,
    CEOSGas,
    CEOSLiquid,
    ChemicalConstantsPackage,
    FlashVL,
    PropertyCorrelationsPackage,
)

from databank import Bank
from databank.mixture.supercritical.consistency import adequate_rules, verdict_of
from databank.mixture.supercritical.curves import fitted_isotherm
from databank.mixture.supercritical.equilibria import isotherm, saturation
from databank.mixture.supercritical.mixing_rules import RULES
from databank.settings import Settings
from databank.store.loading import binary_members, load_binaries
from databank.store.supercritical import load_eos_mixtures
from tests.support import SEED
from tests.vle_support import causes, result, results, without

PAIR = "carbon dioxide + decane"
X1 = (0.05, 0.12, 0.2, 0.28, 0.4, 0.5, 0.6, 0.7, 0.78, 0.85)


def true_k12(t):
    return 0.10 + 2e-4 * (t - 344.3)


@cache
def flasher(k12):
    pure = {"Tcs": [304.13, 617.7], "Pcs": [7.3773e6, 2.11e6], "omegas": [0.2239, 0.4884]}
    constants = ChemicalConstantsPackage(MWs=[44.01, 142.28], **pure)
    properties = PropertyCorrelationsPackage(constants, skip_missing=True)
    pure["kijs"] = [[0, k12], [k12, 0]]
    gas, liquid = CEOSGas(PRMIX, pure), CEOSLiquid(PRMIX, pure)
    return FlashVL(constants, properties, gas=gas, liquid=liquid)


@cache
def bubble(t, x1):
    found = flasher(round(true_k12(t), 6)).flash(T=t, VF=0, zs=[x1, 1 - x1])
    return found.P, found.gas.zs[0]


def columns(t=344.3, x1=X1):
    """x1, y1, T and P/kPa, with 0.2 % of noise in P."""
    t, x1 = np.broadcast_arrays(np.array(t, float), np.array(x1, float))
    p, y1 = np.array([bubble(*each) for each in zip(t.tolist(), x1.tolist(), strict=True)]).T
    noise = np.random.default_rng(16).normal(1, 0.002, len(p))
    return np.array([x1, y1, t, p * noise / 1000])


def text(values, pair=PAIR, paper="Synthetic data", titles="x1,y1,T/K,P/kPa"):
    rows = "".join(",".join(f"{each:.7g}" for each in row) + "\n" for row in values.T)
    return f"reference: {paper}\ncomponents: {pair}\n\n{titles}\n{rows}"


def changed(row, point, factor, **options):
    values = columns(**options)
    values[row, point] *= factor
    return values


def in_other_order(values):
    return np.vstack([1 - values[:2], values[2:]])


def checked(table):
    return result(table, vapor="auto")


def fit_of(found, model):
    return next(each for each in found["fits"] if each["model"] == model)


def bank_of(folder, *tables):
    for index, table in enumerate(tables):
        (folder / f"{index}.csv").write_text(table)
    bank = Bank(folder / "bank.sqlite")
    bank.ingest(*sorted(folder.glob("*.csv")))
    bank.run()
    return bank


def test_a_sound_set_gives_its_k12_back_in_either_order():
    found = checked(text(columns()))
    assert found["rating"] in ("A", "B", "C") and not found["findings"]
    assert fit_of(found, "pr-k")["parameters"]["k12"] == pytest.approx(0.10, abs=0.004)
    for name in ("scatter", "eos_pressure", "eos_vapor", "nist_eos", "henry"):
        assert found["tests"][name]["verdict"] == "pass"
    other = checked(text(in_other_order(columns()), "decane + carbon dioxide"))
    assert other["expected_error"] == pytest.approx(found["expected_error"], rel=1e-2)


def test_a_set_is_fitted_alike_alone_and_beside_one_that_fits_poorly(tmp_path):
    sound = text(columns())
    poor = text(changed(3, slice(None, None, 2), 0.2, t=360.0), paper="Other synthetic data")
    fits = []
    for tables in ([sound], [sound, poor]):
        (folder := tmp_path / str(len(tables))).mkdir()
        query = "SELECT * FROM fits WHERE set_id = 1 ORDER BY position"
        fits.append(bank_of(folder, *tables).sql(query)["parameters"].tolist())
    assert len(fits[0]) == len(RULES)
    assert fits[0] == fits[1]


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_a_mixing_rule_gives_the_same_digits_in_a_batch_of_any_size(rule):
    rng, n = np.random.default_rng(21), 20_000
    x1 = rng.uniform(0, 1, n) + 1e-30j
    arrays = x1, *rng.uniform(2, 9, (2, 2, n)), rng.uniform(0, 0.5, (len(rule.constants), n))
    few = rule.mixing(*(each[..., :200] for each in arrays))
    assert np.array_equal(np.array(rule.mixing(*arrays))[:, :200], few)


@pytest.mark.parametrize(
    "table",
    [
        lambda: without(text(columns()), "y1"),
        lambda: without(text(columns(x1=X1[3:])), "x1"),
        lambda: text(columns(t=[320, 335, 350, 365, 380, 395], x1=0.4)),
    ],
    ids=["PTx", "PTy", "isopleth"],
)
def test_sets_are_taken_as_they_come(table):
    found = checked(table())
    assert found["status"] == "rated" and not found["findings"]
    assert fit_of(found, "pr-k")["parameters"]["k12"] == pytest.approx(0.10, abs=0.02)


@pytest.mark.parametrize(
    ("table", "cause", "words", "point"),
    [
        (lambda: text(changed(3, 4, 1.08)), "outlier", "P or x", 5),
        (lambda: text(changed(1, 6, 0.97)), "outlier", "y1 is 0.96", 7),
        (lambda: text(in_other_order(columns())), "swapped_components", "fit decane", None),
        (lambda: text(changed(3, slice(None), 0.01)), "wrong_unit", "fit bar, not kPa", None),
        (lambda: text(changed(3, slice(None), 0.145)), "wrong_unit", "fit psia", None),
    ],
)
def test_a_planted_fault_is_named(table, cause, words, point):
    found = checked(table())
    (finding,) = found["findings"]
    assert (finding["cause"], finding["point_no"]) == (cause, point) and words in finding["message"]
    assert (found["rating"] == "E") == (point is None)


def test_air_in_the_cell_misses_henrys_limit():
    values = columns(x1=(0.02, 0.04, 0.06, 0.09, 0.12, 0.16, 0.2, 0.25))
    values[3] += 100
    found = checked(without(text(values), "y1"))
    assert found["tests"]["henry"]["verdict"] == "fail" and found["rating"] == "D"
    assert found["tests"]["henry"]["statistic"] == pytest.approx(1e4 / values[3, 0], rel=0.3)


def test_the_data_are_blamed_only_if_every_adequate_rule_blames_them():
    details = {"usual_error": 0.01, "scatter": 1.0, "rules": {}}
    for name, distance in (("close", 0.008), ("fair", 0.015), ("poor", 0.06)):
        details["rules"][name] = {"lost": 0, "distance": distance}
    assert adequate_rules(details, Settings().supercritical) == ["close", "fair"]
    for passes, expected in (
        ({"close": False, "fair": False}, "fail"),
        ({"close": False, "fair": True}, "undecided"),
        ({}, "undecided"),
    ):
        assert verdict_of(passes, best_passes=False)[0] == expected
    values = columns()
    values[1] -= 0.03
    assert checked(text(values))["tests"]["eos_vapor"]["verdict"] == "fail"


def test_a_paper_that_stands_apart_is_named_and_left_out(tmp_path):
    tables = [
        text(changed(3, slice(None), factor, t=t, x1=X1[:7]), paper=f"Synthetic {name}")
        for name, t, factor in (("a", 343, 1), ("b", 345, 1.004), ("c", 347, 1), ("d", 344, 1.3))
    ]
    with bank_of(tmp_path, *(without(each, "y1") for each in tables)) as bank:
        sets = bank.sql("SELECT * FROM v_sets JOIN v_mdata_sets USING (set_id) ORDER BY set_id")
        assert sets["used"].tolist() == [1, 1, 1, 0]
        assert sets["expected_error"][3] > 0.1 > 0.04 > sets["expected_error"][:3].max()
        assert bank.sql("SELECT cause FROM v_findings")["cause"].tolist() == [
            "disagrees_with_others"
        ]


@pytest.fixture(scope="module")
def correlated(tmp_path_factory):
    """Three isotherms, of which one names decane first; and the binary with the gas first."""
    tables = [text(columns(t)) for t in (320.0, 380.0)]
    tables.append(text(in_other_order(columns(350.0)), "decane + carbon dioxide"))
    with bank_of(tmp_path_factory.mktemp("bank"), *tables) as bank:
        with bank._database.reading() as connection:
            (mixture,) = load_eos_mixtures(connection, binary_members(connection)).values()
            (binary,) = load_binaries(connection, binary_members(connection))
        yield bank, mixture if mixture.correlation.gas == 1 else mixture.reversed(), binary


def test_every_point_has_its_calculated_values(correlated):
    points = correlated[0].sql("SELECT * FROM v_points")
    assert points["used"].all() and len(points) == 30
    assert points["p_calc_pa"].to_numpy() == pytest.approx(points["p_pa"], rel=0.015)
    assert points["y1_calc"].to_numpy() == pytest.approx(points["y1"], abs=0.005)


def test_the_correlation_foretells_another_temperature(correlated):
    mixture, x1 = correlated[1], np.array([0.15, 0.45, 0.75])
    p, y1 = np.array([bubble(365.0, each) for each in x1.tolist()]).T
    found = saturation(mixture, t=365.0, x1=x1).columns
    assert found["p_pa"] == pytest.approx(p, rel=0.01) and found["y1"] == pytest.approx(
        y1, abs=1e-3
    )
    other = saturation(mixture.reversed(), t=365.0, x1=1 - x1).columns
    assert other["y1"] == pytest.approx(1 - found["y1"])
    assert other["u_p_pa"] == pytest.approx(found["u_p_pa"])


def test_the_constants_are_less_sure_away_from_the_data(correlated):
    mixture = correlated[1]
    errors = dict.fromkeys(mixture.correlation.errors, 1e-9)
    bare = replace(mixture, correlation=replace(mixture.correlation, errors=errors))
    near, far = (saturation(bare, t=t, x1=np.array([0.45])) for t in (350.0, 480.0))
    u_near, u_far = (each.columns["u_p_pa"] / each.columns["p_pa"] for each in (near, far))
    assert u_far > 2 * u_near and not near.warnings and "extrapolation" in far.warnings[0]


def test_dew_points_and_boiling_temperatures_agree_with_thermo(correlated):
    mixture = correlated[1]
    dew = saturation(mixture, t=380.0, y1=np.array([0.95, 0.9999]))
    expected = flasher(round(true_k12(380.0), 6)).flash(T=380.0, VF=1, zs=[0.95, 0.05])
    assert dew.columns["p_pa"][0] == pytest.approx(expected.P, rel=0.04)
    assert np.isnan(dew.columns["p_pa"][1]) and "no vapor" in dew.reason
    boiling = saturation(mixture, p=bubble(365.0, 0.45)[0], x1=np.array([0.45])).columns
    assert boiling["t_k"][0] == pytest.approx(365.0, abs=1.5) and 1 < boiling["u_t_k"][0] < 20


def test_the_isotherm_runs_to_its_critical_point_and_no_further(correlated):
    mixture = correlated[1]
    found = isotherm(mixture, 344.3)
    x1, y1 = found.columns["x1"], found.columns["y1"]
    assert found.critical == pytest.approx((0.91487, 13.18787e6), rel=0.02)
    assert x1[0] == 0 and x1[-1] == pytest.approx(y1[-1]) and (y1[1:-1] > x1[1:-1]).all()
    assert (found.columns["u_p_pa"] > 0).all()
    beyond = saturation(mixture, t=344.3, x1=np.array([0.95, 1.0]))
    assert np.isnan(beyond.columns["p_pa"]).all() and "critical point" in beyond.reason
    too_hot = isotherm(mixture, 700.0)
    assert not too_hot.columns["p_pa"].size and "no liquid decane" in too_hot.reason


def test_simulators_get_k12_as_it_varies_with_temperature(correlated):
    bank, mixture, _ = correlated
    for t in (320.0, 380.0):
        assert mixture.k12(t) == pytest.approx(true_k12(t), abs=1e-3)
    assert json.loads(bank.sql("SELECT k12 FROM v_eos")["k12"][0])["deviation"] < 0.005


def test_a_sets_curve_passes_through_its_points_in_the_sources_order(correlated):
    for data in correlated[2].sets:
        curve, points = fitted_isotherm(data), data.points
        rising = np.argsort(curve.x1)
        p = np.interp(points.x1, curve.x1[rising], curve.p_pa[rising])
        assert p == pytest.approx(points.p_pa, rel=0.015)


def test_a_partial_pressure_is_made_a_total(tmp_path):
    """At 440 K the solvent gives a seventh of the lowest pressure."""
    values = columns(t=440.0, x1=(0.03, 0.05, 0.08, 0.11, 0.14))
    total = 1000 * values[3]
    values[3] -= (1 - values[0]) * bubble(440.0, 1e-9)[0] / 1000
    table = text(values[[0, 2, 3]], titles="x1,T/K,p1/kPa")
    with bank_of(tmp_path, table) as bank:
        assert bank.sql("SELECT partial_of FROM v_sets")["partial_of"][0] == 1
        found = bank.sql("SELECT p_calc_pa FROM v_points ORDER BY point_no")["p_calc_pa"]
    assert found.to_numpy() == pytest.approx(total, rel=0.01)


def test_the_starter_librarys_set_is_rated_up_to_its_critical_point():
    found = checked(next(SEED.glob("bae1981*20.14degC.csv")).read_text())
    assert found["rating"] in ("A", "B") and found["tests"]["end_point"]["verdict"] == "pass"
    assert found["tests"]["eos_pressure"]["statistic"] < 1


def test_a_set_with_no_equation_says_why():
    points = "x1,P/MPa\n0.1,1\n0.2,2\n0.3,3.1\n0.4,4.3\n"
    heads = ("methane + zzyxane\nT: 330 K", "nitrogen + methane\nT: 460 K")
    found = results(*(f"components: {head}\n\n{points}" for head in heads), vapor="auto")
    assert [each["reason"].split(":")[0] for each in found] == [
        "no critical constants",
        "both components are supercritical",
    ]


def test_a_compound_that_cannot_be_meant_is_named():
    """Methanol + water at 333 K, typed as methane."""
    table = next(SEED.glob("kurihara1995*")).read_text().replace("methanol", "methane")
    found = checked(table)
    assert found["status"] == "not_evaluated" or "wrong_compound" in causes(found)


def test_own_vapor_pressures_with_no_vapor_root_take_the_next_match():
    """The components are swapped, so that decane seems to boil at 1 MPa."""
    rows = "".join(f"{x},{1000 * x + 0.2:.1f}\n" for x in (0, 0.2, 0.4, 0.6, 0.8, 1))
    found = checked(f"components: decane + propane\nT: 300 K\n\nx1,P/kPa\n{rows}")
    assert causes(found)[0] == "swapped_components" and found["rating"] == "E"
