"""Table 5 of Smith et al. 1982, row by row, and the evaluator's second run."""

import re
from dataclasses import fields, replace

import numpy as np
import pytest

from benchmarks.propene_propane import PAIR, STATES, compound, saturated_pair
from databank.errors import InputError, NotEvaluable, UsageError
from databank.mixture.records import MixtureSet
from databank.mixture.vle.matching import match_vapor
from databank.pure.compound import EquationChoice, Identity
from databank.pure.vapor_phase.virial_defaults import default_correlation
from databank.records import Conditions, Points
from databank.settings import Settings
from databank.vapor.models import build_vapor
from databank.vapor.sequence import HEAD, PATHS, in_order, switch
from tests.support import SEED

DENSE, DILUTE = STATES
SHORT = {
    **{"C": "virial-c", "STR": "bwr-starling", "SOO": "bwr-sood-haselden", "BWR": "bwr"},
    **{"LU": "rk-lu", "CP": "rk-chueh-prausnitz", "PR": "peng-robinson", "RK": "rk"},
    **{"PC": "pitzer-curl", "OP": "oconnell-prausnitz", "TS": "tsonopoulos", "TP": "tsonopoulos"},
    **{"NO": "nothnagel", "KR": "kreglewski", "own": "virial-b", "ideal": "ideal-gas"},
}
# Each row, what the two compounds store (first choice, second choice; B), and the equation used.
# TP is a polar Tsonopoulos; "-" is an empty choice.
TABLE = """
    1 C;TS C;TS C        2 STR,BWR STR,BWR STR
    3 SOO SOO SOO        4 SOO BWR SOO          5 BWR SOO SOO          6 BWR BWR BWR
    7 SOO STR,SOO SOO    8 SOO STR,BWR SOO      9 BWR STR,SOO SOO      10 BWR STR,BWR BWR
    11 STR,SOO SOO SOO   12 STR,SOO BWR SOO     13 STR,BWR SOO SOO     14 STR,BWR BWR BWR
    15 -,SOO -,SOO SOO   16 -,SOO -,BWR SOO     17 -,BWR -,SOO SOO     18 -,BWR -,BWR BWR
    19A LU LU LU         20A LU CP LU           21A CP LU LU           22A CP CP CP
    23A PR,RK PR,RK PR   24A RK RK RK           25A LU PR,CP LU        26A CP PR,CP CP
    27A PR,RK RK,PR PR   28A RK PR,RK RK        29A PR,CP LU LU        30A PR,CP CP CP
    31A LU,PR PR PR      32A PR,RK RK RK        33A PR,CP RK,CP CP     34A LU,PR RK,PR PR
    35A LU,RK PR,RK RK   36A LU PR RK           36A ;TS ;TS RK
    19B ;PC ;PC PC       20B ;OP ;PC OP         21B ;PC ;OP OP         22B ;OP ;OP OP
    23B ;TS ;PC TS       24B ;PC ;TS TS         25B ;TS ;OP TS         26B ;OP ;TS TS
    27B PR;TS PR;TP TS   28B ;NO ;NO NO         29B ;KR ;KR KR         30B ;TP ;PC own
    19C ;KR ;KR KR       20C ;KR ;NO own
    19D ;NO ;NO NO       20D ;KR ;KR KR         21D ;NO ;KR own
"""
ROWS = re.findall(r"(\S+) (\S+) (\S+) (\S+)", TABLE)


def storing(base, code, lacking=()):
    equations, _, virial = code.partition(";")
    choices = {SHORT[name]: n for n, name in enumerate(equations.split(","), 1) if name in SHORT}
    held = {each.equation: each.constants for each in base.equations_of_state}
    stored = tuple(
        EquationChoice(name, choices.get(name, 0), held.get(name, {}), "test")
        for name in {*held, *choices}
    )
    correlations = [each for each in base.correlations if each.property != "virial"]
    if virial:
        b = default_correlation(base, SHORT[virial])
        correlations.append(
            replace(b, constants=b.constants | {"a": -0.01}) if virial == "TP" else b
        )
    constants = {name: each for name, each in base.constants.items() if name not in lacking}
    return replace(base, constants=constants, correlations=correlations, equations_of_state=stored)


