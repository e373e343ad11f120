"""Taking one file into the bank: as new, as known, or as the revision of an earlier one."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from databank.errors import InputError
from databank.formats.records import Citation, Reading, Skipped
from databank.formats.twins import twin_name
from databank.store.documents import add_document, amend_document, find_document
from databank.store.earlier_sets import EarlierSets
from databank.store.inherited_decisions import carry_decisions
from databank.store.literature import (
    Identified,
    ReadFile,
    Register,
    digest_of,
    in_parts,
    now,
    store_sets,
)
from databank.store.older_readings import READER, confirm, is_older
from databank.store.revisions import supersede
from databank.store.rows import insert, next_number, row_of
from databank.store.schema.literature import files, sets, skipped_blocks
from databank.store.shared_points import Documents

FEWEST_POINTS_TO_REPEAT = 4  # fewer can be the same in two papers by chance
OLD_VERSION = (
    "it is an earlier version, which a revision has replaced, and nothing was changed: "
    "to go back to it, save it over the later file and ingest that"
)

# The files of one command do not revise each other, so their names alone do not matter.
_EARLIER = (
    sa.select(files)
    .where(
        (files.c.sha256 == sa.bindparam("sha256"))
        | ((files.c.name == sa.bindparam("name")) | (files.c.name == sa.bindparam("twin")))
        & ((files.c.file_id < sa.bindparam("first")) | (files.c.reading == sa.bindparam("version")))
    )
    .order_by(files.c.file_id)
)
_SAME = sa.select(*sets.c["digest", "set_id", "mrl", "n_points"]).where(
    sets.c.digest.in_(sa.bindparam("digests", expanding=True)), sets.c.superseded_by.is_(None)
)


@dataclass
class Filed:
    """What one file came to."""

    set_ids: list[int] = field(default_factory=list)  # all its sets, new or known
    found: list[Identified] = field(default_factory=list)
    new: dict[int, tuple[int, Identified]] = field(default_factory=dict)  # by id, with the MRL
    superseded: dict[int, list[int]] = field(default_factory=dict)  # each with its successors
    warnings: list[str] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)  # why some of its sets were not stored


class Filing:
    """The files of one `ingest`. They never revise each other: their order says nothing of age."""

    def __init__(self, *, skimmed: bool) -> None:
        self._skimmed = skimmed
        self._register = Register()
        self._given: set[int] = set()
        self._indexed = Documents()
        self._first_file_id: int | None = None

    def store(self, connection: sa.Connection, file: ReadFile) -> Filed:
        """Store the file whole, or raise and leave the transaction as it was."""
        connection.exec_driver_sql("SAVEPOINT file")
        try:
            filed = self._store(connection, file)
        except sa.exc.OperationalError:
            raise  # the transaction is lost
        except Exception:
            connection.exec_driver_sql("ROLLBACK TO file")
            connection.exec_driver_sql("RELEASE file")
            self._register, self._indexed = Register(), Documents()
            raise
        connection.exec_driver_sql("RELEASE file")
        self._given.update(filed.set_ids)
        return filed

    def _store(self, connection: sa.Connection, file: ReadFile) -> Filed:
        reading = file.reading
        filed = Filed(warnings=list(reading.warnings))
        filed.found = found = self._identified(connection, file, filed)
        if not (cited := _by_citation(reading, found)):
            return filed

        remarks = [
            (e.digest, e.reported.method, e.reported.purity, e.reported.notes) for e in found
        ]
        version = digest_of(list(cited), remarks, reading.skipped)
        earlier = self._earlier(connection, file, version)
        if _is_known(connection, file, version, earlier, filed):
            return filed
        found = _without_the_replaced(connection, file, earlier, filed)
        if cited := _by_citation(reading, found):
            self._store_version(connection, file, version, earlier, cited, filed)
        return filed

    def _store_version(
        self,
        connection: sa.Connection,
        file: ReadFile,
        version: str,
        earlier: Sequence[Any],
        cited: Mapping[Citation, Sequence[Identified]],
        filed: Filed,
    ) -> None:
        found = [each for members in cited.values() for each in members]
        known = {citation: find_document(connection, citation) for citation in cited}
        stored = EarlierSets(connection, earlier, file, self._given, known, found, self._indexed)
        held: dict[int, Identified] = {}
        for citation, members in cited.items():
            # An earlier citation of the same file may have made its document.
            mrl = known[citation] if len(cited) == 1 else find_document(connection, citation)
            mrl = self._document(connection, file, mrl, citation, members, stored, filed)
            file_id = next_number(connection, files.c.file_id)
            about = {"file_id": file_id, "mrl": mrl, "reading": version, "cited": vars(citation)}
            about |= {"reader": READER, "ingested_at": now()}
            insert(connection, files, [row_of(files, {**vars(file), **about})])
            held |= _store_members(connection, members, mrl, file_id, stored, filed)
        _supersede(connection, file_id, stored, filed)
        versions = stored.versions()
        if file.reading.citation:  # it is a whole paper, even if no set was made of it before
            versions |= {row.file_id for row in earlier if row.mrl == mrl and is_older(row.reader)}
        _store_skipped(connection, file.reading, file_id, versions, known[citation])
        if read_again := versions | stored.owners():
            confirm(connection, read_again, held)

    def _earlier(self, connection: sa.Connection, file: ReadFile, version: str) -> Sequence[Any]:
        """The stored files with these bytes or this name. XML and JSON are forms of one file."""
        if self._first_file_id is None:
            self._first_file_id = next_number(connection, files.c.file_id)
        asked = {"name": file.name, "twin": twin_name(file.name), "sha256": file.sha256}
        asked |= {"version": version}
        return connection.execute(_EARLIER, {**asked, "first": self._first_file_id}).all()

    def _identified(
        self, connection: sa.Connection, file: ReadFile, filed: Filed
    ) -> list[Identified]:
        found = self._register.identified(connection, file, filed.warnings, filed.refused)
        filed.refused = list(dict.fromkeys(filed.refused))
        if filed.refused and not found:
            raise InputError("; ".join(filed.refused))
        return found

    def _document(
        self,
        connection: sa.Connection,
        file: ReadFile,
        known: int | None,
        citation: Citation,
        members: Sequence[Identified],
        stored: EarlierSets,
        filed: Filed,
    ) -> int:
        """The citation's document, amended; else the one that the file was; else a new one."""
        mrl = known or stored.former_document(citation, members)
        if mrl is None:
            return add_document(connection, citation, file.name, file.sha256, skimmed=self._skimmed)
        filed.warnings += amend_document(
            connection, mrl, citation, stored.former_word(members, mrl)
        )
        return mrl


