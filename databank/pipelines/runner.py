"""Running whatever is stale, a chunk of systems at a time.

A run holds no lock while it computes. Instead, it stores a chunk only if nobody else has changed
the bank since it made its plan; otherwise it waits for the other writer and plans again.
"""

import math
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby
from typing import Any

import sqlalchemy as sa

from databank.errors import BankError, UsageError
from databank.pipelines.fingerprints import Plan, finish_mark, is_finished, make_plan
from databank.pipelines.jobs import Done, Job, halves, load, release_of, work
from databank.pipelines.line import STAGES
from databank.pipelines.stage import Stage
from databank.pipelines.workers import Progress, Workers, in_order, rare_collections
from databank.store.database import Database
from databank.store.decisions import stored_settings
from databank.store.loading import binary_members, load_identities
from databank.store.rows import REFUSED_ROWS, insert, of_systems, tuples
from databank.store.run_state import State, read_state, write_state
from databank.store.schema import metadata
from databank.store.schema.line import outcomes, stage_runs

# A fit costs much the same for few sets as for many, so chunks are as large as memory allows. They
# do not depend on the number of workers, so that not even a last digit can.
CHUNK_POINTS = 60_000
FEW_CHUNKS, LEAST_CHUNK_POINTS = 4, 12_000  # a middling job is still shared out
POINTS_PER_SYSTEM = 30  # what a system costs even with no points, which also bounds a query's list
QUIET_S = 0.5  # how long another writer must pause before a run starts again


@dataclass(frozen=True)
class Change:
    """A set's letter, or else its status. `before` is None if it had neither."""

    set_id: int
    before: str | None
    after: str


@dataclass
class RunReport:
    """How many compounds and binaries each stage redid, the faults of ours that it met, and the
    sets whose letter or status it changed."""

    redone: dict[str, int] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)


class _Overtaken(Exception):
    """Someone else has changed the bank, so the plan no longer holds."""


class _Refused(Exception):
    """The database will not take a chunk's rows."""


def chosen_stages(names: Sequence[str]) -> list[Stage]:
    """The named stages, and first those that they depend on."""
    if unknown := [name for name in names if name not in STAGES]:
        raise UsageError(f"{unknown[0]!r} is no stage; the stages are {', '.join(STAGES)}")
    last = max(map(list(STAGES).index, names or STAGES))
    return list(STAGES.values())[: last + 1]


def run(
    database: Database, stages: Sequence[Stage], workers: Workers, progress: Progress | None = None
) -> RunReport:
    report = RunReport({stage.name: 0 for stage in stages})
    with rare_collections():
        while True:
            with database.reading() as connection:
                if is_finished(connection):
                    return report
                attempt = _Attempt(database, make_plan(connection), workers, report, progress)
            try:
                attempt.run(stages)
                return report
            except _Overtaken:
                report.errors.clear()  # a system that failed is stale, and is tried again
                _wait_for_quiet(database, progress)


def run_chosen(
    database: Database, steps: Sequence[tuple[Sequence[str], Collection[int]]]
) -> RunReport:
    """Each chain of stages on its systems, stale or not, in a bank that nobody else can reach."""
    report = RunReport(dict.fromkeys(STAGES, 0))
    with rare_collections():
        with database.reading() as connection:
            state, settings = read_state(connection), stored_settings(connection)
            plan = Plan(state, settings, binary_members(connection), {}, {}, {})
        attempt = _Attempt(database, plan, Workers(), report, None)
        for names, system_ids in steps:
            stale = dict.fromkeys(names, sorted(system_ids))
            attempt.run_chain([STAGES[name] for name in names], stale)
    return report


