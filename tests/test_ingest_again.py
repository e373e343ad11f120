"""A bank that the first release made, when its files are ingested again."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from databank import Bank
from databank.store import older_readings
from databank.store.older_readings import GAINS, PARTIAL, PREDICTED, SMOOTHED
from tests.banks import dump, rows
from tests.made_up_thermoml import CORRECTED, STORED, as_json

RELEASED = Path(__file__).with_name("thermoml_cases") / "bank-0001.sql.gz"


@pytest.fixture
def bank(tmp_path):
    with closing(sqlite3.connect(tmp_path / "bank.sqlite")) as connection:
        connection.executescript(gzip.decompress(RELEASED.read_bytes()).decode())
    with Bank(tmp_path / "bank.sqlite") as opened:
        yield opened


@pytest.fixture
def papers(tmp_path):
    (folder := tmp_path / "papers").mkdir()
    for name, content in {**STORED, "corrected.xml": CORRECTED}.items():
        (folder / name).write_bytes(content)
    return folder


def older(bank):
    with bank._database.reading() as connection:
        return {each.name: each.signs for each in older_readings.files_to_ingest_again(connection)}


def test_the_files_at_risk_are_named_until_they_are_ingested_again(bank, papers):
    assert list(older(bank).items()) == [
        ("predicted.xml", (PREDICTED,)),
        ("smoothed.xml", (SMOOTHED,)),
        ("partial.xml", (PARTIAL,)),
        ("liquids.xml", (GAINS,)),
        ("misprinted.xml", (GAINS,)),
        ("corrected.xml", ()),
        ("same.xml", ()),
    ]
    bank.ingest(papers / "same.xml", papers / "liquids.xml")
    assert len(older(bank)) == 5 and "same.xml" not in older(bank)
    bank.ingest(papers)
    assert older(bank) == {}
    before = dump(bank)
    assert not bank.ingest(papers).added and dump(bank) == before


def test_sets_are_gained_revised_or_left_as_they_read_now(bank, papers):
    report = bank.ingest(papers)
    assert report.new_sets == {"lle": 2, "vle": 3}
    # The prediction is withdrawn. The two binaries with equal numbers each have their own heir.
    assert {old: len(heirs) for old, heirs in report.superseded.items()} == {2: 0, 3: 1, 4: 1, 5: 1}
    assert rows(bank, "SELECT set_id, uncertainty_by FROM v_sets WHERE kind = 'he' ORDER BY 1") == [
        (1, "compiler"),
        (7, None),  # the correction, which reading the misprint again has not undone
    ]
    assert rows(bank, "SELECT COUNT(*) FROM v_documents") == [(6,)]
    assert rows(bank, "SELECT category FROM v_skipped") == [("a prediction, not a measurement",)]


def test_every_decision_is_kept(bank, papers):
    report = bank.ingest(papers)
    assert "lapsed" not in " ".join(report.warnings)
    (smoothed,), (partial,), (other,) = (report.superseded[each] for each in (3, 4, 5))
    query = "SELECT set_id, point_no, field, value FROM v_decisions WHERE set_id NOT IN (3, 4)"
    assert set(rows(bank, query)) == {
        (1, 1, "excluded", "yes"),
        (smoothed, 2, "excluded", "yes"),
        (partial, 3, "value", "310"),
        (partial, None, "value_unit", "mbar"),
        (partial, None, "rating", "D"),
    }
    bank.run("convert")
    pressures = "SELECT p_pa, value FROM v_points WHERE point_no = 3 AND set_id ="
    assert rows(bank, f"{pressures} {partial}") == [(None, pytest.approx(31_000))]
    assert rows(bank, f"{pressures} {other}") == [(None, pytest.approx(300_000))]


def test_a_file_s_json_twin_does_as_well(bank, tmp_path):
    for name in ("liquids", "partial"):
        (path := tmp_path / f"{name}.json").write_bytes(as_json(STORED[f"{name}.xml"]))
        bank.ingest(path)
        assert f"{name}.xml" not in older(bank)
    assert rows(bank, "SELECT COUNT(*) FROM v_sets WHERE file LIKE 'partial%'") == [(2,)]


def test_a_file_that_is_now_refused_says_which_sets_still_count(bank, papers, monkeypatch):
    monkeypatch.setattr("databank.formats.thermoml.tables.kind_of", lambda *_: int("faulty"))
    (refusal,) = bank.ingest(papers / "partial.xml", strict=False).refused
    assert "still counts (set 4, 5)" in refusal
