"""The evaluator's decisions and settings: appended, never changed."""

import getpass
import os
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import sqlalchemy as sa

from databank.settings import Settings
from databank.store.literature import now
from databank.store.rows import next_number
from databank.store.schema.literature import decisions, policies

EXCLUDED = "excluded"


@dataclass(frozen=True)
class Target:
    """A document, a compound or binary, a set, or one point of a set."""

    mrl: int | None = None
    system_id: int | None = None
    set_id: int | None = None
    point_no: int | None = None


InForce = Mapping[Target, Mapping[str, str]]


def in_force(connection: sa.Connection) -> InForce:
    """The last word on each field of each target, where it has not been withdrawn."""
    found: dict[Target, dict[str, str]] = defaultdict(dict)
    for row in connection.execute(sa.select(decisions).order_by(decisions.c.decision_id)):
        fields = found[Target(row.mrl, row.system_id, row.set_id, row.point_no)]
        if row.value is None:
            fields.pop(row.field, None)
        else:
            fields[row.field] = row.value
    return {target: fields for target, fields in found.items() if fields}


def record_decision(
    connection: sa.Connection,
    action: str,
    target: Target,
    field: str,
    value: str | None,
    *,
    why: str,
    who: str | None,
) -> int:
    decision_id = next_number(connection, decisions.c.decision_id)
    what = {"action": action, **vars(target), "field": field, "value": value, "why": why}
    connection.execute(
        decisions.insert(),
        {"decision_id": decision_id, "made_at": now(), "who": who or evaluator(), **what},
    )
    return decision_id


def stored_settings(connection: sa.Connection) -> Settings:
    last = sa.select(policies.c.changes).order_by(policies.c.policy_id.desc()).limit(1)
    return Settings().changed(connection.scalar(last) or {})


def record_settings(connection: sa.Connection, settings: Settings) -> None:
    if settings != stored_settings(connection):
        policy_id = next_number(connection, policies.c.policy_id)
        row = {"made_at": now(), "who": evaluator(), "changes": settings.departures()}
        connection.execute(policies.insert(), {"policy_id": policy_id, **row})


def evaluator() -> str:
    try:
        return os.environ.get("DATABANK_EVALUATOR") or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