class _Attempt:
    def __init__(
        self,
        database: Database,
        plan: Plan,
        workers: Workers,
        report: RunReport,
        progress: Progress | None,
    ) -> None:
        self.database, self.plan, self.workers = database, plan, workers
        self.report, self.progress = report, progress
        self.state = plan.state
        self.failed: dict[int, str] = {}
        self.refused: set[int] = set()

    def run(self, stages: Sequence[Stage]) -> None:
        for are_binary, group in groupby(stages, lambda stage: stage.systems == "binary"):
            for chain in [list(group)] if are_binary else [[each] for each in group]:
                self.run_chain(chain, self.plan.stale)
        wrote = self.state != self.plan.state
        if wrote and len(stages) == len(STAGES) and not self.failed:
            with self.database.writing() as connection:
                self._advance(connection, finish_mark(self.state))

    def run_chain(self, stages: Sequence[Stage], stale: Mapping[str, Sequence[int]]) -> None:
        """Each system goes through all these stages in one job, from the first that is stale."""
        tasks: list[tuple[Sequence[Stage], list[int]]] = []
        begun: set[int] = set()
        totals = {}
        for index, stage in enumerate(stages):
            system_ids = [each for each in stale[stage.name] if each not in begun]
            tasks += ((stages[index:], chunk) for chunk in _chunks(system_ids, self.plan))
            begun.update(system_ids)
            totals[stage.name] = len(begun)
        if stages[0].systems == "binary":
            failed, members = self.failed, self.plan.members
            failed |= {b: failed[p] for b in begun for p in members[b] if p in failed}
        if len(tasks) > 1 and self.workers.executor:
            results = in_order(work, (self._sent(*each) for each in tasks), self.workers)
        else:
            results = (work(self._job(*each), self.database) for each in tasks)
        counts = dict.fromkeys(totals, 0)
        for (chain, chunk), done in zip(tasks, results, strict=True):
            for stage, result in zip(chain, done, strict=True):
                self._keep(stage, chunk, result)
                counts[stage.name] += len(chunk)
                self.report.redone[stage.name] += len(chunk)
                if self.progress:
                    self.progress(stage.name, counts[stage.name], totals[stage.name])

    def _job(self, stages: Sequence[Stage], chunk: Sequence[int]) -> Job:
        first, *following = (each.name for each in stages)
        sound = [each for each in chunk if each not in self.failed]
        return Job(first, release_of(first), self.plan.settings, sound, following=following)

    def _sent(self, stages: Sequence[Stage], chunk: Sequence[int]) -> Job:
        """A job for another process. Our own load their inputs, which is faster than pickling."""
        job = self._job(stages, chunk)
        if self.workers.local and self.database.address:
            return replace(job, address=self.database.address)
        loaded = self._loaded(stages[0], job.system_ids)
        return replace(job, items={item.system_id: item for item in loaded})

    def _loaded(self, stage: Stage, system_ids: Sequence[int]) -> list[Any]:
        try:
            return list(load(self.database, stage.name, system_ids))
        except (BankError, MemoryError):
            raise
        except Exception as error:
            if len(system_ids) == 1:
                self._fail(stage, system_ids[0], repr(error))
                return []
        return [item for half in halves(system_ids) for item in self._loaded(stage, half)]

    def _keep(self, stage: Stage, chunk: Sequence[int], done: Done) -> None:
        """Store a chunk. If its rows are refused, halve it until that costs one system alone."""
        if self.refused.intersection(chunk):  # `done` rests on rows that were not stored
            (done,) = work(self._job([stage], chunk), self.database)
        for system_id, error in done.errors.items():
            self._fail(stage, system_id, error)
        try:
            with self.database.writing() as connection:
                state = self._advance(connection, None)
                before = _verdicts(connection, stage, chunk)
                self._store(connection, stage, chunk, done)
                after = _verdicts(connection, stage, chunk)
            self.state = state
            self.report.changes += (
                Change(set_id, before.get(set_id), verdict)
                for set_id, verdict in after.items()
                if before.get(set_id) != verdict
            )
        except _Refused as refusal:
            if len(chunk) == 1:
                self._keep(stage, chunk, Done({}, {chunk[0]: repr(refusal.__cause__)}))
                self.refused.update(chunk)
                return
            for half in halves(chunk):
                self._keep(stage, half, *work(self._job([stage], half), self.database))

    def _fail(self, stage: Stage, system_id: int, error: str) -> None:
        with self.database.reading() as connection:
            members = load_identities(connection, self.plan.members.get(system_id, [system_id]))
        system = " + ".join(identity.name for identity in members.values())
        reason = f"a fault to report: the {stage.name} stage failed on {system}: {error}"
        self.failed[system_id] = reason
        self.report.errors.append(reason)

    def _store(
        self, connection: sa.Connection, stage: Stage, chunk: Sequence[int], done: Done
    ) -> None:
        for table in (*stage.tables.values(), stage_runs):
            if "set_id" in table.c or "system_id" in table.c:  # any other is kept for good
                old = table.delete().where(of_systems(table, chunk))
                connection.execute(
                    old.where(table.c.stage == stage.name) if "stage" in table.c else old
                )
        try:
            for name, rows in done.rows.items():
                insert(connection, metadata.tables[name], rows)
        except REFUSED_ROWS as error:
            raise _Refused from error.orig
        wanted = self.plan.wanted.get(stage.name, {})
        marks = [(each, stage.name, wanted.get(each, ""), self.failed.get(each)) for each in chunk]
        insert(connection, stage_runs, marks)

    def _advance(self, connection: sa.Connection, finished: str | None) -> State:
        if read_state(connection) != self.state:
            raise _Overtaken
        state = replace(self.state, serial=self.state.serial + 1, finished=finished)
        write_state(connection, state)
        return state


def _verdicts(connection: sa.Connection, stage: Stage, chunk: Sequence[int]) -> dict[int, str]:
    if outcomes not in stage.tables.values():
        return {}
    query = sa.select(outcomes.c.set_id, sa.func.coalesce(outcomes.c.rating, outcomes.c.status))
    return dict(tuples(connection, query.where(of_systems(outcomes, chunk))))


def _chunks(system_ids: Sequence[int], plan: Plan) -> Iterator[list[int]]:
    """Of nearly equal size, and in pairs, as the number of cores is mostly even."""
    sizes = [plan.sizes.get(each, 0) + POINTS_PER_SYSTEM for each in system_ids]
    total = sum(sizes)
    fewest = math.ceil(total / CHUNK_POINTS)
    count = max(fewest, min(FEW_CHUNKS, total // LEAST_CHUNK_POINTS))
    if count > 1:
        count += count % 2
    starts = accumulate(sizes, initial=0)
    for _, chunk in groupby(system_ids, lambda _: next(starts) * count // total):
        yield list(chunk)


def _wait_for_quiet(database: Database, progress: Progress | None) -> None:
    before = None
    while True:
        with database.reading() as connection:
            state = read_state(connection)
        if state == before:
            return
        before = state
        if progress:
            progress("waiting for another writer", 0, None)
        time.sleep(QUIET_S)
