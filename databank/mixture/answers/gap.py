"""The two liquids of a binary, and how sure it is that there are two."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from databank.mixture.answers.chance import LIKELY, chance_above_zero
from databank.mixture.answers.common_tangent import two_liquids
from databank.mixture.answers.gamma_phi import is_inside
from databank.mixture.lle.cloud_curve import CloudCurve
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.terms import P0
from databank.numerics.arrays import Flags, Floats, PointArrays, both
from databank.quantities.constants import R

CHORDS = np.array([1.0, 0.7, 0.4, 0.15])  # shares of the gap's width
TRIALS = np.linspace(0, 1, 11)[1:-1]


@dataclass(frozen=True)
class Gap(PointArrays):
    """`x1` has the shape (2, points): the liquid that is poorer in component 1, then the richer.

    It is NaN where the liquid is whole, and where a liquid is unknown.
    """

    t: Floats
    x1: Floats
    u_x1: Floats
    probability: Floats  # that the liquid splits; zero where nothing says that it does
    measured: Flags  # (2, points): from the cloud curve, and not from GE

    @classmethod
    def none(cls, t: Floats) -> Self:
        x1, u_x1 = np.full((2, 2, len(t)), np.nan)
        return cls(t, x1, u_x1, np.zeros(len(t)), np.zeros(x1.shape, dtype=bool))

    @property
    def splits(self) -> Flags:
        return np.asarray((self.probability >= LIKELY) | self.measured.any(axis=0))

    @property
    def liquids(self) -> Floats:
        """`x1`, where the split is likely and both liquids are known."""
        return np.where(self.splits & np.isfinite(self.x1).all(axis=0), self.x1, np.nan)

    def completed_by(self, other: "Gap") -> Self:
        """With the other's liquids where this has none, unless they lie beyond their partner."""
        crossed = np.array([other.x1[0] >= self.x1[1], other.x1[1] <= self.x1[0]])
        kept = self.measured | crossed
        return replace(
            self,
            x1=np.where(kept, self.x1, other.x1),
            u_x1=np.where(kept, self.u_x1, other.u_x1),
            probability=np.where(self.probability > 0, self.probability, other.probability),
        )


def gap_of_ge(mixture: Mixture, t: Floats, p: float = P0) -> Gap:
    """By the common tangent, with the uncertainty that the constants' covariance gives."""
    x1 = two_liquids(lambda t, x1: mixture.ln_gamma(t, x1)(np.full(t.shape, p)), t)
    gap = replace(Gap.none(t), x1=x1)
    if (rows := np.isfinite(x1[0])).any():
        gap.probability[rows] = _chance_of_split(mixture, t[rows], p, x1[:, rows])
        gap.u_x1[:, rows] = _uncertainty(mixture, t[rows], p, x1[:, rows])
    return gap


def gap_of_cloud_curve(curve: CloudCurve, t: Floats) -> Gap:
    """The measured liquids. Near a consolute point they are right where no smooth GE can be: it
    closes its gap as a parabola does, and real gaps have a flat top."""
    x1, u_ln_ratio = curve.liquids(t)
    measured = np.isfinite(x1)
    inside = np.where(measured.any(axis=0) | curve.is_whole(t), 1.0, 0.0)
    for point, sign in ((curve.upper, 1), (curve.lower, -1)):
        if point:
            inside *= chance_above_zero(sign * (point.t_k - t), np.array(point.u_t_k))
    return Gap(t, x1, x1 * (1 - x1) * u_ln_ratio, inside, measured)


def ln_gamma_terms(mixture: Mixture, t: Floats, p: Floats, x1: Floats, liquids: Floats) -> Floats:
    """What one unit of each constant adds to ln γ of the real liquid, be it one or two."""
    terms = mixture.basis(t, p, x1).ln_gamma
    if (rows := is_inside(x1, liquids)).any():
        terms[..., rows] = _activity_terms(mixture, t[rows], P0, liquids[:, rows])
    return terms


def _activity_terms(mixture: Mixture, t: Floats, p: float, liquids: Floats) -> Floats:
    """What one unit of each constant adds to ln a1 and ln a2 of two liquids in equilibrium.

    To first order the tangent moves as g does at its two ends. Shape (constants, 2, points).
    """
    poor, rich = liquids
    g = _reduced_ge(mixture, t, p, liquids)
    slope = (g[:, 1] - g[:, 0]) / (rich - poor)
    return np.stack([g[:, 1] + (1 - rich) * slope, g[:, 0] - poor * slope], axis=1)


def _reduced_ge(mixture: Mixture, t: Floats, p: float, x1: Floats) -> Floats:
    """The terms of GE/RT, for an `x1` whose last axis goes with `t`."""
    flat = np.broadcast_to(t, x1.shape).ravel()
    terms = mixture.basis(flat, np.full(flat.shape, p), x1.ravel()).ge / (R * flat)
    return terms.reshape(-1, *x1.shape)


def _chance_of_split(mixture: Mixture, t: Floats, p: float, liquids: Floats) -> Floats:
    """The liquid splits if g lies above any chord. This is the chance for the surest of some.

    The height above a chord is linear in the constants, so it is as Gaussian as they are.
    """

    def g(x1: Floats) -> tuple[Floats, Floats]:
        terms = _reduced_ge(mixture, t, p, x1)
        return mixture.value(terms) + (both(x1) * np.log(both(x1))).sum(axis=0), terms

    poor, rich = liquids
    trials = poor + np.array([0, *TRIALS, 1])[:, None] * (rich - poor)
    heights = g(trials)[0]
    above = heights[1:-1] - heights[0] - TRIALS[:, None] * (heights[-1] - heights[0])
    share = TRIALS[above.argmax(axis=0)]
    top = poor + share * (rich - poor)
    points = top + np.array([poor - top, 0 * top, rich - top])[:, None] * CHORDS[:, None]
    heights, terms = g(points)
    weights = np.array([share - 1, 1 + 0 * share, -share])[:, None]
    height, u = (weights * heights).sum(axis=0), mixture.uncertainty((weights * terms).sum(axis=1))
    return np.asarray(chance_above_zero(height, u).max(axis=0))


def _uncertainty(mixture: Mixture, t: Floats, p: float, liquids: Floats) -> Floats:
    """Each liquid moves until its ln(a1/a2) is again the slope of the tangent."""
    moved, pressures = _activity_terms(mixture, t, p, liquids), np.full(len(t), p)
    found = []
    for x1 in liquids:
        basis = mixture.basis(t, pressures, x1)
        miss = moved - basis.ln_gamma
        u_ln_ratio = mixture.uncertainty(miss[:, 0] - miss[:, 1])
        found.append(x1 * (1 - x1) * u_ln_ratio / np.abs(1 + mixture.value(basis.stability)))
    return np.array(found)
