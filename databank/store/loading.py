"""The bank's rows as the records that the science takes."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sqlalchemy as sa

from databank.handbook.unifac import UnifacEntry
from databank.mixture.records import (
    Binary,
    Fit,
    Match,
    MixtureSet,
    ReducedPoints,
    Reduction,
    TestResult,
)
from databank.pure.compound import Constant, Correlation, EquationChoice, Identity, PureCompound
from databank.records import Conditions, DataSet, Finding, Outcome, Points
from databank.store.compounds import IDENTITY
from databank.store.decisions import InForce, Target, in_force
from databank.store.rows import Row, as_fetched, fetch, fetch_points, of_systems, points_as_fetched
from databank.store.schema import cdata, line, mixture
from databank.store.schema.literature import compounds, documents, sets, systems
from databank.store.schema.mdata import unifac_entries

MIXTURE_STAGES = ("convert", "match", "reduce", "assess", "rate")


@dataclass(frozen=True)
class _Result:
    """A field of `MixtureSet`, the stage that fills it, and where it is stored."""

    field: str
    stage: str
    table: sa.Table
    record: Any
    gather: Callable[[list[Any]], Any] | None  # a set's records to the field; None for points

    def stored(self, connection: sa.Connection, system_ids: Collection[int]) -> dict[int, Any]:
        source = connection, self.table, self.record, of_systems(self.table, system_ids)
        return self._gathered(fetch(*source)) if self.gather else fetch_points(*source)

    def of_rows(self, rows: Sequence[Row]) -> dict[int, Any]:
        source = self.table, self.record, rows
        return self._gathered(as_fetched(*source)) if self.gather else points_as_fetched(*source)

    def _gathered(self, found: Mapping[int, list[Any]]) -> dict[int, Any]:
        assert self.gather
        return {set_id: self.gather(records) for set_id, records in found.items()}


RESULTS = (
    _Result("match", "match", mixture.matches, Match, list.pop),
    _Result("reduction", "reduce", mixture.reductions, Reduction, list.pop),
    _Result("fits", "reduce", mixture.fits, Fit, tuple),
    _Result("reduced", "reduce", mixture.reduced_points, ReducedPoints, None),
    _Result("tests", "assess", mixture.tests, TestResult, lambda all_: {t.test: t for t in all_}),
    _Result("outcome", "rate", line.outcomes, Outcome, list.pop),
)


def load_identities(connection: sa.Connection, system_ids: Collection[int]) -> dict[int, Identity]:
    """The compound of each pure system."""
    query = (
        sa.select(systems.c.system_id, *IDENTITY)
        .join_from(systems, compounds, systems.c.compound_a == compounds.c.compound_id)
        .where(systems.c.system_id.in_(system_ids))
    )
    return {system_id: Identity(*rest) for system_id, *rest in connection.execute(query)}


def load_compounds(
    connection: sa.Connection, system_ids: Collection[int]
) -> dict[int, PureCompound]:
    """The CDATA record of each pure system."""

    def of(table: sa.Table, record: type) -> dict[int, list[Any]]:
        return fetch(connection, table, record, of_systems(table, system_ids))

    constants = of(cdata.constants, Constant)
    correlations = of(cdata.correlations, Correlation)
    choices = of(cdata.equation_choices, EquationChoice)
    decided = in_force(connection)
    return {
        system_id: PureCompound(
            identity,
            {constant.name: constant for constant in constants.get(system_id, ())},
            tuple(correlations.get(system_id, ())),
            tuple(choices.get(system_id, ())),
            decided.get(Target(system_id=system_id), {}),
        )
        for system_id, identity in load_identities(connection, system_ids).items()
    }


def load_sets(connection: sa.Connection, where: sa.ColumnElement[bool]) -> dict[int, list[DataSet]]:
    """The converted sets that meet a condition on `sets`, by system, in order of digest."""
    where &= sets.c.superseded_by.is_(None)
    chosen = sa.select(sets.c.set_id).where(where)
    conditions = fetch(
        connection, line.conditions, Conditions, line.conditions.c.set_id.in_(chosen)
    )
    points = fetch_points(connection, line.points, Points, line.points.c.set_id.in_(chosen))
    decided = in_force(connection)
    names = (
        "set_id",
        "mrl",
        "digest",
        "kind",
        "saturated",
        "y_calculated",
        "variety",
        "uncertainty_by",
    )
    query = (
        sa.select(sets.c.system_id, documents.c.year, documents.c.authors, *sets.c[names])
        .join_from(sets, documents)
        .where(where)
        .order_by(sets.c.digest, documents.c.citation_key)
    )
    found = defaultdict(list)
    for system_id, year, authors, *values in connection.execute(query):
        set_id = values[0]
        if set_id in conditions:
            found[system_id].append(
                DataSet(
                    **dict(zip(names, values, strict=True)),
                    conditions=conditions[set_id][0],
                    points=points[set_id],
                    year=year,
                    authors=tuple(authors),
                    overrides=decided.get(Target(set_id=set_id), {}),
                )
            )
    return dict(found)


def load_binaries(
    connection: sa.Connection, system_ids: Collection[int], *, through: str = "rate"
) -> list[Binary]:
    """Binaries with their sets, and the results of the stages up to `through`."""
    members = binary_members(connection, system_ids)
    pure_ids = {pure for pair in members.values() for pure in pair}
    pure = load_compounds(connection, pure_ids)
    in_binaries = sets.c.system_id.in_(system_ids)
    data = load_sets(connection, in_binaries)
    own = _own_pure_sets(connection, pure_ids, in_binaries)
    results = _results(connection, system_ids, MIXTURE_STAGES[: MIXTURE_STAGES.index(through) + 1])
    swapped = set(
        connection.scalars(
            sa.select(sets.c.set_id)
            .join_from(sets, systems)
            .where(in_binaries, sets.c.compound1 == systems.c.compound_b)
        )
    )
    decided: InForce = in_force(connection)
    unifac = _unifac_entries(connection, [each.identity.key for each in pure.values()])

    binaries = []
    for system_id, (a, b) in members.items():
        overrides = decided.get(Target(system_id=system_id), {})
        mixture_sets = []
        for each in data.get(system_id, ()):
            first, second = (b, a) if each.set_id in swapped else (a, b)
            mixture_sets.append(
                MixtureSet(
                    **vars(each),
                    components=(pure[first], pure[second]),
                    own_pure_sets=(own.get((first, each.mrl), ()), own.get((second, each.mrl), ())),
                    binary_overrides=overrides,
                    **results.get(each.set_id, {}),
                )
            )
        entry = unifac.get((pure[a].identity.key, pure[b].identity.key))
        pair = pure[a], pure[b]
        binaries.append(Binary(system_id, pair, tuple(mixture_sets), overrides, entry))
    return binaries


def binary_members(
    connection: sa.Connection, system_ids: Collection[int] | None = None
) -> dict[int, tuple[int, int]]:
    """The two pure systems of each binary."""
    a, b = systems.alias(), systems.alias()
    query = (
        sa.select(systems.c.system_id, a.c.system_id, b.c.system_id)
        .join(a, (a.c.compound_a == systems.c.compound_a) & a.c.compound_b.is_(None))
        .join(b, (b.c.compound_a == systems.c.compound_b) & b.c.compound_b.is_(None))
        .order_by(systems.c.system_id)
    )
    if system_ids is not None:
        query = query.where(systems.c.system_id.in_(system_ids))
    return {system_id: (first, second) for system_id, first, second in connection.execute(query)}


def _unifac_entries(
    connection: sa.Connection, keys: Collection[str]
) -> dict[tuple[str, str], UnifacEntry]:
    where = unifac_entries.c.key1.in_(keys) & unifac_entries.c.key2.in_(keys)
    found = fetch(connection, unifac_entries, UnifacEntry, where)
    return {(each.key1, each.key2): each for entries in found.values() for each in entries}


def _own_pure_sets(
    connection: sa.Connection, pure_ids: Collection[int], in_binaries: sa.ColumnElement[bool]
) -> Mapping[tuple[int, int], tuple[DataSet, ...]]:
    papers = connection.scalars(sa.select(sets.c.mrl).where(in_binaries).distinct()).all()
    own: dict[tuple[int, int], tuple[DataSet, ...]] = {}
    where = sets.c.system_id.in_(pure_ids) & sets.c.mrl.in_(papers)
    for system_id, found in load_sets(connection, where).items():
        for each in found:
            own[system_id, each.mrl] = (*own.get((system_id, each.mrl), ()), each)
    return own


def advanced(binaries: Sequence[Binary], rows: Mapping[str, Sequence[Row]]) -> list[Binary]:
    """The binaries as they would be loaded once a stage's rows, by table, were stored."""
    results: dict[int, dict[str, Any]] = defaultdict(dict)
    for each in RESULTS:
        for set_id, value in each.of_rows(rows.get(each.table.name, ())).items():
            results[set_id][each.field] = value
    found = as_fetched(line.findings, Finding, rows.get(line.findings.name, ()))

    def further(data: MixtureSet) -> MixtureSet:
        findings = (*data.findings, *found.get(data.set_id, ()))
        return data.advanced(findings=findings, **results[data.set_id])

    return [replace(binary, sets=tuple(map(further, binary.sets))) for binary in binaries]


def _results(
    connection: sa.Connection, system_ids: Collection[int], stages: tuple[str, ...]
) -> dict[int, dict[str, Any]]:
    """The fields of `MixtureSet` that these stages have filled, by set."""
    results: dict[int, dict[str, Any]] = defaultdict(dict)
    for each in RESULTS:
        if each.stage in stages:
            for set_id, value in each.stored(connection, system_ids).items():
                results[set_id][each.field] = value
    for stage in stages:
        where = of_systems(line.findings, system_ids) & (line.findings.c.stage == stage)
        for set_id, found in fetch(connection, line.findings, Finding, where).items():
            results[set_id]["findings"] = (*results[set_id].get("findings", ()), *found)
    return results
