"""A released program keeps working, and a released bank opens whole."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from databank import Bank
from tests.released.record import FILES, interface
from tests.support import SEED

RELEASES = sorted(Path(__file__).with_name("released").glob("0*"))
LITERATURE = (
    "documents",
    "files",
    "compounds",
    "systems",
    "sets",
    "reported_points",
    "decisions",
    "policies",
)

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def released_bank(release, path):
    with closing(sqlite3.connect(path)) as driver:
        driver.executescript(gzip.decompress((release / "bank.sql.gz").read_bytes()).decode())
    return path


def contents(path, columns=None):
    """The rows of each table and view, in the given columns or else in all."""
    with closing(sqlite3.connect(path)) as driver:
        if columns is None:
            query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
            columns = {
                name: [row[1] for row in driver.execute(f"PRAGMA table_info({name})")]
                for (name,) in driver.execute(query).fetchall()
                if name != "alembic_version"
            }
        return columns, {
            name: sorted(driver.execute(f"SELECT {', '.join(own)} FROM {name}"), key=repr)
            for name, own in columns.items()
        }


def test_its_bank_opens_whole_and_answers_before_any_run(release, tmp_path, cli):
    path = released_bank(release, tmp_path / "databank.sqlite")
    columns, before = contents(path)
    with Bank(path) as bank:
        assert contents(path, columns)[1] == before
        assert not bank.is_current()
        for set_id in bank.sets().set_id.tolist():
            assert bank.show(set_id).startswith(f"Set {set_id}")
            assert bank.show(set_id, brief=True).startswith(f"Set {set_id}")
    answer = cli("mixture", "methanol", "water", "--T", "333.15 K", "--x", 0.5, "--json").json
    assert answer["p_pa"] == pytest.approx(60.6e3, rel=0.03)  # between Kurihara's points
    assert (
        cli("export", "--format", "html", "--system", "methanol", "water", "--out", "x").code == 0
    )


def test_its_bank_runs_with_its_decisions_and_its_policy(release, tmp_path):
    path = released_bank(release, tmp_path / "bank.sqlite")
    columns = {name: own for name, own in contents(path)[0].items() if name in LITERATURE}
    before = contents(path, columns)[1]
    with Bank(path) as bank:
        assert bank.run().errors == []
        assert bank.is_current()
        assert contents(path, columns)[1] == before

        def value(query):
            return bank.sql(query).iloc[0, 0]

        def of(file):
            return f"set_id = (SELECT set_id FROM v_sets WHERE file LIKE '{file}%')"

        assert value(f"SELECT used FROM v_points WHERE point_no = 3 AND {of('kurihara')}") == 0
        assert value(f"SELECT status FROM v_sets WHERE {of('ott')}") == "not_evaluated"
        assert value(f"SELECT rating FROM v_sets WHERE {of('lu2')}") == "C"
        assert value(f"SELECT vapor_model FROM v_sets WHERE {of('gao')}") == "ideal-gas"
        assert value(f"SELECT y1 FROM v_points WHERE point_no = 1 AND {of('pemberton')}") == 0.05
        assert (
            value("SELECT value FROM v_constants WHERE name = 'ethanol' AND constant = 'Tc'")
            == 513.9
        )
        assert (
            json.loads(value("SELECT parameters FROM v_fits WHERE model = 'nrtl'"))["alpha"] == 0.47
        )

        again = bank.ingest(*(each for start in FILES for each in SEED.glob(f"{start}*.csv")))
        assert (again.new_sets.total(), again.superseded) == (0, {})


def test_its_settings_file_is_still_accepted(release, mertl, cli):
    result = cli("check", mertl, "--settings", release / "settings.toml", "--json")
    assert result.code == 0
    fits = {fit["model"]: fit for fit in result.json["sets"][0]["fits"]}
    assert fits["nrtl"]["parameters"]["alpha"] == 0.47


def test_its_names_arguments_flags_routes_and_columns_remain(release, starter, tmp_path):
    then = json.loads((release / "interface.json").read_text())
    now = interface(starter, tmp_path / "csv")
    for part in ("names", "checked", "routes", "mixture"):
        assert set(then[part]) <= set(now[part])
    for name, flags in then["commands"].items():
        assert set(flags) <= set(now["commands"][name]), name
    for part in ("views", "csv"):
        for name, columns in then[part].items():
            assert now[part][name][: len(columns)] == columns, name
    for name, old in then["functions"].items():
        new = now["functions"][name]
        by_position = [each for each in old if each[1] != "KEYWORD_ONLY"]
        assert [each[:2] for each in new[: len(by_position)]] == [e[:2] for e in by_position], name
        assert all(each in new for each in old if each[2]), name
        required = {each[0] for each in new if each[2] is None}
        assert required <= {each[0] for each in old if each[2] is None}, name
