"""Reported sets, as the conversion takes them."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import sqlalchemy as sa

from databank.edit.transcript import Transcript
from databank.formats.records import Column
from databank.pure.compound import Identity
from databank.store.compounds import IDENTITY
from databank.store.decisions import EXCLUDED, in_force
from databank.store.literature import QUANTITIES
from databank.store.rows import Row, of_systems, tuples
from databank.store.schema.literature import compounds, documents, reported_points, sets

COMPOUNDS = ("compound1", "compound2")


@dataclass(frozen=True)
class ReportedSystem:
    system_id: int
    sets: tuple[Transcript, ...]  # in order of digest


def load_transcripts(
    connection: sa.Connection, system_ids: Collection[int]
) -> list[ReportedSystem]:
    on_papers, on_sets = {}, {}
    on_points: dict[int | None, dict[int, Mapping[str, str]]] = defaultdict(dict)
    for target, fields in in_force(connection).items():
        if target.point_no:
            on_points[target.set_id][target.point_no] = fields
        elif target.set_id:
            on_sets[target.set_id] = fields
        elif target.mrl:
            on_papers[target.mrl] = fields

    authors = sa.cast(documents.c.authors, sa.Text).label("authors")
    query = (
        sa.select(
            *(column for column in sets.c if column.name != "notes"), documents.c.year, authors
        )
        .join_from(sets, documents)
        .where(sets.c.system_id.in_(system_ids), sets.c.superseded_by.is_(None))
        .order_by(sets.c.digest, documents.c.citation_key)
    )
    names = query.selected_columns.keys()
    rows = [dict(zip(names, row, strict=True)) for row in tuples(connection, query)]
    ids = {row[name] for row in rows for name in COMPOUNDS}
    named = sa.select(compounds.c.compound_id, *IDENTITY).where(compounds.c.compound_id.in_(ids))
    identities = {key: Identity(*rest) for key, *rest in tuples(connection, named)}
    cells = _cells(connection, system_ids)

    found = defaultdict(list)
    for row in rows:
        set_id = row["set_id"]
        on_set = {**on_papers.get(row["mrl"], {}), **on_sets.get(set_id, {})}
        components = tuple(identities[row[name]] for name in COMPOUNDS if row[name])
        transcript = _transcript(row, components, cells[set_id], on_set, on_points.get(set_id, {}))
        found[row["system_id"]].append(transcript)
    return [ReportedSystem(system_id, tuple(found[system_id])) for system_id in system_ids]


def _cells(connection: sa.Connection, system_ids: Collection[int]) -> dict[int, list[Row]]:
    """By set: the column of each of `QUANTITIES`, and then those of their uncertainties."""
    names = ("set_id", *QUANTITIES, *(f"u_{name}" for name in QUANTITIES))
    query = sa.select(*reported_points.c[names]).where(of_systems(reported_points, system_ids))
    rows = tuples(connection, query.order_by(*reported_points.primary_key))
    return {key: list(zip(*own, strict=True))[1:] for key, own in groupby(rows, itemgetter(0))}


def _transcript(
    row: Mapping[str, Any],
    components: tuple[Identity, ...],
    cells: Sequence[Row],
    on_set: Mapping[str, str],
    on_points: Mapping[int, Mapping[str, str]],
) -> Transcript:
    stated, count, columns = {**row, **on_set}, len(cells[0]), {}
    for name, values, u in zip(QUANTITIES, cells, cells[len(QUANTITIES) :], strict=False):
        if not (unit := stated[f"{name}_unit"]):
            continue
        corrected = [on_set[name]] * count if name in on_set else list(values)
        for point_no, fields in on_points.items():
            corrected[point_no - 1] = fields.get(name, corrected[point_no - 1])
        component = int(stated.get(f"{name}_component") or 1)
        columns[name] = Column(unit, tuple(corrected), u if any(u) else None, component)
    excluded, kept = np.zeros((2, count), dtype=bool)
    for point_no, fields in on_points.items():
        excluded[point_no - 1], kept[point_no - 1] = (
            fields.get(EXCLUDED) == w for w in ("yes", "no")
        )
    if on_set.get(EXCLUDED) == "no":
        kept[:] = True
    return Transcript(
        set_id=row["set_id"],
        mrl=row["mrl"],
        digest=row["digest"],
        kind=row["kind"],
        year=row["year"],
        authors=_authors(row["authors"]),
        components=components,
        columns=columns,
        scale=stated["scale"],
        ice_point=row["ice_point"],
        psat=(stated["psat1"], stated["psat2"]),
        saturated=bool(row["saturated"]),
        variety=row["variety"],
        excluded=on_set.get(EXCLUDED) == "yes",
        excluded_points=excluded,
        kept_points=kept,
    )


@lru_cache(maxsize=1 << 12)
def _authors(stored: str) -> tuple[str, ...]:
    return tuple(json.loads(stored))
