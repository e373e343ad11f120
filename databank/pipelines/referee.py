"""New files evaluated against a bank, which is only read.

The part of the bank that bears on them is copied into a bank in memory. The files are ingested
there, and go through the same stages as any other, so they get the letters that `ingest` and `run`
would give, except that they have no say in the CDATA and MDATA that they are judged by.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress

import sqlalchemy as sa

from databank.errors import DatabankError
from databank.formats.records import Hints, ReportedSet
from databank.formats.sources import Source, read
from databank.kinds import KINDS
from databank.mixture.against_correlation import TEST, correlation_test, foretold
from databank.mixture.records import TestResult
from databank.pipelines.runner import RunReport, run_chosen
from databank.publish.citing import cited, load_documents
from databank.store.compounds import identify
from databank.store.copying import copy_excerpt
from databank.store.correlations import load_correlations
from databank.store.database import Database
from databank.store.decisions import stored_settings
from databank.store.loading import binary_members, load_binaries
from databank.store.mdata import load_deviations
from databank.store.rows import insert, row_of
from databank.store.schema.line import notes, stage_runs
from databank.store.schema.literature import compounds, sets, systems
from databank.store.schema.mixture import tests

STAGE = "check"  # in `v_notes`
ALONE = (
    "No bank was consulted: the vapor pressures are a handbook's, and no other paper was seen. "
    "`databank check --db BANK` judges the table against a bank."
)
ALREADY_FITTED = "The bank's correlation was fitted to this paper, and so cannot test it."
MOST_CITED = 12


def take_excerpt(bank: Database, apart: Database, sources: Iterable[Source], hints: Hints) -> None:
    with bank.reading() as reader, apart.writing() as writer:
        whole: set[int] = set()
        pure: set[int] = set()
        for reported in _readable(sources, hints):
            ids = _compound_ids(reader, reported)
            pure.update(*(_systems(reader, [each]) for each in ids))
            if len(ids) == len(reported.components):
                whole.update(_systems(reader, ids))
        copy_excerpt(reader, writer, with_sets=whole, with_cdata=pure)


def evaluate(apart: Database, set_ids: Collection[int]) -> RunReport:
    """Take the systems of these sets as far as their letters."""
    with apart.reading() as connection:
        query = sa.select(sets.c.system_id).where(sets.c.set_id.in_(set_ids))
        own = set(connection.scalars(query))
        members = binary_members(connection, own)
        pure = {each for pair in members.values() for each in pair}
        done = sa.select(stage_runs.c.system_id).where(
            stage_runs.c.stage == "cdata", stage_runs.c.error.is_(None)
        )
        unknown = pure - set(connection.scalars(done))
    # New pure sets are screened last, so that they do not move the CDATA that judges the mixtures.
    last = own - members.keys() - unknown
    steps = [
        (["convert"], own | unknown),
        (["cdata"], unknown),
        (["match", "reduce", "assess", "rate"], set(members)),
        (["cdata"], last),
    ]
    return run_chosen(apart, steps)


def hold_against_correlations(apart: Database, set_ids: Collection[int]) -> None:
    """Add the test against MDATA, which is still the bank's own."""
    with apart.writing() as connection:
        own = sa.select(sets.c.system_id).where(sets.c.set_id.in_(set_ids))
        system_ids = list(binary_members(connection, connection.scalars(own).all()))
        correlations = load_correlations(connection, system_ids)
        fitted, limits = (
            load_deviations(connection, system_ids),
            stored_settings(connection).referee,
        )
        results = []
        for binary in load_binaries(connection, system_ids, through="reduce"):
            used = {s.mrl for s in binary.sets if s.set_id in fitted and fitted[s.set_id].used}
            for data in (each for each in binary.sets if each.set_id in set_ids):
                if data.mrl in used:
                    results.append(TestResult.not_applicable(data.set_id, TEST, ALREADY_FITTED))
                elif data.is_reduced:
                    found = foretold(data, correlations[binary.system_id])
                    results.append(correlation_test(data, found, limits))
        insert(connection, tests, [row_of(tests, vars(each)) for each in results])


def note_the_basis(apart: Database, set_ids: Sequence[int], *, alone: bool) -> None:
    """Say of each set what it was held against."""
    with apart.writing() as connection:
        texts = {
            set_id: ALONE if alone else _measured_before(connection, set_id) for set_id in set_ids
        }
        insert(connection, notes, [(set_id, STAGE, 1, text) for set_id, text in texts.items()])


def earlier_papers(connection: sa.Connection, set_id: int) -> dict[int, list[str]]:
    """The other papers on a set's system, by MRL number, with the kind of each of their sets."""
    own = sets.alias()
    query = (
        sa.select(sets.c.mrl, sets.c.kind)
        .join(own, (own.c.system_id == sets.c.system_id) & (own.c.mrl != sets.c.mrl))
        .where(own.c.set_id == set_id, sets.c.superseded_by.is_(None))
        .order_by(sets.c.mrl)
    )
    found: dict[int, list[str]] = {}
    for mrl, kind in connection.execute(query):
        found.setdefault(mrl, []).append(kind)
    return found


def _measured_before(connection: sa.Connection, set_id: int) -> str:
    kind = connection.scalar(sa.select(sets.c.kind).where(sets.c.set_id == set_id))
    earlier, words = earlier_papers(connection, set_id), KINDS[str(kind)].words
    if not earlier:
        return "Not measured before: the bank holds no other paper on this system."
    same = [mrl for mrl, kinds in earlier.items() if kind in kinds]
    papers = load_documents(connection, same or earlier).values()
    newest = sorted(papers, key=lambda each: -(each.year or 0))
    listed = ", ".join(map(cited, newest[:MOST_CITED]))
    if more := len(newest[MOST_CITED:]):
        listed += f", and {more} more"
    if not same:
        return (
            f"The bank has no other {words} of this system, but other properties of it: {listed}."
        )
    count = sum(kinds.count(str(kind)) for kinds in earlier.values())
    return (
        f"Measured before: the bank holds {count} set{'s' * (count > 1)} of {words}, by {listed}."
    )


def _readable(sources: Iterable[Source], hints: Hints) -> Iterator[ReportedSet]:
    for source in sources:
        with suppress(Exception):  # ingesting it will say what is wrong
            yield from read(source, hints).sets


def _compound_ids(connection: sa.Connection, reported: ReportedSet) -> list[int]:
    keys = []
    for substance in reported.components:
        with suppress(DatabankError):
            keys.append(identify(connection, substance, []).key)
    query = sa.select(compounds.c.compound_id).where(compounds.c.key.in_(keys))
    return list(connection.scalars(query.order_by(compounds.c.key)))


def _systems(connection: sa.Connection, ids: Sequence[int]) -> list[int]:
    second = systems.c.compound_b == ids[1] if ids[1:] else systems.c.compound_b.is_(None)
    query = sa.select(systems.c.system_id).where(systems.c.compound_a == ids[0], second)
    return list(connection.scalars(query))
