"""The miscibility gap of each binary, as its LLE sets give it."""

import sqlalchemy as sa

# The table of each record that the mdata stage stores.
TABLES: dict[type, sa.Table] = {}
VIEWS: dict[str, str] = {}
