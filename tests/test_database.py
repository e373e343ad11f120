"""Opening, querying, sharing, migrating and copying a bank, on SQLite and on PostgreSQL."""

import itertools
import json
import os
import shutil
import sqlite3
import sys
import tempfile
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from databank import Bank, BankError
from databank.store import backend, migrate
from databank.store.schema import metadata
from databank.store.views import VIEWS
from tests.banks import OTHER_KINDS, Command, dump, rows, table
from tests.postgres import PASSWORD, cluster
from tests.support import SEED

CONTRACT = {
    "v_documents": "mrl doi year citation",
    "v_sets": "set_id mrl doi kind name1 name2 inchikey1 inchikey2 t_k p_pa n_points status reason "
    "vapor_model rating",
    "v_points": "set_id point_no t_k t68_k p_pa x1 y1 value gamma1 gamma2 ge_j_mol used",
    "v_tests": "set_id test statistic limit_value verdict",
    "v_fits": "set_id model objective parameters rms_p_pa rms_t_k mean_abs_y",
    "v_findings": "set_id point_no cause message",
    "v_cdata": "inchikey name property region equation constants t_min_k t_max_k rmsd source "
    "used_mrl not_used_mrl",
    "v_mdata": "inchikey1 inchikey2 name1 name2 form constants t_min_k t_max_k used_mrl",
}
WRITES = [
    "DELETE FROM outcomes",
    "UPDATE documents SET year = 1 RETURNING mrl",
    "DROP VIEW v_sets",
    "CREATE TABLE extra (a INTEGER)",
    "CREATE TEMP VIEW v_sets AS SELECT 1",
    "SELECT 1; DELETE FROM outcomes",
    "COMMIT",
    "COMMIT; DELETE FROM outcomes; COMMIT",
    "VACUUM",
    "ANALYZE",
    "",
    # SQLite's
    "ATTACH '{file}' AS other",
    "VACUUM INTO '{file}'",
    "PRAGMA query_only = OFF",
    "PRAGMA journal_mode = DELETE",
    "PRAGMA user_version = 7",
    "WITH one AS (SELECT 1) DELETE FROM outcomes",
    # PostgreSQL's
    "SET TRANSACTION READ WRITE",
    "SELECT 1; COMMIT; BEGIN READ WRITE; DELETE FROM outcomes; COMMIT",
    "SELECT set_config('transaction_read_only', 'off', false)",
    "WITH gone AS (DELETE FROM outcomes RETURNING 1) SELECT * FROM gone",
    "SELECT * INTO extra FROM sets",
    "COPY sets TO '{file}'",
    "DO $$ BEGIN COMMIT; DELETE FROM outcomes; END $$",
]
LATER_REVISION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9000", "{head}"


def upgrade():
    with op.batch_alter_table("documents") as documents:
        documents.alter_column("year", type_=sa.BigInteger())
        documents.add_column(sa.Column("shelf", sa.Text()))
    {more}
