"""All that the bank knows of a set, a compound or a binary, gathered for a report."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

import sqlalchemy as sa

from databank.edit.conversion import Transcript
from databank.formats.records import Citation
from databank.kinds import KINDS
from databank.mixture.answers.correlations import Correlations
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.records import SetDeviation
from databank.mixture.records import MixtureSet, TestedPoints
from databank.numerics.arrays import Floats
from databank.publish.citing import author_and_year, cited, load_documents
from databank.publish.selection import Entry, Filters, Selection
from databank.pure.compound import Identity, PureCompound, ScreenedPoints
from databank.records import DataSet, Finding, Note
from databank.settings import Settings
from databank.store.correlations import load_correlations
from databank.store.decisions import in_force, stored_settings
from databank.store.loading import binary_members, load_binaries, load_compounds, load_sets
from databank.store.mdata import load_deviations
from databank.store.rows import fetch, fetch_points, of_systems
from databank.store.schema import cdata, line, mixture
from databank.store.schema.literature import sets
from databank.store.transcripts import load_transcripts

D = TypeVar("D", bound=DataSet, covariant=True)

CHECK = "check"  # the stage of the notes that a referee's check adds


@dataclass(frozen=True)
class SetFile(Generic[D]):
    """A set that has been converted. Component 1 is its source's."""

    entry: Entry
    paper: str  # author and year
    components: tuple[Identity, ...]
    transcript: Transcript
    data: D
    notes: tuple[str, ...]
    held_against: tuple[str, ...]  # what `check` says that it consulted
    findings: tuple[Finding, ...]
    corrected: frozenset[int]  # the numbers of the points
    tested: TestedPoints | None
    screened: ScreenedPoints | None
    deviation: SetDeviation | None

    @property
    def is_correlated(self) -> bool:
        return bool(self.deviation and self.deviation.used)


@dataclass(frozen=True)
class ReportData(Generic[D]):
    """`components` are in the report's order; `entries` has the sets not yet run too."""

    name: str
    components: tuple[Identity, ...]
    compounds: tuple[PureCompound, ...]
    entries: Sequence[Entry]
    sets: Sequence[SetFile[D]]
    decisions: Sequence[Any]  # rows of v_decisions
    documents: Mapping[int, Citation]
    settings: Settings
    filters: Filters
    correlations: Correlations | None = None  # of a binary, in the report's order

    @property
    def mixture(self) -> Mixture | None:
        return self.correlations.mixture if self.correlations else None

    def fraction(self, file: SetFile[D], x1: Floats) -> Floats:
        """From the source's component 1 to the report's."""
        return 1 - x1 if self.is_reversed(file) else x1

    def paper(self, mrl: int) -> str:
        return author_and_year(self.documents[mrl])

    def cited(self, mrl: int) -> str:
        return cited(self.documents[mrl])

    def of_family(self, family: str) -> Self:
        """With only the sets that are shown with this kind."""
        entries = [each for each in self.entries if each.family == family]
        sets = [each for each in self.sets if each.entry.family == family]
        return replace(self, entries=entries, sets=sets)

    @property
    def families(self) -> list[str]:
        held = {each.family for each in self.entries}
        return [name for name in KINDS if name in held]

    def is_reversed(self, file: SetFile[D]) -> bool:
        return file.components[0] != self.components[0]


def load_binary(
    connection: sa.Connection, chosen: Selection, system_id: int, leading: Collection[int] = ()
) -> ReportData[MixtureSet]:
    """Component 1 is the one that was named first, or else that of most (`leading`) sets."""
    (binary,) = load_binaries(connection, [system_id])
    voting = [each for each in binary.sets if each.set_id in leading] or binary.sets
    reverse = 2 * sum(each.order.swapped for each in voting) > len(voting)
    if chosen.first:
        reverse = chosen.first == binary.compounds[1].identity.key
    found = load_correlations(connection, [system_id])[system_id]
    return _report_data(
        connection,
        chosen,
        system_id,
        binary.compounds[::-1] if reverse else binary.compounds,
        binary.sets,
        found.reversed() if reverse else found,
    )


