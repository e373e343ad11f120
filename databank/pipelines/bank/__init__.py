"""The Python interface: `databank.Bank` and `databank.check`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from databank.pipelines import referee
from databank.pipelines.bank.base import FilePath
from databank.pipelines.bank.browsing import Browsing
from databank.pipelines.bank.checking import Checked, chosen_settings
from databank.pipelines.bank.deciding import Deciding
from databank.pipelines.bank.ingesting import Ingesting, _sources, hints_of
from databank.pipelines.bank.mixture import MixtureProperties
from databank.pipelines.bank.publishing import Publishing
from databank.pipelines.bank.pure import PureProperties
from databank.pipelines.bank.running import Running
from databank.settings import read_settings
from databank.store.database import IN_MEMORY
from databank.store.decisions import record_settings, stored_settings

if TYPE_CHECKING:
    import pandas as pd


class Bank(Ingesting, Running, Browsing, Deciding, PureProperties, MixtureProperties, Publishing):
    """A bank, at a path or an SQLAlchemy URL; by default DATABANK_URL, else ./databank.sqlite."""

    def check(
        self,
        *paths: "FilePath | pd.DataFrame",
        components: Sequence[str] = (),
        T: Any = None,
        P: Any = None,
        columns: str | None = None,
        vapor: str | None = None,
        model: str | None = None,
        objective: str | None = None,
        settings: FilePath | None = None,
        strict: bool = True,
    ) -> Checked:
        """Evaluate files or DataFrames against the bank, and store nothing.

        The arguments are those of `databank.check`. The bank's own settings hold unless a
        `settings` file is given.
        """
        reading = _Reading(components, T, P, columns, strict)
        return _check(self, paths, reading, (vapor, model, objective), settings)


class _Reading(NamedTuple):
    components: Sequence[str]
    T: Any
    P: Any
    columns: str | None
    strict: bool


def check(
    *paths: "FilePath | pd.DataFrame",
    components: Sequence[str] = (),
    T: Any = None,
    P: Any = None,
    columns: str | None = None,
    vapor: str | None = None,
    model: str | None = None,
    objective: str | None = None,
    settings: FilePath | None = None,
    strict: bool = True,
) -> Checked:
    """Evaluate files or DataFrames without a bank. The arguments are those of `Bank.ingest`."""
    reading = _Reading(components, T, P, columns, strict)
    return _check(None, paths, reading, (vapor, model, objective), settings)


def _check(
    against: Bank | None,
    paths: Sequence["FilePath | pd.DataFrame"],
    reading: _Reading,
    choices: tuple[str | None, str | None, str | None],
    settings: FilePath | None,
) -> Checked:
    apart = Bank(IN_MEMORY)
    if against:
        hints = hints_of(reading.components, reading.T, reading.P, reading.columns)
        referee.take_excerpt(against._database, apart._database, _sources(paths), hints)
    with apart._database.writing() as connection:
        base = stored_settings(connection) if settings is None else read_settings(Path(settings))
        record_settings(connection, chosen_settings(base, *choices))
    ingested = apart.ingest(*paths, **reading._asdict())
    set_ids = list(dict.fromkeys(set_id for _, set_id in ingested.files))
    report = referee.evaluate(apart._database, set_ids) if against else apart.run("rate")
    ingested.refused += report.errors
    if against:
        referee.hold_against_correlations(apart._database, set_ids)
    referee.note_the_basis(apart._database, set_ids, alone=against is None)
    if against and not against.is_current():
        ingested.warnings.append(
            "the bank's results are missing or out of date: use `databank run`"
        )
    return Checked(apart, ingested, against is not None)
