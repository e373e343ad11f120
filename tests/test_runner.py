"""Exactly what is stale is redone, by any workers, and one failing system stops no other."""

import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import databank.pipelines.cluster
from databank import Bank, DatabankError
from databank.pipelines.fingerprints import make_plan
from databank.pipelines.jobs import Job, load, work
from databank.pipelines.line import STAGES
from databank.records import Note
from databank.settings import Settings
from databank.store.compounds import find_system
from tests import banks
from tests.banks import LIBRARY, OTHER_KINDS, assert_close, assert_same_results, dump, rows, table

MIXTURE_STAGES = [name for name, stage in STAGES.items() if stage.systems == "binary"]
ETHANOL_WATER = "name1 = 'ethanol' AND name2 = 'water' AND kind = 'vle'"

library_files, finished, fresh = banks.library_files, banks.finished, banks.fresh


def first_set(bank, condition):
    return rows(bank, f"SELECT MIN(set_id) FROM v_sets WHERE {condition}")[0][0]


def redone(bank):
    report = bank.run()
    assert report.errors == [] and bank.is_current()
    return {name: count for name, count in report.redone.items() if count}


def from_stage(name):
    return MIXTURE_STAGES[MIXTURE_STAGES.index(name) :]


def test_a_current_bank_is_known_without_a_plan_and_left_alone(finished, monkeypatch):
    with finished._database.reading() as connection:
        assert make_plan(connection).is_current
    monkeypatch.setattr("databank.pipelines.fingerprints._inputs", None)
    assert redone(finished) == {}


def test_an_exclusion_redoes_one_binary_and_its_undoing_restores_every_number(finished):
    before, set_id = dump(finished), first_set(finished, ETHANOL_WATER)
    finished.exclude(set_id, points=[3], why="a trial")
    assert not finished.is_current()
    assert redone(finished) == dict.fromkeys(["convert", *MIXTURE_STAGES], 1)
    assert dump(finished)["fits"] != before["fits"]
    finished.restore(set_id, points=[3], why="the trial is over")
    finished.run()
    assert_same_results(dump(finished), before)


def test_a_pure_set_redoes_its_compound_and_the_binaries_that_have_it(finished):
    has_acetone = "'acetone' IN (name1, name2) AND name2 IS NOT NULL"
    ((n,),) = rows(finished, f"SELECT COUNT(DISTINCT system_id) FROM v_sets WHERE {has_acetone}")
    finished.exclude(first_set(finished, "name1 = 'acetone' AND kind = 'psat'"), why="a trial")
    assert redone(finished) == {"convert": 1, "cdata": 1, **dict.fromkeys(MIXTURE_STAGES, n)}


def test_a_rating_redoes_no_fit(finished):
    finished.override({"rating": "E"}, set_id=first_set(finished, ETHANOL_WATER), why="a trial")
    assert redone(finished) == dict.fromkeys(from_stage("rate"), 1)


def test_a_setting_redoes_the_stages_from_the_first_that_reads_it(finished, tmp_path):
    (tmp_path / "policy.toml").write_text('[vapor]\nmodel = "raoult"')
    finished.run("convert", settings=tmp_path / "policy.toml")
    assert list(redone(finished)) == from_stage("match")


def test_a_new_method_redoes_its_stage_and_those_after(finished, monkeypatch):
    monkeypatch.setitem(STAGES, "assess", replace(STAGES["assess"], version=999))
    assert not finished.is_current()
    assert list(redone(finished)) == from_stage("assess")


def test_a_stage_reads_no_settings_that_its_fingerprint_lacks(finished):
    class Watched(Settings):
        def __getattribute__(self, name):
            read.add(name)
            return super().__getattribute__(name)

    read, covered, sections = set(), set(), set(vars(Settings()))
    with finished._database.reading() as connection:
        wanted = make_plan(connection).wanted
    for name, stage in STAGES.items():
        stage.rows(load(finished._database, name, list(wanted[name])), Watched())
        covered |= set(stage.settings)
        assert read & sections <= covered, name
    assert read & sections


def test_running_bit_by_bit_in_another_order_gives_the_same_numbers(finished, tmp_path):
    def numbers(bank):
        joined = "JOIN v_sets USING (set_id)"
        queries = (
            "SELECT file, vapor_model, rating, status FROM v_sets",
            f"SELECT file, point_no, gamma1, gamma2, excess, used FROM v_points {joined}",
            f"SELECT file, test, statistic, verdict FROM v_tests {joined}",
            f"SELECT file, model, parameters FROM v_fits {joined}",
            "SELECT inchikey, property, rank, constants FROM v_cdata",
            "SELECT inchikey1, inchikey2, form, constants FROM v_mdata",
        )
        return [rows(bank, query) for query in queries]

    paths = LIBRARY[::-1]
    with Bank(tmp_path / "other.sqlite") as bank:
        for part in (paths[::2], paths[1::2]):
            bank.ingest(*part)
            bank.run()
        for found, expected in zip(numbers(bank), numbers(finished), strict=True):
            assert_close(found, expected)