"""


@pytest.fixture(scope="module")
def new_postgres():
    """A function that makes an empty database and gives its URL."""
    with cluster() as url_of:
        import psycopg

        numbers = itertools.count()

        def new():
            name = f"bank{next(numbers)}"
            with psycopg.connect(url_of("postgres"), autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {name}")
            return url_of(name)

        yield new


@pytest.fixture(params=["sqlite", "postgresql"])
def empty(request, tmp_path):
    """The address of a bank that does not exist yet."""
    if request.param == "sqlite":
        return str(tmp_path / "bank #1?%.sqlite")
    return request.getfixturevalue("new_postgres")()


@pytest.fixture
def bank(empty, starter):
    """The starter bank, on each database."""
    starter.copy(empty)
    with Bank(empty) as opened:
        yield opened


def execute(bank, sql):
    with bank._database.writing() as connection:
        connection.exec_driver_sql(sql)


def test_the_migrations_make_the_models(empty):
    with Bank(empty) as bank, bank._database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
    assert ScriptDirectory(migrate.MIGRATIONS).get_heads() == [migrate.CURRENT_REVISION]


def test_the_migrations_make_the_checks_that_alembic_does_not_compare(tmp_path):
    modelled = sa.create_engine("sqlite://")
    metadata.create_all(modelled)
    with Bank(tmp_path / "bank") as bank:
        for name in metadata.tables:
            first, second = (
                (each.get_check_constraints(name), each.get_pk_constraint(name))
                for each in map(sa.inspect, (modelled, bank._database.engine))
            )
            assert first == second


def test_the_views_keep_their_contract(bank):
    for view, columns in CONTRACT.items():
        assert set(columns.split()) <= set(bank.sql(f"SELECT * FROM {view}").columns)


def test_keys_and_checks_are_enforced(bank):
    for sql in (
        "DELETE FROM documents",
        "DELETE FROM reported_points",
        "UPDATE sets SET compound1 = 9999",
        "UPDATE sets SET kind = 'viscosity'",
        "UPDATE outcomes SET rating = 'F' WHERE status = 'rated'",
        "UPDATE outcomes SET rating = NULL",
        "UPDATE documents SET doi_key = 'the same'",
    ):
        with pytest.raises(BankError, match="constraint"):
            execute(bank, sql)


def test_a_query_cannot_write(bank, tmp_path):
    before = dump(bank, times=True)
    for sql in WRITES:
        with pytest.raises(BankError):
            bank.sql(sql.format(file=tmp_path / "leak"))
    assert dump(bank, times=True) == before and not (tmp_path / "leak").exists()
    assert bank.exclude(1, why="the bank itself still writes") == [1]


def test_a_query_is_taken_as_typed(bank):
    query = "SELECT '5%s :name ? %(a)s; γ', 7 % 4 FROM v_sets WHERE name1 LIKE 'eth%' LIMIT 1; -- ."
    assert rows(bank, query) == [("5%s :name ? %(a)s; γ", 3)]
    ((mean, total),) = rows(bank, "SELECT AVG(n), SUM(n) FROM (SELECT 1 AS n UNION SELECT 2) t")
    assert json.dumps([mean, total]) == "[1.5, 3]"


def test_a_query_may_describe_the_bank_and_open_its_json(starter):
    assert "mrl" in set(starter.sql("PRAGMA table_info(v_documents)")["name"])
    assert len(starter.sql("SELECT key FROM v_fits, json_each(parameters)")) > 0


def test_a_query_stops_at_its_limits(bank):
    endless = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT {} FROM c"
    assert bank._database.query(endless.format("n"), max_rows=3) == (["n"], [(1,), (2,), (3,)])
    with pytest.raises(BankError, match="ran out of time"):
        bank._database.query(endless.format("COUNT(*)"), timeout_s=0.05)


def test_a_bank_opened_read_only_refuses_every_change(bank, empty, mertl):
    with Bank(empty, read_only=True) as shown:
        assert shown.status() == bank.status()
        for change in (lambda: shown.ingest(mertl), lambda: shown.exclude(1, why="no")):
            with pytest.raises(BankError, match="read-only"):
                change()


def test_a_reader_works_beside_a_writer_and_a_second_writer_is_told(bank, empty, monkeypatch):
    monkeypatch.setattr(backend, "LOCK_WAIT_S", 0.1)
    before = rows(bank, "SELECT COUNT(rating) FROM v_sets")
    with bank._database.writing() as connection:
        connection.exec_driver_sql("DELETE FROM outcomes")
        with Bank(empty) as other:
            assert rows(other, "SELECT COUNT(rating) FROM v_sets") == before != [(0,)]
            with pytest.raises(BankError, match="another program is writing"):
                other.exclude(1, why="too soon")


def test_two_programs_create_one_bank_and_never_share_a_number(empty, tmp_path, monkeypatch):
    for n in range(40):
        table(tmp_path / "ab"[n % 2] / f"{n}.csv", seed=n, reference=f"Synthetic {n}")
    monkeypatch.setattr("databank.pipelines.ingest.BATCH_FILES", 1)
    both = [Command("ingest", tmp_path / name, "--db", empty) for name in "ab"]
    for code, said in (each.finish() for each in both):
        assert (code, [line.split(":")[0] for line in said.splitlines()]) == (0, ["read"] * 20)
    with Bank(empty) as bank:
        assert rows(bank, "SELECT mrl FROM v_sets ORDER BY 1") == [(n,) for n in range(1, 41)]


def share_between_threads(bank):
    together = threading.Barrier(4)

    def work(_):
        together.wait()
        return [(bank.exclude(1, why="again")[0], len(bank.sets())) for _ in range(5)]

    with ThreadPoolExecutor(4) as pool:
        found = sorted(each for part in pool.map(work, range(4)) for each in part)
    assert found == [(n, len(bank.sets())) for n in range(1, 21)]


def test_threads_share_a_bank(bank):
    share_between_threads(bank)


def test_threads_share_a_bank_in_memory(mertl):
    with Bank("sqlite://") as bank:
        bank.ingest(mertl)
        share_between_threads(bank)


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    def install(more=""):
        folder = shutil.copytree(migrate.MIGRATIONS, tmp_path / "migrations")
        script = LATER_REVISION.format(head=migrate.CURRENT_REVISION, more=more)
        (folder / "versions" / "9000_later.py").write_text(script)
        monkeypatch.setattr(migrate, "MIGRATIONS", folder)
        monkeypatch.setattr(migrate, "CURRENT_REVISION", "9000")

    return install


def test_an_older_bank_is_backed_up_and_migrated(bank, empty, later_release, monkeypatch, caplog):
    before, old = dump(bank, times=True), migrate.CURRENT_REVISION
    later_release()
    with pytest.raises(BankError, match="older format"):
        Bank(empty, read_only=True)
    with Bank(empty) as migrated:
        assert dump(migrated, times=True) == before
        assert rows(migrated, "SELECT DISTINCT shelf FROM documents") == [(None,)]
        with pytest.raises(BankError, match="constraint"):
            execute(migrated, "DELETE FROM documents")
    backup = caplog.text.split("the backup is ")[1].strip()

    monkeypatch.undo()
    with pytest.raises(BankError, match=r"format 9000, from a newer release.*upgrade"):
        Bank(empty)
    if backup.startswith("the schema"):
        schema = backup.split()[-1]
        assert rows(bank, f"TABLE {schema}.alembic_version") == [(old,)]
        assert len(rows(bank, f"TABLE {schema}.reported_points")) == len(before["reported_points"])
    else:
        with Bank(backup) as saved:
            assert dump(saved, times=True) == before


@pytest.mark.parametrize("fault", ["1 / 0", "op.execute('DELETE FROM documents')"])
def test_a_failed_migration_changes_nothing(bank, empty, later_release, monkeypatch, fault):
    before = dump(bank, times=True)
    later_release(fault)
    with pytest.raises(BankError, match=r"could not be migrated.*is unchanged"):
        Bank(empty)
    monkeypatch.undo()
    with Bank(empty) as again:
        assert dump(again, times=True) == before


@pytest.mark.parametrize("content", [b"\n", b"x1,y1\n0.1,0.4\n" * 100])
def test_a_file_that_is_no_bank_is_left_alone(cli, mertl, tmp_path, content):
    (tmp_path / "other").write_bytes(content)
    result = cli("ingest", mertl, "--db", "other")
    assert result.code == 1 and "is no bank" in result.err
    assert (tmp_path / "other").read_bytes() == content


@pytest.mark.parametrize("name", ["recipes", "alembic_version"])
def test_another_programs_database_is_left_alone(cli, mertl, tmp_path, name):
    with closing(sqlite3.connect(tmp_path / "other")) as other:
        other.execute(f"CREATE TABLE {name} AS SELECT '0001' AS version_num")
    before = (tmp_path / "other").read_bytes()
    result = cli("ingest", mertl, "--db", "other")
    assert result.code == 1 and "another program's database" in result.err
    assert (tmp_path / "other").read_bytes() == before


def test_a_bank_that_is_cut_short_is_named_as_damaged(cli, starter_file, tmp_path):
    content = starter_file.read_bytes()
    (tmp_path / "cut").write_bytes(content[: len(content) // 2])
    result = cli("status", "--db", "cut")
    assert result.code == 1 and "damaged" in result.err


@contextmanager
def without_privilege():
    """Root may write anywhere, whatever the permissions say."""
    user = os.geteuid()
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)


@pytest.mark.parametrize(("file_mode", "folder_mode"), [(0o444, 0o777), (0o666, 0o555)])
def test_a_read_only_bank_is_read_and_not_written(starter, starter_file, file_mode, folder_mode):
    expected = starter.status()
    starter.exclude(1, why="so that all that it needs is imported while that is allowed")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(starter_file, folder))
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        with without_privilege(), Bank(path) as bank:
            assert bank.status() == expected
            with pytest.raises(BankError, match="read-only"):
                bank.exclude(1, why="no")
        assert list(path.parent.iterdir()) == [path]


def test_a_copy_there_and_back_is_the_same_bank(cli, starter, empty, tmp_path):
    starter.exclude(1, points=[1], why="100% 'quoted' γ")
    assert cli("copy", empty).code == cli("copy", empty, "back").code == 0
    with Bank(tmp_path / "back") as back:
        assert dump(back, times=True) == dump(starter, times=True)
        assert back.status() == starter.status()
    again = cli("copy", "back", "--db", empty)
    assert again.code == 1 and "already holds a bank" in again.err


def test_postgresql_gives_the_same_views_and_numbers(starter, new_postgres):
    with Bank(new_postgres()) as bank:
        bank.ingest(SEED)
        assert bank.run().errors == []
        for view in VIEWS:
            first, second = (rows(each, f"SELECT * FROM {view}") for each in (starter, bank))
            assert Counter(first) == Counter(second), view
        assert bank.status() == starter.status()
        assert [bank.show(n) for n in bank.sets().set_id] == [
            starter.show(n) for n in starter.sets().set_id
        ]


def test_postgresql_gives_the_same_views_of_every_other_kind(new_postgres, tmp_path):
    with Bank(new_postgres()) as server, Bank(tmp_path / "file.sqlite") as file:
        for bank in (server, file):
            bank.ingest(*OTHER_KINDS)
            assert bank.run().errors == []
        assert rows(file, "SELECT * FROM v_eos") and rows(file, "SELECT * FROM v_cloud_curves")
        for view in VIEWS:
            first, second = (rows(each, f"SELECT * FROM {view}") for each in (file, server))
            assert Counter(first) == Counter(second), view


def test_workers_open_a_postgresql_bank(starter, new_postgres, monkeypatch):
    monkeypatch.setattr("databank.pipelines.runner.CHUNK_POINTS", 200)
    with Bank(new_postgres()) as bank:
        bank.ingest(SEED)
        assert bank.run("convert", jobs=2).errors == []
        assert dump(bank)["points"] == dump(starter)["points"]


def test_postgresql_takes_revisions_and_refuses_a_file_alone(new_postgres, tmp_path):
    with Bank(new_postgres()) as bank:
        bank.ingest(table(tmp_path / "a.csv", T="17 degC", year=1927))
        bank.exclude(1, points=[2], why="unsteady")
        taken = table(tmp_path / "b.csv", seed=1, reference="B", mrl=1)
        report = bank.ingest(taken, table(tmp_path / "a.csv", year=1972), strict=False)
        assert len(report.refused) == 1 and report.superseded == {1: [2]}
        assert rows(bank, "SELECT MAX(set_id), MAX(point_no) FROM v_decisions") == [(2, 2)]


def test_a_password_is_never_printed(cli, new_postgres):
    url = new_postgres()
    folder = url.split("host=")[1]
    for address in (
        url,  # which holds no bank
        url.replace("/bank", "/absent"),
        url.replace(PASSWORD, f"{PASSWORD}-wrong"),
        url.replace(PASSWORD, f"a@{PASSWORD}"),
        url.replace("://", ":/"),
        url.replace("@/", "@:port/"),
        url.replace("postgresql", "mysql"),
        f"postgres://evaluator@/absent?host={folder}&password={PASSWORD}",
        f"host={folder} password={PASSWORD}",
    ):
        result = cli("status", "--db", address)
        assert result.code == 1 and PASSWORD not in result.out + result.err


def test_a_missing_driver_is_named(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    result = cli("status", "--db", f"postgresql:///bank?host={tmp_path}")
    assert result.code == 1 and ".[postgres]" in result.err
