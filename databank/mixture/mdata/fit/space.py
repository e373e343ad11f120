"""The constants that a fit holds, and the directions in which a correction may move them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from databank.mixture.mdata.terms import FACTORS, names_of, order_of
from databank.numerics.arrays import Floats, Ints
from databank.numerics.legendre import legendre_values
from databank.quantities.constants import R

GIBBS, VOLUMES = "ghcd", "vwukmn"  # the letters of GE at one pressure, and of VE
PROPERTIES = {"g": "GE"} | dict.fromkeys("hcd", "HE") | dict.fromkeys(VOLUMES, "VE")
OWN_PARTS = ("g apart", "h apart", "c apart", "g whole")

# All that follows is ours.
X_NODES = np.clip((1 - np.cos(np.linspace(0, np.pi, 33))) / 2, 1e-6, 1 - 1e-6)
END_WEIGHT = 30.0  # so that a projection keeps γ∞
DECAY = {"g": 0.5, "h": 0.6, "c": 0.6, "d": 0.6, "v": 0.6, "w": 0.6}  # of each order after the 2nd
HIGHEST = {"g": 5, "h": 9, "c": 6, "d": 3, "v": 7, "w": 3}  # with a direction of its own
# Local composition: within Λ of either end, Q/x1x2 rises as Λ/(x + Λ). The letters, and Λ:
REACHES = {"end": ("ghcdvw", 0.25), "tip": ("ghcv", 0.06)}


@dataclass(frozen=True)
class Space:
    """The constants of some letters, and the directions in which a correction may move them."""

    letters: str
    names: list[str]
    letter: Ints  # of each constant, in `letters`
    order: Ints
    directions: Floats  # (constants, directions), in the constants' `units`
    parts: list[str]  # each direction's entry in `Widths.parts`; it opens with its letter
    blocks: Floats  # (directions, directions): 1 where an error in one casts doubt on the other
    tails: Floats  # 1 where both are the low orders of one letter, or its high ones

    def units(self, t0: Floats) -> Floats:
        """What makes the constants dimensionless, shape (binaries, constants)."""
        thermal = {"g": R * t0, "h": R * t0, "c": R + 0 * t0, "d": R / t0}
        units = [thermal.get(each, FACTORS[each].prior) + 0 * t0 for each in self.letters]
        return np.array(units).T[:, self.letter]


@cache
def space_of(letters: str) -> Space:
    names = names_of(letters)
    parts, columns = zip(*_directions(letters), strict=True)
    directions = np.array([[each.get(name, 0.0) for each in columns] for name in names])
    high = np.array([part[1:] in ("2", " end", " tip") for part in parts])
    groups = [part[0] + "+" * is_high for part, is_high in zip(parts, high.tolist(), strict=True)]
    # Calorimetry shows the estimate's faults in HE, and precise data those in its fine shape.
    # Neither says that the level of GE is wrong.
    properties = [PROPERTIES[part[0]] for part in parts]
    blocks = np.equal.outer(properties, properties) & ~np.outer(high, ~high)
    return Space(
        letters,
        names,
        np.array([letters.index(name[0]) for name in names]),
        np.array([order_of(name) for name in names]),
        directions,
        list(parts),
        blocks.astype(float),
        np.equal.outer(groups, groups).astype(float),
    )


def _directions(letters: str) -> Iterator[tuple[str, dict[str, float]]]:
    for letter in letters:
        orders = FACTORS[letter].orders
        for k in range(HIGHEST.get(letter, orders - 1) + 1):
            size = DECAY.get(letter, 1.0) ** max(k - 2, 0)
            series = np.eye(orders)[k]
            if letter == "g" and k >= 2:
                # Pk is largest at both ends, so to bend one end it would bend the other too.
                series = projection(orders) @ np.cos(k * np.pi * X_NODES) / 2
            yield f"{letter}{min(k, 2)}", {f"{letter}{j}": size * a for j, a in enumerate(series)}
        for name, (having, reach) in REACHES.items():
            terms = list(enumerate(projection(orders) @ (reach / (X_NODES + reach))))
            for sign in (1, -1) if letter in having else ():
                yield f"{letter} {name}", {f"{letter}{k}": sign**k * a for k, a in terms}
    if "v" in letters:
        yield "v with w", {"v0": 1.0, "w0": 1.2}  # VE mostly swells with T
    if "g" in letters:
        # A wrong energy of mixing moves GE and HE alike.
        yield "g with h", {"g0": 1.0, "h0": 1.0}
        yield "g with h", {"g1": 0.4, "h1": 0.4}
        # Each binary fills these in: the difference of its two estimates, then their mean.
        yield from ((part, {}) for part in OWN_PARTS)


@cache
def projection(orders: int) -> Floats:
    """From values at `X_NODES` to Legendre constants."""
    weights = np.ones(len(X_NODES))
    weights[[0, -1]] = END_WEIGHT
    return np.linalg.pinv((legendre_values(X_NODES, orders) * weights).T) * weights


def restating(space: Space, ratio: Floats, warmer: Floats) -> Floats:
    """The matrices that restate constants about T0, which is `warmer` than VE's temperature.

    Those of GE come from `ratio` times T0. Shape (binaries, constants, constants).
    """
    step, sizes = 1 - ratio, {letter: each.prior for letter, each in FACTORS.items()}
    gains = {
        ("g", "h"): ratio - 1,
        ("g", "c"): FACTORS["c"].of(1.0, 0, ratio),
        ("g", "d"): FACTORS["d"].of(1.0, 0, ratio) / ratio,
        ("h", "h"): ratio,
        ("h", "c"): step,
        ("h", "d"): step**2 / 2 / ratio,
        ("c", "d"): step / ratio,
        ("d", "d"): 1 / ratio,
        ("v", "w"): warmer * sizes["w"] / sizes["v"],
        ("v", "u"): warmer**2 / 2 * sizes["u"] / sizes["v"],
        ("w", "u"): warmer * sizes["u"] / sizes["w"],
        ("k", "m"): warmer * sizes["m"] / sizes["k"],
    }
    by_letter = np.array(
        [[gains.get((a, b), (a == b) + 0 * step) for b in space.letters] for a in space.letters]
    ).transpose(2, 0, 1)
    same_order = space.order[:, None] == space.order
    return np.asarray(by_letter[:, space.letter[:, None], space.letter] * same_order)
