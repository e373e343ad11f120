"""Every result knows its inputs: a chain of hashes of data, decisions, settings and methods."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from databank.settings import Settings
from databank.store.decisions import in_force, stored_settings
from databank.store.loading import binary_members
from databank.store.schema.line import stage_runs
from databank.store.schema.literature import documents, sets, systems
from pipelines.line import STAGES
from pipelines.stage import Stage


@dataclass(frozen=True)
class Plan:
    settings: Settings
    members: Mapping[int, tuple[int, int]]  # the pure systems of each binary
    sizes: Mapping[int, int]  # the points of each system
    wanted: Mapping[str, Mapping[int, str]]  # each stage's fingerprint of each system
    stale: Mapping[str, list[int]]

    @property
    def is_current(self) -> bool:
        return not any(self.stale.values())

    @property
    def fingerprint(self) -> str:
        """Of the whole bank."""
        return _hash(*sorted(each for found in self.wanted.values() for each in found.values()))


def make_plan(connection: sa.Connection) -> Plan:
    settings, members = stored_settings(connection), binary_members(connection)
    system_ids = connection.scalars(
        sa.select(systems.c.system_id).order_by(systems.c.system_id)
    ).all()
    inputs, sizes = _inputs(connection, members)
    wanted: dict[str, dict[int, str]] = {}
    latest: dict[int, str] = {}
    for stage in STAGES.values():
        method = _method(stage, settings)
        wanted[stage.name] = {}
        for system_id in system_ids:
            if stage.systems in ("all", "binary" if system_id in members else "pure"):
                pure = members[system_id] if stage.systems == "binary" else ()
                before = (latest.get(each, "") for each in (system_id, *pure))
                own = inputs.get((stage.name, system_id), ())
                latest[system_id] = wanted[stage.name][system_id] = _hash(method, *before, *own)

    done = sa.select(*stage_runs.c["stage", "system_id", "fingerprint"])
    stored = {
        (stage, system_id): fingerprint
        for stage, system_id, fingerprint in connection.execute(
            done.where(stage_runs.c.error.is_(None))
        )
    }
    stale = {
        name: [each for each, value in found.items() if stored.get((name, each)) != value]
        for name, found in wanted.items()
    }
    return Plan(settings, members, sizes, wanted, stale)


def _method(stage: Stage, settings: Settings) -> str:
    return _hash(
        stage.name, str(stage.version), *(repr(getattr(settings, s)) for s in stage.settings)
    )


def _inputs(
    connection: sa.Connection, members: Mapping[int, tuple[int, int]]
) -> tuple[dict[tuple[str, int], list[str]], dict[int, int]]:
    """The data and decisions that enter at each stage of each system, and the systems' sizes."""
    inputs: dict[tuple[str, int], list[str]] = defaultdict(list)
    sizes: dict[int, int] = defaultdict(int)
    system_of: dict[int | None, int] = {}
    systems_in: dict[int | None, set[int]] = defaultdict(set)
    current = (
        sa.select(*sets.c["system_id", "set_id", "mrl", "digest", "n_points"], documents.c.year)
        .join_from(sets, documents)
        .where(sets.c.superseded_by.is_(None))
        .order_by(sets.c.set_id)
    )
    for row in connection.execute(current):
        system_id, set_id, mrl, digest, n_points, year = tuple[Any, ...](row)
        inputs["convert", system_id].append(f"{set_id} {digest} {year}")
        sizes[system_id] += n_points
        system_of[set_id] = system_id
        systems_in[mrl].add(system_id)

    for target, fields in sorted(in_force(connection).items(), key=repr):
        for field, value in sorted(fields.items()):
            if target.system_id:
                stage, affected = (
                    "match" if target.system_id in members else "cdata",
                    {target.system_id},
                )
            elif target.set_id in system_of:
                stage, affected = (
                    "rate" if field == "rating" else "convert",
                    {system_of[target.set_id]},
                )
            else:
                stage, affected = "convert", systems_in[target.mrl]
            for system_id in affected:
                inputs[stage, system_id].append(f"{target} {field} {value}")
    return inputs, sizes


def _hash(*parts: str) -> str:
    return hashlib.blake2b("\n".join(parts).encode(), digest_size=12).hexdigest()
