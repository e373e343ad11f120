"""Small tools for the tests of the bank itself."""

import os
import random
import subprocess
import sys
import textwrap

import sqlalchemy as sa

from databank.store.schema import metadata
from tests.support import MERTL, ROOT

POINTS = MERTL.split("\n\n")[1].splitlines()
HEADER = {"reference": "Synthetic", "components": "ethanol(1) + water(2)", "T": "70 degC"}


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


def start(*arguments, before="", **options):
    """Start `databank` as a real process, which first runs the Python in `before`."""
    script = f"{textwrap.dedent(before)}\nfrom pipelines.cli import main\nmain()"
    return subprocess.Popen(
        [sys.executable, "-c", script, *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def finish(process):
    """Its exit code and what it said on stderr."""
    try:
        errors = process.communicate(timeout=300)[1]
    finally:
        process.kill()
    return process.returncode, errors
