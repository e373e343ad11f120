"""MRL numbers, and what `ingest` does with repeated, refused and troublesome files."""

import shutil
import zipfile

import pytest

import databank.pipelines.ingest
from databank import Bank, InputError
from databank.store import earlier_sets
from tests import made_up_thermoml as made
from tests.banks import dump, points, rows, table
from tests.support import SEED, shared


@pytest.fixture
def bank(tmp_path):
    with Bank(tmp_path / "databank.sqlite") as opened:
        yield opened


def numbers(bank):
    return dict(rows(bank, "SELECT file, mrl FROM v_sets"))


def test_a_document_gets_the_number_that_it_states_or_the_next_free_one(bank, tmp_path):
    bank.ingest(
        table(tmp_path / "a.csv", seed=1, reference="A"),
        table(tmp_path / "b.csv", seed=2, reference="B", mrl=70),
        table(tmp_path / "c.csv", seed=3, reference="C"),
    )
    assert numbers(bank) == {"a.csv": 1, "b.csv": 70, "c.csv": 71}


def test_skimmed_papers_have_a_series_of_their_own(bank, tmp_path):
    for seed, (name, skimmed) in enumerate({"a": True, "b": False, "c": True}.items()):
        bank.ingest(table(tmp_path / name, seed=seed, reference=name), skimmed=skimmed)
    assert numbers(bank) == {"a": 40_001, "b": 1, "c": 40_002}


def test_a_full_first_series_does_not_run_into_the_skimmed_one(bank, tmp_path):
    bank.ingest(table(tmp_path / "a", seed=1, reference="A"), skimmed=True)
    bank.ingest(table(tmp_path / "b", seed=2, reference="B", mrl=40_000))
    bank.ingest(table(tmp_path / "c", seed=3, reference="C"))
    assert numbers(bank) == {"a": 40_001, "b": 40_000, "c": 40_002}


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ({"doi": "10.1000/ABC"}, {"doi": "https://doi.org/10.1000/abc", "reference": "B"}, True),
        ({"reference": "Doe, J. 37, 366"}, {"reference": "DOE J 37 366"}, True),
        ({"reference": "Doe"}, {"reference": "Doe", "doi": "10.1000/a"}, True),
        ({"reference": "Doe", "doi": "10.1000/a"}, {"reference": "Doe"}, True),
        ({"reference": "Doe", "doi": "10.1000/a"}, {"reference": "Doe", "doi": "10.1000/b"}, False),
        ({"reference": "Doe", "mrl": 9}, {"reference": None, "mrl": 9}, True),
        ({"reference": None, "mrl": 9}, {"reference": "Doe", "mrl": 9}, True),
        ({"reference": None}, {"reference": None}, False),
    ],
)
def test_the_same_doi_or_citation_is_the_same_document(bank, tmp_path, first, second, same):
    bank.ingest(table(tmp_path / "a", seed=1, **first))
    bank.ingest(table(tmp_path / "b", seed=2, **second))
    found = numbers(bank)
    assert (found["a"] == found["b"]) == same


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"reference": "B", "mrl": 1}, "MRL 1, which belongs to A"),
        ({"reference": "A", "mrl": 2}, "this document is MRL 1"),
        ({"reference": "B", "mrl": 10**12}, "(?i)mrl"),
    ],
)
def test_a_number_is_never_shared_or_changed(bank, tmp_path, stated, message):
    bank.ingest(table(tmp_path / "a", seed=1, reference="A"))
    before = dump(bank)
    other = table(tmp_path / "b", seed=2, components="acetone(1) + water(2)", **stated)
    with pytest.raises(InputError, match=message):
        bank.ingest(other)
    assert dump(bank) == before  # not even its new compound


def test_the_number_of_a_document_left_without_sets_is_not_reused(bank, tmp_path):
    bank.ingest(table(tmp_path / "a", seed=1, reference="A"))
    bank.ingest(table(tmp_path / "b", seed=2, reference="Wrong"))
    bank.ingest(table(tmp_path / "b", seed=2, reference="A"))
    bank.ingest(table(tmp_path / "c", seed=3, reference="C"))
    assert numbers(bank) == {"a": 1, "b": 1, "c": 3}


def test_ingesting_twice_changes_nothing(bank, tmp_path):
    paths = SEED, shared("thermoml/sample"), table(tmp_path / "uncited.csv", reference=None)
    first = bank.ingest(*paths, strict=False)
    before = dump(bank, times=True)
    second = bank.ingest(*paths, strict=False)
    assert dump(bank, times=True) == before
    assert (second.new_sets.total(), second.files) == (0, first.files)


def test_a_file_is_known_under_another_name_and_in_an_archive(bank, tmp_path):
    path = table(tmp_path / "a.csv", reference=None)
    bank.ingest(path)
    before = dump(bank)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(path, "inside/c.csv")
    assert bank.ingest(shutil.copy(path, tmp_path / "b.csv"), tmp_path / "all.zip").known_sets == 2
    assert dump(bank) == before


