"""Real processes, killed or out of disk: each document is whole or absent, and repeating mends."""

import multiprocessing
import os
import resource
import signal
import sqlite3
import time
from contextlib import closing

import pytest

import pipelines.runner
from databank import Bank, BankError, DatabankError
from tests.banks import dump, finish, points, rows, start, table
from tests.support import SEED

SMALL_STEPS = """
    import pipelines.ingest, pipelines.runner
    pipelines.ingest.BATCH_FILES = 4
    pipelines.runner.CHUNK_POINTS = 200
"""
# No handler runs, and nothing is flushed. A tiny cache makes SQLite write before it commits.
KILL = """
    import os, signal, sqlalchemy as sa
    seen = []

    @sa.event.listens_for(sa.Engine, "before_cursor_execute")
    def count(connection, cursor, statement, *_):
        cursor.execute("PRAGMA cache_size = 1")
        if {statement!r} in statement:
            seen.append(statement)
            if len(seen) == {nth}:
                os.kill(os.getpid(), signal.SIGKILL)
"""


def killed(*arguments, statement, nth):
    before = SMALL_STEPS + KILL.format(statement=statement, nth=nth)
    code, errors = finish(start(*arguments, "--jobs", 1, before=before))
    assert code == -signal.SIGKILL, errors


def assert_whole(path):
    with closing(sqlite3.connect(path)) as raw:
        assert raw.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert raw.execute("PRAGMA foreign_key_check").fetchall() == []
    with Bank(path) as bank:
        stored = "(SELECT COUNT(*) FROM reported_points p WHERE p.set_id = s.set_id)"
        assert rows(bank, f"SELECT * FROM sets s WHERE n_points <> {stored}") == []
        assert rows(bank, "SELECT * FROM documents WHERE mrl NOT IN (SELECT mrl FROM sets)") == []
        return len(bank.sets())


def assert_repeating_mends(path, starter):
    with Bank(path) as bank:
        bank.ingest(SEED)
        bank.run()
        assert dump(bank) == dump(starter)


def test_kills_while_creating_ingesting_and_running(starter, tmp_path):
    path = tmp_path / "killed.sqlite"
    killed("ingest", SEED, "--db", path, statement="CREATE TABLE", nth=9)
    killed("ingest", SEED, "--db", path, statement="INSERT INTO reported_points", nth=7)
    first = assert_whole(path)
    killed("ingest", SEED, "--db", path, statement="INSERT INTO files", nth=11)
    assert 0 < first < assert_whole(path) < len(starter.sets())
    with Bank(path) as bank:
        bank.ingest(SEED)
    killed("run", "--db", path, statement="INSERT INTO stage_runs", nth=2)
    killed("run", "--db", path, statement="INSERT INTO fits", nth=2)
    assert_whole(path)
    assert_repeating_mends(path, starter)


def test_a_kill_in_a_revision_leaves_the_old_set_with_its_decisions(tmp_path):
    path, source = tmp_path / "bank.sqlite", tmp_path / "table.csv"
    with Bank(path) as bank:
        bank.ingest(table(source))
        bank.exclude(1, points=[2, 3], why="unsteady")
        before = dump(bank)
    table(source, points()[:-1])
    killed("ingest", source, "--db", path, statement="INSERT INTO decisions", nth=2)
    with Bank(path) as bank:
        assert dump(bank) == before
        assert bank.ingest(source).superseded == {1: [2]}


def test_a_disk_that_takes_no_more(starter, tmp_path):
    path = tmp_path / "full.sqlite"
    Bank(path).close()
    limit = f"""
    import resource
    resource.setrlimit({resource.RLIMIT_FSIZE}, (400_000, 400_000))
    """
    code, errors = finish(
        start("ingest", SEED, "--db", path, "--jobs", 1, before=SMALL_STEPS + limit)
    )
    assert code == 1 and "the disk is full" in errors and "Traceback" not in errors
    assert 0 < assert_whole(path) < len(starter.sets())
    assert_repeating_mends(path, starter)


def test_a_full_disk_stops_a_run_and_blames_no_set(starter, tmp_path):
    path = tmp_path / "full.sqlite"
    with Bank(path) as bank:
        bank.ingest(SEED)
        with bank._database.writing() as connection:
            pages = connection.exec_driver_sql("PRAGMA page_count").scalar()
            connection.exec_driver_sql(f"PRAGMA max_page_count = {pages + 30}")
        with pytest.raises(BankError, match="the disk is full"):
            bank.run()
        assert rows(bank, "SELECT * FROM stage_runs WHERE error IS NOT NULL") == []
    assert_repeating_mends(path, starter)


def test_a_killed_worker_gives_a_clear_message(starter, tmp_path, monkeypatch):
    monkeypatch.setattr(pipelines.runner, "CHUNK_POINTS", 200)
    others = set(multiprocessing.active_children())

    def kill_a_worker(step, done, total):
        if step == "convert" and done == total:
            worker = (set(multiprocessing.active_children()) - others).pop()
            os.kill(worker.pid, signal.SIGKILL)

    with Bank(tmp_path / "bank.sqlite") as bank:
        bank.ingest(SEED)
        with pytest.raises(DatabankError, match=r"a worker process died.*repeat the command"):
            bank.run(jobs=2, progress=kill_a_worker)
    assert_repeating_mends(tmp_path / "bank.sqlite", starter)


def test_two_runs_at_once_give_the_bank_of_one_while_a_reader_works(starter, tmp_path):
    path = tmp_path / "bank.sqlite"
    with Bank(path) as bank:
        bank.ingest(SEED)
        runs = [start("run", "--db", path, "--jobs", 1, before=SMALL_STEPS) for _ in range(2)]
        counts = set()
        while any(each.poll() is None for each in runs):
            counts |= set(rows(bank, "SELECT COUNT(*) FROM v_sets"))
            time.sleep(0.05)
        assert [finish(each) for each in runs] == [(0, ""), (0, "")]
        assert counts == {(len(starter.sets()),)}
        assert dump(bank) == dump(starter) and bank.is_current()
