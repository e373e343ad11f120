"""CPU time of the commands, side by side with an earlier release, in one run."""

import argparse
import io
import os
import resource
import shutil
import sqlite3
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks.common import ARCHIVES, MIXTURES, print_table

PROJECT = Path(__file__).parents[1]
RELEASE = "ba561cc"
THREE_ARCHIVES = (
    MIXTURES,
    ARCHIVES / "pure-and-density.tar.xz",
    ARCHIVES / "other-equilibria.tar.xz",
)
TABLE = PROJECT / "seed_data" / "kamihama2012-ethanol-water-Txy-101.3kPa.csv"
REPEATS = 5
POLL_S = 0.02
Row = tuple[str, str, str, str]


@dataclass(frozen=True)
class Cost:
    """Of a command and its workers together."""

    cpu_s: float
    wall_s: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.cpu_s:.3g} s ({self.wall_s:.3g} s on the clock, {self.gigabytes:.2f} GB)"


def command(code: Path, *arguments: object) -> Cost:
    """Run `databank` from the checkout `code` as a user does, from a cold start."""
    words = [sys.executable, "-m", "pipelines", *map(str, arguments)]
    start, used, peak = time.perf_counter(), _cpu_of_children(), 0
    with tempfile.TemporaryFile() as log:
        environment = os.environ | {"PYTHONPATH": str(code)}
        process = psutil.Popen(
            words, cwd=code, env=environment, stdout=subprocess.DEVNULL, stderr=log
        )
        while True:
            try:
                status = process.wait(max(POLL_S, (time.perf_counter() - start) / 50))
                break
            except psutil.TimeoutExpired:
                peak = max(peak, _memory(process))
        if status:
            log.seek(0)
            raise RuntimeError(f"{words} failed: {log.read()[-2000:].decode()}")
    return Cost(_cpu_of_children() - used, time.perf_counter() - start, peak / 1e9)


def checkout(commit: str, folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", commit], cwd=PROJECT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
    return folder


def common_kinds(old: Path, folder: Path) -> Iterator[Row]:
    """Both run the bank that the release ingests, less its supercritical sets."""
    theirs, ours = folder / "common-old.sqlite", folder / "common-new.sqlite"
    command(old, "ingest", MIXTURES, "--db", theirs)
    shutil.copy(theirs, ours)
    before = command(old, "run", "--db", theirs)
    with closing(sqlite3.connect(ours)) as driver, driver:
        driver.execute("ATTACH ? AS theirs", [str(theirs)])
        driver.execute(
            """UPDATE sets SET superseded_by = file_id WHERE set_id IN (
                   SELECT set_id FROM theirs.outcomes WHERE reason LIKE 'supercritical%')"""
        )
    command(PROJECT, "status", "--db", ours)  # the migration is not timed
    yield _compared(
        "`run`, on the kinds that both evaluate", before, command(PROJECT, "run", "--db", ours)
    )


def three_archives(old: Path, folder: Path) -> Iterator[Row]:
    costs = []
    for code, db in ((old, folder / "three-old.sqlite"), (PROJECT, folder / "three.sqlite")):
        costs.append(
            [command(code, *each, "--db", db) for each in (["ingest", *THREE_ARCHIVES], ["run"])]
        )
    for name, before, now in zip(("ingest", "run"), *costs, strict=True):
        yield _compared(f"`{name}` of the three archives", before, now)
    yield from _a_tenth(folder, costs[1])
    db = folder / "three.sqlite"
    for name, arguments in {
        "`check --db` of an isobar of ethanol + water": (
            "check",
            PROJECT / "seed_data" / "carey1932-ethanol-water-Txy-760mmHg.csv",
        ),
        "`run`, nothing stale": ("run",),
        "`mixture`": ("mixture", "ethanol", "water", "--T", "323.15K", "--x", 0.5),
    }.items():
        yield name, "", str(_median(PROJECT, *arguments, "--db", db)), ""


def cold_starts(old: Path, folder: Path) -> Iterator[Row]:
    for name, arguments in {
        "`check` of one table": ("check", TABLE),
        "`--help`": ("--help",),
    }.items():
        yield _compared(name, _median(old, *arguments), _median(PROJECT, *arguments))


def _a_tenth(folder: Path, whole: list[Cost]) -> Iterator[Row]:
    """Every tenth paper, so that the whole is ten times the bank, with other binaries."""
    tenth, db = folder / "tenth.tar.xz", folder / "tenth.sqlite"
    with tarfile.open(tenth, "w:xz", preset=1) as out:
        for path in THREE_ARCHIVES:
            with tarfile.open(path, "r|xz") as files:
                for index, member in enumerate(files):
                    if index % 10 == 0 and member.isfile():
                        out.addfile(member, files.extractfile(member))
    parts = [command(PROJECT, *each, "--db", db) for each in (["ingest", tenth], ["run"])]
    for name, part, cost in zip(("ingest", "run"), parts, whole, strict=True):
        growth = f"the whole takes {cost.cpu_s / part.cpu_s:.1f} times as long"
        yield f"`{name}` of every tenth paper", "", str(part), growth


def _median(code: Path, *arguments: object) -> Cost:
    costs = [command(code, *arguments) for _ in range(REPEATS)]
    return Cost(*map(statistics.median, zip(*(vars(each).values() for each in costs), strict=True)))


def _compared(name: str, before: Cost, now: Cost) -> Row:
    return name, str(before), str(now), f"{now.cpu_s / before.cpu_s:.2f}"


def _cpu_of_children() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def _memory(process: psutil.Process) -> int:
    try:
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    except psutil.NoSuchProcess:
        return 0


PARTS = {"cold": cold_starts, "common": common_kinds, "three": three_archives}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="by default, every part")
    parser.add_argument("--against", default=RELEASE, help="the commit to compare with")
    parser.add_argument("--keep", type=Path, help="a new folder, in which the banks are left")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = (options.keep or Path(name)).resolve()
        old = checkout(options.against, folder / "release")
        rows = [row for part in options.only or PARTS for row in PARTS[part](old, folder)]
    print_table(("CPU time", options.against, "now", "ratio"), rows)


if __name__ == "__main__":
    main()
