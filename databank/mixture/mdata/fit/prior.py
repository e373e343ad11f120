"""What is known of a binary before its data: two estimates of GE, and the ways they may be wrong.

    constants = mean + Σ width · z · direction,    each z about 0 ± 1

The estimates are modified UNIFAC with each of its two matrices. A pair that has no groups gets
the same local-composition equation with one group for each molecule, with no energy of mixing
and with twice its family's usual one.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from databank.ge_models.unifac import Groups, excess_gibbs
from databank.handbook.unifac import COMPLETED, PUBLISHED, UnifacEntry
from databank.mixture.mdata.fit.widths import Widths
from databank.mixture.mdata.terms import FACTORS, names_of, order_of
from databank.numerics.arrays import Floats, Ints
from databank.numerics.legendre import legendre_values
from databank.pure.compound import PureCompound
from databank.pure.molecule.chemical_class import class_of
from databank.quantities.constants import R

GIBBS, VOLUMES = "ghcd", "vwukmn"  # the letters of GE at one pressure, and of VE
BOTH_MATRICES, ONE_MATRIX, NO_GROUPS = "modified UNIFAC", "modified UNIFAC 2.0", "local composition"
FAMILIAR = "modified UNIFAC, familiar compounds"
ZERO_VOLUME = "no excess volume"  # the prior of a binary that has VE alone

# All that follows is ours.
ASSOCIATING = {"acid", "methanol", "alcohol", "phenol", "amide", "hydrogen fluoride"}
USUAL_ENERGY = {"nonpolar": 15.0, "polar": 30.0, "associating": 50.0, "aqueous": 120.0}  # K
LARGEST = 60.0  # an estimate of ln γ∞ beyond this is UNIFAC far outside its temperatures
X_NODES = np.clip((1 - np.cos(np.linspace(0, np.pi, 33))) / 2, 1e-6, 1 - 1e-6)
# UNIFAC was fitted near this temperature. The prior is drawn up there, or a tenth above T0 if that
# is lower, so what data show far from it fades on the way back.
ANCHOR_K, ANCHOR_RATIO = 330.0, 1.1
T_NODES = np.linspace(0.82, 1.27, 7)  # over the anchor
# Above this UNIFAC is an extrapolation. Its curvature in T is given that much more freedom, over
# these spans, so that hot data are followed without a change at the anchor.
HOT_K, HOT_SPANS = 390.0, {"c": 100.0, "d": 8.0}
END_WEIGHT = 30.0  # so that the series keeps γ∞
DECAY = {"g": 0.5, "h": 0.6, "c": 0.6, "d": 0.6, "v": 0.6, "w": 0.6}  # of each order after the 2nd
HIGHEST = {"g": 5, "h": 9, "c": 6, "d": 3, "v": 7, "w": 3}  # with a direction of its own
# Local composition: within Λ of either end, Q/x1x2 rises as Λ/(x + Λ). The letters, and Λ:
REACHES = {"end": ("ghcdvw", 0.25), "tip": ("ghcv", 0.06)}
# A tip is as free as the estimate of GE/RT x1x2 is steep over this much of x, but no less than:
STEEP_SPAN, LEAST_STEEPNESS, LEAST_WITHOUT_GROUPS = 0.15, 0.05, 0.3
# A correction grows with the liquid's own GE, HE or VE: this letter's, beyond this least size.
GROWS_WITH = {"g": "g", "h": "h", "c": "h", "d": "h"} | dict.fromkeys(VOLUMES, "v")
LEAST_SIZE = {"g": 0.4, "h": 0.4, "v": 0.3}
GROWTH = 0.7


@dataclass(frozen=True)
class Space:
    """The constants of some letters, and the directions in which a correction may move them."""

    letters: str
    names: list[str]
    letter: Ints  # of each constant, in `letters`
    order: Ints
    directions: Floats  # (constants, directions), in the constants' `units`
    parts: list[str]  # each direction's entry in `Widths.parts`; it opens with its letter
    blocks: Floats  # (directions, directions): 1 where both are of GE, or both of VE
    tails: Floats  # likewise where both are the low orders of one letter, or its high ones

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
    groups = [part[0] + "+" * (part[1:] in ("2", " end", " tip")) for part in parts]
    of_ge = [part[0] in GIBBS for part in parts]
    return Space(
        letters,
        names,
        np.array([letters.index(name[0]) for name in names]),
        np.array([order_of(name) for name in names]),
        directions,
        list(parts),
        np.equal.outer(of_ge, of_ge).astype(float),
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
                series = _projection(orders) @ np.cos(k * np.pi * X_NODES) / 2
            yield f"{letter}{min(k, 2)}", {f"{letter}{j}": size * a for j, a in enumerate(series)}
        for name, (having, reach) in REACHES.items():
            terms = list(enumerate(_projection(orders) @ (reach / (X_NODES + reach))))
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


OWN_PARTS = ("g apart", "h apart", "c apart", "g whole")
STEEP_PARTS = ("g tip", "h tip", "c tip")


@dataclass(frozen=True)
class Priors:
    """Of a batch of binaries, in the units of `space`."""

    space: Space
    kinds: list[str]
    families: list[str]
    mean: Floats  # (binaries, constants)
    directions: Floats  # (binaries, constants, directions)
    usual: Floats  # the widths for a liquid of unit size, shape (binaries, directions)

    @classmethod
    def of(
        cls,
        space: Space,
        pairs: Sequence[Sequence[PureCompound]],
        entries: Sequence[UnifacEntry | None],
        t0: Floats,
        volume_t: Floats,
        hottest: Floats,
        widths: Widths,
    ) -> Self:
        """`entries` are needed only for GE. The prior of VE is drawn up at `volume_t`."""
        anchor = np.minimum(ANCHOR_RATIO * t0, ANCHOR_K)
        families, kinds = [family_of(pair) for pair in pairs], [NO_GROUPS] * len(pairs)
        mean = np.zeros((len(pairs), len(space.names)))
        directions = np.repeat(space.directions[None], len(pairs), axis=0)
        if "g" in space.letters:
            found = [
                _estimates(*each) for each in zip(pairs, entries, families, anchor, strict=True)
            ]
            kinds = [kind for kind, _ in found]
            first, second = np.array([series for _, series in found]).transpose(1, 0, 2)
            n, apart = first.shape[1], (second - first) / 2
            leans = [[widths.leans[k][f]] for k, f in zip(kinds, families, strict=True)]
            mean[:, :n] = (first + second) / 2 + leans * apart
            letter = space.letter[:n]
            own = (apart * (letter == 0), apart * (letter == 1), apart * (letter > 1), mean[:, :n])
            directions[:, :n, -len(own) :] = np.stack(own, axis=2)
            tips = [k for k, part in enumerate(space.parts) if part in STEEP_PARTS]
            steepness = np.tile(_steepness(mean, kinds), len(STEEP_PARTS))
            directions[:, :, tips] *= steepness[:, None]
            for letter, span in HOT_SPANS.items():
                loose = np.hypot(1, np.maximum(hottest - HOT_K, 0) / span)
                directions[:, :, [part[0] == letter for part in space.parts]] *= loose[
                    :, None, None
                ]
        carry = _carry(space, anchor / t0, t0 - volume_t)
        mean, directions = (carry @ mean[..., None])[..., 0], carry @ directions
        classes = list(zip(kinds, families, strict=True))
        usual = {each: _usual(space, *each, widths) for each in set(classes)}
        return cls(space, kinds, families, mean, directions, np.array([usual[c] for c in classes]))

    def widths(self, constants: Floats) -> Floats:
        """For liquids with these constants. Shape (binaries, directions)."""
        space, sizes = self.space, {}
        for letter, least in LEAST_SIZE.items():
            if letter in space.letters:
                start = space.names.index(f"{letter}0")
                square = constants[:, start : start + 3] ** 2 @ [1, 1 / 3, 1 / 5]
                sizes[letter] = (least**2 + square) ** (GROWTH / 2)
        # The first constant's width does not follow itself, or a wrong estimate would be narrow.
        one = np.ones(len(constants))
        growth = [
            one if part in (*OWN_PARTS, *STEEP_PARTS, "v0") else sizes[GROWS_WITH[part[0]]]
            for part in space.parts
        ]
        return self.usual * np.array(growth).T


def family_of(pair: Sequence[PureCompound]) -> str:
    classes = {class_of(each) for each in pair}
    if "water" in classes:
        return "aqueous"
    if classes & ASSOCIATING:
        return "associating"
    return "nonpolar" if classes == {"nonpolar"} else "polar"


def table_of(part: str, kind: str) -> str:
    """The entry of `Widths.parts` that holds a part: no estimate says anything of VE."""
    return "volumes" if part[0] in VOLUMES else kind


def _steepness(mean: Floats, kinds: Sequence[str]) -> Floats:
    """At x1 = 0 and at x1 = 1, shape (binaries, 2)."""
    x1 = np.array([0, 1, STEEP_SPAN, 1 - STEEP_SPAN])
    q = mean[:, : FACTORS["g"].orders] @ legendre_values(x1, FACTORS["g"].orders)
    least = [[LEAST_WITHOUT_GROUPS if each == NO_GROUPS else LEAST_STEEPNESS] for each in kinds]
    return np.hypot(q[:, :2] - q[:, 2:], least)


def _carry(space: Space, ratio: Floats, warmer: Floats) -> Floats:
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


def _usual(space: Space, kind: str, family: str, widths: Widths) -> list[float]:
    return [
        widths.parts[table_of(part, kind)][part] * widths.families[family][GROWS_WITH[part[0]]]
        for part in space.parts
    ]


def _estimates(
    pair: Sequence[PureCompound], entry: UnifacEntry | None, family: str, t0: float
) -> tuple[str, list[Floats]]:
    assert entry
    found = {name: _series(entry.groups(name), t0) for name in entry.energies}
    sane = {name: each for name, each in found.items() if np.abs(each).max() < LARGEST}
    if PUBLISHED in sane and COMPLETED in sane:
        return FAMILIAR if entry.familiar else BOTH_MATRICES, [sane[PUBLISHED], sane[COMPLETED]]
    if COMPLETED in sane:
        return ONE_MATRIX, [sane[COMPLETED]] * 2
    energies = (0.0, 2 * USUAL_ENERGY[family])
    return NO_GROUPS, [_series(_whole_molecules(pair, each), t0) for each in energies]


def _whole_molecules(pair: Sequence[PureCompound], energy: float) -> Groups:
    """R and Q grow with the atoms other than hydrogen, about as they do in UNIFAC."""
    formulas = (re.findall(r"([A-Z][a-z]?)(\d*)", each.identity.formula or "") for each in pair)
    atoms = np.array(
        [sum(int(n or 1) for symbol, n in each if symbol != "H") or 6 for each in formulas]
    )
    energies = (1 - np.eye(2))[:, :, None] * [energy, 0, 0]
    return Groups(np.eye(2), 1.1 + 0.5 * atoms, 1.6 + 0.5 * atoms, energies)


def _series(groups: Groups, t0: float) -> Floats:
    """The constants g, h, c and d that follow UNIFAC about this anchor."""
    with np.errstate(all="ignore"):
        q = excess_gibbs(groups, t0 * T_NODES, X_NODES) / (X_NODES * (1 - X_NODES))
        by_letter = zip(GIBBS, _temperature_projection() @ q, strict=True)
        return np.concatenate([_projection(FACTORS[c].orders) @ each for c, each in by_letter])


@cache
def _projection(orders: int) -> Floats:
    """From values at `X_NODES` to Legendre constants."""
    weights = np.ones(len(X_NODES))
    weights[[0, -1]] = END_WEIGHT
    return np.linalg.pinv((legendre_values(X_NODES, orders) * weights).T) * weights


@cache
def _temperature_projection() -> Floats:
    factors = np.array([FACTORS[letter].of(T_NODES, 0, 1.0) / T_NODES for letter in GIBBS])
    return np.linalg.pinv(factors.T)
