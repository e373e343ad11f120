"""The Gibbs-Helmholtz test between VLE and HE:  HE = R ∂g/∂(1/T) at fixed x1, g = GE/RT.

Smith et al. 1982 recommend it (appendix); the procedure and its limits are ours. Each g comes
from one VLE set's own joint fit and each HE from calorimetry alone, so no set is confirmed by a
correlation that it was fitted to. A conflict is blamed on a set only if others point at it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import median_low

import numpy as np

from databank.mixture.excess.comparison import distance
from databank.mixture.excess.curves import GRID, Curve
from databank.mixture.excess.enthalpy import Enthalpy
from databank.mixture.records import MixtureSet, TestResult, Verdict
from databank.mixture.vle.assess.comparison import COMPOSITIONS, Level
from databank.mixture.vote import Vote, papers
from databank.numerics.arrays import Floats
from databank.quantities.constants import R
from databank.settings.excess import ExcessSettings

TEST = "gibbs_helmholtz"
ON_GRID = np.searchsorted(GRID, COMPOSITIONS - 1e-9)


@dataclass(frozen=True)
class Levels:
    """The VLE sets at the fixed compositions, shape (sets, 3); NaN out of a set's range."""

    sets: Sequence[MixtureSet]
    g: Floats
    error: Floats
    t: Floats


@dataclass(frozen=True)
class Slope:
    """An HE set against the HE that the VLE sets give, at the compositions where both have one."""

    curve: Curve
    x1: Floats
    t: float
    from_vle: Floats
    measured: Floats  # carried to the temperature of the VLE
    error: Floats  # of their difference
    witnesses: Sequence[MixtureSet]
    birge: float  # the scatter of g about its line, over its standard error

    @property
    def statistic(self) -> float:
        return float(np.sqrt(np.mean(((self.from_vle - self.measured) / self.error) ** 2)))


def gibbs_helmholtz_tests(
    vle: Sequence[Level], curves: Sequence[Curve], line: Enthalpy | None, limits: ExcessSettings
) -> Iterator[TestResult]:
    """One result for each of a binary's VLE sets and HE curves. `line` is the HE of them all."""
    if not curves or len(vle) < 2:
        why = "VLE at two temperatures" if curves else "measured HE"
        for data in (*(each.data for each in vle), *(each.data for each in curves)):
            yield TestResult.not_applicable(data.set_id, TEST, f"The binary has no {why}.")
        return
    g, error, t = (np.array([getattr(each, name) for each in vle]) for name in ("g", "error", "t"))
    sets = [each.data for each in vle]
    levels = Levels(sets, g + 0 * t, np.maximum(error, limits.helmholtz_g_error), t)
    yield from _vle_tests(levels, line, limits)
    yield from _he_tests(curves, levels, line, limits)


