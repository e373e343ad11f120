"""Which constants a binary gets: four always, and more only if cross-validation wants them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Floats
from databank.settings.mdata import MdataSettings

FEWEST = 4


@dataclass(frozen=True)
class Choice:
    constants: list[int]
    score: float  # the χ² of the held-out data


def select(
    leading: Sequence[int], design: Floats, target: Floats, limits: MdataSettings
) -> list[Choice]:
    """The recommended constants, then the four if those are others. Both have the `leading`.

    `design` (constants, points) and `target` are weighted, and each constant's prior is 1. The
    points are dealt to the folds in turn, so that each fold spans every set. Holding out whole
    sets predicted other papers less well.
    """
    columns = np.vstack([design, target])
    count = max(limits.folds, 2)
    held = np.array([(part := columns[:, fold::count]) @ part.T for fold in range(count)])
    whole = held.sum(axis=0) + np.diag([1.0] * len(design) + [0.0])
    four = _pruned(_best_four(whole, leading), leading, whole - held, held, limits)
    more = _pruned(range(len(design)), leading, whole - held, held, limits)
    extra = len(more.constants) - FEWEST
    return [more, four] if extra and four.score - more.score >= extra * limits.min_gain else [four]


def _best_four(products: Floats, leading: Sequence[int]) -> list[int]:
    """The leading constants, then each time the one that lowers χ² most."""
    chosen: list[int] = []
    while len(chosen) < FEWEST:
        gain = products[:-1, -1] ** 2 / np.maximum(products.diagonal()[:-1], 1)
        gain[chosen] = -1
        best = leading[len(chosen)] if len(chosen) < len(leading) else int(gain.argmax())
        products = products - np.outer(products[best], products[best]) / products[best, best]
        chosen.append(best)
    return chosen


def _pruned(
    start: Sequence[int],
    leading: Sequence[int],
    fitted: Floats,
    held: Floats,
    limits: MdataSettings,
) -> Choice:
    """Drop the constant that the held-out data miss least, until each one left earns its place.

    `fitted` and `held` are each fold's cross products of the design and the target. Going
    backwards finds constants that help only together, such as HE's skew and its change with T.
    """
    rows = np.array(start)
    inverse = np.linalg.inv(fitted[:, rows[:, None], rows])
    values = (inverse @ fitted[:, rows, -1:])[..., 0]
    normal, right = held[:, rows[:, None], rows], held[:, rows, -1]
    kept = np.ones(len(rows), dtype=bool)
    optional = np.array([each not in leading for each in start])
    while True:
        slope = (normal @ values[..., None])[..., 0] - right
        if kept.sum() == FEWEST:
            break
        # Column j is how all the constants move, for each unit by which constant j is taken down.
        moves = inverse / np.where(kept, inverse.diagonal(axis1=1, axis2=2), 1.0)[:, None]
        curvature = (moves * (normal @ moves)).sum(axis=1)
        loss = (values * (values * curvature - 2 * (slope[:, None] @ moves)[:, 0])).sum(axis=0)
        least = int(np.where(kept & optional, loss, np.inf).argmin())
        if loss[least] >= limits.min_gain and kept.sum() <= limits.max_constants:
            break
        values = values - moves[:, :, least] * values[:, least, None]
        inverse = inverse - moves[:, :, least, None] * inverse[:, None, least]
        kept[least] = False
    return Choice(
        rows[kept].tolist(), float((values * (slope - right)).sum() + held[:, -1, -1].sum())
    )