@pytest.mark.parametrize(
    "step",
    ["databank.pipelines.ingest.read", "databank.store.filing.store_sets"],
    ids=["read", "store"],
)
def test_an_unexpected_fault_costs_one_file(cli, tmp_path, monkeypatch, step):
    module, name = step.rsplit(".", 1)
    real, calls = getattr(pytest.importorskip(module), name), []

    def failing_once(*arguments):
        calls.append(None)
        return 1 / 0 if len(calls) == 2 else real(*arguments)

    monkeypatch.setattr(step, failing_once)
    paths = [table(tmp_path / "a.csv", seed=1, reference="A")] + [
        table(tmp_path / f"{n}.csv", seed=ord(n), reference=n, components="acetone(1) + water(2)")
        for n in "bc"
    ]
    result = cli("ingest", *paths)
    assert result.code == 1
    assert "b.csv: it could not be" in result.err and "Traceback" not in result.err
    with Bank() as bank:
        assert numbers(bank) == {"a.csv": 1, "c.csv": 2}
        assert rows(bank, "SELECT name1 FROM v_sets") == [("ethanol",), ("acetone",)]


def test_workers_give_the_same_bank(tmp_path, monkeypatch):
    monkeypatch.setattr(databank.pipelines.ingest, "BATCH_FILES", 3)
    with Bank(tmp_path / "one") as one, Bank(tmp_path / "two") as two:
        assert one.ingest(SEED) == two.ingest(SEED, jobs=2)
        assert dump(one) == dump(two)


def test_a_small_input_starts_no_worker(bank, mertl, monkeypatch):
    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor.submit", None)
    assert bank.ingest(mertl, jobs=2).new_sets == {"vle": 1}


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["ingest", "mertl.csv"], 0, ""),
        (["ingest", "mertl.csv", "absent.csv"], 1, "absent.csv"),
        (["ingest", "mertl.csv", "--db", "absent/bank.sqlite"], 1, "folder does not exist"),
        (["ingest", "mertl.csv", "--jobs", "0"], 2, "--jobs"),
        (["ingest"], 2, "Missing argument"),
        (["run", "polish"], 2, "is no stage"),
        (["run", "--settings", "absent.toml"], 1, "absent.toml"),
        (["status", "--db", "absent.sqlite"], 1, "there is no bank at absent.sqlite"),
        (["show", "9999"], 1, "9999"),
        (["sql", "SELECT colour FROM v_sets"], 1, "no such column"),
        (["copy", "a", "b", "c"], 2, "one source"),
    ],
)
def test_exit_codes(cli, starter, mertl, tmp_path, arguments, code, message):
    result = cli(*arguments)
    assert result.code == code
    assert message in result.err and "Traceback" not in result.err
    assert not (tmp_path / "absent.sqlite").exists()


def test_a_refused_compound_costs_only_its_own_sets(cli, tmp_path):
    table = "reference: Synthetic data\n\nspecies,T/K,P/kPa\nwater,300,3.5\nethanl,300,8.8\n"
    (tmp_path / "two.csv").write_text(table)
    first = cli("ingest", "two.csv")
    assert (first.code, "ethanl" in first.err) == (1, True)
    (tmp_path / "two.csv").write_text(table.replace("ethanl", "ethanol"))
    assert cli("ingest", "two.csv").code == 0
    names = cli("sql", "SELECT set_id, name1 FROM v_sets ORDER BY 1", "--format", "csv").out
    assert names.split() == ["set_id,name1", "1,water", "2,ethanol"]


def test_ingest_says_how_it_read_a_table_and_names_the_new_set(cli, mertl):
    result = cli("ingest", mertl)
    (line,) = [each for each in result.err.splitlines() if each.startswith("read: ")]
    assert "kPa" in line and "mole fraction" in line
    assert "1 is ethanol (CAS 64-17-5)" in line and "2 is water (CAS 7732-18-5)" in line
    assert result.out.splitlines()[-1].split() == ["1", "vle", "ethanol", "+", "water", "13", "1"]


def test_many_new_sets_are_summarised_and_a_repeat_is_counted(cli, tmp_path):
    heats = [made.heat(f"-0.4{n:02} -0.6{n:02} -0.8{n:02} -0.9{n:02}") for n in (0, *range(50))]
    (tmp_path / "paper.xml").write_bytes(made.paper(*heats))
    out = cli("ingest", "paper.xml").out
    assert "50 new sets, 0 already" in out and "each stored once: 1" in out
    assert "numbered 1 to 50" in out and "50  ethanol + water" in out


def test_a_paper_s_tables_are_not_compared_pair_by_pair(tmp_path, monkeypatch):
    compared, shared_points = [], earlier_sets.shared_points
    monkeypatch.setattr(
        earlier_sets, "shared_points", lambda *two: compared.append(two) or shared_points(*two)
    )
    for seed in range(30):
        table(tmp_path / "in" / f"{seed:02}.csv", [*points(seed), "0,0,31.09", "1,1,72.30"])
    table(tmp_path / "in" / "last.csv", points(7), T="71 degC")
    with Bank("sqlite://") as bank:
        (warning,) = bank.ingest(tmp_path / "in").warnings
    assert "set 31 has the numbers of 13 points of set 8" in warning and len(compared) == 1
