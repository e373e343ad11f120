"""`Bank.ingest`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from databank.errors import InputError
from databank.formats.records import Hints
from databank.formats.sources import Source, sources
from databank.pipelines.bank.base import FilePath, OpenBank
from databank.pipelines.ingest import DATAFRAME, IngestReport, ingest
from databank.pipelines.workers import Progress, local_workers
from databank.quantities.units import si_magnitude

if TYPE_CHECKING:
    import pandas as pd


class Ingesting(OpenBank):
    def ingest(
        self,
        *paths: "FilePath | pd.DataFrame",
        components: Sequence[str] = (),
        T: Any = None,
        P: Any = None,
        columns: str | None = None,
        skimmed: bool = False,
        strict: bool = True,
        jobs: int = 1,
        progress: Progress | None = None,
    ) -> IngestReport:
        """Store files, folders, archives or DataFrames.

        `components`, `T`, `P` and `columns` say what a table does not. All that can be stored is
        stored; then, if `strict`, anything refused raises InputError. `jobs` processes read a
        large input, as in `run`.
        """
        hints = hints_of(components, T, P, columns)
        with local_workers(jobs) as workers:
            report = ingest(
                self._database, _sources(paths), hints, workers, skimmed=skimmed, progress=progress
            )
        if strict and report.refused:
            raise InputError("\n".join(report.refused))
        return report


def hints_of(components: Sequence[str], t: Any, p: Any, columns: str | None) -> Hints:
    if t is not None and not isinstance(t, str):
        t = f"{float(si_magnitude(t, 'temperature')):.12g} K"
    if p is not None and not isinstance(p, str):
        p = f"{float(si_magnitude(p, 'pressure')):.12g} Pa"
    return Hints((components,) if isinstance(components, str) else tuple(components), t, p, columns)


def _sources(paths: Sequence[Any]) -> Iterator[Source]:
    for path in paths:
        if hasattr(path, "to_csv"):
            yield Source(DATAFRAME, path.to_csv(index=False).encode())
        else:
            yield from sources([Path(path)])
