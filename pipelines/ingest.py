"""ingest: files to documents, compounds, sets and points, exactly as reported."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from databank.errors import InputError
from databank.formats.records import Hints
from databank.formats.sources import Source, read
from databank.store.database import Database
from databank.store.literature import store_reading
from pipelines.runner import Progress


@dataclass
class IngestReport:
    """`new_sets` counts by kind, `skipped` by the reason; `files` gives each set's file."""

    n_files: int = 0
    new_sets: Counter[str] = field(default_factory=Counter)
    known_sets: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    refused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[tuple[str, int]] = field(default_factory=list)


def ingest(
    database: Database,
    sources: Iterable[Source],
    hints: Hints,
    *,
    skimmed: bool = False,
    progress: Progress | None = None,
) -> IngestReport:
    """Each file is stored whole or refused whole, and a refusal never stops the rest."""
    report = IngestReport()
    for source in sources:
        report.n_files += 1
        try:
            reading = read(source, hints)
            sha256 = hashlib.sha256(source.content).hexdigest()
            with database.writing() as connection:
                stored = store_reading(connection, reading, source.name, sha256, skimmed=skimmed)
        except InputError as error:
            report.refused.append(f"{source.name}: {error}")
        else:
            report.new_sets.update(stored.new_kinds)
            report.known_sets += len(stored.set_ids) - len(stored.new_kinds)
            report.skipped.update(each.category for each in reading.skipped)
            report.warnings += (f"{source.name}: {text}" for text in stored.warnings)
            report.files += ((source.name, set_id) for set_id in dict.fromkeys(stored.set_ids))
        if progress:
            progress("ingest", report.n_files, None)
    return report
