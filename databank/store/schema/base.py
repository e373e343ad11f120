"""What all tables share."""

from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa

metadata = sa.MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)


# Text that orders results: by code point on any server, so that sums run in the same order.
KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def required(name: str, kind: Any = None, **options: Any) -> sa.Column[Any]:
    kind = kind or (KEY if options.get("primary_key") else sa.Text)
    return sa.Column(name, kind, nullable=False, **options)


def reference(target: str, name: str | None = None, **options: Any) -> sa.Column[int]:
    options.setdefault("nullable", False)
    name = name or target.split(".")[1]
    return sa.Column(name, sa.Integer, sa.ForeignKey(target), autoincrement=False, **options)


def doubles(*names: str) -> list[sa.Column[float]]:
    return [sa.Column(name, sa.Double) for name in names]


def texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text) for name in names]


def one_of(name: str, choices: Iterable[str]) -> sa.CheckConstraint:
    return sa.CheckConstraint(f"{name} IN ({', '.join(map(repr, choices))})", name=name)


def set_table(name: str, *columns: Any) -> sa.Table:
    """A table of results that belong to sets. Its primary key is set_id and any that follow."""
    return sa.Table(name, metadata, reference("sets.set_id", primary_key=True), *columns)


def system_table(name: str, *columns: Any) -> sa.Table:
    """A table of results that belong to a compound or a binary."""
    return sa.Table(name, metadata, reference("systems.system_id", primary_key=True), *columns)


def point_table(name: str, *columns: Any) -> sa.Table:
    """A table with a row for each reported point."""
    key = ("set_id", "point_no")
    return sa.Table(
        name,
        metadata,
        *(sa.Column(part, sa.Integer, primary_key=True, autoincrement=False) for part in key),
        *columns,
        sa.ForeignKeyConstraint(key, [f"reported_points.{part}" for part in key]),
        sqlite_with_rowid=False,
    )