def _by_citation(reading: Reading, found: Sequence[Identified]) -> dict[Citation, list[Identified]]:
    if reading.citation:
        return {reading.citation: list(found)}
    cited: dict[Citation, list[Identified]] = defaultdict(list)
    for each in found:
        cited[each.reported.citation].append(each)
    return cited


def _is_known(
    connection: sa.Connection, file: ReadFile, version: str, earlier: Sequence[Any], filed: Filed
) -> bool:
    """Whether the bank has had this very reading, and so has nothing to store."""
    same = [row for row in earlier if row.reading == version]
    here = [row for row in earlier if file.is_at(row.place)]
    # An old version comes back only in its successor's place, so repeating changes nothing.
    if not same or (here and here[-1].reading != version):
        return False
    found, mrls = filed.found, {row.mrl for row in same}
    held = {row.digest: row.set_id for row in _same(connection, found) if row.mrl in mrls}
    whole = all(each.digest in held for each in found)
    if not (whole or file.place):
        return False
    filed.set_ids = [held[each.digest] for each in found if each.digest in held]
    filed.warnings += [] if whole else [OLD_VERSION]
    if older := [row.file_id for row in same if is_older(row.reader)]:
        confirm(connection, older, {held[e.digest]: e for e in found if e.digest in held})
    return True


