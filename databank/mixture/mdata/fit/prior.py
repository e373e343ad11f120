"""What is known of a binary before its data: an estimate of GE, and the ways it may be wrong.

constants = mean + Σ width · z · direction,    each z about 0 ± 1
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from databank.handbook.unifac import UnifacEntry
from databank.mixture.mdata.fit.estimates import NO_GROUPS, ZERO_VOLUME, estimates, family_of
from databank.mixture.mdata.fit.space import OWN_PARTS, VOLUMES, Space, restating
from databank.mixture.mdata.fit.widths import Widths
from databank.mixture.mdata.terms import FACTORS
from databank.numerics.arrays import Floats, each_times
from databank.numerics.legendre import legendre_values
from databank.pure.compound import PureCompound

# All that follows is ours.
# UNIFAC was fitted near this temperature. The prior is drawn up there, or a tenth above T0 if that
# is lower, so what data show far from it fades on the way back.
ANCHOR_K, ANCHOR_RATIO = 330.0, 1.1
# Above this UNIFAC is an extrapolation. Its curvature in T is given that much more freedom, over
# these spans, so that hot data are followed without a change at the anchor.
HOT_K, HOT_SPANS = 390.0, {"c": 100.0, "d": 8.0}
# A tip is as free as the estimate of GE/(RT x1x2) is steep over this span of x, or the least.
STEEP_PARTS = ("g tip", "h tip", "c tip")
STEEP_SPAN, LEAST_STEEPNESS, LEAST_WITHOUT_GROUPS = 0.15, 0.05, 0.3
# A correction grows with the liquid's own GE, HE or VE: this letter's, beyond this least size.
GROWS_WITH = {"g": "g", "h": "h", "c": "h", "d": "h"} | dict.fromkeys(VOLUMES, "v")
LEAST_SIZE = {"g": 0.4, "h": 0.4, "v": 0.3}
GROWTH = 0.7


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
        families, kinds = [family_of(pair) for pair in pairs], [ZERO_VOLUME] * len(pairs)
        mean = np.zeros((len(pairs), len(space.names)))
        directions = np.repeat(space.directions[None], len(pairs), axis=0)
        if "g" in space.letters:
            found = list(map(estimates, pairs, entries, families, anchor))
            kinds = [kind for kind, _ in found]
            first, second = np.array([series for _, series in found]).transpose(1, 0, 2)
            n, apart = first.shape[1], (second - first) / 2
            leans = [[widths.leans[k][f]] for k, f in zip(kinds, families, strict=True)]
            mean[:, :n] = (first + second) / 2 + leans * apart
            letter = space.letter[:n]
            # Scaling the estimate leaves HE's fine shape alone, or that shape would set GE's level.
            whole = mean[:, :n] * ((letter == 0) | ((letter == 1) & (space.order[:n] < 2)))
            own = (apart * (letter == 0), apart * (letter == 1), apart * (letter > 1), whole)
            directions[:, :n, -len(own) :] = np.stack(own, axis=2)
            directions *= _freedom(space, _steepness(mean, kinds), hottest)[:, None]
        carry = restating(space, anchor / t0, t0 - volume_t)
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
                square = each_times(constants[:, start : start + 3] ** 2, 1 / np.array([1, 3, 5]))
                sizes[letter] = (least**2 + square) ** (GROWTH / 2)
        # v0 is what sets the size of VE, and the others have their own size already.
        one = np.ones(len(constants))
        growth = [
            one if part in (*OWN_PARTS, *STEEP_PARTS, "v0") else sizes[GROWS_WITH[part[0]]]
            for part in space.parts
        ]
        return self.usual * np.array(growth).T


def table_of(part: str, kind: str) -> str:
    """The entry of `Widths.parts` that holds a part: no estimate says anything of VE."""
    return "volumes" if part[0] in VOLUMES else kind


def _freedom(space: Space, steepness: Floats, hottest: Floats) -> Floats:
    """A factor on each direction, for steep ends and for hot data; shape (binaries, directions)."""
    factors = np.ones((len(hottest), len(space.parts)))
    factors[:, [part in STEEP_PARTS for part in space.parts]] = np.tile(steepness, len(STEEP_PARTS))
    for letter, span in HOT_SPANS.items():
        loose = np.hypot(1, np.maximum(hottest - HOT_K, 0) / span)
        factors[:, [part[0] == letter for part in space.parts]] *= loose[:, None]
    return factors


def _steepness(mean: Floats, kinds: Sequence[str]) -> Floats:
    """At x1 = 0 and at x1 = 1, shape (binaries, 2)."""
    x1 = np.array([0, 1, STEEP_SPAN, 1 - STEEP_SPAN])
    q = each_times(mean[:, : FACTORS["g"].orders], legendre_values(x1, FACTORS["g"].orders))
    least = [[LEAST_WITHOUT_GROUPS if each == NO_GROUPS else LEAST_STEEPNESS] for each in kinds]
    return np.hypot(q[:, :2] - q[:, 2:], least)


def _usual(space: Space, kind: str, family: str, widths: Widths) -> list[float]:
    return [
        widths.parts[table_of(part, kind)][part] * widths.families[family][GROWS_WITH[part[0]]]
        for part in space.parts
    ]
