"""How each rule gives a set back: the calculated points, and their statistics."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.supercritical.boundary import LIQUID, LN_P, VAPOR, Fluid, fraction, nearest
from databank.mixture.supercritical.cases import Batch, Measured
from databank.mixture.supercritical.fitting import (
    BOUNDARY,
    COLD_STEPS,
    LEAST_STABILITY,
    SIGMA_STABILITY,
    SPLIT,
    Fitted,
    fluid_of,
)
from databank.mixture.supercritical.henry import henry_constant
from databank.numerics.arrays import Flags, Floats

CRITICAL_REGION = 0.5  # ours, for NIST's test: logit y − logit x is less than this
SPLIT_LIMIT = -LEAST_STABILITY / SIGMA_STABILITY  # below it, a phase of the model is unstable


@dataclass(frozen=True)
class Calculated:
    state: Floats
    is_nearest: Flags  # the boundary does not reach the measured composition
    statistics: dict[str, Floats]  # by set; NaN for one that does not apply


def at_composition(fluid: Fluid, points: Measured, state: Floats) -> tuple[Floats, Flags]:
    """The bubble or dew points at the measured compositions, or else the nearest states."""
    weights = points.weights * [[0], [1], [1]]
    exact = nearest(fluid, np.nan_to_num(points.state), weights, state, COLD_STEPS)
    # Near a turning point in composition, the last steps may stop short.
    reached = (
        np.abs(np.where(points.is_dew, exact[VAPOR], exact[LIQUID]) - points.composition) < 1e-3
    )
    return np.where(reached, exact, state), ~reached & np.isfinite(state[LN_P])


def delta_p(batch: Batch, fitted: Fitted) -> Floats:
    """(calculated − measured)/measured, at each point."""
    fluid = fluid_of(fitted.rule, batch, fitted.parameters)
    state, _ = at_composition(fluid, batch.points, fitted.residuals.state)
    return np.expm1(state[LN_P] - batch.points.state[LN_P])


def known_mean(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else np.nan


def sensitivity(points: Measured, normal: Floats) -> Floats:
    """The relative error of P that one usual error is worth, at each point.

    Where P rises faster than in Henry's law, as for a gas in water, the error is that of the
    composition instead: there a pressure at given x says nothing of the data's quality.
    """
    sigma = np.where(points.is_dew, points.sigma[VAPOR], points.sigma[LIQUID])
    with np.errstate(divide="ignore"):
        return np.fmin(1 / np.abs(normal[LN_P]), np.hypot(points.sigma[LN_P], sigma))


@np.errstate(all="ignore")
def calculated(batch: Batch, fitted: Fitted) -> Calculated:
    points, layout, residuals = batch.points, batch.layout, fitted.residuals
    fluid = fluid_of(fitted.rule, batch, fitted.parameters)
    state, is_nearest = at_composition(fluid, points, residuals.state)

    def mean(values: Floats, rows: Flags | bool = True) -> Floats:
        counted = np.isfinite(values) & rows
        return layout.sum(np.where(counted, values, 0)) / layout.count(counted)

    p, tie = np.exp(points.state[LN_P]), points.has_both
    miss_p = np.abs(np.exp(state[LN_P]) / p - 1)
    delta_y = np.abs(fraction(state[VAPOR]) - fraction(points.state[VAPOR]))
    delta_ln_y2 = np.abs(np.log(fraction(-state[VAPOR]) / fraction(-points.state[VAPOR])))
    wide = tie & (np.abs(points.state[VAPOR] - points.state[LIQUID]) > CRITICAL_REGION)
    scale = sensitivity(points, residuals.normal)
    distance = np.where(residuals.lost, np.nan, residuals.values[BOUNDARY])
    statistics = {
        "delta_p": mean(miss_p),
        "rms_p_pa": np.sqrt(mean((miss_p * p) ** 2)),
        "distance": mean(np.abs(distance) * scale),
        "delta_y": mean(delta_y, tie),
        "delta_ln_y2": mean(delta_ln_y2, tie),
        "nist_p": mean(miss_p, wide),
        "nist_y": mean(delta_y, wide),
        "henry_pa": np.exp(mean(np.log(henry_constant(fluid)))),
        "lost": layout.sum(residuals.lost),
        "split": layout.sum(residuals.values[SPLIT] < SPLIT_LIMIT),
    }
    return Calculated(state, is_nearest, statistics)
