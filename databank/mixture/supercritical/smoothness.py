"""A set's scatter and its outliers, apart from the model's misfit. The method is ours.

The residuals are taken as a change of the constants, plus a smooth curve (a Gaussian process),
plus noise. The sizes of the last two are unknown, and are summed over. A point is judged by what
the others predict for it.
"""

import math
from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Floats

# In the usual errors. Each size has a log-normal prior: its median, and its σ.
NOISES, NOISE_PRIOR = np.geomspace(0.08, 40, 16), (0.65, 0.75)
MISFITS, MISFIT_PRIOR = np.array([0.3, 1.2, 5.0, 20.0]), (1.5, 1.3)
END_CAUTION = 20.0  # a set often ends near a critical point, where the model fails abruptly
_LN_PRIOR = -0.5 * np.add.outer(
    (np.log(MISFITS / MISFIT_PRIOR[0]) / MISFIT_PRIOR[1]) ** 2,
    (np.log(NOISES / NOISE_PRIOR[0]) / NOISE_PRIOR[1]) ** 2,
)


@dataclass(frozen=True)
class Smoothness:
    noise: float  # in the usual errors, without the outliers
    outliers: dict[int, float]  # by place: what the others predict, less what was measured


def smoothness(
    residuals: Floats, slopes: Floats, places: Floats, chance: float, least: float
) -> Smoothness:
    """`slopes` (constants, points) are the residuals' changes for one prior σ of each constant.

    `places` (axes, points) are in order, and in lengths over which a misfit changes. An outlier is
    at least `least` away, and so far that a sound set has such a point with only this `chance`.

    >>> x = np.linspace(0, 1, 9)
    >>> bumped = 0.3 * np.cos(40 * x) + 8 * (x == 0.5)
    >>> list(smoothness(bumped, np.array([x]), np.array([x]), 0.02, 3.0).outliers)
    [4]
    """
    rows = np.arange(len(residuals))
    outliers: dict[int, float] = {}
    distance = ((places[:, :, None] - places[:, None]) ** 2).sum(axis=0)
    covariance = slopes.T @ slopes + MISFITS[:, None, None] ** 2 * np.exp(-distance / 2)
    while True:
        noise, miss, tail = _left_out(residuals[rows], covariance[:, rows[:, None], rows])
        tail[[0, -1]] *= END_CAUTION
        worst = int(np.where(np.abs(miss) > least, tail, np.inf).argmin())
        wild = abs(miss[worst]) > least and tail[worst] * len(rows) < chance
        if not wild or len(rows) < 5 or len(outliers) >= min(3, len(residuals) // 4):
            return Smoothness(noise, outliers)
        outliers[int(rows[worst])] = float(miss[worst])
        rows = np.delete(rows, worst)


def _left_out(residuals: Floats, covariance: Floats) -> tuple[float, Floats, Floats]:
    """The noise; and each point's miss, with the chance of one as large."""
    values, vectors = np.linalg.eigh(covariance)
    inverse = 1 / (np.maximum(values, 0)[:, None] + NOISES[:, None] ** 2)  # (misfits, noises, n)
    along, across = (residuals @ vectors)[:, None], vectors.transpose(0, 2, 1)
    ln_weight = _LN_PRIOR + (np.log(inverse) - inverse * along**2).sum(axis=2) / 2
    precision = inverse @ across**2
    miss = (inverse * along) @ across / precision
    squares = miss**2 * precision

    without = ln_weight[..., None] + (squares - np.log(precision)) / 2
    without = np.exp(without - without.max(axis=(0, 1)))
    without /= without.sum(axis=(0, 1))
    # erfc(z/√2), within 6 %.
    tails = (
        np.exp(-squares / 2) * 2 / (np.sqrt(squares * np.pi / 2) + np.sqrt(squares * np.pi / 2 + 4))
    )
    weight = np.exp(ln_weight - ln_weight.max()).sum(axis=0)
    noise = math.exp(weight @ np.log(NOISES) / weight.sum())
    return noise, (without * miss).sum(axis=(0, 1)), (without * tails).sum(axis=(0, 1))
