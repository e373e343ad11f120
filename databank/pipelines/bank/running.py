"""`Bank.run` and `Bank.status`."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path

from databank.errors import UsageError
from databank.pipelines.bank.base import FilePath, OpenBank
from databank.pipelines.cluster import cluster_workers
from databank.pipelines.fingerprints import is_finished, make_plan
from databank.pipelines.runner import RunReport, chosen_stages, run
from databank.pipelines.workers import Progress, Workers, local_cores, local_workers
from databank.settings import read_settings
from databank.store.decisions import record_settings, stored_settings
from databank.store.older_readings import files_to_ingest_again


@dataclass(frozen=True)
class Status:
    """What the bank holds, and what needs the evaluator's eye. Each mapping gives counts."""

    documents: int
    compounds: int
    sets: dict[str, dict[str, int]]  # by kind, then by letter or status
    not_evaluated: dict[str, int]  # by the reason's heading
    findings: dict[str, int]  # sets, by cause
    undecided: int  # sets with an undecided verdict
    skipped: dict[str, int]  # blocks that the bank does not take
    stale: dict[str, int]  # compounds and binaries, by stage
    fingerprint: str
    # Files that an older release read, each with the signs of a wrong or partial reading.
    to_ingest_again: dict[str, list[str]] = field(default_factory=dict)


class Running(OpenBank):
    def run(
        self,
        *stages: str,
        jobs: int = 1,
        executor: Executor | None = None,
        scheduler: str | None = None,
        settings: FilePath | None = None,
        progress: Progress | None = None,
    ) -> RunReport:
        """Recompute whatever is stale, up to the last stage named.

        The work goes to `jobs` local processes (above 1, a script needs the usual
        `if __name__ == "__main__"` guard), to any `executor`, or to the Dask cluster whose
        `scheduler` is at that address. `settings` is a TOML file; the bank keeps its values.
        """
        chosen = chosen_stages(stages)
        with _workers(jobs, executor, scheduler) as workers:
            if settings is not None:
                policy = read_settings(Path(settings))
                with self._database.writing() as connection:
                    record_settings(connection, policy)
            return run(self._database, chosen, workers, progress)

    def settings(self) -> str:
        """The settings in force, as the TOML that `run` takes, each with its meaning and source."""
        with self._database.reading() as connection:
            return stored_settings(connection).as_toml()

    def is_current(self) -> bool:
        """Whether every result is up to date with the data, the decisions and the settings."""
        with self._database.reading() as connection:
            return is_finished(connection) or make_plan(connection).is_current

    def status(self) -> Status:
        with self._database.reading() as connection:
            plan = make_plan(connection)

            def counts(query: str) -> dict[str, int]:
                return dict(connection.exec_driver_sql(f"{query} ORDER BY 2 DESC, 1").all())

            def count(query: str) -> int:
                return int(connection.exec_driver_sql(query).scalar_one())

            sets: dict[str, dict[str, int]] = {}
            reasons: dict[str, int] = {}
            for kind, status, letter, reason in connection.exec_driver_sql(
                "SELECT kind, status, rating, reason FROM v_sets"
            ):
                tally = sets.setdefault(kind, {})
                tally[letter or status] = tally.get(letter or status, 0) + 1
                if status == "not_evaluated":
                    heading = reason.split(":")[0]
                    reasons[heading] = reasons.get(heading, 0) + 1
            return Status(
                documents=count("SELECT COUNT(*) FROM documents"),
                compounds=count("SELECT COUNT(*) FROM compounds"),
                sets=sets,
                not_evaluated=dict(sorted(reasons.items(), key=lambda each: -each[1])),
                findings=counts("SELECT cause, COUNT(DISTINCT set_id) FROM findings GROUP BY 1"),
                undecided=count(
                    "SELECT COUNT(DISTINCT set_id) FROM tests WHERE verdict = 'undecided'"
                ),
                skipped=counts("SELECT category, COUNT(*) FROM skipped_blocks GROUP BY 1"),
                stale={name: len(found) for name, found in plan.stale.items() if found},
                fingerprint=plan.fingerprint,
                to_ingest_again={
                    each.name: list(each.signs) for each in files_to_ingest_again(connection)
                },
            )


def _workers(
    jobs: int, executor: Executor | None, scheduler: str | None
) -> AbstractContextManager[Workers]:
    if executor and scheduler:
        raise UsageError("give an executor or a scheduler, not both")
    if executor:
        return nullcontext(Workers(executor, max(jobs, local_cores())))
    return cluster_workers(scheduler) if scheduler else local_workers(jobs)
