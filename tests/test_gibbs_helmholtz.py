import json

import pytest

from tests.mixtures import X1, evaluated, he, he_table, isotherm, liquid, verdicts

TEST = "gibbs_helmholtz"


def test_consistent_sets_pass_and_vle_gives_the_true_he(tmp_path):
    he_table(tmp_path, "Heat", t=320)
    for t in (300, 320, 340):
        isotherm(tmp_path, "Still", t)
    with evaluated(tmp_path) as bank:
        assert verdicts(bank, TEST) == ["pass"] * 4
        (text,) = bank.sql(
            f"SELECT details FROM v_tests WHERE test = '{TEST}' AND set_id = 1"
        ).details
    details = json.loads(text)
    true = [liquid(details["t_k"], x1).HE() for x1 in details["x1"]]
    assert details["he_from_vle"] == pytest.approx(true, abs=25)


def test_a_wrong_he_is_blamed_when_several_papers_vle_agree_and_stays_out_of_mdata(tmp_path):
    he_table(tmp_path, "Heat", -he(X1, 320), t=320)
    for paper, t in (("Still", 300), ("Cell", 320), ("Flask", 340)):
        isotherm(tmp_path, paper, t)
    with evaluated(tmp_path) as bank:
        assert verdicts(bank, TEST) == ["fail", "undecided", "undecided", "undecided"]
        assert bank.sets().rating[0] == "D"
        assert list(bank.sql("SELECT used FROM v_mdata_sets ORDER BY set_id").used) == [0, 1, 1, 1]


def test_a_wrong_isotherm_is_blamed_when_the_others_agree_with_he(tmp_path):
    he_table(tmp_path, "Heat", t=320)
    for t, extra_g in ((300, 0), (320, 0.2), (340, 0)):
        isotherm(tmp_path, "Still", t, extra_g)
    with evaluated(tmp_path) as bank:
        assert verdicts(bank, TEST)[1:] == ["pass", "fail", "pass"]
        assert bank.sets().rating[2] > bank.sets().rating[1]


def test_a_conflict_with_one_papers_vle_blames_nobody(tmp_path):
    he_table(tmp_path, "Heat", -he(X1, 320), t=320)
    for t in (300, 320, 340):
        isotherm(tmp_path, "Still", t)
    with evaluated(tmp_path) as bank:
        assert verdicts(bank, TEST) == ["undecided"] * 4
        assert bank.sets().rating[0] == "A"


def test_close_isotherms_cannot_test_he(tmp_path):
    he_table(tmp_path, "Heat", t=320)
    for t in (318, 322):
        isotherm(tmp_path, "Still", t)
    with evaluated(tmp_path) as bank:
        assert verdicts(bank, TEST) == ["not_applicable"] * 3
