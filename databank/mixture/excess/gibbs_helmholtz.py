"""The Gibbs-Helmholtz test between VLE and HE:  HE = R ∂g/∂(1/T) at fixed x1, g = GE/RT.

Smith et al. 1982 recommend it (appendix); the procedure and its limits are ours. Each g comes
from one VLE set's own series and each HE from calorimetry alone, so no set is confirmed by a
correlation that it was fitted to. A conflict is blamed on a set only if others point at it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median_low

import numpy as np

from databank.mixture.excess.comparison import distance
from databank.mixture.excess.curves import GRID, Curve, curves_of
from databank.mixture.excess.enthalpy import Enthalpy, enthalpy_near, sound_curves
from databank.mixture.excess.properties import HE
from databank.mixture.records import Binary, MixtureSet, TestResult, Verdict, gamma_phi_sets
from databank.mixture.vle.reduce.fitted_curves import smoothed_g
from databank.numerics.arrays import Floats
from databank.quantities.constants import R
from databank.settings.excess import ExcessSettings

TEST = "gibbs_helmholtz"
X1 = np.array([0.25, 0.5, 0.75])
ON_GRID = np.searchsorted(GRID, X1 - 1e-9)
MAX_BIRGE = 1.5  # VLE sets that scatter more than this about their line are no witnesses


@dataclass(frozen=True)
class Levels:
    """The VLE sets at `X1` of the binary's first compound, shape (sets, 3); NaN out of range."""

    sets: Sequence[MixtureSet]
    g: Floats
    error: Floats
    t: Floats


@dataclass(frozen=True)
class Slope:
    """An HE set against the HE that the VLE sets give, at those of `X1` where both have one."""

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


def gibbs_helmholtz_tests(binary: Binary, limits: ExcessSettings) -> Iterator[TestResult]:
    """One result for each reduced VLE or HE set."""
    vle = [data for data in gamma_phi_sets([binary]) if data.is_reduced]
    curves = curves_of(binary, HE)
    if not curves or len(vle) < 2:
        why = "VLE at two temperatures" if curves else "measured HE"
        for data in (*vle, *(each.data for each in curves)):
            yield TestResult.not_applicable(data.set_id, TEST, f"The binary has no {why}.")
        return
    found = [smoothed_g(data, data.order.fraction(X1)) for data in vle]
    g, error, t = np.array(found).swapaxes(0, 1)
    levels = Levels(vle, g + 0 * (t + error), np.hypot(error, limits.helmholtz_g_error), t)
    sound = sound_curves(curves, limits)
    middle = float(np.mean([np.nanmean(data.points.t_k) for data in vle]))
    line = enthalpy_near(sound, middle, limits)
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
    he = line(X1, between)
    he_variance = (limits.helmholtz_he_error * he) ** 2 + line.spread[ON_GRID] ** 2
    he_variance += (limits.heat_capacity * line.outside(between)) ** 2
    variance = levels.error[:, None] ** 2 + levels.error**2 + he_variance * step**2
    squares = (g[:, None] - g - he * step) ** 2 / variance
    apart = np.isfinite(squares) & (np.abs(t[:, None] - t) >= limits.helmholtz_min_span)
    paired = apart.any(axis=2)
    z = np.sqrt(np.where(apart, squares, 0).sum(axis=2) / np.maximum(apart.sum(axis=2), 1))
    mrl = np.array([data.mrl for data in levels.sets])

    for i, data in enumerate(levels.sets):
        if not paired[i].any():
            why = (
                f"No other VLE set lies {limits.helmholtz_min_span:g} K or more from it at"
                " x1 = 0.25, 0.5 or 0.75."
            )
            yield TestResult.not_applicable(data.set_id, TEST, why)
            continue
        partners, foes = int(paired[i].sum()), paired[i] & (z[i] > limit)
        # Each paper has one vote, however many sets it has.
        statistic = median_low(
            median_low(z[i, paired[i] & (mrl == each)].tolist()) for each in set(mrl[paired[i]])
        )
        # Two sets of one other paper agree by sharing its errors, so they outvote nobody.
        independent = (mrl[:, None] != mrl) | (mrl == data.mrl)
        outvoted = (foes[:, None] & foes & paired & (z <= limit) & independent).any()
        verdict: Verdict = "pass" if statistic <= limit else "fail" if outvoted else "undecided"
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
            evidence = _evidence_against(slope, others, levels, line, limits)
            verdict = "fail" if evidence else "undecided"
            words += f" {evidence or 'Nothing shows whether HE or VLE is at fault.'}"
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
        curve, X1[at], float(t.mean()), R * slope, measured, variance**0.5, witnesses, birge.max()
    )


def _evidence_against(
    slope: Slope,
    others: Sequence[Slope],
    levels: Levels,
    line: Enthalpy | None,
    limits: ExcessSettings,
) -> str | None:
    """What, apart from the conflict itself, points at the HE set and not at the VLE.

    One paper's isotherms are no such evidence: an error that grows with T leaves them on a line.
    """
    curve, limit = slope.curve, limits.helmholtz_limit
    elsewhere = [each for each in others if each.curve.data.mrl != curve.data.mrl]
    like = [each for each in elsewhere if abs(each.curve.t - curve.t) <= limits.like_t]
    if any(distance(curve, each.curve, limits) <= 1 for each in like):
        return None
    if any(each.statistic <= limit / 2 for each in elsewhere):
        return "Another paper's HE agrees with the VLE."
    mrl = np.array([[data.mrl] for data in levels.sets])
    without_one = (
        _slope(curve, replace(levels, g=np.where(mrl == data.mrl, np.nan, levels.g)), line, limits)
        for data in slope.witnesses
    )
    if slope.birge <= MAX_BIRGE and all(
        isinstance(each, Slope) and each.statistic > limit for each in without_one
    ):
        return "The VLE of several papers agree, and the conflict rests on no one of them."
    return None
