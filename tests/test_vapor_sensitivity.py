"""Section 5.3 of Smith et al. 1982: the equation of state alone can change a verdict."""

import numpy as np

from databank.mixture.records import VaporTrial
from databank.mixture.vle.assess.sensitivity import sensitive_tests, sensitivity_finding
from tests.support import SEED

DENSE = SEED / "bae1981-ethylene-propylene-Pxy-0.07degC.csv"


def trial(model, ge, **verdicts):
    statistics = {test: None if each == "undecided" else 1.0 for test, each in verdicts.items()}
    return VaporTrial(7, model, (ge,) * 9, statistics, verdicts)


def test_only_a_verdict_that_turns_is_sensitive():
    trials = [
        trial("rk", 20.3, area="fail", point="pass", van_ness_direct="fail"),
        trial("bwr", 28.7, area="pass", point="pass", van_ness_direct="fail"),
    ]
    assert sensitive_tests(trials) == {"area"} and sensitive_tests([]) == set()
    finding = sensitivity_finding(trials)
    assert (finding.set_id, finding.cause) == (7, "vapor_model_sensitive")
    assert "passes under bwr and fails under rk" in finding.message
    assert "20.3 to 28.7 J/mol" in finding.message


def test_a_failure_under_a_last_resort_does_not_count_against_the_data():
    trials = [
        trial("ideal-gas", 30.0, area="pass", point="fail"),
        trial("peng-robinson", np.nan, area="undecided", point="undecided"),
    ]
    assert sensitive_tests(trials) == {"point"}
    assert "last resort" in sensitivity_finding(trials).message


def test_a_verdict_that_turns_is_undecided_unless_the_evaluator_chooses(cli):
    def point_test(*options):
        (found,) = cli("check", DENSE, "--json", *options).json["sets"]
        test = next(each for each in found["tests"] if each["test"] == "point")
        causes = {each["cause"] for each in found["findings"]}
        return test["verdict"], "vapor_model_sensitive" in causes

    assert point_test("--vapor", "rk") == ("pass", False)
    assert point_test("--vapor", "peng-robinson") == ("fail", False)
    assert point_test() == ("undecided", True)


def test_the_table_is_shown_only_where_the_vapor_matters(cli, mertl):
    table = cli("check", DENSE).out.partition("Under each vapor model")[2]
    assert all(each in table for each in ("bwr-starling", "peng-robinson", "rk", "x1 = 0.5"))
    assert "Under each vapor model" not in cli("check", mertl).out
