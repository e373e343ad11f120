import pytest

from databank import Bank, InputError, UsageError
from tests.support import MERTL

RESULTS = ("v_sets", "v_points", "v_tests", "v_fits", "v_findings")


@pytest.fixture
def bank(tmp_path):
    (tmp_path / "slip.csv").write_text(MERTL.replace("0.401,0.611", "0.401,0.661"))
    with Bank(tmp_path / "databank.sqlite") as bank:
        bank.ingest(tmp_path / "slip.csv")
        bank.run()
        yield bank


def results(bank):
    bank.run()
    return {view: bank.sql(f"SELECT * FROM {view} ORDER BY 1, 2").to_csv() for view in RESULTS}


def outliers(bank):
    bank.run()
    return bank.sql("SELECT point_no FROM v_findings WHERE cause = 'outlier'")["point_no"].tolist()


def test_an_exclusion_is_applied_listed_and_reversible(bank, cli):
    before = results(bank)
    assert outliers(bank) == [7]
    assert cli("exclude", 1, "--point", 7, "--why", "a misprint", "--who", "AB").code == 0
    assert "out of date" in cli("show", 1).err
    assert outliers(bank) == []
    assert bank.sql("SELECT point_no FROM v_points WHERE used = 0")["point_no"].tolist() == [7]
    assert cli("restore", 1, "--point", 7, "--why", "on second thoughts").code == 0
    assert results(bank) == before
    assert all(
        text in bank.show(1) for text in ("AB: exclude point 7", "a misprint", "on second thoughts")
    )


def test_a_point_that_is_vouched_for_is_no_outlier(bank):
    bank.restore(1, points=[7], why="the authors repeat it")
    assert outliers(bank) == []


def test_a_correction_changes_the_result_and_never_the_literature(bank, cli):
    before = results(bank)
    cli("correct", 1, "y=0.611", "--point", 7, "--why", "see the printed table")
    assert outliers(bank) == []
    assert bank.sql("SELECT y1 FROM v_points WHERE point_no = 7")["y1"].item() == 0.611
    assert bank.sql("SELECT y FROM v_reported_points WHERE point_no = 7")["y"].item() == "0.661"
    cli("restore", "--decision", 1, "--why", "the wrong table")
    assert results(bank) == before


def test_a_whole_set_can_be_corrected(bank):
    bank.correct(1, {"p_unit": "mmHg", "x_component": 2}, why="a test")
    bank.run()
    first = bank.sql("SELECT p_pa, x1 FROM v_points WHERE point_no = 1").iloc[0]
    assert first.tolist() == pytest.approx([48.33 * 133.322387, 0.938])


def test_an_excluded_document_is_not_evaluated(bank):
    bank.exclude(mrl=1, why="retracted")
    bank.run()
    assert bank.sets()["reason"].item().startswith("excluded by the evaluator")


def test_a_rating_override_redoes_no_fit_and_keeps_the_policys_letter_in_view(bank):
    letter = bank.sets()["rating"].item()
    bank.override({"rating": "E"}, set_id=1, why="read from a graph")
    assert {stage for stage, count in bank.run().redone.items() if count} == {"rate", "mdata"}
    assert bank.sets()["rating"].item() == "E"
    assert f"the policy gives {letter}" in bank.sets()["reason"].item()


@pytest.mark.parametrize(
    ("decide", "error", "message"),
    [
        (lambda b: b.exclude(1, why=" "), UsageError, "needs its reason"),
        (lambda b: b.exclude(9, why="x"), InputError, "no set 9"),
        (lambda b: b.exclude(1, points=[3, 14], why="x"), InputError, "no point 14"),
        (lambda b: b.override({"rating": "F"}, set_id=1, why="x"), UsageError, "not one of"),
        (
            lambda b: b.override({"colour": "red"}, compound="water", why="x"),
            UsageError,
            "cannot be set",
        ),
        (lambda b: b.correct(1, {"y": "nan"}, point=7, why="x"), UsageError, "not a number"),
    ],
)
def test_a_bad_decision_is_refused_whole(bank, decide, error, message):
    with pytest.raises(error, match=message):
        decide(bank)
    assert bank.sql("SELECT * FROM v_decisions").empty
