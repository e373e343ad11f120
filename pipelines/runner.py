"""Running whatever is stale, a chunk of systems at a time."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from databank.errors import UsageError
from databank.settings import Settings
from databank.store.database import Database
from databank.store.rows import Row, insert, of_systems
from databank.store.schema import metadata
from databank.store.schema.line import stage_runs
from pipelines.fingerprints import Plan, make_plan
from pipelines.line import STAGES
from pipelines.stage import Stage
from pipelines.workers import in_order

CHUNK_POINTS = 12_000
POINTS_PER_SYSTEM = 30  # what a system costs even with no points, which also bounds a query's list

# Told the name of a step, how much of it is done, and the whole (None if unknown).
Progress = Callable[[str, int, int | None], None]


@dataclass
class RunReport:
    """How many compounds and binaries each stage redid, and the faults of ours that it met."""

    redone: dict[str, int] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Job:
    stage: str
    items: Sequence[Any]
    settings: Settings


@dataclass(frozen=True)
class Done:
    rows: dict[str, list[Row]]
    errors: dict[int, str]


def run(
    database: Database,
    names: Sequence[str] = (),
    *,
    executor: Executor | None = None,
    ahead: int = 4,
    progress: Progress | None = None,
) -> RunReport:
    """Bring the named stages up to date, and first those that they depend on."""
    if unknown := [name for name in names if name not in STAGES]:
        raise UsageError(f"{unknown[0]!r} is no stage; the stages are {', '.join(STAGES)}")
    with database.reading() as connection:
        plan = make_plan(connection)
    last = max(map(list(STAGES).index, names or STAGES))
    report = RunReport()
    failed: dict[int, str] = {}
    for stage in list(STAGES.values())[: last + 1]:
        stale = plan.stale[stage.name]
        if stage.systems == "binary":
            failed |= {b: failed[p] for b in stale for p in plan.members[b] if p in failed}
        chunks = list(_chunks(stale, plan))
        jobs = (_load(database, stage, chunk, failed, plan) for chunk in chunks)
        results = in_order(compute, jobs, executor if len(chunks) > 1 else None, ahead)
        report.redone[stage.name] = 0
        for chunk, done in zip(chunks, results, strict=True):
            failed |= done.errors
            report.errors += done.errors.values()
            with database.writing() as connection:
                _store(connection, stage, chunk, done, failed, plan)
            report.redone[stage.name] += len(chunk)
            if progress:
                progress(stage.name, report.redone[stage.name], len(stale))
    return report


def compute(job: Job) -> Done:
    """One chunk's rows. If it fails, halve it until the failure costs one system alone."""
    try:
        return Done(STAGES[job.stage].rows(job.items, job.settings), {})
    except Exception as error:
        if len(job.items) == 1:
            system_id = job.items[0].system_id
            reason = (
                f"the {job.stage} stage failed on system {system_id}, a fault to report: {error!r}"
            )
            return Done({}, {system_id: reason})
    middle = len(job.items) // 2
    first, second = (
        compute(Job(job.stage, half, job.settings))
        for half in (job.items[:middle], job.items[middle:])
    )
    names = first.rows.keys() | second.rows.keys()
    rows = {name: first.rows.get(name, []) + second.rows.get(name, []) for name in names}
    return Done(rows, first.errors | second.errors)


def _chunks(system_ids: Sequence[int], plan: Plan) -> Iterator[list[int]]:
    chunk: list[int] = []
    size = 0
    for system_id in system_ids:
        chunk.append(system_id)
        size += plan.sizes.get(system_id, 0) + POINTS_PER_SYSTEM
        if size >= CHUNK_POINTS:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk


def _load(
    database: Database, stage: Stage, chunk: list[int], failed: dict[int, str], plan: Plan
) -> Job:
    with database.reading() as connection:
        items = stage.load(connection, [each for each in chunk if each not in failed])
    return Job(stage.name, items, plan.settings)


def _store(
    connection: sa.Connection,
    stage: Stage,
    chunk: list[int],
    done: Done,
    failed: dict[int, str],
    plan: Plan,
) -> None:
    for table in (*stage.tables.values(), stage_runs):
        if "set_id" in table.c or "system_id" in table.c:  # any other is kept for good
            old = table.delete().where(of_systems(table, chunk))
            connection.execute(
                old.where(table.c.stage == stage.name) if "stage" in table.c else old
            )
    for name, rows in done.rows.items():
        insert(connection, metadata.tables[name], rows)
    wanted = plan.wanted[stage.name]
    insert(
        connection,
        stage_runs,
        [(each, stage.name, wanted[each], failed.get(each)) for each in chunk],
    )
