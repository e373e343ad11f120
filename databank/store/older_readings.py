"""Files that an older reader took in, and that should be ingested again.

The bank keeps no file, only what was read from it. So it cannot tell whether a file would now be
read differently, except where the stored reading itself gives a sign.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import sqlalchemy as sa

from databank.formats.records import is_from_thermoml
from databank.formats.thermoml.vocabulary import CALCULATED, FAULTY, PREDICTION_TYPES
from databank.store.literature import Identified
from databank.store.rows import tuples
from databank.store.schema.literature import files, reported_points, sets, skipped_blocks

READER = 2  # raised whenever a release reads some file differently; the first stored none

# What a stored reading may show, the gravest first.
PREDICTED = "a prediction is stored as a measurement"
SMOOTHED = "a calculated y may be stored as a measured one"
PARTIAL = "a partial pressure may be stored as the total"
GAINS = "blocks were skipped that may now be taken"
SIGNS = (PREDICTED, SMOOTHED, PARTIAL, GAINS)

_NOW_TAKEN = (
    "Activity coefficient",
    "Azeotropic ",
    " consolute ",
    "Liquid-liquid equilibrium",
    "Partial pressure",
)
_OF_TWO_LIQUIDS = ("Mole fraction:", "Mass fraction:", "Molality", "Vapor or", "Boiling", " ratio ")
_IS_OLDER = sa.func.coalesce(files.c.reader, 1) < READER


@dataclass(frozen=True)
class OlderFile:
    """With no `signs`, nothing is known against the file, and nothing for it."""

    name: str
    mrl: int
    signs: tuple[str, ...]  # of SIGNS, in their order


def is_older(reader: int | None) -> bool:
    return (reader or 1) < READER


def files_to_ingest_again(connection: sa.Connection) -> list[OlderFile]:
    """Those that still have a set or a skipped block in the bank, the gravest first."""
    signs: dict[int, set[str | None]] = defaultdict(set)
    for file_id, sign in (*_signs_in_sets(connection), *_signs_in_skipped(connection)):
        signs[file_id].add(sign)
    by_name: dict[tuple[str, int], set[str | None]] = defaultdict(set)
    for row in connection.execute(sa.select(*files.c["file_id", "name", "mrl"]).where(_IS_OLDER)):
        if row.file_id in signs:
            by_name[row.name, row.mrl] |= signs[row.file_id]
    found = [
        OlderFile(name, mrl, tuple(sign for sign in SIGNS if sign in own))
        for (name, mrl), own in by_name.items()
    ]
    return sorted(found, key=lambda each: ([s not in each.signs for s in SIGNS], each.name))


def confirm(
    connection: sa.Connection, file_ids: Collection[int], held: Mapping[int, Identified]
) -> None:
    """Note that the present reader has found the `held` sets again in these older files.

    A file stays older while it has any other set.
    """
    current = sa.select(*sets.c["set_id", "file_id", "uncertainty_by"]).where(
        sets.c.file_id.in_(file_ids), sets.c.superseded_by.is_(None)
    )
    confirmed, unknown = set(file_ids), defaultdict(list)
    for row in connection.execute(current):
        if row.set_id not in held:
            confirmed.discard(row.file_id)
        elif row.uncertainty_by is None and (whose := held[row.set_id].reported.uncertainty_by):
            unknown[whose].append(row.set_id)
    for whose, set_ids in unknown.items():
        connection.execute(
            sets.update().where(sets.c.set_id.in_(set_ids)), {"uncertainty_by": whose}
        )
    connection.execute(files.update().where(files.c.file_id.in_(confirmed)), {"reader": READER})


def still_counting(connection: sa.Connection, sha256: str | None) -> str:
    """What to add to the refusal of a file that an older reader took, if one did."""
    query = (
        sa.select(sets.c.set_id)
        .join(files, files.c.file_id == sets.c.file_id)
        .where(files.c.sha256 == sha256, _IS_OLDER, sets.c.superseded_by.is_(None))
    )
    set_ids = ", ".join(map(str, connection.scalars(query.order_by(sets.c.set_id))))
    return set_ids and (
        f". What an older release read from it still counts (set {set_ids}): "
        "exclude that if it was misread"
    )


def _signs_in_sets(connection: sa.Connection) -> Iterator[tuple[int, str | None]]:
    # A partial pressure was read only beside a measured composition, and the archive gives
    # uncertainties only to what was measured.
    point = reported_points.c
    t_or_p_measured = sa.exists().where(
        point.set_id == sets.c.set_id, point.u_p.is_not(None) | point.u_t.is_not(None)
    )
    one_phase = (sets.c.kind == "vle") & (sets.c.x_unit.is_(None) | sets.c.y_unit.is_(None))
    may_be_partial = sa.case(
        (one_phase & sets.c.p_unit.is_not(None), ~t_or_p_measured), else_=False
    )
    query = (
        sa.select(*sets.c["file_id", "label", "method", "y_unit", "y_calculated"], may_be_partial)
        .join(files, files.c.file_id == sets.c.file_id)
        .where(_IS_OLDER, sets.c.superseded_by.is_(None))
    )
    for file_id, label, method, has_y, y_calculated, partial in tuples(connection, query):
        yield file_id, None
        if not is_from_thermoml(label):
            continue
        methods = (method or "").split("; ")
        if methods[0] in PREDICTION_TYPES and not y_calculated:
            yield file_id, PREDICTED
        if has_y and not y_calculated and CALCULATED.search(methods[-1]):
            yield file_id, SMOOTHED
        if partial:
            yield file_id, PARTIAL


def _signs_in_skipped(connection: sa.Connection) -> Iterator[tuple[int, str | None]]:
    query = sa.select(*skipped_blocks.c["file_id", "category", "detail"]).join(files)
    for file_id, category, detail in connection.execute(query.where(_IS_OLDER).distinct()):
        _, _, phases = detail.partition(": ")
        two_liquids = (
            category == "other phases"
            and any(name in detail for name in _OF_TWO_LIQUIDS)
            and all(each.startswith(("Liquid", "Gas", "Air")) for each in phases.split(", "))
        )
        taken = category == FAULTY or two_liquids or any(name in detail for name in _NOW_TAKEN)
        yield file_id, GAINS if taken else None
