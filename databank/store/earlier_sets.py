"""The stored sets that a file may repeat or revise: its documents', and its earlier versions'."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from databank.formats.records import Citation
from databank.kinds import KINDS
from databank.store.documents import is_cited
from databank.store.literature import Identified, ReadFile, in_parts
from databank.store.revisions import Provenance, Series, load_series, revises, shared_points
from databank.store.schema.literature import files, sets
from databank.store.shared_points import FEWEST_POINTS_TO_MENTION, Documents

_CURRENT = sa.select(sets).where(sets.c.superseded_by.is_(None))
_BY_ID = _CURRENT.where(sets.c.set_id.in_(sa.bindparam("ids", expanding=True)))
_OF_FILES = _CURRENT.where(
    sets.c.file_id.in_(sa.bindparam("close", expanding=True))
    | sets.c.file_id.in_(sa.bindparam("namesakes", expanding=True))
    & (
        sets.c.mrl.in_(sa.bindparam("claimed", expanding=True))
        | sets.c.system_id.in_(sa.bindparam("systems", expanding=True))
    )
)


class EarlierSets:
    """Ask `unchanged` and `revised_by` of all the file's sets; `superseded` then gives the rest.

    `earlier` are the rows of `files` with this file's name or bytes. The `given` sets came with
    the same command, and are never revised. `indexed` lasts from file to file.
    """

    def __init__(
        self,
        connection: sa.Connection,
        earlier: Sequence[Any],
        file: ReadFile,
        given: Collection[int],
        documents: Mapping[Citation, int | None],
        found: Sequence[Identified],
        indexed: Documents,
    ) -> None:
        self._connection, self._given, self._name = connection, given, file.name
        self._earlier = {row.file_id: row for row in earlier}
        self._provenances = {row.file_id: _provenance(row, file) for row in earlier}
        self._claimed = {mrl for mrl in documents.values() if mrl}
        # Other columns of the same table may hold another property.
        self._kinds = (
            set(KINDS) if file.reading.citation else {each.reported.kind for each in found}
        )
        self._present = {(documents[each.reported.citation], each.digest) for each in found}
        self._kept: set[int] = set()
        self._revised: set[int] = set()
        self._series: dict[str, Series] = {}
        self._loaded: dict[int, Series] = {}
        self._rows = self._candidates(found, indexed)

    def former_document(self, citation: Citation, members: Sequence[Identified]) -> int | None:
        """The document that this file alone made, under a citation that it has since changed."""
        matched = [row for each in members for row in self._forerunners(each, None)]
        matched = matched or [
            row for row in self._open() if self._provenance(row) == Provenance.SAME_BYTES
        ]
        mrls = {row.mrl for row in matched}
        if len(mrls) != 1 or mrls & self._claimed or citation.mrl not in (None, *mrls):
            return None
        mrl: int = mrls.pop()
        sources = sa.select(sets.c.file_id).where(sets.c.mrl == mrl, sets.c.superseded_by.is_(None))
        others = set(self._connection.scalars(sources)) - self._earlier.keys()
        if others and is_cited(citation) and citation.mrl is None:
            return None  # they still cite it
        self._claimed.add(mrl)
        self._present |= {(mrl, each.digest) for each in members}
        return mrl

    def former_word(self, members: Sequence[Identified], mrl: int) -> Mapping[str, Any] | None:
        """The citation as the last version of this file gave it."""
        digests = {each.digest for each in members}
        matched = [row for row in self._open() if row.digest in digests]
        matched += (row for each in members for row in self._forerunners(each, mrl))
        sources = {row.file_id for row in matched if row.mrl == mrl}
        if not sources:
            return None
        # A version that changed only the citation has no sets of its own.
        names = sa.select(files.c.name).where(files.c.file_id.in_(sources))
        versions = {*self._connection.scalars(names), *(e.name for e in self._earlier.values())}
        query = sa.select(files.c.cited).where(files.c.mrl == mrl, files.c.name.in_(versions))
        return self._connection.scalar(query.order_by(files.c.file_id.desc()).limit(1)) or {}

    def unchanged(self, members: Sequence[Identified], mrl: int) -> dict[str, int]:
        """The sets that the document already holds, by digest."""
        reported = {each.digest: each.reported for each in reversed(members)}
        found = {}
        for row in self._rows:
            if row.mrl == mrl and (new := reported.get(row.digest)):
                remarks = (row.method, row.purity, row.notes) == (new.method, new.purity, new.notes)
                if remarks or row.set_id in self._given or not self._provenance(row):
                    found[row.digest] = row.set_id
        self._kept.update(found.values())
        return found

    def revised_by(self, new: Identified, mrl: int) -> list[Any]:
        rows = self._forerunners(new, mrl)
        self._revised.update(row.set_id for row in rows)
        return rows

    def likenesses(self, new: Identified, set_id: int, mrl: int) -> list[str]:
        """Warnings of the sets that share most of a new one's numbers, yet are not revised."""
        told = []
        for row in self._rows:
            near = row.mrl == mrl or (self._provenance(row) and row.digest != new.digest)
            if near and row.kind == new.reported.kind and row.set_id not in self._revised:
                shared = shared_points(self._new(new), self._old(row))
                fewer = min(row.n_points, len(new.reported.rows))
                if shared >= FEWEST_POINTS_TO_MENTION and 2 * shared > fewer:
                    told.append(
                        f"set {set_id} has the numbers of {shared} points of set {row.set_id}, "
                        "and both count: exclude one if it is an earlier form of the other"
                    )
        return told

    def versions(self) -> set[int]:
        """The files of this name or these bytes that this one is a later version of."""
        matched = self._kept | self._revised
        return {
            row.file_id for row in self._open() if row.set_id in matched and self._provenance(row)
        }

    def owners(self) -> set[int]:
        """The files that brought the sets which this one repeats or revises."""
        matched = self._kept | self._revised
        return {row.file_id for row in self._open() if row.set_id in matched}

    def superseded(self) -> list[Any]:
        """The revised sets, and those of an earlier version that the file no longer has."""
        versions = self.versions()
        return [
            row
            for row in self._open()
            if row.set_id not in self._kept
            and (
                row.set_id in self._revised
                or row.file_id in versions
                or (self._provenance(row) == Provenance.SAME_BYTES and row.kind in self._kinds)
            )
        ]

    def left_in_place(self) -> list[str]:
        """A warning of sets that came from this very place, and have nothing in common with it."""
        settled = self._kept | {row.set_id for row in self.superseded()}
        left = ", ".join(
            str(row.set_id)
            for row in self._open()
            if self._provenance(row) >= Provenance.SAME_PLACE and row.set_id not in settled
        )
        cure = "is taken for another table, and still counts: exclude it if this one replaces it"
        return [f"what this file held before (set {left}) {cure}"] if left else []

    def _candidates(self, found: Sequence[Identified], indexed: Documents) -> list[Any]:
        if not (self._claimed or self._earlier):
            return []
        files_of = defaultdict(list)
        for file_id, provenance in self._provenances.items():
            files_of[provenance > Provenance.SAME_NAME].append(file_id)
        asked: dict[str, Any] = {
            "close": files_of[True],
            "namesakes": list(self._namesakes() | set(files_of[False])),
            "claimed": list(self._claimed),
            "systems": list({each.system_id for each in found}),
        }
        rows = {}
        if self._earlier:
            rows = {row.set_id: row for row in self._connection.execute(_OF_FILES, asked)}
        held = {(row.mrl, row.digest) for row in rows.values()}
        akin: set[int] = set()
        for mrl in self._claimed:
            if new := [each for each in found if (mrl, each.digest) not in held]:
                document = indexed.sets_of(self._connection, mrl)
                for set_id in {set_id for each in new for set_id in document.akin(self._new(each))}:
                    akin.add(set_id)
                    self._loaded[set_id] = document.series[set_id]
        for part in in_parts(sorted(akin - rows.keys())):
            rows |= {row.set_id: row for row in self._connection.execute(_BY_ID, {"ids": part})}
        return [rows[set_id] for set_id in sorted(rows)]

    def _namesakes(self) -> set[int]:
        """The other versions of files that held these bytes under another name."""
        names = {row.name for row in self._earlier.values()} - {self._name}
        query = sa.select(files.c.file_id).where(files.c.name.in_(names))
        return set(self._connection.scalars(query)) if names else set()

    def _forerunners(self, new: Identified, mrl: int | None) -> list[Any]:
        """The stored sets that a new one revises. A set that the file still has is not revised."""
        rows = [
            row
            for row in self._open()
            if row.set_id not in self._kept and (row.mrl == mrl or self._may_change_paper(row))
        ]
        if same := [row for row in rows if row.digest == new.digest]:
            return same
        uncited = not is_cited(new.reported.citation)
        revised = [
            row
            for row in rows
            if (row.mrl, row.digest) not in self._present
            and revises(
                self._new(new),
                self._old(row),
                self._provenance(row),
                same_document=row.mrl == mrl or (uncited and self._was_uncited(row)),
            )
        ]
        # Two binaries of one paper may share their numbers.
        return [row for row in revised if row.system_id == new.system_id] or revised

    def _open(self) -> list[Any]:
        return [row for row in self._rows if row.set_id not in self._given]

    def _provenance(self, row: Any) -> Provenance:
        return self._provenances.get(row.file_id, Provenance.OTHER)

    def _may_change_paper(self, row: Any) -> bool:
        """A name alone is not enough: two papers' table1.csv may hold the same measurements."""
        provenance = self._provenance(row)
        return provenance > Provenance.SAME_NAME or (bool(provenance) and self._was_uncited(row))

    def _was_uncited(self, row: Any) -> bool:
        cited = self._earlier[row.file_id].cited or {}
        return not (cited.get("text") or cited.get("doi"))

    def _old(self, row: Any) -> Series:
        if row.set_id not in self._loaded:
            self._loaded[row.set_id] = load_series(self._connection, row)
        return self._loaded[row.set_id]

    def _new(self, new: Identified) -> Series:
        if new.digest not in self._series:
            cells = {name: column.values for name, column in new.reported.columns.items()}
            self._series[new.digest] = Series.of(new.reported.kind, new.system_id, cells)
        return self._series[new.digest]


def _provenance(earlier: Any, file: ReadFile) -> Provenance:
    if earlier.sha256 == file.sha256:
        return Provenance.SAME_BYTES
    return Provenance.SAME_PLACE if file.is_at(earlier.place) else Provenance.SAME_NAME
