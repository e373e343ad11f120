"""Section 5.3 of Smith et al. 1982: the equation of state alone can change a verdict."""

import numpy as np

from databank.mixture.records import VaporTrial
from databank.mixture.vle.sensitivity import sensitive_tests, sensitivity_finding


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
