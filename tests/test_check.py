import pytest


def test_the_worked_example_gives_the_published_values(cli, mertl):
    (result,) = cli("check", mertl, "--vapor", "raoult", "--json").json["sets"]
    first_six = result["points"][:6]
    gamma1, gamma2 = (
        [4.032, 3.400, 2.877, 2.246, 1.890, 1.563],
        [1.037, 1.061, 1.084, 1.142, 1.202, 1.304],
    )
    assert [point["gamma1"] for point in first_six] == pytest.approx(gamma1, abs=5e-4)
    assert [point["gamma2"] for point in first_six] == pytest.approx(gamma2, abs=5e-4)
    tests = {test["test"]: test for test in result["tests"]}
    assert tests["area"]["statistic"] == pytest.approx(5.5, abs=0.05)
