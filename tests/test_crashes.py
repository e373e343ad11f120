"""Real processes, killed or out of disk: each document is whole or absent, and repeating mends."""

import itertools
import multiprocessing
import os
import resource
import shutil
import signal
import sqlite3
import time
from contextlib import closing

import pytest
import sqlalchemy as sa

from databank import Bank, BankError, DatabankError
from tests import banks
from tests.banks import LIBRARY, OTHER_KINDS, Command, dump, points, rows, table

library_files, finished, fresh = banks.library_files, banks.finished, banks.fresh


def killed(*arguments, at, nth):
    """Kill a command at the nth statement with these words. No handler runs; nothing is flushed."""
    counter = itertools.count(1)

    def watch(connection, cursor, statement, *_):
        cursor.execute("PRAGMA cache_size = 1")  # so that SQLite writes before it commits
        if at in statement and next(counter) == nth:
            os.kill(os.getpid(), signal.SIGKILL)

    def arm():
        sa.event.listen(sa.Engine, "before_cursor_execute", watch)

    assert Command(*arguments, before=arm).finish() == (-signal.SIGKILL, "")


def whole_sets(path):
    """How many sets a bank holds, having checked that nothing in it is stored in part."""
    with closing(sqlite3.connect(path)) as raw:
        assert raw.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert raw.execute("PRAGMA foreign_key_check").fetchall() == []
    with Bank(path) as bank:
        stored = "(SELECT COUNT(*) FROM reported_points p WHERE p.set_id = s.set_id)"
        assert rows(bank, f"SELECT * FROM sets s WHERE n_points <> {stored}") == []
        assert rows(bank, "SELECT * FROM documents WHERE mrl NOT IN (SELECT mrl FROM sets)") == []
        return len(rows(bank, "SELECT * FROM v_sets"))


def assert_repeating_mends(path, finished):
    with Bank(path) as bank:
        bank.ingest(*LIBRARY)
        bank.run()
        assert dump(bank) == dump(finished)


def test_kills_while_creating_ingesting_and_running(finished, tmp_path):
    path = tmp_path / "killed.sqlite"
    killed("ingest", *LIBRARY, "--db", path, at="CREATE TABLE", nth=9)
    killed("ingest", *LIBRARY, "--db", path, at="INSERT INTO reported_points", nth=4)
    first = whole_sets(path)
    killed("ingest", *LIBRARY, "--db", path, at="INSERT INTO files", nth=4)
    assert 0 < first < whole_sets(path) < len(LIBRARY)
    assert Command("ingest", *LIBRARY, "--db", path).finish()[0] == 0
    killed("run", "--db", path, at="INSERT INTO stage_runs", nth=2)
    killed("run", "--db", path, at="INSERT INTO fits", nth=2)
    assert whole_sets(path) == len(LIBRARY)
    assert_repeating_mends(path, finished)


def test_kills_while_storing_every_other_kind(tmp_path):
    path = tmp_path / "killed.sqlite"
    assert Command("ingest", *OTHER_KINDS, "--db", path).finish()[0] == 0
    for name in ("cloud_curves", "eos_correlations", "mdata_sets"):
        killed("run", "--db", path, at=f"INSERT INTO {name}", nth=1)
    assert whole_sets(path) == len(OTHER_KINDS)
    with Bank(path) as mended, Bank(tmp_path / "undisturbed.sqlite") as undisturbed:
        undisturbed.ingest(*OTHER_KINDS)
        assert mended.run().errors == undisturbed.run().errors == []
        assert dump(mended) == dump(undisturbed)


def test_a_kill_in_a_revision_leaves_the_old_set_with_its_decisions(tmp_path):
    path, source = tmp_path / "bank.sqlite", tmp_path / "table.csv"
    with Bank(path) as bank:
        bank.ingest(table(source))
        bank.exclude(1, points=[2, 3], why="unsteady")
        before = dump(bank)
    table(source, points()[:-1])
    killed("ingest", source, "--db", path, at="INSERT INTO decisions", nth=2)
    with Bank(path) as bank:
        assert dump(bank) == before
        assert bank.ingest(source).superseded == {1: [2]}


def test_a_disk_that_takes_no_more(finished, tmp_path):
    path = tmp_path / "full.sqlite"
    Bank(path).close()

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (250_000, 250_000))

    code, errors = Command("ingest", *LIBRARY, "--db", path, before=limit_files).finish()
    assert code == 1 and "the disk is full" in errors
    assert 0 < whole_sets(path) < len(LIBRARY)
    assert_repeating_mends(path, finished)


def test_a_full_disk_stops_a_run_and_blames_no_set(finished, fresh):
    def limit_pages(connection):
        connection.exec_driver_sql("PRAGMA max_page_count = 1")  # which means: no more than now

    sa.event.listen(fresh._database.engine, "begin", limit_pages)
    with pytest.raises(BankError, match="the disk is full"):
        fresh.run()
    assert rows(fresh, "SELECT * FROM stage_runs WHERE error IS NOT NULL") == []
    assert_repeating_mends(fresh._database.address, finished)


def test_a_killed_worker_gives_a_clear_message(finished, fresh):
    others = set(multiprocessing.active_children())

    def kill_the_workers(step, done, total):
        for worker in set(multiprocessing.active_children()) - others:
            os.kill(worker.pid, signal.SIGKILL)

    with pytest.raises(DatabankError, match=r"a worker process died.*repeat the command"):
        fresh.run(jobs=2, progress=kill_the_workers)
    assert_repeating_mends(fresh._database.address, finished)


def test_two_runs_at_once_give_the_bank_of_one_while_a_reader_works(
    finished, library_files, tmp_path
):
    path = shutil.copy(library_files / "ingested", tmp_path)
    runs = [Command("run", "--db", path) for _ in range(2)]
    with Bank(path) as bank:
        counts = set()
        while any(each.process.is_alive() for each in runs):
            counts |= set(rows(bank, "SELECT COUNT(*) FROM v_sets"))
            time.sleep(0.05)
        assert [each.finish() for each in runs] == [(0, ""), (0, "")]
        assert counts == {(len(LIBRARY),)}
        assert dump(bank) == dump(finished) and bank.is_current()
