"""VLE tables for the tests, and the batches that they become."""

import tempfile
from pathlib import Path

import numpy as np

import databank
from benchmarks.synthetic import Table, bubble_point
from databank.mixture.vle.prepare.batch import VleBatch, prepare
from databank.store.decisions import stored_settings
from databank.store.loading import binary_members, load_binaries

PAIR = ("methanol", "water")
LIQUID = np.array([100.0, 180.0])  # NRTL's τ12 T and τ21 T


def exact(held=330.0, *, isobaric=False, x1=None, names=PAIR, b=LIQUID):
    """Synthetic and noise-free, from `thermo`'s NRTL and an ideal vapor."""
    x1 = np.linspace(0, 1, 21) if x1 is None else np.asarray(x1, dtype=float)
    t, p, y1 = np.array([bubble_point(names, b, x, held, isobaric) for x in x1]).T
    return Table(names, isobaric, x1, y1, t, p)


def without(text, column):
    """A table's text less one of its columns."""
    head, body = text.split("\n\n")
    rows = [line.split(",") for line in body.splitlines()]
    index = rows[0].index(column)
    return head + "\n\n" + "".join(",".join(row[:index] + row[index + 1 :]) + "\n" for row in rows)


def checked(*texts, vapor="raoult", **options):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{index}.csv") for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return databank.check(*paths, vapor=vapor, **options)


def results(*texts, **options):
    """Each table's result, with its tests by name."""
    sets = checked(*texts, **options).as_dict()["sets"]
    return [{**each, "tests": {test["test"]: test for test in each["tests"]}} for each in sets]


def result(text, **options):
    (found,) = results(text, **options)
    return found


def causes(found):
    return [each["cause"] for each in found["findings"]]


def batch_of(text, **options):
    with checked(text, **options)._bank._database.reading() as connection:
        (binary,) = load_binaries(connection, binary_members(connection))
        settings = stored_settings(connection)
    return VleBatch.of([prepare(data, settings) for data in binary.sets]), settings
