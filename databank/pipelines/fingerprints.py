"""Every result knows its inputs: a chain of hashes of data, decisions, settings and methods."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from databank.pipelines.line import STAGES
from databank.pipelines.stage import Stage
from databank.settings import Settings
from databank.store.decisions import in_force, stored_settings
from databank.store.ends import inputs_of_ends
from databank.store.loading import binary_members
from databank.store.rows import tuples
from databank.store.run_state import State, read_state
from databank.store.schema.line import stage_runs
from databank.store.schema.literature import compounds, documents, sets, systems


@dataclass(frozen=True)
class Plan:
    state: State  # of the bank that it was made for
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


def finish_mark(state: State) -> str:
    """What a complete run leaves. It covers the default settings, which a release may change."""
    return _hash(repr(state.inputs), *(_method(stage, Settings()) for stage in STAGES.values()))


def is_finished(connection: sa.Connection) -> bool:
    """Whether nothing has changed since a complete run. If not, only a plan tells what is stale."""
    state = read_state(connection)
    return state.finished == finish_mark(state)


def make_plan(connection: sa.Connection) -> Plan:
    state = read_state(connection)
    settings, members = stored_settings(connection), binary_members(connection)
    inputs, sizes = _inputs(connection, members)
    kinds = {
        "all": list(sizes),
        "binary": list(members),
        "pure": [s for s in sizes if s not in members],
    }
    wanted: dict[str, dict[int, str]] = {}
    stale: dict[str, list[int]] = {}
    latest = dict.fromkeys(sizes, "")
    for name, stage in STAGES.items():
        method, own = _method(stage, settings), inputs[name]
        found = wanted[name] = {}
        for system_id in kinds[stage.systems]:
            before = latest[system_id]
            if stage.systems == "binary":
                first, second = members[system_id]
                before += latest[first] + latest[second]
            found[system_id] = _hash(method, before, *own.get(system_id, ()))
        latest |= found
        done = sa.select(*stage_runs.c["system_id", "fingerprint"]).where(
            stage_runs.c.stage == name, stage_runs.c.error.is_(None)
        )
        stored: dict[int, str] = dict(tuples(connection, done))
        stale[name] = [each for each, value in found.items() if stored.get(each) != value]
    return Plan(state, settings, members, sizes, wanted, stale)


def _method(stage: Stage, settings: Settings) -> str:
    return _hash(
        stage.name, str(stage.version), *(repr(getattr(settings, s)) for s in stage.settings)
    )


def _inputs(
    connection: sa.Connection, members: Mapping[int, tuple[int, int]]
) -> tuple[dict[str, dict[int, list[str]]], dict[int, int]]:
    """The data and decisions that enter at each stage of each system, and the systems' sizes."""
    inputs: dict[str, dict[int, list[str]]] = {name: defaultdict(list) for name in STAGES}
    identities = _digests(
        connection, compounds.c["compound_id", "key", "name", "cas", "formula", "molar_mass"]
    )
    sizes: dict[int, int] = {}
    pure_system: dict[int, int] = {}
    for system_id, a, b in tuples(connection, sa.select(systems).order_by(systems.c.system_id)):
        inputs["convert"][system_id].append(identities[a] + identities.get(b, ""))
        sizes[system_id] = 0
        if b is None:
            pure_system[a] = system_id

    papers = _digests(connection, documents.c["mrl", "year", "authors", "citation_key"])
    system_of: dict[int | None, int] = {}
    systems_in: dict[int | None, set[int]] = defaultdict(set)
    current = (
        sa.select(*sets.c["system_id", "set_id", "mrl", "digest", "n_points"])
        .where(sets.c.superseded_by.is_(None))
        .order_by(sets.c.set_id)
    )
    for system_id, set_id, mrl, digest, n_points in tuples(connection, current):
        inputs["convert"][system_id].append(f"{set_id} {digest} {mrl} {papers[mrl]}")
        sizes[system_id] += n_points
        system_of[set_id] = system_id
        systems_in[mrl].add(system_id)

    decided = in_force(connection)
    for compound_id, text in inputs_of_ends(connection, decided, papers):
        inputs["cdata"][pure_system[compound_id]].append(text)

    for target, fields in sorted(decided.items(), key=repr):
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
                inputs[stage][system_id].append(f"{target} {field} {value}")
    return inputs, sizes


def _digests(connection: sa.Connection, columns: Iterable[sa.ColumnElement[Any]]) -> dict[int, str]:
    """A hash of each row, by its first column."""
    plain = (sa.cast(c, sa.Text) if isinstance(c.type, sa.JSON) else c for c in columns)
    return {row[0]: _hash(repr(row[1:])) for row in tuples(connection, sa.select(*plain))}


def _hash(*parts: str) -> str:
    return hashlib.blake2b("\n".join(parts).encode(), digest_size=12).hexdigest()
