"""What the benchmarks share: the archives, a bank made from them, and Markdown tables."""

import argparse
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from databank import Bank
from databank.pipelines.workers import local_cores

ARCHIVES = Path(__file__).parents[2] / "shared" / "thermoml"
MIXTURES = ARCHIVES / "mixtures.tar.xz"


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--db", help="a bank that holds the archives; else a new one is made")
    return parser


@contextmanager
def archive_bank(db: str | None, archives: Sequence[Path] = (MIXTURES,)) -> Iterator[Bank]:
    """The given bank or a new one, run to the end."""
    with tempfile.TemporaryDirectory() as folder, Bank(db or Path(folder) / "bank.sqlite") as bank:
        if db is None:
            bank.ingest(*archives)
        bank.run(jobs=local_cores())
        yield bank


def print_table(titles: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    for row in (titles, ["---"] * len(titles), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print()