def test_processes_give_the_same_bank(finished, fresh):
    fresh.run(jobs=2)
    assert dump(fresh) == dump(finished)


def test_any_executor_gives_the_same_bank(finished, fresh):
    with ThreadPoolExecutor(3) as threads:
        fresh.run(executor=threads)
    assert dump(fresh) == dump(finished)


def test_a_cluster_that_loses_a_worker_gives_the_same_bank(fresh, tmp_path):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    fresh.ingest(*OTHER_KINDS)
    fresh.copy(tmp_path / "alone.sqlite")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
    ) as cluster:
        victims = []

        def kill_a_busy_worker(step, done, total):
            busy = {
                state.name for state in list(cluster.scheduler.workers.values()) if state.processing
            }
            if busy and not victims:
                victims.append(cluster.workers[busy.pop()].pid)
                os.kill(victims[0], signal.SIGKILL)

        report = fresh.run(scheduler=cluster.scheduler_address, progress=kill_a_busy_worker)
    assert victims and report.errors == []
    with Bank(tmp_path / "alone.sqlite") as alone:
        alone.run()
        assert dump(fresh) == dump(alone)


def test_a_scheduler_that_is_silent_or_not_installed_is_named(cli, finished, monkeypatch):
    pytest.importorskip("distributed", reason="the cluster extra is not installed")
    monkeypatch.setattr(databank.pipelines.cluster, "CONNECT_WAIT_S", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        silent = cli("run", "--db", finished._database.address, "--scheduler", address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        missing = cli("run", "--db", finished._database.address, "--scheduler", address)
    assert silent.code == 1 and "no Dask scheduler answers" in silent.err
    assert missing.code == 1 and ".[cluster]" in missing.err


def test_a_worker_of_another_release_computes_nothing():
    with pytest.raises(DatabankError, match="install databank 0"):
        work(Job("convert", "databank 0.0", Settings(), [1], items={}))


@pytest.mark.parametrize("threads", [False, True])
@pytest.mark.parametrize("step", ["load", "compute", "store"])
def test_one_failing_system_stops_no_other(finished, fresh, monkeypatch, step, threads):
    with fresh._database.reading() as connection:
        victim = find_system(connection, "methanol", "water")
    real, set_id = STAGES["match"], first_set(fresh, f"system_id = {victim}")

    def load(connection, system_ids):
        assert step != "load" or victim not in system_ids
        return real.load(connection, system_ids)

    def compute(binaries, settings):
        yield from real.compute(binaries, settings)
        if victim in [each.system_id for each in binaries]:
            assert step != "compute"
            yield Note(set_id, None)  # which the database refuses

    with monkeypatch.context() as faulty, ThreadPoolExecutor(2) as pool:
        faulty.setitem(STAGES, "match", replace(real, load=load, compute=compute))
        faulty.setattr(
            "databank.pipelines.runner.CHUNK_POINTS", 120
        )  # two binaries, and then the third
        (error,) = fresh.run(executor=pool if threads else None).errors
    assert "the match stage failed" in error and "methanol" in error
    others = f"SELECT * FROM v_sets WHERE system_id <> {victim} ORDER BY set_id"
    assert rows(fresh, others) == rows(finished, others)
    failed = f"SELECT DISTINCT status, reason FROM v_sets WHERE system_id = {victim}"
    assert rows(fresh, failed) == [("not_evaluated", error)]
    assert redone(fresh) == dict.fromkeys(from_stage("match"), 1)
    assert_same_results(dump(fresh), dump(finished))


def test_a_decision_made_and_undone_during_a_run_leaves_no_trace(finished, fresh, monkeypatch):
    real, set_id = STAGES["convert"], first_set(fresh, ETHANOL_WATER)

    def load_meanwhile(connection, system_ids):
        monkeypatch.setitem(STAGES, "convert", real)
        fresh.exclude(set_id, points=[3], why="a trial")
        items = load(fresh._database, "convert", system_ids)
        fresh.restore(set_id, points=[3], why="the trial is over")
        return items

    monkeypatch.setitem(STAGES, "convert", replace(real, load=load_meanwhile))
    fresh.run()
    assert dump(fresh) | {"decisions": []} == dump(finished)


def test_a_revision_during_a_run_is_taken_up(tmp_path):
    with Bank(tmp_path / "bank.sqlite") as bank:
        bank.ingest(table(tmp_path / "table.csv", T="71 degC"))
        bank.run(
            progress=lambda step, *_: step == "match" and bank.ingest(table(tmp_path / "table.csv"))
        )
        assert bank.is_current()
        assert rows(bank, "SELECT DISTINCT set_id FROM v_tests") == [(2,)]
