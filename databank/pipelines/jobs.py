"""Some stages of one chunk of systems, in whichever process is given it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from databank.errors import BankError, DatabankError
from databank.pipelines.line import STAGES
from databank.settings import Settings
from databank.store.database import Database
from databank.store.loading import advanced
from databank.store.rows import Row
from databank.version import VERSION


@dataclass(frozen=True)
class Job:
    """It carries either its `items`, by system, or the `address` of the bank that holds them.

    The stages that are `following` take each other's results in memory, and load nothing.
    """

    stage: str
    release: str
    settings: Settings
    system_ids: Sequence[int]
    items: Mapping[int, Any] | None = None
    address: str | None = None
    following: Sequence[str] = ()


@dataclass(frozen=True)
class Done:
    rows: dict[str, list[Row]]  # by table
    errors: dict[int, str]  # by system


def release_of(stage: str) -> str:
    return f"databank {VERSION} ({stage} {STAGES[stage].version})"


def load(database: Database, stage: str, system_ids: Sequence[int]) -> Sequence[Any]:
    with database.reading() as connection:
        return STAGES[stage].load(connection, system_ids) if system_ids else ()


def work(job: Job, database: Database | None = None) -> list[Done]:
    """What each stage gives. A system that fails in one gives nothing in those that follow."""
    if job.release != release_of(job.stage):
        raise DatabankError(f"a worker has {release_of(job.stage)}: install {job.release} on it")
    items = dict(job.items or {})

    def rows(stage: str, system_ids: Sequence[int]) -> dict[str, list[Row]]:
        if job.items is None and stage == job.stage:
            loaded = load(database or _opened(job.address), stage, system_ids)
            items.update((each.system_id, each) for each in loaded)
        wanted = set(system_ids)
        chosen = [item for system_id, item in items.items() if system_id in wanted]
        return STAGES[stage].rows(chosen, job.settings) if chosen else {}

    done = [_isolating(partial(rows, job.stage), job.system_ids)]
    for stage in job.following:
        sound = [item for system_id, item in items.items() if system_id not in done[-1].errors]
        items = {each.system_id: each for each in advanced(sound, done[-1].rows)}
        done.append(_isolating(partial(rows, stage), list(items)))
    return done


def halves(system_ids: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
    middle = len(system_ids) // 2
    return system_ids[:middle], system_ids[middle:]


def _isolating(
    rows: Callable[[Sequence[int]], dict[str, list[Row]]], system_ids: Sequence[int]
) -> Done:
    """If a chunk fails, halve it until the failure costs one system alone."""
    try:
        return Done(rows(system_ids), {})
    except (BankError, MemoryError):
        raise
    except Exception as error:
        if len(system_ids) == 1:
            return Done({}, {system_ids[0]: repr(error)})
    first, second = (_isolating(rows, half) for half in halves(system_ids))
    joined = {
        name: first.rows.get(name, []) + second.rows.get(name, [])
        for name in first.rows | second.rows
    }
    return Done(joined, first.errors | second.errors)


@cache
def _opened(address: str) -> Database:
    """Open for as long as the worker lives, which is one run."""
    return Database(address, create=False, read_only=True)
