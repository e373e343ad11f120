"""Making and migrating a bank."""

import logging
import threading

import sqlalchemy as sa

from databank.errors import BankError
from databank.locations import MIGRATIONS
from databank.store.backend import Backend
from databank.store.schema import metadata
from databank.store.views import VIEWS

# Known here so that opening a current bank need not load Alembic; a test holds it to the head.
CURRENT_REVISION = "0002"
_ALEMBIC = threading.Lock()  # it keeps its context in a module


def bring_up_to_date(backend: Backend, *, create: bool, read_only: bool) -> None:
    """Create an empty bank, or back up and migrate an older one, in one transaction."""
    with backend.engine.connect() as connection:
        revision = _revision(connection, backend.name)
    if revision == CURRENT_REVISION:
        return
    if revision is None and not create:
        raise BankError(f"there is no bank at {backend.name}: `databank ingest` creates one")
    if backend.address is None:
        _create_in_memory(backend)
        return

    from alembic import command
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if revision is None:
        backend.prepare()
    elif revision not in known:
        raise BankError(
            f"{backend.name} has format {revision}, from a newer release than this one, "
            f"which knows formats up to {CURRENT_REVISION}: upgrade databank"
        )
    elif read_only:
        raise BankError(
            f"{backend.name} has the older format {revision}: `databank status` migrates it"
        )

    with _ALEMBIC, backend.engine.execution_options(write=True, migrating=True).begin() as writer:
        if _revision(writer, backend.name) != revision:
            return  # another program was first
        backup = revision and backend.back_up(writer, revision)
        config.attributes["connection"] = writer
        try:
            command.upgrade(config, "head")
            backend.check_references(writer)
        except Exception as error:
            if revision is None:
                raise
            raise BankError(
                f"{backend.name} could not be migrated from format {revision}, and is unchanged: "
                f"{getattr(error, 'orig', error)}"
            ) from error
    if backup:
        message = "%s was migrated from format %s to %s; the backup is %s"
        logging.getLogger("databank").warning(
            message, backend.name, revision, CURRENT_REVISION, backup
        )


def _create_in_memory(backend: Backend) -> None:
    """Such a bank is never migrated, and loading Alembic would take longer than most checks."""
    with backend.engine.execution_options(write=True).begin() as writer:
        metadata.create_all(writer, checkfirst=False)
        for name, query in VIEWS.items():
            writer.exec_driver_sql(f"CREATE VIEW {name} AS {query}")


def _revision(connection: sa.Connection, name: str) -> str | None:
    """The format of a bank, or None for an empty database."""
    inspector = sa.inspect(connection)
    held = {*inspector.get_table_names(), *inspector.get_view_names()}
    if not held:
        return None
    # Other programs use Alembic too; v_sets is in every format, being part of the contract.
    if {"alembic_version", "v_sets"} <= held and (
        revision := connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    ):
        return str(revision)
    raise BankError(f"{name} is another program's database, not a bank: name the bank with --db")