def _vle_tests(
    levels: Levels, line: Enthalpy | None, limits: ExcessSettings
) -> Iterator[TestResult]:
    """Each pair of sets must obey  g(Tb) − g(Ta) = HE (1/Tb − 1/Ta)/R."""
    if line is None:
        why = "No sound HE set covers the range of composition near these temperatures."
        yield from (TestResult.not_applicable(data.set_id, TEST, why) for data in levels.sets)
        return
    g, t, limit = levels.g, levels.t, limits.helmholtz_limit
    between, step = np.sqrt(t[:, None] * t), (1 / t[:, None] - 1 / t) / R
    he = line(COMPOSITIONS, between)
    he_variance = (limits.helmholtz_he_error * he) ** 2 + line.spread[ON_GRID] ** 2
    he_variance += (limits.heat_capacity * line.outside(between)) ** 2
    variance = levels.error[:, None] ** 2 + levels.error**2 + he_variance * step**2
    squares = (g[:, None] - g - he * step) ** 2 / variance
    apart = np.isfinite(squares) & (np.abs(t[:, None] - t) >= limits.helmholtz_min_span)
    paired = apart.any(axis=2)
    z = np.sqrt(np.where(apart, squares, 0).sum(axis=2) / np.maximum(apart.sum(axis=2), 1))
    mrl = [data.mrl for data in levels.sets]

    for i, data in enumerate(levels.sets):
        if not paired[i].any():
            why = (
                f"No other VLE set lies {limits.helmholtz_min_span:g} K or more from it at"
                " x1 = 0.25, 0.5 or 0.75."
            )
            yield TestResult.not_applicable(data.set_id, TEST, why)
            continue
        partners, foes = int(paired[i].sum()), paired[i] & (z[i] > limit)
        voters = _voters(i, np.flatnonzero(paired[i]).tolist(), z[i], mrl)
        vote = Vote.among(
            voters,
            partial(lambda i, j: bool(z[i, j] <= limit), i),
            lambda j, k: bool(paired[j, k] and z[j, k] <= limit),
        )
        statistic, verdict = median_low(z[i, j] for _, j in voters), vote.verdict
        words = (
            f"Carried by the measured HE, its GE meets that of {partners - foes.sum()} of"
            f" {partners} sets at other temperatures; the median paper's miss is"
            f" {statistic:.1f} standard uncertainties."
        )
        blame = {
            "fail": " The others agree with one another and with HE.",
            "undecided": " Nothing shows whether this set, the others or HE is at fault.",
        }
        details = {"partners": partners, "at_odds": foes.sum()}
        words += blame.get(verdict, "")
        yield TestResult(data.set_id, TEST, statistic, limit, verdict, words, details)


