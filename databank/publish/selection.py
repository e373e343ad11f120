"""Which sets an export covers, and the names of its files."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields

import sqlalchemy as sa

from databank.errors import InputError, UsageError
from databank.kinds import KINDS, require_kind
from databank.pure.compound import Identity
from databank.records import LETTERS
from databank.store.compounds import IDENTITY, find_compound, find_system
from databank.store.schema.literature import compounds, handbook_entries, systems

NAME_CHARACTERS = 40


@dataclass(frozen=True)
class Entry:
    """A set, as `v_sets` lists it."""

    set_id: int
    system_id: int
    mrl: int
    kind: str
    n_points: int
    status: str
    rating: str | None
    reason: str
    t_k: float | None
    p_pa: float | None
    method: str | None
    y_calculated: bool
    file: str
    label: str
    expected_error: float | None

    @property
    def family(self) -> str:
        """The kind that it is compared and shown with."""
        return KINDS[self.kind].reduced_to or self.kind

    @property
    def verdict(self) -> str:
        return self.rating or self.status.replace("_", " ")


@dataclass(frozen=True)
class System:
    """A compound or a binary. Its compounds are in order of key, with the handbook's CAS number."""

    system_id: int
    compounds: tuple[Identity, ...]
    file_name: str


@dataclass(frozen=True)
class Filters:
    kind: str | None = None
    min_rating: str | None = None

    def __bool__(self) -> bool:
        return bool(self.kind or self.min_rating)

    def __str__(self) -> str:
        rated = self.min_rating and f"rated {self.min_rating} or better"
        return " and ".join(filter(None, (self.kind and f"of the kind {self.kind}", rated)))


@dataclass(frozen=True)
class Selection:
    entries: Sequence[Entry]
    systems: Mapping[int, System]  # all of the bank's
    subject: int | None = None  # the binary or compound that was asked for
    first: str | None = None  # the key of the compound that was named first
    filters: Filters = field(default_factory=Filters)

    def by_system(self) -> dict[int, list[Entry]]:
        found: dict[int, list[Entry]] = {self.subject: []} if self.subject else {}
        for entry in self.entries:
            found.setdefault(entry.system_id, []).append(entry)
        return found


def select(
    connection: sa.Connection,
    *,
    system: Sequence[str] = (),
    compound: str | None = None,
    kind: str | None = None,
    min_rating: str | None = None,
) -> Selection:
    """The sets that meet every condition given. Those of a compound include its mixtures'."""
    require_kind(kind)
    if min_rating not in (None, *LETTERS):
        raise UsageError(f"{min_rating!r} is no rating; choose a letter from A to E")
    if system and (isinstance(system, str) or len(system) != 2):
        raise UsageError("a system is two compounds; for one, give it as the compound")
    if system and compound:
        raise UsageError("give a system or a compound, not both")
    known = _systems(connection)
    names = ", ".join(each.name for each in fields(Entry))
    rows = connection.exec_driver_sql(f"SELECT {names} FROM v_sets ORDER BY mrl, set_id")
    entries = [Entry(*row) for row in rows]
    subject, first = None, None
    if named := [*system, *filter(None, [compound])]:
        subject, first = find_system(connection, *named), find_compound(connection, named[0])[1].key
        wanted = set(known[subject].compounds)
        entries = [each for each in entries if wanted <= set(known[each.system_id].compounds)]
    if kind:
        entries = [each for each in entries if each.kind == kind]
    if min_rating:
        # A compound's own sets have no letter: they stay if it was asked for.
        entries = [
            each
            for each in entries
            if (each.rating or "F") <= min_rating or (compound and each.system_id == subject)
        ]
    return Selection(entries, known, subject, first, Filters(kind, min_rating))


def select_set(connection: sa.Connection, set_id: int) -> Selection:
    whole = select(connection)
    if not (found := [each for each in whole.entries if each.set_id == set_id]):
        raise InputError(f"the bank has no set {set_id}, or a revision has replaced it")
    return Selection(found, whole.systems, found[0].system_id)


def _systems(connection: sa.Connection) -> dict[int, System]:
    cas = sa.func.coalesce(compounds.c.cas, handbook_entries.c.cas)
    query = sa.select(
        compounds.c.compound_id, *(cas if each.name == "cas" else each for each in IDENTITY)
    ).outerjoin(handbook_entries)
    identities = {compound_id: Identity(*rest) for compound_id, *rest in connection.execute(query)}
    members = {
        system_id: tuple(identities[each] for each in pair if each is not None)
        for system_id, *pair in connection.execute(
            sa.select(*systems.c["system_id", "compound_a", "compound_b"])
        )
    }
    names = {system_id: _file_name(found) for system_id, found in members.items()}
    taken = Counter(names.values())
    return {
        system_id: System(system_id, members[system_id], name + f"_{system_id}" * (taken[name] > 1))
        for system_id, name in names.items()
    }


def _file_name(members: Sequence[Identity]) -> str:
    """Letters, digits, hyphens and a plus: nothing that a path or LaTeX could misread."""
    plain = (unicodedata.normalize("NFKD", each.name).lower() for each in members)
    words = ("-".join(re.findall("[a-z0-9]+", name))[:NAME_CHARACTERS] or "x" for name in plain)
    return ("binary-" if len(members) == 2 else "compound-") + "+".join(sorted(words))
