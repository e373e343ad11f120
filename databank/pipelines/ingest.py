"""ingest: files to documents, compounds, sets and points, exactly as reported."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from pathlib import PurePath

import sqlalchemy as sa

from databank.errors import DatabankError
from databank.formats.records import Hints
from databank.formats.sources import Source, read
from databank.pipelines.workers import Progress, Workers, in_order, rare_collections
from databank.store.database import Database
from databank.store.filing import Filed, Filing, ReadFile
from databank.store.literature import content_of, digest_of
from databank.store.rows import REFUSED_ROWS

DATAFRAME = "DataFrame"  # the name of a source that is no file
# A batch is read by one worker and stored in one transaction.
BATCH_BYTES = 4_000_000
BATCH_FILES = 100
BATCHES_WORTH_WORKERS = 5  # fewer are read sooner than a process starts


@dataclass
class IngestReport:
    """`new_sets` counts by kind, `skipped` by the reason; `files` gives each set's file.

    `superseded` gives each set that a revision replaced, with the sets that took its place.
    """

    n_files: int = 0
    new_sets: Counter[str] = field(default_factory=Counter)
    known_sets: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    refused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[tuple[str, int]] = field(default_factory=list)
    superseded: dict[int, list[int]] = field(default_factory=dict)


def ingest(
    database: Database,
    sources: Iterable[Source],
    hints: Hints,
    workers: Workers,
    *,
    skimmed: bool = False,
    progress: Progress | None = None,
) -> IngestReport:
    """Each file is stored whole or refused whole, and a refusal never stops the rest."""
    report, filing = IngestReport(), Filing(skimmed=skimmed)
    batches = _batches(sources)
    first = list(islice(batches, BATCHES_WORTH_WORKERS))
    if len(first) < BATCHES_WORTH_WORKERS:
        workers = Workers()
    with rare_collections():
        for batch in in_order(partial(read_batch, hints=hints), chain(first, batches), workers):
            with database.writing() as connection:
                for name, file in batch:
                    report.n_files += 1
                    filed = file if isinstance(file, str) else _store(connection, filing, file)
                    if isinstance(filed, str):
                        report.refused.append(f"{name}: {filed}")
                    elif isinstance(file, ReadFile):
                        _count(report, name, file, filed)
            if progress:
                progress("ingest", report.n_files, None)
    return report


def read_batch(sources: Sequence[Source], hints: Hints) -> list[tuple[str, ReadFile | str]]:
    """Each source's name, with what it holds or with why it is refused."""
    return [(source.name, _read(source, hints)) for source in sources]


def _read(source: Source, hints: Hints) -> ReadFile | str:
    try:
        reading = read(source, hints)
        return ReadFile(
            name=PurePath(source.name).name.encode(errors="replace").decode(),
            place=None if source.name == DATAFRAME else digest_of(os.path.realpath(source.name)),
            sha256=hashlib.sha256(source.content).hexdigest(),
            reading=reading,
            contents=tuple(map(content_of, reading.sets)),
        )
    except Exception as error:
        return _refusal(error, "read")


def _store(connection: sa.Connection, filing: Filing, file: ReadFile) -> Filed | str:
    try:
        return filing.store(connection, file)
    except sa.exc.DBAPIError as error:
        if not isinstance(error, REFUSED_ROWS):
            raise
        return f"the bank cannot hold what it says: {error.orig}"
    except Exception as error:
        return _refusal(error, "stored")


def _refusal(error: Exception, step: str) -> str:
    if isinstance(error, DatabankError):
        return str(error)
    return f"it could not be {step}, a fault to report: {error!r}"


def _count(report: IngestReport, name: str, file: ReadFile, filed: Filed) -> None:
    report.new_sets.update(filed.new_kinds)
    report.known_sets += len(filed.set_ids) - len(filed.new_kinds)
    report.skipped.update(each.category for each in file.reading.skipped)
    report.warnings += (f"{name}: {text}" for text in filed.warnings)
    report.refused += (f"{name}: {text}; its other sets are stored" for text in filed.refused)
    report.files += ((name, set_id) for set_id in dict.fromkeys(filed.set_ids))
    report.superseded |= filed.superseded


def _batches(sources: Iterable[Source]) -> Iterator[list[Source]]:
    batch: list[Source] = []
    size = 0
    for source in sources:
        batch.append(source)
        size += len(source.content)
        if size >= BATCH_BYTES or len(batch) >= BATCH_FILES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
