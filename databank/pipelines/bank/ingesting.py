"""`Bank.ingest`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from databank.errors import InputError
from databank.formats.limits import MEGABYTE
from databank.formats.records import Hints
from databank.formats.sources import Source, sources
from databank.pipelines.bank.base import FilePath, OpenBank
from databank.pipelines.ingest import DATAFRAME, IngestReport, ingest
from databank.pipelines.workers import Progress, local_workers
from databank.quantities.units import si_magnitude

if TYPE_CHECKING:
    import pandas as pd

DOWNLOADING = "download/MB"  # the step, as `progress` is told it


@dataclass(frozen=True)
class Download:
    """An address, with its file in the cache folder or with why it has none."""

    url: str
    file: Path | None = None
    problem: str | None = None


class Ingesting(OpenBank):
    def ingest(
        self,
        *paths: "FilePath | pd.DataFrame | Download",
        components: Sequence[str] = (),
        T: Any = None,
        P: Any = None,
        columns: str | None = None,
        nist: bool = False,
        skimmed: bool = False,
        strict: bool = True,
        jobs: int = 1,
        progress: Progress | None = None,
    ) -> IngestReport:
        """Store files, folders, archives, DataFrames, or what is at http or https addresses.

        With `nist`, NIST's whole ThermoML Archive is downloaded and stored too.
        `components`, `T`, `P` and `columns` say what a table does not. All that can be stored is
        stored; then, if `strict`, anything refused raises InputError. `jobs` processes read a
        large input, as in `run`.
        """
        hints = hints_of(components, T, P, columns)
        given = downloaded(paths, nist=nist, progress=progress)
        with local_workers(jobs) as workers:
            report = ingest(
                self._database, _sources(given), hints, workers, skimmed=skimmed, progress=progress
            )
        if strict and report.refused:
            raise InputError("\n".join(report.refused))
        return report


def downloaded(paths: Sequence[Any], *, nist: bool, progress: Progress | None) -> list[Any]:
    """The same, with a `Download` for each address."""

    def is_address(path: object) -> bool:
        return isinstance(path, str) and path.lower().startswith(("http://", "https://"))

    found = [_download(each, progress) if is_address(each) else each for each in paths]
    return [*found, _download(None, progress)] if nist else found


def _download(url: str | None, progress: Progress | None) -> Download:
    from databank.formats import download

    def advance(done: int, size: int | None) -> None:
        if progress:
            progress(DOWNLOADING, done // MEGABYTE, size and size // MEGABYTE)

    address = download.NIST if url in (None, download.NIST.url) else download.Address(str(url))
    shown = re.sub(r"//[^/]*@", "//", address.url)  # without a password
    try:
        return Download(shown, download.download(address, advance))
    except InputError as error:
        return Download(shown, problem=str(error))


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
        elif not isinstance(path, Download):
            yield from sources([Path(path)])
        elif path.file:
            yield from (replace(each, downloaded=True) for each in sources([path.file]))
        else:
            yield Source(path.url, problem=path.problem)
