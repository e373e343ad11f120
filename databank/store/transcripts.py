"""Reported sets, as the conversion takes them."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sqlalchemy as sa

from databank.edit.conversion import Transcript
from databank.formats.records import Column
from databank.pure.compound import Identity
from databank.store.compounds import IDENTITY
from databank.store.decisions import EXCLUDED, Target, in_force
from databank.store.literature import QUANTITIES
from databank.store.rows import of_systems
from databank.store.schema.literature import compounds, documents, reported_points, sets


@dataclass(frozen=True)
class ReportedSystem:
    system_id: int
    sets: tuple[Transcript, ...]  # in order of digest


def load_transcripts(
    connection: sa.Connection, system_ids: Collection[int]
) -> list[ReportedSystem]:
    decided = in_force(connection)
    on_points: dict[int | None, dict[int, Mapping[str, str]]] = defaultdict(dict)
    for target, fields in decided.items():
        if target.point_no:
            on_points[target.set_id][target.point_no] = fields

    rows = connection.execute(
        sa.select(sets, documents.c.year, documents.c.authors)
        .join_from(sets, documents)
        .where(sets.c.system_id.in_(system_ids), sets.c.superseded_by.is_(None))
        .order_by(sets.c.digest, documents.c.citation_key)
    ).all()
    ids = {each for row in rows for each in (row.compound1, row.compound2)}
    named = sa.select(compounds.c.compound_id, *IDENTITY).where(compounds.c.compound_id.in_(ids))
    identities = {key: Identity(*rest) for key, *rest in connection.execute(named)}
    points = defaultdict(list)
    query = sa.select(reported_points).where(of_systems(reported_points, system_ids))
    for point in connection.execute(query.order_by(*reported_points.primary_key)):
        points[point[0]].append(point)

    found = defaultdict(list)
    for row in rows:
        on_set = {
            **decided.get(Target(mrl=row.mrl), {}),
            **decided.get(Target(set_id=row.set_id), {}),
        }
        components = tuple(identities[each] for each in (row.compound1, row.compound2) if each)
        transcript = _transcript(row, components, points[row.set_id], on_set, on_points[row.set_id])
        found[row.system_id].append(transcript)
    return [ReportedSystem(system_id, tuple(found[system_id])) for system_id in system_ids]


def _transcript(
    row: Any,
    components: tuple[Identity, ...],
    points: Sequence[Any],
    on_set: Mapping[str, str],
    on_points: Mapping[int, Mapping[str, str]],
) -> Transcript:
    stated = {**row._asdict(), **on_set}
    cells = dict(zip(reported_points.c.keys(), zip(*points, strict=True), strict=True))
    columns = {}
    for name in QUANTITIES:
        if not stated[f"{name}_unit"]:
            continue
        values = [on_set[name]] * len(points) if name in on_set else list(cells[name])
        for point_no, fields in on_points.items():
            values[point_no - 1] = fields.get(name, values[point_no - 1])
        uncertainties = cells[f"u_{name}"] if any(cells[f"u_{name}"]) else None
        component = int(stated.get(f"{name}_component") or 1)
        columns[name] = Column(stated[f"{name}_unit"], tuple(values), uncertainties, component)
    words = np.array([on_points.get(no, {}).get(EXCLUDED, "") for no in cells["point_no"]])
    return Transcript(
        set_id=row.set_id,
        mrl=row.mrl,
        digest=row.digest,
        kind=row.kind,
        year=row.year,
        authors=tuple(row.authors),
        components=components,
        columns=columns,
        scale=stated["scale"],
        ice_point=row.ice_point,
        psat=(stated["psat1"], stated["psat2"]),
        saturated=row.saturated,
        variety=row.variety,
        excluded=on_set.get(EXCLUDED) == "yes",
        excluded_points=words == "yes",
        kept_points=(words == "no") | (on_set.get(EXCLUDED) == "no"),
    )
