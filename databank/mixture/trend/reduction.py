"""What the reduce stage stores of a smoothed set, and how later stages read it back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import Binary, MixtureSet, Reduction, sets_of
from databank.mixture.screening import require_in_scope
from databank.mixture.trend.curves import Trends, Values
from databank.mixture.trend.smoothing import Smoothed
from databank.numerics.arrays import Flags, Floats
from databank.records import Finding

LEAST_FREEDOM = 0.75  # with fewer degrees of freedom left, the scatter is the usual one's echo


@dataclass(frozen=True)
class Prepared:
    sets: list[MixtureSet]
    values: list[Values]
    refused: list[Reduction]

    @property
    def kept(self) -> list[Flags]:
        return [data.points.kept for data in self.sets]


def prepare(
    binaries: Sequence[Binary], kind: str, values_of: Callable[[MixtureSet], Values]
) -> Prepared:
    """The values of each set of a kind, or why it has none."""
    found = Prepared([], [], [])
    for data in sets_of(binaries, kind):
        try:
            require_in_scope(data)
            if not data.points.usable.any():
                flags = sorted(set(data.points.flag.tolist()))
                raise NotEvaluable(f"no usable point: {'; '.join(flags)}")
            found.values.append(values_of(data))
            found.sets.append(data)
        except NotEvaluable as reason:
            found.refused.append(Reduction(data.set_id, str(reason)))
    return found


def used_points(data: MixtureSet, found: Smoothed) -> Flags:
    """A point with an outlier among its values is left out whole."""
    used = np.zeros(len(data.points.t_k), dtype=bool)
    used[found.values.row] = True
    used[found.values.row[found.outliers]] = False
    return used


def reduction_of(data: MixtureSet, found: Smoothed) -> Reduction:
    values = found.values.take(used_points(data, found)[found.values.row])
    details = {
        "values": vars(values),
        "curve": vars(found.curve),
        "scatter": np.nanmax(found.scatter),
        "branch_scatter": found.scatter,
        "freedom": found.freedom,
    }
    return Reduction(data.set_id, None, details)


def is_tested(data: MixtureSet) -> bool:
    """Whether a reduced set has more points than its curve needs."""
    assert data.reduction
    return bool(data.reduction.details["freedom"] >= LEAST_FREEDOM)


def stored_values(data: MixtureSet) -> Values:
    """The values that a reduced set's curve rests on."""
    assert data.reduction
    return Values(**{name: np.array(v) for name, v in data.reduction.details["values"].items()})


def stored_trends(data: MixtureSet) -> Trends:
    assert data.reduction
    return Trends.stored(data.reduction.details["curve"])


def stored_scatter(data: MixtureSet) -> Floats:
    """By branch."""
    assert data.reduction
    return np.array(data.reduction.details["branch_scatter"], dtype=float)


def outlier_findings(
    data: MixtureSet, found: Smoothed, measures: Mapping[int, str]
) -> Iterator[Finding]:
    """`measures` names each branch's value."""
    if not found.outliers.any():
        return
    wild = found.values.take(found.outliers)
    for row, branch, miss in zip(wild.row, wild.branch, found.curve.misses(wild), strict=True):
        yield Finding(
            data.set_id,
            int(data.points.point_no[row]),
            "outlier",
            f"{measures[branch]} lies {abs(miss):.2g} off the curve of the other points, which"
            f" scatter by {found.scatter[branch]:.2g}. The point is left out; check it against"
            " the source.",
        )
