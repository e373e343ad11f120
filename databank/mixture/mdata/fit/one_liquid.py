"""Keeping the liquid whole where it was measured whole.

Near a consolute point, as in tert-butanol + water, an error far smaller than that of any set
splits the liquid. But a set that crosses all compositions shows that it does not split.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from databank.mixture.mdata.fit.space import Space
from databank.mixture.mdata.terms import FACTORS, ORDERS, stability_terms
from databank.numerics.arrays import Floats
from databank.quantities.constants import R
from databank.settings.mdata import MdataSettings

COMPOSITIONS = (1 - np.cos(np.linspace(0, np.pi, 82)[1:-1])) / 2
TEMPERATURES = 6
COLDER_K = (273.15, 293.15)
MARGIN = 0.02  # of 1 + x1x2 g″; it also covers the states between those of the grid
MAX_STEPS = 60


def kept_whole(
    space: Space,
    t0: float,
    constants: Floats,
    covariance: Floats,
    whole_k: Sequence[float],
    limits: MdataSettings,
) -> tuple[Floats, Floats]:
    """The constants, and the slopes of the states at which they now hold the liquid whole.

    Below the sets' temperatures it is held only as far down as a split would be a mere guess.
    """
    slopes = _slopes(space, t0, whole_k)
    colder = [
        np.vstack([slopes, _slopes(space, t0, (t, whole_k[0]))]) for t in COLDER_K if t < whole_k[0]
    ]
    moved, cost = held_whole(constants, covariance, slopes)
    if cost > limits.whole_cost:
        return constants, slopes[:0]
    for wider in colder:
        further, more = held_whole(constants, covariance, wider)
        if more - cost <= limits.unsure_split_cost:
            return further, wider
    return moved, slopes


def _slopes(space: Space, t0: float, whole_k: Sequence[float]) -> Floats:
    """What each constant adds to x1x2 g″, shape (states, constants)."""
    t = np.linspace(whole_k[0], whole_k[1], TEMPERATURES)
    factors = np.array([FACTORS[letter].of(t, 0 * t, t0) / (R * t) for letter in space.letters])
    by_t = factors[space.letter].T * space.units(np.array([t0]))
    return (by_t[:, None] * _shapes()[:, space.order]).reshape(-1, len(space.names))


def held_whole(constants: Floats, covariance: Floats, slopes: Floats) -> tuple[Floats, float]:
    """The likeliest constants that leave every state stable, and what they add to χ².

    An active-set method: the least stable state is held at the margin, and a state that pulls
    the wrong way is let go.
    """
    short = MARGIN - 1 - slopes @ constants
    held: list[int] = []
    moved, cost = constants, 0.0
    for _ in range(MAX_STEPS):
        stability = 1 + slopes @ moved
        if stability.min() > MARGIN / 2:
            return moved, cost
        held.append(int(stability.argmin()))
        while True:
            toward = covariance @ slopes[held].T
            pulls = np.linalg.lstsq(slopes[held] @ toward, short[held])[0]
            if pulls.min() >= 0 or len(held) == 1:
                break
            del held[pulls.argmin()]
        moved, cost = constants + toward @ pulls, float(pulls @ short[held])
    return constants, np.inf


@cache
def _shapes() -> Floats:
    return stability_terms(COMPOSITIONS, ORDERS).T
