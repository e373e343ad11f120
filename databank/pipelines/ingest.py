"""ingest: files to documents, compounds, sets and points, exactly as reported."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path, PurePath

import sqlalchemy as sa

from databank.errors import DatabankError
from databank.formats.records import Hints
from databank.formats.sources import TWIN, Source, read
from databank.formats.thermoml.documents import ForeignFile
from databank.pipelines.workers import Progress, Workers, in_order, rare_collections
from databank.pure.compound import Identity
from databank.store.database import Database
from databank.store.filing import Filed, Filing
from databank.store.literature import ReadFile, content_of, digest_of
from databank.store.older_readings import still_counting
from databank.store.rows import REFUSED_ROWS

DATAFRAME = "DataFrame"  # the name of a source that is no file
# A batch is read by one worker and stored in one transaction.
BATCH_BYTES = 4_000_000
BATCH_FILES = 100
BATCHES_WORTH_WORKERS = 5  # fewer are read sooner than a process starts
STRAY = "a stray file that is not ThermoML"
MOST_STRAYS_NAMED = 10


@dataclass(frozen=True)
class NewSet:
    set_id: int
    kind: str
    compounds: tuple[str, ...]
    n_points: int
    mrl: int
    file: str
    label: str


@dataclass
class IngestReport:
    """`new_sets` counts by kind, `skipped` by the reason; `files` gives each set's file.

    `superseded` gives each set that a revision replaced, with the sets that took its place.
    `added` lists the new sets, and `tables` says in a line how each table was read. `repeats`
    counts the sets that a file holds twice, and `twins` the JSON files whose XML was read.
    """

    n_files: int = 0
    new_sets: Counter[str] = field(default_factory=Counter)
    known_sets: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    refused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[tuple[str, int]] = field(default_factory=list)
    superseded: dict[int, list[int]] = field(default_factory=dict)
    added: list[NewSet] = field(default_factory=list)
    tables: list[str] = field(default_factory=list)
    repeats: int = 0
    twins: int = 0


@dataclass(frozen=True)
class Refusal:
    reason: str
    sha256: str | None = None  # of a file that a reader refused
    is_paper: bool = False  # it is ThermoML, though faulty
    is_foreign: bool = False  # it is sound XML or JSON of something else


class _Strays:
    """Which refused files only lay among ThermoML papers, and so do not fail the whole.

    In a published collection, which is a download or has twins, that is whatever is not ThermoML.
    Elsewhere it may be the user's own table, so it is only an archive's foreign XML or JSON.
    """

    def __init__(self) -> None:
        self._with_papers: set[str | None] = set()
        self._published: set[str | None] = set()

    def see(self, source: Source, file: ReadFile | Refusal) -> None:
        if source.downloaded or source.passed_over == TWIN:
            self._published.add(source.within)
        if isinstance(file, ReadFile) and file.reading.citation:
            self._with_papers.add(source.within)

    def include(self, source: Source, refusal: Refusal) -> bool:
        within = source.within
        if not (within and within in self._with_papers and refusal.sha256) or refusal.is_paper:
            return False
        return within in self._published or (refusal.is_foreign and not Path(within).is_dir())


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
    strays = _Strays()
    refused: list[tuple[Source, Refusal]] = []
    with rare_collections():
        for batch in in_order(partial(read_batch, hints=hints), chain(first, batches), workers):
            with database.writing() as connection:
                for source, file in batch:
                    strays.see(source, file)
                    if source.passed_over == TWIN:
                        report.twins += 1
                        continue
                    report.n_files += 1
                    filed = _store(connection, filing, file)
                    if isinstance(filed, Refusal):
                        refused.append((source, filed))
                    elif isinstance(file, ReadFile):
                        _count(report, source.name, file, filed)
            if progress:
                progress("ingest", report.n_files, None)
    for source, refusal in refused:
        if strays.include(source, refusal):
            report.skipped[STRAY] += 1
            if report.skipped[STRAY] <= MOST_STRAYS_NAMED:
                report.warnings.append(f"{source.name}: passed over: {refusal.reason}")
        else:
            report.refused.append(f"{source.name}: {refusal.reason}")
    return report


def read_batch(sources: Sequence[Source], hints: Hints) -> list[tuple[Source, ReadFile | Refusal]]:
    """Each source without its bytes, with what it holds or with why it is refused."""
    return [(replace(source, content=b""), _read(source, hints)) for source in sources]


def _read(source: Source, hints: Hints) -> ReadFile | Refusal:
    sha256 = hashlib.sha256(source.content).hexdigest()
    try:
        reading = read(source, hints)
        return ReadFile(
            name=PurePath(source.name).name.encode(errors="replace").decode(),
            place=None if source.name == DATAFRAME else digest_of(os.path.realpath(source.name)),
            sha256=sha256,
            reading=reading,
            contents=tuple(map(content_of, reading.sets)),
        )
    except MemoryError:
        raise
    except Exception as error:
        return Refusal(
            _reason(error, "read"),
            None if source.problem else sha256,
            is_paper=any(mark in source.content for mark in (b"<DataReport", b'"Citation"')),
            is_foreign=isinstance(error, ForeignFile),
        )


def _store(connection: sa.Connection, filing: Filing, file: ReadFile | Refusal) -> Filed | Refusal:
    if isinstance(file, Refusal):
        return replace(file, reason=file.reason + still_counting(connection, file.sha256))
    try:
        return filing.store(connection, file)
    except sa.exc.DBAPIError as error:
        if not isinstance(error, REFUSED_ROWS):
            raise
        return Refusal(f"the bank cannot hold what it says: {error.orig}")
    except MemoryError:
        raise
    except Exception as error:
        return Refusal(_reason(error, "stored") + still_counting(connection, file.sha256))


def _reason(error: Exception, step: str) -> str:
    if isinstance(error, DatabankError):
        return str(error)
    return f"it could not be {step}, a fault to report: {error!r}"


def _count(report: IngestReport, name: str, file: ReadFile, filed: Filed) -> None:
    for set_id, (mrl, each) in filed.new.items():
        reported, names = each.reported, tuple([identity.name for identity in each.identities])
        report.new_sets[reported.kind] += 1
        report.added.append(
            NewSet(set_id, reported.kind, names, len(reported.rows), mrl, name, reported.label)
        )
    set_ids = dict.fromkeys(filed.set_ids)
    report.known_sets += len(set_ids) - len(filed.new)
    report.repeats += len(filed.set_ids) - len(set_ids)
    report.skipped.update([each.category for each in file.reading.skipped])
    report.warnings += (f"{name}: {text}" for text in filed.warnings)
    report.refused += (f"{name}: {text}; its other sets are stored" for text in filed.refused)
    report.files += ((name, set_id) for set_id in set_ids)
    report.superseded |= filed.superseded
    report.tables += dict.fromkeys(
        f"{name}: {each.reported.read_as}; {_compounds(each.identities)}"
        for each in filed.found
        if each.reported.read_as
    )


def _compounds(identities: Sequence[Identity]) -> str:
    named = [f"{e.name} ({f'CAS {e.cas}' if e.cas else 'no CAS number'})" for e in identities]
    if len(named) == 1:
        return f"the compound is {named[0]}"
    return f"component 1 is {named[0]}, component 2 is {named[1]}"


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
