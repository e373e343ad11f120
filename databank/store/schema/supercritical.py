"""The equation of state of each binary that has a supercritical component."""

import sqlalchemy as sa

# The table of each record that the mdata stage stores.
TABLES: dict[type, sa.Table] = {}
VIEWS: dict[str, str] = {}
