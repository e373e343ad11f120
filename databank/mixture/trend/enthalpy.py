"""The course in T against calorimetry:  ∂ln γ∞/∂(1/T) = H∞/R, with H∞ the solute's partial HE.

The limits are ours. H∞ is extrapolated from a curve of HE, and so is never trusted far.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from databank.mixture.excess.curves import curves_of
from databank.mixture.excess.properties import HE
from databank.mixture.records import Binary, TestResult
from databank.mixture.trend.assessment import AGAINST_HE
from databank.mixture.trend.curves import Values
from databank.mixture.trend.reduction import stored_scatter
from databank.mixture.trend.witnesses import Subject
from databank.quantities.constants import R

X_REACH, T_REACH = 0.11, 25.0  # how far HE is carried to a pure end, and in K
SHARE, LEAST_ERROR = 0.25, 400.0  # the standard error of H∞: relative, and in J/mol
LEAST_SPAN, TILT = 9.0, 0.03  # K; and the error in ln γ that one end of a set may have alone


@dataclass(frozen=True)
class PartialEnthalpy:
    mrl: int
    solute: int  # in the binary's order
    t_k: float
    value: float
    error: float


def partial_enthalpies(binary: Binary) -> list[PartialEnthalpy]:
    """From the two points of each HE set that lie nearest each pure end."""
    found = []
    for curve in curves_of(binary, HE):
        ratio = curve.fitted / (curve.x1 * (1 - curve.x1))
        for solute, x in enumerate((curve.x1, 1 - curve.x1)):
            distinct, rows = np.unique(x, return_index=True)
            if distinct[0] <= X_REACH and len(rows) > 1:
                (near, far), (first, second) = distinct[:2], ratio[rows[:2]]
                step = (first - second) * near / (far - near)
                error = SHARE * abs(first + step) + 2 * abs(step) + LEAST_ERROR
                found.append(PartialEnthalpy(curve.data.mrl, solute, curve.t, first + step, error))
    return found


def enthalpy_test(
    subject: Subject, ln_gamma: Mapping[int, Values], known: list[PartialEnthalpy], limit: float
) -> TestResult:
    """`ln_gamma` holds the set's ln γ∞ of each solute for which it gives one."""
    set_id = subject.data.set_id
    pairs = sorted(_pairs(subject, ln_gamma, known), key=lambda pair: pair[0])
    if not pairs:
        why = "It needs a dilute solute over a range of T, and HE near that end of the binary."
        return TestResult.not_applicable(set_id, AGAINST_HE, why)
    statistic, own, measured = pairs[(len(pairs) - 1) // 2]
    words = (
        f"Its course in T gives a partial HE of {own:.0f} J/mol at infinite dilution, and the HE of"
        f" MRL {measured.mrl} gives {measured.value:.0f}."
    )
    if statistic <= limit:
        return TestResult(set_id, AGAINST_HE, statistic, limit, "pass", words)
    words += " That does not show which is at fault."
    return TestResult(set_id, AGAINST_HE, statistic, limit, "undecided", words)


def _pairs(
    subject: Subject, ln_gamma: Mapping[int, Values], known: list[PartialEnthalpy]
) -> Iterator[tuple[float, float, PartialEnthalpy]]:
    """The distance in standard errors, the set's own H∞, and the calorimeter's."""
    for each in known:
        if each.solute not in ln_gamma:
            continue
        values = ln_gamma[each.solute]
        near = values.take(np.abs(values.t_k - each.t_k) <= T_REACH)
        if len(near) < 2 or np.ptp(near.t_k) < LEAST_SPAN:
            continue
        cold = 1 / near.t_k - np.mean(1 / near.t_k)
        own = R * (cold @ near.value) / (cold @ cold)
        scatter = stored_scatter(subject.data)[near.branch[0]]
        error = R * np.hypot(scatter / np.linalg.norm(cold), TILT / np.ptp(cold))
        yield abs(own - each.value) / np.hypot(error, each.error), own, each
