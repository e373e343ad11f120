"""Alembic's entry point. The bank hands it an open transaction."""

from alembic import context

from databank.store.schema import metadata
from databank.store.views import VIEWS

connection = context.config.attributes["connection"]
context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)

# Views hold no data, and would block changes to the tables under them.
for name in reversed(VIEWS):
    connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
context.run_migrations()
for name, query in VIEWS.items():
    connection.exec_driver_sql(f"CREATE VIEW {name} AS {query}")
