"""Which sets of a document have points in common with a new one, without comparing every pair."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import sqlalchemy as sa

from databank.store.revisions import Series, series_of_document

FEWEST_POINTS_TO_MENTION = 3
DOCUMENTS_KEPT = 50


class _Lookup:
    """Some sets, by their points in some columns. It takes in each set when it is next asked."""

    def __init__(self, columns: frozenset[str], *, ordered: bool) -> None:
        self._columns, self._ordered = columns, ordered
        self._holders: dict[Hashable, list[int]] = defaultdict(list)
        self._n_taken = 0

    def sharing(self, new: Series, least: int, sets: Sequence[tuple[int, Series]]) -> set[int]:
        """Every set with `least` of these points, and perhaps some with fewer."""
        for set_id, series in sets[self._n_taken :]:
            for point in set(self._points(series)):
                self._holders[point].append(set_id)
        self._n_taken = len(sets)
        # Nearly every set has the end points, so the commonest points are left unasked.
        holders = sorted((self._holders.get(each, ()) for each in self._points(new)), key=len)
        return set().union(*holders[: max(len(holders) - least + 1, 0)])

    def _points(self, series: Series) -> Sequence[Hashable]:
        points = series.points(self._columns)
        return points if self._ordered else [frozenset(point) for point in points]


class DocumentSets:
    """The stored sets of one document. Some may since have been superseded."""

    def __init__(self, mrl: int) -> None:
        self.series: dict[int, Series] = {}
        self._mrl, self._last = mrl, 0
        # By kind, then by system (or None for any), then by the columns that are compared.
        self._groups: dict[
            tuple[str, int | None], dict[frozenset[str], list[tuple[int, Series]]]
        ] = defaultdict(lambda: defaultdict(list))
        self._lookups: dict[Hashable, _Lookup] = {}

    def catch_up(self, connection: sa.Connection) -> None:
        for set_id, series in series_of_document(connection, self._mrl, self._last):
            self.series[set_id], self._last = series, set_id
            member = set_id, series
            self._groups[series.kind, None][frozenset(series.varying)].append(member)
            self._groups[series.kind, series.system_id][frozenset(series.columns)].append(member)

    def akin(self, new: Series) -> Iterator[int]:
        """The sets that `new` may revise from another file, or share most of its numbers with."""
        for columns, sets in self._groups[new.kind, new.system_id].items():
            if columns <= new.columns.keys():
                key = new.kind, new.system_id, columns
                lookup = self._lookups.setdefault(key, _Lookup(columns, ordered=True))
                yield from lookup.sharing(new, len(new) // 2 + 1, sets)
        for varying, sets in self._groups[new.kind, None].items():
            if len(both := varying & new.varying) >= 2:
                lookup = self._lookups.setdefault(
                    (new.kind, varying, both), _Lookup(both, ordered=False)
                )
                yield from lookup.sharing(new, FEWEST_POINTS_TO_MENTION, sets)


class Documents:
    """The sets of the documents last met. It must not outlive a rollback."""

    def __init__(self) -> None:
        self._kept: dict[int, DocumentSets] = {}

    def sets_of(self, connection: sa.Connection, mrl: int) -> DocumentSets:
        self._kept[mrl] = found = self._kept.pop(mrl, None) or DocumentSets(mrl)
        if len(self._kept) > DOCUMENTS_KEPT:
            del self._kept[next(iter(self._kept))]
        found.catch_up(connection)
        return found
