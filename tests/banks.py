"""Small tools for the tests of the bank itself."""

import io
import multiprocessing
import random
import re
import shutil
import sqlite3
import sys
from contextlib import closing

import pytest
import sqlalchemy as sa

from databank import Bank
from databank.pipelines.cli import main
from databank.store.schema import metadata
from tests.support import MERTL, SEED

POINTS = MERTL.split("\n\n")[1].splitlines()
HEADER = {"reference": "Synthetic", "components": "ethanol(1) + water(2)", "T": "70 degC"}
# Three binaries and a few pure sets of the starter library: enough for several chunks.
LIBRARY = sorted(
    path
    for start in ("behbehani", "gao", "kurihara", "lu2", "mejia", "mohammadi", "ott", "pemberton")
    for path in SEED.glob(f"{start}*.csv")
)
# Synthetic tables of the kinds that the starter library lacks.
OTHER_KINDS = sorted(SEED.parent.glob("tests/reference_cases/*.csv"))
NUMBER = re.compile(r"-?\d+\.\d+(?:e[-+]\d+)?|-?\d+e-\d+")


def points(seed=None):
    """Mertl's table; with a seed, a synthetic one near it that shares none of its numbers."""
    if seed is None:
        return list(POINTS)
    draw = random.Random(seed).uniform
    cells = (line.split(",") for line in POINTS[1:])
    return [POINTS[0], *(",".join(f"{float(c) * draw(0.99, 1):.5f}" for c in row) for row in cells)]


def table(path, lines=None, *, seed=None, **header):
    """Write a table file. A header entry of None is left out."""
    stated = [f"{key}: {value}" for key, value in (HEADER | header).items() if value is not None]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*stated, "", *(lines or points(seed)), ""]))
    return path


def rows(bank, query):
    return bank._database.query(query)[1]


def dump(bank, *, times=False):
    """Every row of every table, but for the count of writes and, unless asked for, the times."""
    found = {}
    with bank._database.reading() as connection:
        for name, each in metadata.tables.items():
            columns = [c for c in each.c if times or not c.name.endswith("_at")]
            found[name] = sorted(
                repr(tuple(row)) for row in connection.execute(sa.select(*columns))
            )
    del found["run_state"]
    return found


def assert_close(first, second):
    """Two collections of rows agree, but for the rounding that another batch of sets may bring."""
    assert len(first) == len(second)
    for one, other in zip(sorted(map(str, first)), sorted(map(str, second)), strict=True):
        if one != other:
            assert NUMBER.sub("#", one) == NUMBER.sub("#", other)
            found, expected = ([*map(float, NUMBER.findall(each))] for each in (one, other))
            assert found == pytest.approx(expected, rel=1e-6, abs=1e-15)


def assert_same_results(first, second):
    """Two dumps agree, their decisions apart."""
    for name in first.keys() - {"decisions"}:
        assert_close(first[name], second[name])


class Command:
    """`databank` in a real process, which first calls `before`. Forked, to spare the imports.

    The bank must not be open here when it starts: SQLite's locks do not survive a fork.
    """

    def __init__(self, *arguments, before=lambda: None):
        context = multiprocessing.get_context("fork")
        self._errors, sender = context.Pipe(duplex=False)

        def child():
            sys.stdout, sys.stderr = io.StringIO(), io.StringIO()
            try:
                before()
                main([*map(str, arguments), "--jobs", "1"])
            finally:
                sender.send(sys.stderr.getvalue())

        self.process = context.Process(target=child, daemon=True)
        self.process.start()

    def finish(self):
        """Its exit code, and what it said on stderr."""
        self.process.join(300)
        code = self.process.exitcode
        return code, self._errors.recv() if code >= 0 else ""


@pytest.fixture(scope="module")
def library_files(tmp_path_factory):
    """LIBRARY as ingested and as run, undisturbed. The module's tests work in small steps."""
    folder = tmp_path_factory.mktemp("library")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("databank.pipelines.ingest.BATCH_FILES", 2)
        patch.setattr("databank.pipelines.runner.CHUNK_POINTS", 60)
        patch.setattr("databank.pipelines.runner.QUIET_S", 0.02)
        with Bank(folder / "run") as bank:
            bank.ingest(*LIBRARY)
            bank.copy(folder / "ingested")
            assert bank.run().errors == []
        with closing(sqlite3.connect(folder / "ingested")) as raw, raw:  # spares the look-ups
            raw.execute("ATTACH ? AS run", [str(folder / "run")])
            raw.execute("INSERT INTO handbook_entries SELECT * FROM run.handbook_entries")
        yield folder


@pytest.fixture
def finished(library_files, tmp_path):
    with Bank(shutil.copy(library_files / "run", tmp_path)) as bank:
        yield bank


@pytest.fixture
def fresh(library_files, tmp_path):
    with Bank(shutil.copy(library_files / "ingested", tmp_path)) as bank:
        yield bank
