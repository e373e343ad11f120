"""What a source says of a set beside its numbers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from databank.handbook.identities import normalised
from databank.store.literature import in_parts
from databank.store.schema.literature import compound_names, sets

# As the ThermoML reader words a sample's purity.
_FIGURE = re.compile(
    r"(?P<name>.+?): (?P<figure>[\d.]+) (?P<unit>(?:mol |mass |volume )?%)"
    r"(?: \((?P<method>.*?)\))?(?:; |$)"
)


@dataclass(frozen=True)
class Purity:
    """A figure with its unit and its method of analysis, or else only the source's words."""

    figure: str | None = None
    unit: str | None = None
    method: str | None = None
    words: str | None = None


@dataclass(frozen=True)
class Remarks:
    purities: tuple[Purity | None, ...] = (None, None)  # of each component
    uncertainty_by: str | None = None
    notes: Mapping[str, str] = field(default_factory=dict)


def load_remarks(connection: sa.Connection, set_ids: Sequence[int]) -> dict[int, Remarks]:
    wanted = sets.c["set_id", "compound1", "compound2", "purity", "uncertainty_by", "notes"]
    found = {}
    for part in in_parts(set_ids):
        rows = connection.execute(sa.select(*wanted).where(sets.c.set_id.in_(part))).all()
        ids = {each for row in rows for each in (row.compound1, row.compound2)}
        named = sa.select(*compound_names.c["name", "compound_id"])
        names = set(
            map(tuple, connection.execute(named.where(compound_names.c.compound_id.in_(ids))))
        )
        for row in rows:
            found[row.set_id] = Remarks(_purities(row, names), row.uncertainty_by, row.notes)
    return found


def _purities(row: Any, names: set[tuple[Any, ...]]) -> tuple[Purity | None, ...]:
    """Words that cannot be shared out between the components go whole to each."""
    members = [each for each in (row.compound1, row.compound2) if each]
    own: dict[int, Purity] = {}
    position = 0
    while position < len(row.purity or ""):
        part = _FIGURE.match(row.purity, position)
        name = normalised(part["name"]).lower() if part else None
        owners = [each for each in members if (name, each) in names]
        if not part or len(owners) != 1 or owners[0] in own:
            return (Purity(words=row.purity),) * len(members)
        own[owners[0]], position = Purity(*part.group("figure", "unit", "method")), part.end()
    return tuple(map(own.get, members))