def _without_the_replaced(
    connection: sa.Connection, file: ReadFile, earlier: Sequence[Any], filed: Filed
) -> list[Identified]:
    """Reading a file anew must not undo what a later file has corrected in it."""
    older = [row.file_id for row in earlier if row.sha256 == file.sha256 and is_older(row.reader)]
    here = [row for row in earlier if file.is_at(row.place)]
    if not older or (here and here[-1].sha256 != file.sha256):
        return filed.found
    query = (
        sa.select(sets.c.digest)
        .join(files, files.c.file_id == sets.c.superseded_by)
        .where(sets.c.file_id.in_(older), files.c.sha256 != file.sha256)
    )
    if replaced := set(connection.scalars(query)):
        replaced -= {row.digest for row in _same(connection, filed.found)}
    found = [each for each in filed.found if each.digest not in replaced]
    if n_replaced := len(filed.found) - len(found):
        filed.warnings.append(f"a later file has replaced {n_replaced} of its sets, and stands")
    return found


def _store_members(
    connection: sa.Connection,
    members: Sequence[Identified],
    mrl: int,
    file_id: int,
    stored: EarlierSets,
    filed: Filed,
) -> dict[int, Identified]:
    """Store those of a document's sets that are new, and note what each revises. Returns all."""
    set_ids = stored.unchanged(members, mrl)
    new = list({each.digest: each for each in members if each.digest not in set_ids}.values())
    elsewhere = _same(connection, new)
    for each, set_id in zip(new, store_sets(connection, new, mrl, file_id), strict=True):
        set_ids[each.digest] = set_id
        filed.new[set_id] = mrl, each
        for old in stored.revised_by(each, mrl):
            filed.superseded.setdefault(old.set_id, []).append(set_id)
    for each in new:
        filed.warnings += stored.likenesses(each, set_ids[each.digest], mrl)
    filed.set_ids += (set_ids[each.digest] for each in members)
    filed.warnings += (
        f"set {set_ids[row.digest]} is the same as set {row.set_id} of MRL {row.mrl}: "
        "exclude one if they are the same measurements"
        for row in elsewhere
        if row.n_points >= FEWEST_POINTS_TO_REPEAT and row.set_id not in filed.superseded
    )
    return {set_ids[each.digest]: each for each in members}


def _supersede(connection: sa.Connection, file_id: int, stored: EarlierSets, filed: Filed) -> None:
    for old in stored.superseded():
        if filed.refused and old.set_id not in filed.superseded:
            continue  # its successor may be among the refused
        heirs = filed.superseded.setdefault(old.set_id, [])
        supersede(connection, old.set_id, file_id)
        filed.warnings.append(
            f"a revision: set {', '.join(map(str, heirs))} replaces set {old.set_id}"
            if heirs
            else f"a revision: set {old.set_id} is no longer in the file, and is withdrawn"
        )
        filed.warnings += carry_decisions(connection, old, heirs)
    filed.warnings += stored.left_in_place()


def _same(connection: sa.Connection, found: Sequence[Identified]) -> list[Any]:
    """The current sets, of any document, with the digest of one of these."""
    digests = sorted({each.digest for each in found})
    parts = in_parts(digests)
    return [row for part in parts for row in connection.execute(_SAME, {"digests": part})]


def _store_skipped(
    connection: sa.Connection,
    reading: Reading,
    file_id: int,
    versions: Collection[int],
    known_mrl: int | None,
) -> None:
    """Each skipped block counts once, however many files of its paper hold it."""
    if versions:
        connection.execute(skipped_blocks.delete().where(skipped_blocks.c.file_id.in_(versions)))
    held = set()
    if known_mrl and reading.skipped:
        query = sa.select(*skipped_blocks.c["label", "category", "detail"]).join(files)
        held = {Skipped(*row) for row in connection.execute(query.where(files.c.mrl == known_mrl))}
    new = (each for each in reading.skipped if each not in held)
    rows = [row_of(skipped_blocks, {**vars(each), "file_id": file_id}) for each in new]
    insert(connection, skipped_blocks, rows)
