"""LLE against the activity coefficients that VLE and γ∞ give. The test is ours.

A component has one activity in both liquids. It is below 1; and, as γ > 1, it is above the
component's mole fraction in the liquid that is rich in it. So x γ of a liquid's minor component
must lie between those bounds.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from databank.mixture.gamma_infinite.assessment import dilution_subjects
from databank.mixture.lle.liquids import CONSOLUTE, POOR, RICH, fraction
from databank.mixture.records import Binary
from databank.mixture.trend.curves import Values
from databank.mixture.trend.faults import mass_shift
from databank.mixture.trend.other_kinds import vle_series
from databank.mixture.trend.witnesses import Subject, Witness
from databank.numerics.arrays import Floats, Ints
from databank.settings import Settings

HENRY_X = 0.02  # below this mole fraction γ∞ stands for γ
HENRY_ERROR = 0.15  # in ln γ
BOUNDS_ERROR = 0.1  # in ln x: bounds can refute a value, but hardly confirm one
LIKE_T_K = 10.0
HIGHEST_P = 2e6  # Pa; liquids above it are not compared with VLE

# The solute, x1 and T, to ln γ of the solute and its standard error.
LnGamma = Callable[[Ints, Floats, Floats], tuple[Floats, Floats]]


def activity_witnesses(binary: Binary, settings: Settings) -> list[Witness]:
    middle, dilutions = (
        mass_shift(binary.compounds),
        dilution_subjects(binary, settings.gamma_infinite),
    )
    return [
        *(
            Witness(each.data, partial(_outside, each.ln_gamma, middle))
            for each in vle_series(binary)
        ),
        *(Witness(each.data, partial(_outside, _henry(each), middle)) for each in dilutions),
    ]


def dilute_ln_gamma(values: Values) -> dict[int, Values]:
    """By solute: ln γ∞ = −ln x, where both liquids are nearly pure."""
    dilute = np.abs(values.value) > -np.log(HENRY_X)
    found = {branch: values.take(dilute & (values.branch == branch)) for branch in (POOR, RICH)}
    return {solute: replace(each, value=np.abs(each.value)) for solute, each in found.items()}


def _henry(subject: Subject) -> LnGamma:
    def ln_gamma(solute: Ints, x1: Floats, t: Floats) -> tuple[Floats, Floats]:
        p = np.full(len(t), subject.values.p_pa[0])
        misses, error = subject.on(Values(solute, solute, t, p, np.zeros(len(t))))
        dilute = np.where(solute == 0, x1, 1 - x1) <= HENRY_X
        return np.where(dilute, -misses, np.nan), np.hypot(error, HENRY_ERROR)

    return ln_gamma


def _outside(ln_gamma: LnGamma, middle: float, values: Values) -> tuple[Floats, Floats]:
    """How far each liquid's ln(x1/x2) lies outside the bounds, and the error of that."""
    solute = np.minimum(values.branch, RICH)  # the poor liquid's is component 1
    sign = np.where(solute == POOR, 1, -1)
    found, error = ln_gamma(solute, fraction(values.value), values.t_k)
    ln_activity = np.log(fraction(sign * values.value)) + found
    lowest = np.log(fraction(sign * _other_liquid(values, middle)))
    misses = sign * (ln_activity - np.clip(ln_activity, lowest, 0))
    speaks = (values.branch != CONSOLUTE) & (values.p_pa <= HIGHEST_P)
    return np.where(speaks, misses, np.nan), np.hypot(error, BOUNDS_ERROR - lowest / 4)


def _other_liquid(values: Values, middle: float) -> Floats:
    """That of the other branch at a like T; else the expected consolute composition, as a bound."""
    apart = np.abs(values.t_k[:, None] - values.t_k)
    apart[values.branch[:, None] == values.branch] = np.inf
    return np.where(apart.min(axis=1) <= LIKE_T_K, values.value[apart.argmin(axis=1)], middle)
