"""Making and migrating a bank, through Alembic alone."""

from pathlib import Path

import sqlalchemy as sa

MIGRATIONS = Path(__file__).parents[2] / "migrations"
# Known here so that opening a current bank need not load Alembic; a test holds it to the head.
CURRENT_REVISION = "0001"


def bring_up_to_date(engine: sa.Engine) -> None:
    with engine.connect() as connection:
        if _revision(connection) == CURRENT_REVISION:
            return
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with engine.execution_options(write=True).begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")


def _revision(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
