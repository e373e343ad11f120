"""The Python interface: `databank.Bank` and `databank.check`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from databank.pipelines.bank.base import FilePath
from databank.pipelines.bank.browsing import Browsing
from databank.pipelines.bank.checking import Checked, chosen_settings
from databank.pipelines.bank.deciding import Deciding
from databank.pipelines.bank.ingesting import Ingesting
from databank.pipelines.bank.mixture import MixtureProperties
from databank.pipelines.bank.publishing import Publishing
from databank.pipelines.bank.pure import PureProperties
from databank.pipelines.bank.running import Running
from databank.settings import Settings, read_settings
from databank.store.database import IN_MEMORY
from databank.store.decisions import record_settings

if TYPE_CHECKING:
    import pandas as pd


class Bank(Ingesting, Running, Browsing, Deciding, PureProperties, MixtureProperties, Publishing):
    """A bank, at a path or an SQLAlchemy URL; by default DATABANK_URL, else ./databank.sqlite."""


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
    base = Settings() if settings is None else read_settings(Path(settings))
    policy = chosen_settings(base, vapor, model, objective)
    bank = Bank(IN_MEMORY)
    with bank._database.writing() as connection:
        record_settings(connection, policy)
    ingested = bank.ingest(*paths, components=components, T=T, P=P, columns=columns, strict=strict)
    ingested.refused += bank.run("rate").errors
    return Checked(bank, ingested)
