"""A changed file becomes a revision: nothing is lost, ignored or counted twice."""

import pandas as pd
import pytest

from databank import Bank
from databank.store.revisions import RESULT_TABLES
from tests.banks import dump, points, rows, table
from tests.support import shared

MISPRINT = [line.replace("0.552", "0.525") for line in points()]  # in point 5


@pytest.fixture
def bank(tmp_path):
    with Bank(tmp_path / "databank.sqlite") as opened:
        yield opened


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.csv"


def current(bank):
    return rows(bank, "SELECT set_id, mrl FROM v_sets ORDER BY 1")


def told(report):
    return "\n".join(report.warnings)


def standing(bank, set_id):
    query = f"SELECT point_no, field, value FROM v_decisions WHERE set_id = {set_id}"
    return set(rows(bank, query))


@pytest.mark.parametrize("reference", ["Synthetic", None])
def test_a_changed_file_replaces_its_set_and_the_literature_stays(bank, path, reference):
    bank.ingest(table(path, MISPRINT, reference=reference))
    bank.run()
    report = bank.ingest(table(path, reference=reference))

    assert report.superseded == {1: [2]} and "set 2 replaces set 1" in told(report)
    assert current(bank) == [(2, 1)] and not bank.is_current()
    reported = "SELECT y FROM v_reported_points WHERE point_no = 5 ORDER BY set_id"
    assert rows(bank, reported) == [("0.525",), ("0.552",)]
    for _ in ("before the run", "after it"):
        for name in (
            "v_points",
            "v_tests",
            "v_fits",
            "v_findings",
            *(t.name for t in RESULT_TABLES),
        ):
            assert rows(bank, f"SELECT * FROM {name} WHERE set_id = 1") == []
        bank.run()
    assert rows(bank, "SELECT y1 FROM v_points WHERE point_no = 5") == [(0.552,)]


def test_a_revision_may_have_another_name(bank, path, tmp_path):
    bank.ingest(table(path, MISPRINT))
    assert bank.ingest(table(tmp_path / "mended.csv")).superseded == {1: [2]}


def test_a_table_retyped_in_other_units_is_a_revision(bank, path):
    bank.ingest(table(path))
    cells = (line.rsplit(",", 1) for line in points()[1:])
    in_bar = ["x1,y1,P/bar", *(f"{xy},{float(p) / 100:.4f}" for xy, p in cells)]
    assert bank.ingest(table(path, in_bar)).superseded == {1: [2]}


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("second.csv", {}),
        ("second.csv", {"T": "80 degC"}),
        ("elsewhere/table.csv", {}),
        ("table.csv", {"T": "80 degC"}),
        ("table.csv", {"reference": "Another paper"}),
    ],
)
def test_another_table_is_no_revision(bank, path, tmp_path, name, header):
    bank.ingest(table(path))
    report = bank.ingest(table(tmp_path / name, seed=1, **header))
    assert len(current(bank)) == 2 and not report.superseded
    assert ("still counts" in told(report)) == (name == path.name)


def test_a_revision_spares_another_table_that_the_file_once_held(bank, path):
    bank.ingest(table(path, seed=1, T="80 degC"))
    bank.ingest(table(path, MISPRINT))
    assert bank.ingest(table(path)).superseded == {2: [3]}


def test_isotherms_at_the_same_compositions_are_no_revisions(bank, path):
    def isotherm(t, factor):
        lines = [f"{x / 10},{factor * (31 + 4 * x)}" for x in range(1, 10)]
        return table(path, ["x1,P/kPa", *lines], T=t)

    bank.ingest(isotherm("70 degC", 1))
    assert not bank.ingest(isotherm("80 degC", 1.5)).superseded


def test_decisions_survive_where_their_points_do(bank, path):
    bank.ingest(table(path, MISPRINT))
    bank.exclude(1, points=[5], why="off the curve")
    bank.exclude(1, points=[9], why="unsteady", who="first evaluator")
    bank.correct(1, {"p": "60.21"}, point=4, why="erratum")
    bank.override({"weight": 2}, set_id=1, why="a careful study")
    bank.exclude(1, points=[7], why="a slip of the hand")
    bank.restore(1, points=[7], why="undone")

    title, _, *rest = points()  # point 5 is mended, and point 1 is gone
    report = bank.ingest(table(path, [title, *rest]))

    assert standing(bank, 2) == {(8, "excluded", "yes"), (3, "p", "60.21"), (None, "weight", "2")}
    assert "decision 1 (exclude point 5 of set 1: off the curve) has lapsed" in told(report)
    assert told(report).count("lapsed") == 1
    (carried,) = rows(bank, "SELECT who, why FROM v_decisions WHERE set_id = 2 AND point_no = 8")
    assert carried == ("first evaluator", "unsteady (decision 2, carried from set 1)")
    bank.run("convert")
    assert rows(bank, "SELECT x1 FROM v_points WHERE used = 0") == [(0.68,)]


def test_a_correction_lapses_when_the_source_is_mended(bank, path):
    bank.ingest(table(path, T="17 degC"))
    bank.correct(1, {"t": "70"}, why="a misprint")
    bank.correct(1, {"p_unit": "mmHg"}, why="a guess")
    bank.exclude(1, points=[2], why="unsteady")
    report = bank.ingest(table(path, T="343.15 K"))
    assert standing(bank, 2) == {(None, "p_unit", "mmHg"), (2, "excluded", "yes")}
    assert "decision 1 (correct set 1: a misprint) has lapsed" in told(report)