def _voters(i: int, partners: list[int], z: Floats, mrl: list[int]) -> list[tuple[int, int]]:
    """Another paper votes by its median set, since its sets share their errors.

    The set's own paper shares them too, so each of its other sets is a witness of its own.
    """
    voters = [(mrl[i], j) for j in partners if mrl[j] == mrl[i]]
    for paper in sorted({mrl[j] for j in partners} - {mrl[i]}):
        rising = sorted((j for j in partners if mrl[j] == paper), key=lambda j: z[j])
        voters.append((paper, rising[(len(rising) - 1) // 2]))
    return voters


def _he_tests(
    curves: Sequence[Curve], levels: Levels, line: Enthalpy | None, limits: ExcessSettings
) -> Iterator[TestResult]:
    slopes = {curve: _slope(curve, levels, line, limits) for curve in curves}
    limit = limits.helmholtz_limit
    for curve, slope in slopes.items():
        set_id = curve.data.set_id
        if isinstance(slope, str):
            yield TestResult.not_applicable(set_id, TEST, slope)
            continue
        at = int(np.abs(slope.x1 - 0.5).argmin())
        words = (
            f"At x1 = {curve.data.order.fraction(slope.x1)[at]:g} and"
            f" {slope.t:.0f} K, {len(slope.witnesses)} VLE sets give HE = {slope.from_vle[at]:.0f}"
            f" J/mol and this set {slope.measured[at]:.0f}; the difference is uncertain by"
            f" {slope.error[at]:.0f}."
        )
        verdict: Verdict = "pass"
        if slope.statistic > limit:
            others = [each for each in slopes.values() if isinstance(each, Slope)]
            vote = _vote_on_conflict(slope, others, levels, line, limits)
            verdict = "fail" if vote.verdict == "fail" else "undecided"
            words += (
                f" {papers(vote.united)} agree with one another against it."
                if verdict == "fail"
                else " Nothing shows whether HE or VLE is at fault."
            )
        elif slope.error.min() > max(curve.largest, 4 * limits.he_floor):
            yield TestResult.not_applicable(set_id, TEST, f"{words} That is too much for a test.")
            continue
        details = {
            "x1": curve.data.order.fraction(slope.x1),
            "t_k": slope.t,
            "he_from_vle": slope.from_vle,
            "he_measured": slope.measured,
            "uncertainty": slope.error,
        }
        yield TestResult(set_id, TEST, slope.statistic, limit, verdict, words, details)


def _slope(
    curve: Curve, levels: Levels, line: Enthalpy | None, limits: ExcessSettings
) -> Slope | str:
    """The weighted regression of g on 1/T, or why there is none."""
    if reason := curve.not_liquid():
        return f"It is not the HE of two liquids: {reason}."
    near = np.isfinite(levels.g + curve.on_grid[ON_GRID])
    near &= np.abs(levels.t - curve.t) <= limits.he_reach
    span = np.where(near, levels.t, -np.inf).max(0) - np.where(near, levels.t, np.inf).min(0)
    if not (at := span >= limits.helmholtz_min_span).any():
        return (
            f"No two VLE sets within {limits.he_reach:g} K of it lie"
            f" {limits.helmholtz_min_span:g} K apart at compositions that it covers."
        )
    near = near[:, at]
    weights, cold, g = (
        np.where(near, each[:, at], 0.0) for each in (levels.error**-2, 1 / levels.t, levels.g)
    )
    mean_cold, mean_g = (np.average(each, axis=0, weights=weights) for each in (cold, g))
    cold, g = cold - mean_cold, g - mean_g
    spread = (weights * cold**2).sum(axis=0)
    slope = (weights * cold * g).sum(axis=0) / spread
    birge = np.sqrt((weights * (g - slope * cold) ** 2).sum(0) / np.maximum(near.sum(0) - 2, 1))

    t, measured = 1 / mean_cold, curve.on_grid[ON_GRID[at]]
    unmeasured = np.abs(t - curve.t)
    if line and line.slope.any():
        measured = measured + line.slope[ON_GRID[at]] * (t - curve.t)
        unmeasured = np.minimum(unmeasured, line.outside(t) + unmeasured / 4)
    variance = R**2 * np.maximum(birge, 1) ** 2 / spread
    variance += (limits.helmholtz_he_error * measured) ** 2 + (
        limits.heat_capacity * unmeasured
    ) ** 2
    witnesses = [data for data, used in zip(levels.sets, near.any(axis=1), strict=True) if used]
    return Slope(
        curve,
        COMPOSITIONS[at],
        float(t.mean()),
        R * slope,
        measured,
        variance**0.5,
        witnesses,
        birge.max(),
    )


def _vote_on_conflict(
    slope: Slope,
    others: Sequence[Slope],
    levels: Levels,
    line: Enthalpy | None,
    limits: ExcessSettings,
) -> Vote:
    """On an HE set that conflicts with the VLE. Another calorimeter that confirms it has a veto.

    The VLE papers stand together if another paper's HE agrees with them, or if they lie on one
    line and the conflict rests on no one of them. One paper's isotherms prove nothing, since an
    error that grows with T leaves them on a line.
    """
    curve, limit = slope.curve, limits.helmholtz_limit
    elsewhere = [each for each in others if each.curve.data.mrl != curve.data.mrl]
    like = [each.curve for each in elsewhere if abs(each.curve.t - curve.t) <= limits.like_t]
    confirming = {each.data.mrl for each in like if distance(curve, each, limits) <= 1}
    siding = {each.curve.data.mrl for each in elsewhere if each.statistic <= limit / 2}
    of_vle = {data.mrl for data in slope.witnesses}
    mrl = np.array([[data.mrl] for data in levels.sets])
    without_one = (
        _slope(curve, replace(levels, g=np.where(mrl == each, np.nan, levels.g)), line, limits)
        for each in of_vle
    )
    stand_together = bool(siding) or (
        slope.birge <= limits.helmholtz_scatter
        and all(isinstance(each, Slope) and each.statistic > limit for each in without_one)
    )
    against = tuple(sorted(of_vle | siding))
    united = against if stand_together and not confirming else ()
    return Vote(tuple(sorted(confirming)), against, united)
