"""`check` against a bank."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import databank
from databank import Bank
from tests.support import MERTL, SEED

KAMIHAMA = SEED / "kamihama2012-ethanol-water-Txy-101.3kPa.csv"


def digest(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def by_name(rows, key):
    return {row[key]: row for row in rows}


def test_a_table_is_held_against_the_other_papers_and_nothing_is_stored(starter_file, mertl, cli):
    before = digest(starter_file)
    (found,) = cli("check", mertl, "--db", starter_file, "--json").json["sets"]
    assert by_name(found["tests"], "test")["comparison"]["verdict"] == "pass"
    assert by_name(found["tests"], "test")["correlation"]["verdict"] == "pass"
    basis = by_name(found["notes"], "stage")["check"]["text"]
    assert basis.startswith("Measured before") and "Kamihama" in basis
    assert digest(starter_file) == before


def test_alone_it_says_that_no_bank_was_consulted(starter, mertl, cli):
    (found,) = cli("check", mertl, "--json").json["sets"]  # the bank in this folder is not asked
    assert by_name(found["tests"], "test")["comparison"]["verdict"] == "not_applicable"
    assert "No bank was consulted" in by_name(found["notes"], "stage")["check"]["text"]


def test_it_gets_the_numbers_and_the_letter_that_the_bank_would_give(starter, mertl):
    checked = starter.check(mertl)
    starter.ingest(mertl)
    starter.run()
    columns = ["set_id", "mrl", "rating", "status", "vapor_model"]
    assert checked.sets[columns].values.tolist() == starter.sets()[columns].tail(1).values.tolist()
    stored = starter.sql(f"SELECT * FROM v_points WHERE set_id = {checked.sets.set_id[0]}")
    assert checked.points.gamma1.tolist() == pytest.approx(stored.gamma1.tolist(), rel=1e-3)


def test_the_banks_decisions_and_settings_hold(starter, mertl):
    starter.override({"vapor": "raoult"}, system=("water", "ethanol"), why="a test")
    checked = starter.check(mertl)
    assert checked.points.gamma1[0] == pytest.approx(4.032, abs=5e-4)  # the published example
    assert any("out of date" in each for each in checked.warnings)


def test_republished_points_are_found(starter_file, tmp_path):
    header, table = KAMIHAMA.read_text("utf-8").split("\n\n", 1)
    kept = [line for line in header.splitlines() if line.split(":")[0] in ("components", "P")]
    path = tmp_path / "again.csv"
    path.write_text("\n".join([*kept, "reference: Synthetic", "year: 2020", "", table]), "utf-8")
    with Bank(starter_file, read_only=True) as bank:
        assert "duplicate" in bank.check(path).findings.cause.tolist()
    assert "duplicate" not in databank.check(path).findings.cause.tolist()


def test_a_table_that_the_bank_holds_is_not_its_own_witness(starter):
    checked = starter.check(KAMIHAMA)
    held = starter.sets().set_index("file").loc[KAMIHAMA.name]
    assert checked.sets[["set_id", "rating"]].values.tolist() == [[held.set_id, held.rating]]


def test_a_new_binary_and_a_new_compound_are_evaluated(starter, tmp_path):
    path = tmp_path / "new.csv"
    path.write_text(MERTL.replace("ethanol(1)", "2-propanol(1)"))  # synthetic
    checked = starter.check(path)
    assert checked.sets.status.tolist() == ["rated"]
    assert checked.notes.text.str.startswith("Not measured before").any()


def test_a_pure_table_is_screened_against_the_banks_points(starter, tmp_path):
    source = (SEED / "mejia2008-cyclohexane-Psat-303to354K.csv").read_text("utf-8")
    titles, *rows = source.split("\n\n", 1)[1].split()
    high = [f"{float(t) + 0.5},{float(p) * 1.2:.2f}" for t, p, *_ in (r.split(",") for r in rows)]
    path = tmp_path / "high.csv"
    path.write_text("\n".join(["compound: cyclohexane", "", titles, *high]), "utf-8")  # synthetic
    assert starter.check(path).sets.status.tolist() == ["not_used"]


def test_a_missing_bank_is_an_error_and_is_not_made(mertl, cli):
    result = cli("check", mertl, "--db", "absent.sqlite")
    assert result.code == 1 and "there is no bank" in result.err
    assert not Path("absent.sqlite").exists()


@pytest.mark.parametrize("first", ["ethanol", "water"])
def test_a_self_consistent_isotherm_that_is_far_too_low_is_caught(starter, tmp_path, first):
    """Synthetic: Margules' equation with half the real GE, and the right vapor pressures."""
    x1 = np.linspace(0, 1, 15)
    x = np.array([x1, 1 - x1])
    partial = x * np.exp(0.7 * x[::-1] ** 2) * [[72.0], [31.2]]
    own = ["ethanol", "water"].index(first)
    p = partial.sum(axis=0)
    table = pd.DataFrame({"x1": x[own], "y1": partial[own] / p, "P/kPa": p}).round(4)
    options = {"components": (first, "ethanol" if own else "water"), "T": "343.15 K"}
    assert databank.check(table, **options).sets.rating[0] in "AB"
    checked = starter.check(table, **options)
    verdicts = checked.tests.set_index("test")
    assert verdicts.verdict[["comparison", "correlation"]].tolist() == ["fail", "fail"]
    assert "below" in verdicts.explanation["correlation"]
    assert checked.sets.rating[0] in "DE"