def matched(pair, state, y1=0.5, **overrides):
    given = {"point_no": 1, "t_k": state.t, "p_pa": state.p, "x1": 0.5, "y1": y1, "usable": True}
    columns = {each.name: np.array([given.get(each.name, np.nan)]) for each in fields(Points)[1:]}
    data = MixtureSet(
        set_id=1,
        mrl=1,
        digest="",
        kind="vle",
        conditions=Conditions(1, "isothermal", state.t, None, None, True, None, None, None),
        points=Points(1, **columns),
        components=pair,
        binary_overrides=overrides,
    )
    match, *notes = match_vapor(data, Settings())
    return match, " ".join(each.text for each in notes)


def test_the_cases_below_reach_every_row():
    numbers = {row.number for rows in (HEAD, *PATHS.values()) for row in rows}
    assert {row[0] for row in ROWS} == numbers and len(numbers) == 18 + 18 + 12 + 2 + 3


@pytest.mark.parametrize(("row", "first", "second", "model"), ROWS)
def test_each_row_is_reached_in_either_order(row, first, second, model):
    state = DENSE if row.endswith("A") else DILUTE
    lacking = {"C": ("Tc", "Pc"), "D": ("Pc",)}.get(row[-1], ())
    bases = in_order(saturated_pair(state))
    pair = tuple(storing(*each, lacking) for each in zip(bases, (first, second), strict=True))
    match, _ = matched(pair, state)
    assert (match.table_row, match.vapor_model) == (row, SHORT[model])
    assert matched(pair[::-1], state)[0] == match


def test_the_switch_of_propene_and_propane_is_at_4_kpa_per_kelvin():
    t, y1 = np.array([300.0, 300.0]), np.array([0.5, 0.5])
    assert switch(PAIR, t, t * [1e3, 3.98e3], y1)[0] == "B"
    assert switch(PAIR, t, t * [1e3, 4.02e3], y1)[0] == "A"


def test_beside_lu_chueh_prausnitz_keeps_its_constant_omegas():
    first, second = saturated_pair(DENSE)
    pair, t = (storing(first, "LU"), storing(second, "CP")), np.array([DENSE.t])
    mixed, constant = (build_vapor(m, pair, {}, t) for m in ("rk-lu", "rk-chueh-prausnitz"))
    assert mixed.b[1] == constant.b[1] and mixed.b[0] < 0.95 * constant.b[0]


def test_the_ideal_gas_comes_last_with_a_warning():
    pair = tuple(storing(each, "", ("Tc", "Pc")) for each in saturated_pair(DILUTE))
    match, notes = matched(pair, DILUTE)
    assert (match.table_row, match.vapor_model) == ("last", "ideal-gas") and "Warning" in notes


def test_a_failure_is_named_and_the_next_match_is_taken():
    pair = tuple(storing(each, "PR;TS") for each in saturated_pair(DENSE))
    match, _ = matched(pair, replace(DENSE, p=1e5))
    assert match.table_row == "23A" and "27B, tsonopoulos, fails (saturation" in match.explanation
    assert match.explanation.startswith("The vapor is too dense for a second virial coefficient")
    match, notes = matched(pair, replace(DENSE, p=4e6))
    assert match.vapor_model == "virial-pressure" and "Warning" in notes
    assert "23A, peng-robinson, fails (no vapor root" in match.explanation


def test_a_forced_model_gets_no_substitute_and_unused_entries_are_reported():
    pair = saturated_pair(DENSE)
    match, _ = matched(pair, DENSE, vapor="tsonopoulos")
    assert match.vapor_model == "tsonopoulos" and "fails" in match.explanation
    _, notes = matched(pair, DENSE, vapor="rk", k12="0.01", b12="-250 cm3/mol")
    assert "k12 = 0.01 is used" in notes and "b12 = -250 cm3/mol has no place in rk" in notes


