"""The sets of many binaries laid end to end, and what the constants give at their rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.mixture.lle.liquids import fraction
from databank.mixture.mdata.fit.prior import Space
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
from databank.mixture.mdata.terms import COMPLEX_STEP, FACTORS, ORDERS, P0, stability_terms
from databank.numerics.arrays import Flags, Floats, Ints, Ragged, both
from databank.numerics.legendre import excess_terms, legendre_terms
from databank.quantities.constants import R

# The shapes of the error that a set, a paper or a laboratory shares. "own" is a bias of y for VLE,
# and a wrong scale for HE and VE. "drift" is a wrong slope in T.
SHAPES = ("end 1", "end 2", "middle", "tilt", "bend", "own", "drift")
OTHER_LIQUIDS = np.sinh(np.linspace(-3.4, 3.4, 171))  # ln(x1/x2) of the trial liquids
SLOPE_SPAN = 30.0  # K: over this, a wrong slope in T does as much as an offset


@dataclass(frozen=True)
class Linearised:
    residual: Floats  # calculated − measured
    slopes: Floats  # its derivatives in the constants, shape (rows, constants)
    shapes: Floats  # and in the shared errors, each of its set's expected size; (rows, shapes)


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
        papers, laboratories, binaries = [], [], []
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

    @cached_property
    def errors(self) -> Floats:
        """Each set's expected error. A weight of 4 from the evaluator halves it."""
        return np.array([each.error / (each.data.weight or 1.0) ** 0.5 for each in self.sources])

    def linearised(self, constants: Floats, own_share: Floats | float = 1.0) -> Linearised:
        """`own_share` is 1 for each set's own vapor pressures, and 0 for CDATA's."""
        rows, space = self.rows, self.space
        series = self._series(constants)
        ln_gamma = np.einsum("kn,kin->in", series, self._ln_gamma)

        # Each row is a weighted sum of the two partial molar values, or is one to first order.
        weights = np.where(self._is(LN_GAMMA), both(1 - rows.x1), both(rows.x1))
        weights[:, self._is(LN_VOLATILITY)] = [[1.0], [-1.0]]
        ln_partial = rows.ln_ideal + ln_gamma - (1 - own_share) * np.nan_to_num(rows.psat_offset)
        calculated = (weights * ln_partial).sum(axis=0)
        if (at := self._is(LN_P)).any():
            calculated[at] = np.logaddexp(*ln_partial[:, at])
            weights[:, at] = np.exp(ln_partial[:, at] - calculated[at])
        terms = np.einsum("in,kin->kn", weights, self._ln_gamma)
        drift = np.where(self._is(LN_GAMMA), 1, 4 * terms[0]) * self._warmer
        ends, own = weights * self._end_sizes, self._own_shape(calculated)
        shapes = np.vstack([ends, 4 * terms[:3], own, drift])
        if (at := self._is(LN_SOLUBILITY)).any():
            calculated[at], terms[:, at] = self._solubility(series[:, at], ln_gamma[:, at], at)
            shapes[:-1, at], shapes[-1, at] = 0, np.sign(rows.gap[at]) * self._warmer[at]
            shapes[:2, at] = both((rows.gap[at] > 0).astype(float))
        slopes = (terms[space.order] * self._factors[space.letter]).T
        shapes *= self.sets.spread(self.errors)
        return Linearised(calculated - rows.value, np.ascontiguousarray(slopes), shapes.T)

    def _solubility(self, series: Floats, ln_gamma: Floats, at: Flags) -> tuple[Floats, Floats]:
        """ln(x1/x2) of the saturated liquid, by one Newton step from the measured one.

        A liquid is saturated when the other liquid, x″, just touches its tangent:
        D = Σ x″i ln(a″i/ai) = 0. D is least at x″, so x″ can be held fixed in the derivatives.
        """
        x1, own, gap = self.rows.x1[at], self.rows.value[at], self.rows.gap[at]
        x = both(fraction(OTHER_LIQUIDS))
        trial_terms = excess_terms(x[0], ORDERS)
        tangent = (np.log(both(x1)) + ln_gamma).T @ x
        distance = series.T @ trial_terms + (x * np.log(x)).sum(axis=0) - tangent
        nearest = np.clip(own + gap, OTHER_LIQUIDS[1], OTHER_LIQUIDS[-2])
        clear = np.sign(gap)[:, None] * (OTHER_LIQUIDS - nearest[:, None]) >= 0
        best = np.where(clear, distance, np.inf).argmin(axis=1)

        # −dD/d ln(x1/x2). The limits keep the step sound while the fit still has the gap wrong.
        width = np.sign(gap) * np.maximum(np.abs(x[0, best] - x1), 0.02)
        stability = 1 + (series * stability_terms(x1, ORDERS)).sum(axis=0)
        slope = width * np.clip(stability, np.minimum(width**2, 0.5), 2.0)
        terms = trial_terms[:, best] - np.einsum("in,kin->kn", x[:, best], self._ln_gamma[..., at])
        return own + distance[np.arange(len(best)), best] / slope, terms / slope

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
        return ln_gamma_terms(legendre_terms, self.rows.x1, ORDERS)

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
        found: Floats = factors * self.rows_of_binaries.spread(units)
        return found

    @cached_property
    def _end_sizes(self) -> Floats:
        """A vapor pressure is the more doubtful if it is borrowed, or far from CDATA's."""
        rows = self.rows
        doubt = np.hypot(rows.psat_doubt, np.nan_to_num(rows.psat_offset) / 2)
        return np.hypot(1, doubt / self.sets.spread(self.errors))

    def _own_shape(self, calculated: Floats) -> Floats:
        # Not the measured values: with those, a scale of zero would explain any set.
        scaled = calculated / self.sets.spread(np.array([s.least_scale for s in self.sources]))
        return np.where(self._is(ENTHALPY) | self._is(VOLUME), scaled, self._is(LN_VOLATILITY))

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
