"""Which constants earn their place: forward selection, judged by cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.mdata.observations import Observations
from databank.mixture.mdata.terms import FACTORS
from databank.numerics.arrays import Flags, Floats, Ints
from databank.settings.excess import MdataSettings

FEWEST = 4
MIN_SETS = 3  # with fewer sets of a property, points are held out, not sets


@dataclass(frozen=True)
class Selection:
    order: list[int]  # the first four are the four-constant form
    scores: list[float]  # the cross-validated χ² as each is added


def folds_of(observations: Observations, count: int) -> Ints:
    """Whole sets are held out where there are enough: a set's points share its errors."""
    folds = np.arange(len(observations.rows.t))
    for measured, part in observations.parts.items():
        sources = [each for each in observations.sources if each.measured == measured]
        if len(sources) >= MIN_SETS:
            rising = np.argsort([round(each.rows.t.mean(), 1) for each in sources], kind="stable")
            folds[part] = np.repeat(np.argsort(rising), [len(each.rows.t) for each in sources])
    return folds % count


def select(
    names: Sequence[str],
    leading: Sequence[str],
    design: Floats,
    target: Floats,
    folds: Ints,
    limits: MdataSettings,
) -> Selection:
    """`design` (constants, points) and `target` are weighted, and each constant's prior is 1.

    The leading constants come first, then those that lower χ² most until there are four. Each
    one after that must lower the χ² of the held-out data.
    """
    columns = np.vstack([design, target])
    held = np.array([(part := columns[:, folds == fold]) @ part.T for fold in range(limits.folds)])
    # One more fold holds nothing out.
    held = np.concatenate([held, np.zeros_like(held[:1])])
    fitted = held.sum(axis=0) - held + np.diag([1.0] * len(names) + [0.0])

    order: list[int] = []
    scores: list[float] = []
    index = np.arange(len(names))
    while len(order) < min(len(names), max(limits.max_constants, FEWEST)):
        open_ = _candidates(names, order)
        pivots = np.where(open_, fitted[:, index, index], 1.0)
        step = fitted[:, index, -1] / pivots
        if len(order) < len(leading):
            best = names.index(leading[len(order)])
        elif len(order) < FEWEST:
            best = int(np.where(open_, step[-1] ** 2 * pivots[-1], -1).argmax())
        else:
            gain = (2 * step * held[:, index, -1] - step**2 * held[:, index, index]).sum(axis=0)
            best = int(np.where(open_, gain, -np.inf).argmax())
            if not open_[best] or gain[best] < limits.min_gain:
                break
        multiples = fitted[:, best] / fitted[:, best, best, None]
        fitted, held = _eliminate(fitted, best, multiples), _eliminate(held, best, multiples)
        order.append(best)
        scores.append(float(held[:, -1, -1].sum()))
    return Selection(order, scores)


def _candidates(names: Sequence[str], order: Sequence[int]) -> Flags:
    """An order may be skipped, since a symmetric curve has no odd terms, but only one."""
    taken = {names[each] for each in order}
    highest = {name[0]: int(name[1]) for name in sorted(taken)}
    return np.array(
        [
            name not in taken
            and int(name[1]) <= highest.get(name[0], -1) + 2
            and FACTORS[name[0]].parent in (None, *highest)
            for name in names
        ]
    )


def _eliminate(products: Floats, column: int, multiples: Floats) -> Floats:
    """The cross products of each fold once `multiples` of one column are taken from them all."""
    products = products - products[:, :, column, None] * multiples[:, None, :]
    return products - multiples[:, :, None] * products[:, None, column, :]