def load_compound(
    connection: sa.Connection, chosen: Selection, system_id: int
) -> ReportData[DataSet]:
    compound = load_compounds(connection, [system_id])[system_id]
    data = load_sets(connection, sets.c.system_id == system_id).get(system_id, [])
    return _report_data(connection, chosen, system_id, (compound,), data, None)


def _report_data(
    connection: sa.Connection,
    chosen: Selection,
    system_id: int,
    compounds: tuple[PureCompound, ...],
    data: Sequence[D],
    correlated: Correlations | None,
) -> ReportData[D]:
    system, entries = chosen.systems[system_id], chosen.by_system()[system_id]
    identities = {each.key: each for each in system.compounds}
    mrls = {each.mrl for each in entries}
    if correlated:
        for fit in (correlated.mixture, correlated.eos):
            mrls |= {*fit.correlation.used_mrl, *fit.correlation.not_used_mrl} if fit else set()
        mrls |= set(correlated.cloud_curve.used_mrl if correlated.cloud_curve else ())
    if len(compounds) == 1:
        mrls |= {m for c in compounds[0].correlations for m in (*c.used_mrl, *c.not_used_mrl)}
    documents = load_documents(connection, mrls)
    return ReportData(
        system.file_name,
        tuple(identities[each.identity.key] for each in compounds),
        compounds,
        entries,
        _files(connection, entries, data, identities, documents),
        _decisions(connection, system_id),
        documents,
        stored_settings(connection),
        chosen.filters,
        correlated,
    )


def _files(
    connection: sa.Connection,
    entries: Sequence[Entry],
    data: Sequence[D],
    identities: Mapping[str, Identity],
    documents: Mapping[int, Citation],
) -> list[SetFile[D]]:
    if not entries:
        return []
    ids = [entries[0].system_id]
    converted = {each.set_id: each for each in data}
    transcripts = {each.set_id: each for each in load_transcripts(connection, ids)[0].sets}
    notes, of_check = (
        fetch(connection, line.notes, Note, of_systems(line.notes, ids) & stage)
        for stage in (line.notes.c.stage != CHECK, line.notes.c.stage == CHECK)
    )
    findings = fetch(connection, line.findings, Finding, of_systems(line.findings, ids))
    tests, screening = mixture.tested_points, cdata.screened_points
    tested = fetch_points(connection, tests, TestedPoints, of_systems(tests, ids))
    screened = fetch_points(connection, screening, ScreenedPoints, of_systems(screening, ids))
    deviations = load_deviations(connection, ids)
    corrected = [
        target
        for target, fields in in_force(connection).items()
        if target.point_no and {"t", "p", "x", "y", "value"} & set(fields)
    ]
    return [
        SetFile(
            entry,
            author_and_year(documents[entry.mrl]),
            tuple(identities[each.key] for each in transcripts[set_id].components),
            transcripts[set_id],
            converted[set_id],
            tuple(each.text for each in notes.get(set_id, ())),
            tuple(each.text for each in of_check.get(set_id, ())),
            tuple(findings.get(set_id, ())),
            frozenset(each.point_no or 0 for each in corrected if each.set_id == set_id),
            tested.get(set_id),
            screened.get(set_id),
            deviations.get(set_id),
        )
        for entry in entries
        if (set_id := entry.set_id) in converted
    ]


def _decisions(connection: sa.Connection, system_id: int) -> list[Any]:
    """On the system, its compounds, its documents and any of its sets, chosen or not."""
    system_ids = {system_id, *binary_members(connection, [system_id]).get(system_id, ())}
    own = connection.execute(
        sa.select(sets.c.set_id, sets.c.mrl).where(sets.c.system_id == system_id)
    )
    mrl_of = {row.set_id: row.mrl for row in own}
    return [
        row
        for row in connection.exec_driver_sql("SELECT * FROM v_decisions ORDER BY decision_id")
        if row.system_id in system_ids or row.set_id in mrl_of or row.mrl in mrl_of.values()
    ]
