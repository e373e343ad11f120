"""A binary's cloud curve: its two liquids against T, as the LLE of all papers gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np

from databank.mixture.lle.consolute import Consolute
from databank.mixture.lle.dome import ODD, Dome
from databank.mixture.lle.liquids import K_PER_LN_X, POOR, RICH, fraction
from databank.mixture.trend.curves import Trends
from databank.numerics.arrays import Flags, Floats
from databank.quantities.constants import ATMOSPHERE

# Ours.
# How far a branch is carried beyond its liquids. A steep one may be about to turn over.
REACH_K, REACH_LN_X = 10.5, 0.4
DRIFT_PER_K = 0.012  # the error in ln x of carrying a paper's word beyond its own range
NEAR_CONSOLUTE = 1.0  # half the gap's width, in ln(x1/x2)
HEAVY_TAILS = 1.9  # papers have gross errors, so twice a standard error holds too few of them
NARROW_GAP = (1.0, 2.5), (0.55, 1.0)  # half widths, and the share of that factor which they need


@dataclass(frozen=True, kw_only=True)
class CloudCurve:
    """Component 1 is the binary's first. It holds at low pressure, or under the liquids' vapor."""

    form: Literal["dome", "branches"]
    t0_k: float
    constants: Sequence[float] | Sequence[Sequence[float | None]]  # of a `Dome` or of `Trends`
    # For each paper's branch: the branch, its lowest and highest T, its standard error, its
    # distance from the curve, and the error of a paper that nobody has checked, all in ln x.
    support: Sequence[Sequence[float]]
    t_min_k: float
    t_max_k: float
    used_mrl: tuple[int, ...]
    lower_t_k: float | None = None
    lower_x1: float | None = None
    u_lower_t_k: float | None = None
    upper_t_k: float | None = None
    upper_x1: float | None = None
    u_upper_t_k: float | None = None

    @property
    def lower(self) -> Consolute | None:
        return _consolute(self.lower_t_k, self.lower_x1, self.u_lower_t_k)

    @property
    def upper(self) -> Consolute | None:
        return _consolute(self.upper_t_k, self.upper_x1, self.u_upper_t_k)

    def liquids(self, t: Floats) -> tuple[Floats, Floats]:
        """x1 of the poor and the rich liquid, and the standard uncertainty of their ln(x1/x2).

        Both have shape (2, points). They are NaN where the liquid is whole, and where a branch was
        not measured near T. The uncertainty is that with which another paper is foretold.

        One paper gave ln(x1/x2) = −4 for the poor liquid, from 290 to 310 K:

        >>> curve = CloudCurve(
        ...     form="branches", t0_k=300.0, constants=[[-4] + [0] * 6, [None] * 7],
        ...     support=[[POOR, 290, 310, 0.1, 0, 0.1]], t_min_k=290, t_max_k=310, used_mrl=(1,),
        ... )
        >>> curve.liquids(np.array([300.0, 350.0]))[0].round(3).tolist()
        [[0.018, nan], [nan, nan]]
        """
        here = self._ln_ratios(t)
        error = HEAVY_TAILS * np.array([self._error(branch, t) for branch in (POOR, RICH)])
        if isinstance(self._curve, Dome):
            error *= np.interp(self._curve.half_width(t), *NARROW_GAP)
            error = np.hypot(error, _moved_by_t(self._curve, t, np.fmin(*error)))
        known = np.isfinite(here + error) & ~self.is_whole(t) & ~(here[POOR] > here[RICH])
        return np.where(known, fraction(np.nan_to_num(here)), np.nan), np.where(
            known, error, np.nan
        )

    def is_whole(self, t: Floats) -> Flags:
        """Beyond a consolute point."""
        return (t < (self.lower_t_k or 0)) | (t > (self.upper_t_k or np.inf))

    def near_consolute(self, t: Floats) -> Flags:
        """Where the gap is narrow, or has just closed."""
        found = np.zeros(len(t), dtype=bool)
        if isinstance(self._curve, Dome):
            found = (self._curve.half_width(t) < NEAR_CONSOLUTE) & (t >= self.t_min_k - REACH_K)
            found &= t <= self.t_max_k + REACH_K
        return found

    def reversed(self) -> Self:
        """With the other component as component 1."""
        constants = self._curve.constants
        if isinstance(self._curve, Dome):
            constants = np.where(ODD, -constants, constants)
        else:
            constants = -constants[[RICH, POOR]]
        return replace(
            self,
            constants=constants.tolist(),
            support=[[1 - branch, *rest] for branch, *rest in self.support],
            lower_x1=self.lower_x1 and 1 - self.lower_x1,
            upper_x1=self.upper_x1 and 1 - self.upper_x1,
        )

    @cached_property
    def _curve(self) -> Dome | Trends:
        form = Dome if self.form == "dome" else Trends
        return form(self.t0_k, ATMOSPHERE, np.array(self.constants, dtype=float))

    def _ln_ratios(self, t: Floats) -> Floats:
        if isinstance(self._curve, Dome):
            return self._curve.liquids(t)
        return np.array([self._curve(branch, t) for branch in (POOR, RICH)])

    def _error(self, branch: int, t: Floats) -> Floats:
        """The papers near T, by their errors and their disagreement; and a new paper's own."""
        papers = np.array([rest for own, *rest in self.support if own == branch]).reshape(-1, 5)
        if not len(papers):
            return np.full(len(t), np.nan)
        low, high, error, offset, unchecked = papers.T[..., None]
        outside = np.maximum(np.maximum(low - t, t - high), 0)
        weights = 1 / (error**2 + (DRIFT_PER_K * outside) ** 2)
        total = weights.sum(axis=0)
        variance = (1 + (weights * (offset**2 + unchecked**2)).sum(axis=0)) / total
        edge = np.clip(t, self.lower_t_k or low.min(), self.upper_t_k or high.max())
        here, there = (self._ln_ratios(each)[branch] for each in (t, edge))
        in_reach = (np.abs(t - edge) <= REACH_K) & (np.abs(here - there) <= REACH_LN_X)
        return np.where(in_reach, np.sqrt(variance), np.nan)


def _moved_by_t(dome: Dome, t: Floats, error: Floats) -> Floats:
    """Near the top, an error in T is a large one in x. This is the wider side of it."""
    moved = np.array([dome.liquids(t + sign * K_PER_LN_X * error) for sign in (1, -1)])
    return np.abs(np.where(np.isnan(moved), dome.middle(t), moved) - dome.liquids(t)).max(axis=0)


def _consolute(t: float | None, x1: float | None, u_t: float | None) -> Consolute | None:
    return None if t is None or x1 is None or u_t is None else Consolute(t, x1, u_t)
