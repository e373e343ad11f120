"""The sets of many binaries laid end to end, and what the constants give at their rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self, get_args

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.mixture.lle.liquids import fraction, ln_ratio
from databank.mixture.mdata.fit.solubility import saturated
from databank.mixture.mdata.fit.sources import (
    ENTHALPY,
    LN_GAMMA,
    LN_P,
    LN_SOLUBILITY,
    LN_VOLATILITY,
    VOLUME,
    Rows,
    Source,
)
from databank.mixture.mdata.fit.space import Space
from databank.mixture.mdata.records import Measured
from databank.mixture.mdata.terms import COMPLEX_STEP, FACTORS, ORDERS, P0
from databank.numerics.arrays import Flags, Floats, Ints, Ragged, both
from databank.numerics.legendre import legendre_terms
from databank.quantities.constants import R

MEASURED = get_args(Measured)
# The shapes of the error that a set, a paper or a laboratory shares. "end" is a wrong vapor
# pressure, or the offset of one γ∞ or one branch of LLE. "vapor" is a bias of y, and "drift" a
# wrong slope in T.
SHAPES = ("end", "end", "middle", "tilt", "bend", "vapor", "drift")
ROOM_K, PARABOLA_K = 310.0, 140.0  # ours; so far from the first, a parabola says nothing of HE
SLOPE_SPAN = 30.0  # K: over this, a wrong slope in T does as much as an offset


@dataclass(frozen=True)
class Linearised:
    residual: Floats  # calculated − measured
    slopes: Floats  # its derivatives in the constants, shape (constants, rows)
    shapes: Floats  # and in the shared errors, each of its set's expected size; (shapes, rows)


@dataclass(frozen=True)
class Batch:
    """Rows make sets, sets papers, papers laboratories, and those binaries.

    A paper or a laboratory counts apart for each kind of measurement, as its apparatus does.
    """

    space: Space
    t0: Floats
    sources: list[Source]
    rows: Rows
    sets: Ragged
    papers: Ragged
    laboratories: Ragged
    binaries: Ragged

    @classmethod
    def of(cls, space: Space, sources: Sequence[Sequence[Source]], t0: Floats) -> Self:
        """Every binary has a source."""
        ordered: list[Source] = []
        papers: list[int] = []
        laboratories, binaries = [], []
        for of_binary in sources:
            found = _laboratories(of_binary)
            binaries.append(len(found))
            for laboratory in found:
                laboratories.append(len(laboratory))
                papers += map(len, laboratory)
                ordered += (each for paper in laboratory for each in paper)
        counts = ([len(each.rows.t) for each in ordered], papers, laboratories, binaries)
        rows = Rows.join([each.rows for each in ordered])
        return cls(space, t0, ordered, rows, *map(Ragged.of, counts))

    @cached_property
    def sets_of_binaries(self) -> Ragged:
        return self.within_binaries(self.laboratories.sum(self.papers.counts))

    @cached_property
    def rows_of_binaries(self) -> Ragged:
        return Ragged(self.sets_of_binaries.sum(self.sets.counts).astype(np.int64))

    def within_binaries(self, by_laboratory: Floats | Ints) -> Ragged:
        return Ragged(self.binaries.sum(by_laboratory).astype(np.int64))

    @property
    def parents(self) -> tuple[Ragged, Ragged, Ragged]:
        """How sets, papers and laboratories are each gathered into the next."""
        return self.papers, self.laboratories, self.binaries

    @cached_property
    def measured(self) -> tuple[Ints, Ints, Ints]:
        """What each set, each paper and each laboratory measured, as a place in `MEASURED`."""
        of_sets = np.array([MEASURED.index(each.measured) for each in self.sources])
        of_papers = of_sets[self.papers.starts]
        return of_sets, of_papers, of_papers[self.laboratories.starts]

    @cached_property
    def leading(self) -> Flags:
        """The rows by which a set is judged: not y of VLE, nor P over two liquids."""
        return np.asarray(self.rows.role == self.sets.spread(self.rows.role[self.sets.starts]))

    @cached_property
    def weights(self) -> Floats:
        """The evaluator's, by set. A set that has none is here only to be compared."""
        return np.array([each.data.weight or 1.0 for each in self.sources])

    @cached_property
    def errors(self) -> Floats:
        """Each set's expected error. A weight of 4 from the evaluator halves it."""
        return np.array([each.error for each in self.sources]) / np.sqrt(self.weights)

    @cached_property
    def scales(self) -> Floats:
        """Each set's `scale` and `least_scale`."""
        return np.array([(each.scale, each.least_scale) for each in self.sources]).T

    @cached_property
    def remainders(self) -> Floats:
        """By how much the form itself may miss each set of HE, over the set's expected error.

        HE is a parabola in T, which cannot follow a liquid over 150 K. It is held to the sets
        near the room's temperature, and what it leaves out grows as the cube of the distance.
        """
        of_binary, is_he = self.sets_of_binaries, self.measured[0] == MEASURED.index("he")
        away = np.where(is_he, np.abs(self.sets.mean(self.rows.t) - ROOM_K), np.nan)
        away -= of_binary.spread(np.fmin.reduceat(away, of_binary.starts))
        largest = of_binary.spread(of_binary.max(is_he * self.scales[1]))
        return np.asarray(np.nan_to_num(largest * (away / PARABOLA_K) ** 3 / self.errors))

    def residuals(self, constants: Floats, *, cdata_psat: bool = False) -> Floats:
        """Calculated − measured, with each set's own vapor pressures or with CDATA's."""
        shift = self.rows.psat_offset if cdata_psat else 0.0
        return self._calculated(constants, self.rows.ln_ideal - shift)[0] - self.rows.value

    def linearised(self, constants: Floats) -> Linearised:
        rows, space = self.rows, self.space
        calculated, weights, of_liquids = self._calculated(constants, rows.ln_ideal)
        terms = weights[0] * self._ln_gamma[:, 0] + weights[1] * self._ln_gamma[:, 1]
        drift = np.where(self._is(LN_GAMMA), 1, 4 * terms[0]) * self._warmer
        shapes = np.vstack(
            [weights * self._end_sizes, 4 * terms[:3], self._is(LN_VOLATILITY), drift]
        )
        if (at := self._is(LN_SOLUBILITY)).any():
            terms[:, at], shapes[:, at] = of_liquids, 0
            shapes[:2, at] = both((rows.gap[at] > 0).astype(float))
            shapes[-1, at] = np.sign(rows.gap[at]) * self._warmer[at]
        shapes[:, self._over_two_liquids] = 0  # the errors of its set are those of solubilities
        counts = np.bincount(space.letter)
        slopes = np.vstack([terms[:n] * f for n, f in zip(counts, self._factors, strict=True)])
        return Linearised(calculated - rows.value, slopes, shapes * self.sets.spread(self.errors))

    def _calculated(self, constants: Floats, ln_ideal: Floats) -> tuple[Floats, Floats, Floats]:
        """Each row's value, and its derivatives in the two partial molar values.

        Last come those of the rows of LLE, which are in the Legendre constants.
        """
        series, weights = self._series(constants), self._weights.copy()
        ln_gamma = np.einsum("kn,kin->in", series, self._ln_gamma)
        ln_partial = ln_ideal + ln_gamma
        calculated, of_liquids = (weights * ln_partial).sum(axis=0), np.empty(0)
        if (at := self._is(LN_P)).any():
            calculated[at] = np.logaddexp(*ln_partial[:, at])
            weights[:, at] = np.exp(ln_partial[:, at] - calculated[at])
        if (at := self._is(LN_SOLUBILITY)).any():
            calculated[at], of_liquids = saturated(
                series[:, at], self.rows.value[at], self.rows.gap[at]
            )
        return calculated, weights, of_liquids

    def _is(self, role: int) -> Flags:
        return np.asarray(self.rows.role == role)

    def _series(self, constants: Floats) -> Floats:
        """The Legendre constants at each row's T and P, shape (orders, rows)."""
        table = np.zeros((len(constants), ORDERS, len(self.space.letters)))
        table[:, self.space.order, self.space.letter] = constants
        by_binary = zip(table, self.rows_of_binaries.slices(), strict=True)
        return np.hstack([each @ self._factors[:, rows] for each, rows in by_binary])

    @cached_property
    def _ln_gamma(self) -> Floats:
        """Each term's share. Over two liquids, component 2 is taken in the other."""
        x1, gap, at = self.rows.x1, self.rows.gap, self._over_two_liquids
        terms = ln_gamma_terms(legendre_terms, x1, ORDERS)
        if at.any():
            other = fraction(ln_ratio(x1[at]) + gap[at])
            terms[:, 1, at] = ln_gamma_terms(legendre_terms, other, ORDERS)[:, 1]
        return terms

    @cached_property
    def _over_two_liquids(self) -> Flags:
        return np.asarray(self._is(LN_P) & (self.rows.gap != 0))

    @cached_property
    def _factors(self) -> Floats:
        """What a unit constant of each letter adds to HE, VE or GE/RT; shape (letters, rows)."""
        space, t, dp = self.space, self.rows.t, self.rows.p - P0
        t0, factors = self.rows_of_binaries.spread(self.t0), []
        for letter in space.letters:
            ge = FACTORS[letter].of(t + 1j * COMPLEX_STEP, dp, t0)
            he = ge.real - t * ge.imag / COMPLEX_STEP
            ve = FACTORS[letter].of(t, dp + 1j * COMPLEX_STEP, t0).imag / COMPLEX_STEP
            roles = [self._is(ENTHALPY), self._is(VOLUME)]
            factors.append(np.select(roles, [he, ve], ge.real / (R * t)))
        units = space.units(self.t0)[:, space.order == 0].T
        found: Floats = np.array(factors) * self.rows_of_binaries.spread(units)
        return found

    @cached_property
    def _end_sizes(self) -> Floats:
        """A vapor pressure is the more doubtful if it is borrowed, or far from CDATA's."""
        rows = self.rows
        doubt = np.hypot(rows.psat_doubt, np.nan_to_num(rows.psat_offset) / 2)
        return np.hypot(1, doubt / self.sets.spread(self.errors))

    @cached_property
    def _weights(self) -> Floats:
        """HE, VE, ln γ∞ and ln(y1/y2) are weighted sums of the two partial molar values."""
        weights = np.where(self._is(LN_GAMMA), both(1 - self.rows.x1), both(self.rows.x1))
        weights[:, self._is(LN_VOLATILITY)] = [[1.0], [-1.0]]
        return weights

    @cached_property
    def _warmer(self) -> Floats:
        """How far each row lies above its paper's mean temperature."""
        papers = Ragged(self.papers.sum(self.sets.counts).astype(np.int64))
        return np.asarray(self.rows.t - papers.spread(papers.mean(self.rows.t))) / SLOPE_SPAN


def _laboratories(sources: Sequence[Source]) -> list[list[list[Source]]]:
    """The sets of each paper of each laboratory. Papers with an author in common are one's."""
    papers: dict[tuple[str, int], list[Source]] = {}
    for each in sources:
        papers.setdefault((each.measured, each.data.mrl), []).append(each)
    found: list[tuple[set[tuple[str, str]], list[list[Source]]]] = []
    for paper in papers.values():
        authors = {(paper[0].measured, name) for name in paper[0].data.author_keys}
        joined = [each for each in found if each[0] & authors]
        found = [each for each in found if not each[0] & authors]
        earlier = [other for _, others in joined for other in others]
        found.append((authors.union(*(names for names, _ in joined)), [*earlier, paper]))
    return [laboratory for _, laboratory in found]