def test_a_set_with_no_usable_point_is_matched_without_trials():
    match, notes = matched(PAIR, replace(DENSE, p=np.nan))
    assert match.table_row == "2" and not notes


@pytest.mark.parametrize(
    ("name", "inchi", "reason"),
    [
        ("hydrogen fluoride", "InChI=1S/FH/h1H", "associating vapor"),
        ("formic acid", "InChI=1S/CH2O2/c2-1-3/h1H,(H,2,3)", "needs Tc and Pc of formic acid"),
        ("unheard-of acid", None, "needs Tc and Pc of unheard-of acid"),
    ],
)
def test_an_associating_vapor_is_never_taken_as_ideal_in_silence(name, inchi, reason):
    pair = (compound(Identity(name, name, inchi=inchi), {}), saturated_pair(DILUTE)[0])
    match, _ = matched(pair, DILUTE)
    with pytest.raises(NotEvaluable, match=reason):
        build_vapor(match.vapor_model, pair, {}, np.array([DILUTE.t]))
    assert f"Warning: {name} associates" in matched(pair, DILUTE, vapor="ideal-gas")[1]


def test_entered_constants_make_their_equation_first_choice():
    entry = {"rk_lu_constants": "a0=0.4, a1=0, a2=0, b0=0.1, b1=-0.02, b2=0", "first_bwr": "none"}
    pair = tuple(
        compound(each.identity, entry, **{k: c.value for k, c in each.constants.items()})
        for each in PAIR
    )
    assert matched(pair, replace(DENSE, p=2e6))[0].table_row == "19A"
    b = build_vapor("rk-lu", pair, {}, np.array([369.89])).b[1, 0]
    assert b == pytest.approx(0.08 * 8.314462618 * 369.89 / 4251.2e3)


def test_dimerisation_mends_the_point_test_of_water_and_acetic_acid(cli):
    def run(*options):
        path = SEED / "chang2005-water-aceticacid-Txy-101.33kPa.csv"
        (found,) = cli("check", path, "--json", *options).json["sets"]
        return found["vapor_model"], {t["test"]: t["statistic"] for t in found["tests"]}["point"]

    (model, dimerised), (_, ideal) = run(), run("--vapor", "ideal-gas")
    assert model == "hayden-oconnell" and dimerised < ideal


def test_a_forced_model_without_constants_leaves_the_set_not_evaluated(cli, mertl):
    (found,) = cli("check", mertl, "--json", "--vapor", "bwr").json["sets"]
    assert found["status"] == "not_evaluated" and "bwr constants of" in found["reason"]


def test_the_second_run_redoes_only_the_corrected_binary(starter, cli):
    query = """SELECT name1, name2, set_id, vapor_model, SUM(gamma1) AS total
               FROM v_points JOIN v_sets USING (set_id) WHERE kind = 'vle' GROUP BY 3 ORDER BY 3"""
    before = starter.sql(query)
    starter.override({"k12": 0.1}, system=("benzene", "cyclohexane"), why="a test")
    stale = [line.split() for line in cli("status").out.splitlines()]
    assert ["1", "match"] in stale and not any(each[1:] == ["cdata"] for each in stale)
    starter.run()
    changed = before[(starter.sql(query).total - before.total).abs() > 0]
    assert list(changed.name1) == ["benzene"]
    shown = " ".join(cli("show", changed.set_id.iloc[0], "--all").out.split())
    assert "tsonopoulos, row 27B" in shown and "k12 = 0.1 is used" in shown


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"b12": "-350"}, "number and a unit"),
        ({"b12": "-350 cm3/mol; -300 cm3/mol"}, "needs its temperature"),
        ({"bwr_constants": "A0=1"}, "give the constants A0"),
        ({"virial_constants": "a=big"}, "is no constant"),
        ({"second_bwr": "bwr-starling"}, "not one of"),
    ],
)
def test_a_bad_entry_is_refused(starter, entry, message):
    target = {"system": ("ethanol", "water")} if "b12" in entry else {"compound": "water"}
    with pytest.raises((UsageError, InputError), match=message):
        starter.override(entry, why="a test", **target)