@pytest.mark.parametrize("as_frame", [False, True])
def test_a_file_read_again_with_corrected_hints_counts_once(bank, path, as_frame):
    table(path, reference=None, components=None, T=None)
    source = pd.read_csv(path) if as_frame else path
    for t, first in [("17 degC", "methanol"), ("70 degC", "methanol"), ("70 degC", "ethanol")] * 2:
        bank.ingest(source, T=t, components=[first, "water"])
        bank.run("convert")
        t_k = pytest.approx(int(t[:2]) + 273.15)
        assert rows(bank, "SELECT mrl, name1, t_k FROM v_sets") == [(1, first, t_k)]


@pytest.mark.parametrize("name", ["table.csv", "mended.csv"])
def test_a_corrected_year_changes_the_temperature_scale(bank, path, tmp_path, name):
    bank.ingest(table(path, year=1992))
    bank.run("convert")
    report = bank.ingest(table(tmp_path / name, year=1972))
    assert "the year of MRL 1 is now 1972 (was 1992)" in told(report)
    bank.run("convert")
    assert rows(bank, "SELECT set_id, year, scale FROM v_sets") == [(1, 1972, "IPTS-68")]
    bank.ingest(table(tmp_path / name, year=1992))
    assert rows(bank, "SELECT year FROM v_documents") == [(1992,)]


def test_another_table_with_another_year_is_not_passed_over(bank, path, tmp_path):
    bank.ingest(table(path, year=1972))
    report = bank.ingest(table(tmp_path / "second.csv", seed=1, year=1927))
    assert "the year 1927, but MRL 1 keeps 1972" in told(report)


@pytest.mark.parametrize(
    "first",
    [{"reference": "Deo 1972"}, {"reference": None}, {"reference": "Doe 1972", "doi": "10.1000/b"}],
)
def test_a_corrected_citation_keeps_the_number_and_the_set(bank, path, first):
    bank.ingest(table(path, **first))
    report = bank.ingest(table(path, reference="Doe 1972", doi="10.1000/a"))
    assert "MRL 1 is now" in told(report) and current(bank) == [(1, 1)]
    assert rows(bank, "SELECT citation, doi FROM v_documents") == [("Doe 1972", "10.1000/a")]


def test_a_table_moves_to_the_paper_that_it_now_cites(bank, path, tmp_path):
    bank.ingest(table(path), table(tmp_path / "second.csv", seed=1))
    bank.exclude(mrl=1, why="impure samples")
    bank.ingest(table(path, reference="Another paper"))
    assert current(bank) == [(2, 1), (3, 2)]
    assert standing(bank, 3) == {(None, "excluded", "yes")}


def test_a_stated_number_holds_a_paper_together_while_its_citation_is_corrected(bank, tmp_path):
    for reference in ("Deo 1972", "Doe 1972"):
        bank.ingest(*(table(tmp_path / f"{n}", seed=n, reference=reference, mrl=7) for n in (1, 2)))
    assert current(bank) == [(1, 7), (2, 7)]
    assert rows(bank, "SELECT citation FROM v_documents") == [("Doe 1972",)]


def test_a_changed_remark_is_a_revision(bank, path):
    bank.ingest(table(path, apparatus="a still"))
    assert bank.ingest(table(path, apparatus="a static cell")).superseded == {1: [2]}


@pytest.mark.parametrize("name", ["other.csv", "another paper/table.csv"])
def test_the_same_table_under_two_citations_is_pointed_out(bank, path, tmp_path, name):
    bank.ingest(table(path))
    report = bank.ingest(table(tmp_path / name, reference="Another paper"))
    assert "set 2 is the same as set 1 of MRL 1" in told(report)


def test_an_old_version_does_not_come_back_by_repeating(bank, tmp_path):
    old, new = table(tmp_path / "1/table.csv", MISPRINT), table(tmp_path / "2/table.csv")
    bank.ingest(old)
    bank.ingest(new)
    before = dump(bank)
    assert "an earlier version" in told(bank.ingest(old))
    bank.ingest(old, new)
    bank.ingest(new, old)
    assert dump(bank) == before
    assert bank.ingest(table(new, MISPRINT)).superseded == {2: [3]}


def test_files_given_together_do_not_revise_each_other(bank, path, tmp_path):
    report = bank.ingest(table(path, MISPRINT), table(tmp_path / "mended.csv"))
    assert len(current(bank)) == 2
    assert "set 2 has the numbers of 12 points of set 1" in told(report)


def test_only_the_changed_sets_of_a_file_are_revised(bank, path):
    def isotherms(*seeds):
        lines = [f"{line},{t}" for t, seed in seeds for line in points(seed)[1:]]
        return table(path, ["x1,y1,P/kPa,T/K", *lines], T=None)

    bank.ingest(isotherms((330, 1), (340, 2), (350, 3)))
    bank.exclude(3, why="leak")
    report = bank.ingest(isotherms((330, 1), (341, 2)))
    assert report.superseded == {2: [4], 3: []} and current(bank) == [(1, 1), (4, 1)]
    assert "set 3 is no longer in the file" in told(report) and "lapsed" in told(report)


@pytest.mark.parametrize("name", [None, "renamed.xml"])
def test_a_revised_thermoml_file_counts_its_skipped_blocks_once(bank, tmp_path, name):
    (original,) = shared("thermoml/sample").glob("*j.fluid.2004.10.022*")
    head, tag, tail = original.read_text().rpartition("</nPropValue>")
    copy = tmp_path / (name or original.name)
    bank.ingest(original)
    counts = "SELECT (SELECT COUNT(*) FROM v_sets), (SELECT COUNT(*) FROM v_skipped)"
    before = rows(bank, counts)
    copy.write_text(f"{head}1{tag}{tail}")
    assert len(bank.ingest(copy).superseded) == 1
    assert rows(bank, counts) == before and before[0][1] > 0
