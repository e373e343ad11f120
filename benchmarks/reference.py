"""A small reference evaluation, whose results show whether a change of code changes a number.

It holds the starter library and the synthetic tables of tests/reference_cases, which add the
kinds of set, the faults and the orders of components that the library lacks.
"""

import json
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from databank import Bank
from databank.pipelines.fingerprints import make_plan
from databank.pipelines.line import STAGES

ROOT = Path(__file__).parents[1]
SOURCES = ROOT / "seed_data", ROOT / "tests" / "reference_cases"
ANSWERS = "answers"
PARTS = (*STAGES, ANSWERS)
QUESTIONS: tuple[tuple[str, tuple[str, ...], dict[str, Any]], ...] = (
    ("mixture", ("water", "ethanol"), {"T": "330 K", "x": [0.1, 0.6]}),
    ("mixture", ("methanol", "water"), {"P": "80 kPa", "y": [0.3, 0.8]}),
    ("mixture", ("1-butanol", "water"), {"T": "320 K", "x": [0.005, 0.2, 0.8]}),
    ("mixture", ("decane", "carbon dioxide"), {"T": "347 K", "x": [0.4, 0.8]}),
    ("mixture", ("acetone", "benzene"), {"T": "320 K", "x": [0.3], "predict": True}),
    ("azeotropes", ("benzene", "ethanol"), {"P": "70 kPa"}),
    ("liquids", ("cyclohexane", "methanol"), {"T": "305 K"}),
    ("simulator_parameters", ("ethanol", "benzene"), {}),
)

# The numbers and verdicts, by what they are ("fits.rms_p_pa") and then by set, system or question.
Results = dict[str, dict[Any, list[Any]]]


def make_bank(path: Path) -> Bank:
    bank = Bank(path)
    bank.ingest(*SOURCES)
    if errors := bank.run().errors:
        raise RuntimeError(errors[0])
    return bank


def results_of(bank: Bank, part: str) -> Results:
    """One stage computed afresh from the inputs that the bank holds, or the answers."""
    found: Results = defaultdict(lambda: defaultdict(list))
    for name, owner, cell in _answers(bank) if part == ANSWERS else _cells(bank, part):
        for path, value in _leaves(name, cell):
            found[path][owner].append(value)
    return {path: dict(values) for path, values in found.items()}


def _cells(bank: Bank, name: str) -> Iterator[tuple[str, Any, Any]]:
    stage = STAGES[name]
    with bank._database.reading() as connection:
        plan = make_plan(connection)
        items = stage.load(connection, list(plan.wanted[name]))
    tables = {table.name: table for table in stage.tables.values()}
    for title, rows in stage.rows(items, plan.settings).items():
        for column, cells in zip(tables[title].c, zip(*rows, strict=True), strict=True):
            for row, cell in zip(rows, cells, strict=True):
                value = json.loads(cell) if isinstance(column.type, sa.JSON) else cell
                yield f"{title}.{column.name}", row[0], value


def _answers(bank: Bank) -> Iterator[tuple[str, Any, Any]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        for number, (method, names, options) in enumerate(QUESTIONS):
            table = getattr(bank, method)(*names, **options)
            yield method, number, table.to_dict("list") | table.attrs


def _leaves(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Numbers and one-word verdicts. Sentences are left out: their wording is no result."""
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _leaves(f"{path}.{key}", each)
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _leaves(path, each)
    elif isinstance(value, str):
        if " " not in value:
            yield path, value
    else:
        yield path, float(value) if value is not None and math.isfinite(value) else None
