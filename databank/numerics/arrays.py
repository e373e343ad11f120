"""Array types, and the layout that lets one kernel serve many sets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Ragged:
    """The points of many sets, laid end to end along the last axis.

    Nothing is padded, so a long set costs the others nothing, and a set's numbers do not depend
    on its neighbours. Every set has at least one point.
    """

    counts: Ints

    @classmethod
    def of(cls, counts: Sequence[int]) -> Self:
        return cls(np.array(counts, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.counts)

    @cached_property
    def starts(self) -> Ints:
        return self.counts.cumsum() - self.counts

    def slices(self) -> Iterator[slice]:
        for start, count in zip(self.starts.tolist(), self.counts.tolist(), strict=True):
            yield slice(start, start + count)

    def spread(self, by_set: NDArray[Any]) -> NDArray[Any]:
        """Repeat each set's value for each of its points."""
        return np.asarray(by_set).repeat(self.counts, axis=-1)

    def sum(self, by_point: NDArray[Any]) -> Floats:
        return np.add.reduceat(by_point, self.starts, axis=-1, dtype=np.float64)

    def count(self, flags: Flags) -> Ints:
        return np.add.reduceat(flags, self.starts, axis=-1, dtype=np.int64)

    def mean(self, by_point: NDArray[Any]) -> Floats:
        return self.sum(by_point) / self.counts

    def max(self, by_point: Floats) -> Floats:
        return np.maximum.reduceat(by_point, self.starts, axis=-1)

    def min(self, by_point: Floats) -> Floats:
        return np.minimum.reduceat(by_point, self.starts, axis=-1)

    def take(self, sets: Ints) -> tuple["Ragged", Ints]:
        """The layout of the chosen sets (repeats allowed), and where their points stand now."""
        chosen = Ragged(self.counts[sets])
        shift = chosen.spread(self.starts[sets] - chosen.starts)
        return chosen, np.arange(len(shift)) + shift


@dataclass(frozen=True)
class PointArrays:
    """A record whose array fields all have points along their last axis."""

    def _arrays(self) -> dict[str, NDArray[Any]]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    def take(self, rows: Ints | Flags | slice) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype.kind == "i":  # several times faster
            taken = {name: array.take(rows, axis=-1) for name, array in self._arrays().items()}
        else:
            taken = {name: array[..., rows] for name, array in self._arrays().items()}
        return self._with(taken)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        joined = {
            name: np.concatenate([getattr(part, name) for part in parts], axis=-1)
            for name in parts[0]._arrays()
        }
        return parts[0]._with(joined)

    def _with(self, arrays: dict[str, NDArray[Any]]) -> Self:
        """Like `dataclasses.replace`, which takes longer than a short set's arrays do."""
        record: Any = type(self)
        made: Self = object.__new__(record)
        own = vars(self)
        vars(made).update({name: own[name] for name in _field_names(record)}, **arrays)
        return made


@cache
def _field_names(record: Any) -> tuple[str, ...]:
    return tuple(each.name for each in fields(record))


def weighted_sum(weights: Floats, terms: Floats) -> Floats:
    """Σ weights[k] · terms[k], in the order of k whatever the arrays' shapes."""
    total: Floats = weights[0] * terms[0]
    for k in range(1, len(terms)):
        total += weights[k] * terms[k]
    return total


def each_times(rows: Floats, matrix: Floats) -> Floats:
    """rows @ matrix, a row at a time: in one product, a row's last digits depend on the others."""
    return (np.ascontiguousarray(rows)[:, None] @ matrix)[:, 0]


def filled(values: Floats, missing: float) -> Floats:
    """With `missing` in place of NaN: on a short set, several times as fast as `nan_to_num`."""
    return np.where(np.isnan(values), missing, values)


def both(first: Floats) -> Floats:
    """The mole fractions of components 1 and 2, shape (2, points)."""
    return np.array([first, 1 - first])
