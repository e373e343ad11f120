"""A rated set as rows of the fit, in the binary's order of components."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from databank.mixture.mdata.records import Measured
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Floats, Ints, PointArrays
from databank.records import LETTERS
from databank.settings import Settings

# What a row's value is.
LN_P, LN_VOLATILITY, ENTHALPY, VOLUME, LN_GAMMA, LN_SOLUBILITY = range(6)


@dataclass(frozen=True)
class Rows(PointArrays):
    """The fields of one kind of measurement are zero for the others."""

    role: Ints
    t: Floats
    p: Floats
    x1: Floats
    value: Floats
    scatter: Floats  # a first guess of the random error
    ln_ideal: Floats  # ln(xi fi/φi), shape (2, rows): P = Σ γi exp(ln_ideal)
    psat_offset: Floats  # ln(the set's Ps/CDATA's), shape (2, rows); NaN if CDATA has none
    psat_doubt: Floats  # CDATA's uncertainty, where the set has no Ps of its own
    gap: Floats  # ln(x1/x2) of the other liquid, roughly, less that of this one

    @classmethod
    def of(cls, role: int, t: Any, p: Any, x1: Floats, value: Floats, scatter: Any) -> Self:
        zero, zeros = np.zeros(len(x1)), np.zeros((2, len(x1)))
        roles = np.full(len(x1), role)
        return cls(roles, t + zero, p + zero, x1, value, scatter + zero, zeros, zeros, zeros, zero)


@dataclass(frozen=True, eq=False)
class Source:
    data: MixtureSet
    measured: Measured
    rows: Rows
    error: float  # the standard error of the whole set, in the unit of its values
    scale: float = 1.0  # what its deviations are relative to
    least_scale: float = 1.0  # the same, but not below the floor of a nearly ideal mixture


def refusal(data: MixtureSet, settings: Settings) -> str | None:
    """Why a rated set may not enter the fit."""
    letter, worst = _letter(data), settings.mdata.min_rating
    if letter > worst:
        return f"rated {letter}: MDATA takes {worst} or better"
    return None if data.weight > 0 else "given no weight by the evaluator"


def _letter(data: MixtureSet) -> str:
    assert data.outcome
    assert data.outcome.rating
    return data.outcome.rating


def set_error(data: MixtureSet, by_letter: Sequence[float]) -> float:
    """The rating's expected error, unless there is none or the evaluator gave the letter."""
    assert data.outcome
    if "rating" in data.overrides or not data.outcome.expected_error:
        return by_letter[LETTERS.index(_letter(data))]
    return data.outcome.expected_error


def scatter_factor(data: MixtureSet, settings: Settings) -> float:
    return settings.mdata.letter_factors[LETTERS.index(_letter(data))]
