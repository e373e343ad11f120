"""Synthetic sets of LLE, γ∞ and azeotropes, rated in memory."""

from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.in_memory import rated_again
from databank.handbook.entries import look_up
from databank.handbook.identities import known_identity
from databank.mixture.records import Binary, MixtureSet
from databank.pure.compound import PureCompound
from databank.settings import Settings
from tests.pure_support import data_set

BUTANOL_WATER, METHANOL_CYCLOHEXANE = ("1-butanol", "water"), ("methanol", "cyclohexane")
T = np.arange(283.0, 354.0, 10.0)


@cache
def compound(name):
    identity = known_identity(name)
    entry = look_up(identity)
    constants = {each.name: each for each in entry.constants}
    return PureCompound(identity, constants, tuple(entry.correlations))


def table(no, kind, names, t, x1, second=np.nan, **more):
    data = data_set(no, kind, t, x1=x1, authors=more.pop("authors", (f"Author{no}, A.",)), **more)
    points = replace(data.points, x1_second=second + 0 * np.nan_to_num(data.points.t_k))
    return MixtureSet(**{**vars(data), "points": points}, components=tuple(map(compound, names)))


def rated(*sets):
    """Their binary, with the sets in the order given."""
    first = sets[0]
    (binary,) = rated_again([Binary(1, first.components[first.order.pair], sets)], Settings())
    return binary


def causes(data):
    return [each.cause for each in data.findings]


def noise(no, size, count):
    return size * np.random.default_rng(no).standard_normal(count)


def wide_gap(t):
    """x1 of both liquids, roughly those of 1-butanol + water."""
    return 0.018 * np.exp(1.5e-4 * (t - 325) ** 2 / 2), 0.49 - 0.0016 * (t - 298)


def tie_lines(no, t=T, *, factor=1.0, change=lambda x: x, names=BUTANOL_WATER, **more):
    t = np.asarray(t, dtype=float)
    poor, rich = (x * np.exp(noise(no + k, 0.005, len(t))) for k, x in enumerate(wide_gap(t)))
    return table(no, "lle", names, t, change(poor * factor), change(rich), **more)


def cloud_temperature(x1, top=319.0, depth=420.0):
    """T = Tc − K |z − zc|^(1/β), with a skewed z: not the form that is fitted."""
    z = 0.9 * x1 / (1 - 0.1 * x1)
    return top - depth * np.abs(z - 0.48) ** (1 / 0.326)


def cloud_points(no, x1=None, *, shift=0.0, **shape):
    x1 = np.linspace(0.12, 0.86, 15) if x1 is None else np.asarray(x1)
    t = cloud_temperature(x1, **shape) + shift + noise(no, 0.05, len(x1))
    return table(no, "lle", METHANOL_CYCLOHEXANE, t, x1, variety="cloud points")
