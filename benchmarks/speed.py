"""Time and memory of the commands on the archive, beside the peers, in one run."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import psutil
from lxml import etree

from benchmarks.barker_speed import print_race, race
from benchmarks.common import ARCHIVES, MIXTURES, print_table
from benchmarks.synthetic import synthetic
from databank import Bank
from databank.formats.sources import sources

COPIES = 10
REPEATS = 3
POLL_S = 0.02
LONG_SET = 10_000
PEER_FILES = 100
RATED = "SELECT COUNT(*) AS n FROM v_sets WHERE kind = 'vle' AND status = 'rated'"
IN_ETHANOL_WATER = """
    SELECT MIN(set_id) AS n FROM v_sets
    WHERE kind = 'vle' AND status = 'rated' AND name1 = 'ethanol' AND name2 = 'water'"""
Row = tuple[str, str, str]


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float  # the peak of the command and its workers together

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB"


def command(*arguments: object) -> Cost:
    """Run `databank` as a user does, from a cold start."""
    words = [sys.executable, "-m", "pipelines", *map(str, arguments)]
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as log:
        process = psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=log)
        while True:
            try:
                code = process.wait(max(POLL_S, (time.perf_counter() - start) / 50))
                break
            except psutil.TimeoutExpired:
                peak = max(peak, _memory(process))
        if code:
            log.seek(0)
            raise RuntimeError(f"{words} failed: {log.read()[-2000:].decode()}")
    return Cost(time.perf_counter() - start, peak / 1e9)


def _memory(process: psutil.Process) -> int:
    try:
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    except psutil.NoSuchProcess:
        return 0


def quick(*arguments: object) -> str:
    return f"{np.median([command(*arguments).seconds for _ in range(REPEATS)]):.2f} s"


def reading(folder: Path, contents: list[bytes], ingest: Cost) -> Iterator[Row]:
    from thermoml_io import ThermoMLError, parse_thermoml

    start = time.perf_counter()
    for each in contents:
        etree.fromstring(each)
    bare = time.perf_counter() - start
    start = time.perf_counter()
    size = sum(len(each.content) for each in sources([MIXTURES]))
    unpacking = time.perf_counter() - start
    yield "bare lxml parses the archive", f"{bare:.1f} s, {size / bare / 1e6:.0f} MB/s", ""
    yield "unpacking it first", f"{unpacking:.1f} s", ""
    alone, unpacked = ingest.seconds / bare, ingest.seconds / (bare + unpacking)
    yield "`ingest`", f"{ingest}: {alone:.1f} times the parse, {unpacked:.1f} times both", "5 times"

    start, size = time.perf_counter(), 0
    for each in contents[:PEER_FILES]:
        (folder / "peer.xml").write_bytes(each)
        try:
            parse_thermoml(folder / "peer.xml")
        except ThermoMLError:  # it refuses some files
            continue
        size += len(each)
    yield "thermoml-io reads", f"{size / (time.perf_counter() - start) / 1e6:.0f} MB/s", ""


def everyday(db: Path) -> Iterator[Row]:
    yield "`run`, nothing stale", quick("run", "--db", db), "2 s"
    with Bank(db) as bank:
        bank.exclude(int(bank.sql(IN_ETHANOL_WATER)["n"].item()), points=[3], why="a benchmark")
    after = command("run", "--db", db).seconds
    yield "`run` after one exclusion in ethanol + water", f"{after:.2f} s", "3 s"
    yield "`--help`", quick("--help"), "0.3 s"
    yield (
        "`check` of one file",
        quick("check", ARCHIVES.parent / "user-files/isotherm-clean.csv"),
        "2.5 s",
    )
    yield "`pure`", quick("pure", "ethanol", "--T", "350K", "--db", db), "1.5 s"
    yield (
        "`mixture`",
        quick("mixture", "ethanol", "water", "--T", "323.15K", "--x", 0.5, "--db", db),
        "1.5 s",
    )


def long_set(folder: Path) -> Iterator[Row]:
    """Short synthetic sets of one batch, with and without a very long one among them."""
    rng = np.random.default_rng(1)
    tables = [synthetic(rng, isobaric=False) for _ in range(300)]
    rows = rng.integers(len(tables[0].x1), size=LONG_SET)
    first = tables[0]
    noisy = first.p[rows] * rng.normal(1, 0.001, LONG_SET)
    long = replace(first, x1=first.x1[rows], y1=first.y1[rows], t=first.t[rows], p=noisy)
    seconds = []
    for name, chosen in (("short", tables), ("long", [long]), ("both", [*tables, long])):
        (folder / name).mkdir()
        for index, table in enumerate(chosen):
            (folder / name / f"{index}.csv").write_text(table.text())
        with Bank(folder / f"{name}.sqlite") as bank:
            bank.ingest(folder / name)
            start = time.process_time()
            bank.run()
            seconds.append(time.process_time() - start)
    yield (
        f"{len(tables)} short sets; one of {LONG_SET:,} points; both",
        "{:.1f} s; {:.1f} s; {:.1f} s".format(*seconds),
        "no more than the sum",
    )


def perturbed(content: bytes, copy: int) -> bytes:
    """Synthetic: another paper by other authors, with each T, P and density moved a little."""

    def moved(value: re.Match[bytes]) -> bytes:
        number = float(value[1])
        return b"<nPropValue>%.8g" % (number * (1 + 3e-5 * copy)) if number > 1.5 else value[0]

    tag = bytes([ord("A") + copy]) * 2
    content = re.sub(rb"<(sDOI|sAuthor)>(10\.\d+/)?", rb"<\1>\2" + tag, content)
    return re.sub(rb"<nPropValue>([^<]+)", moved, content)


def tenfold(folder: Path, contents: list[bytes], ingest: Cost, run: Cost) -> Iterator[Row]:
    copies, db = folder / "copies", folder / "tenfold.sqlite"
    for copy in range(COPIES):
        (copies / str(copy)).mkdir(parents=True)
        for index, content in enumerate(contents):
            (copies / str(copy) / f"{copy}-{index}.xml").write_bytes(perturbed(content, copy))
    ingests = command("ingest", copies, "--db", db)
    shutil.rmtree(copies)
    for name, cost, once in (("ingest", ingests, ingest), ("run", command("run", "--db", db), run)):
        growth = cost.seconds / once.seconds
        yield f"`{name}` of ten perturbed copies", f"{cost}: {growth:.1f}-fold", "12-fold, 2 GB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tenfold", action="store_true", help="also ten times the archive")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, db = Path(name), Path(name) / "bank.sqlite"
        ingest, run = command("ingest", MIXTURES, "--db", db), command("run", "--db", db)
        with Bank(db) as bank:
            fits, rated = race(bank), bank.sql(RATED)["n"].item()
        print_race(fits)
        contents = [each.content for each in sources([MIXTURES]) if each.content]
        each_set = (
            f"{run}: {run.seconds / rated / fits.scipy:.1f} SciPy fits for each of {rated:,} "
            "rated VLE sets"
        )
        rows = [*reading(folder, contents, ingest), ("`run`", each_set, "10 fits, 1.5 GB")]
        rows += [*everyday(db), *long_set(folder)]
        if options.tenfold:
            rows += tenfold(folder, contents, ingest, run)
    print_table(("", "measured", "target"), rows)


if __name__ == "__main__":
    main()
