"""The tests and the letter of a set of azeotropes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.mixture.azeotrope.points import COMPOSITION, MEASURES, PRESSURE, vapor_pressures
from databank.mixture.rating import A, Ceiling, D
from databank.mixture.records import Binary, MixtureSet, TestResult, sets_of
from databank.mixture.trend.assessment import Hearing, assess_hearing
from databank.mixture.trend.curves import N_BRANCHES, Values
from databank.mixture.trend.faults import Slip, mass_shift, temperature_fault
from databank.mixture.trend.other_kinds import is_sound
from databank.mixture.trend.rating import Evidence, rate_trend
from databank.mixture.trend.reduction import stored_scatter, stored_trends, stored_values
from databank.mixture.trend.witnesses import Subject, Witness, error_alone
from databank.numerics.arrays import Floats
from databank.records import Finding, Outcome
from databank.settings import Settings
from databank.settings.other_equilibria import AzeotropeSettings

BOUNDS = "vapor_pressure_bounds"
Y_ERROR = 0.003  # ours: of a VLE set's fitted y1. Where y − x crosses zero slowly, x1 is less sure
FACTOR_OF_A_UNIT = np.log(5)


def assess_azeotropes(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    limits = settings.azeotrope
    for binary in binaries:
        if not (subjects := azeotrope_subjects(binary, limits)):
            continue
        bounds = [_bounds_test(each, limits) for each in subjects]
        faults = {f.set_id: f for f in map(_fault, subjects, bounds) if f}
        witnesses = [w for data in sets_of([binary], "vle") if (w := _witness(data, limits))]
        hearing = Hearing(subjects, faults, witnesses, _slips(binary), MEASURES)
        yield from (*assess_hearing(hearing, limits), *bounds)


def rate_azeotropes(data: MixtureSet, settings: Settings) -> Outcome:
    measure = " and ".join(MEASURES[each] for each in stored_values(data).branches)
    return rate_trend(data, settings.azeotrope, measure=measure, single="point", more_rules=[_rule])


def azeotrope_subjects(binary: Binary, limits: AzeotropeSettings) -> list[Subject]:
    return [_subject(data, limits) for data in sets_of([binary], "azeotrope") if data.is_reduced]


def _rule(evidence: Evidence) -> Iterator[Ceiling]:
    assert evidence.data.reduction
    if evidence.verdict(BOUNDS) == "fail":
        yield Ceiling(D, "its T and P are no azeotrope's, by the pure vapor pressures")
    if evidence.data.reduction.details["read_off_vle"]:
        yield Ceiling(A, "taken as read off its paper's VLE, so a check and not more data")


def _subject(data: MixtureSet, limits: AzeotropeSettings) -> Subject:
    alone = error_alone(limits.paper_error, stored_scatter(data), limits)
    reach = np.full(N_BRANCHES, limits.like_t)
    # T fixes an azeotrope's pressure.
    return Subject(data, stored_values(data), stored_trends(data), alone, reach, np.inf)


def _bounds_test(subject: Subject, limits: AzeotropeSettings) -> TestResult:
    """P lies beyond both vapor pressures, and below their sum, as no activity exceeds 1."""
    set_id, limit = subject.data.set_id, limits.pressure_limit
    values = subject.values.take(subject.values.branch == PRESSURE)
    if not len(values):
        why = "It needs both T and P, and both vapor pressures."
        return TestResult.not_applicable(set_id, BOUNDS, why)
    psat = vapor_pressures(subject.data.components, values.t_k)
    low, high = np.log(np.sort(psat, axis=0) / psat.sum(axis=0))
    between = np.minimum(values.value - low, high - values.value)
    far_below = low - values.value - FACTOR_OF_A_UNIT
    outside = float(np.median(np.max([values.value, between, far_below, 0 * low], axis=0)))
    if outside <= limit:
        words = "Its pressure is one that the pure vapor pressures allow an azeotrope."
        return TestResult(set_id, BOUNDS, outside, limit, "pass", words)
    words = (
        f"At {values.t_k[0]:.2f} K its pressure is {values.p_pa[0]:.4g} Pa, and the pure vapor"
        f" pressures are {psat[0, 0]:.4g} and {psat[1, 0]:.4g} Pa: no azeotrope has that."
    )
    return TestResult(set_id, BOUNDS, outside, limit, "fail", words)


def _fault(subject: Subject, bounds: TestResult) -> Finding | None:
    data = subject.data
    if found := temperature_fault(subject, data.components):
        return found
    if (bounds.statistic or 0) > FACTOR_OF_A_UNIT:
        return Finding(data.set_id, None, "wrong_unit", f"{bounds.explanation} Check both units.")
    return None


def _witness(data: MixtureSet, limits: AzeotropeSettings) -> Witness | None:
    """An isotherm or isobar on whose fitted curve y1 − x1 changes sign once."""
    if not (data.conditions.mode in ("isothermal", "isobaric") and is_sound(data)):
        return None
    assert data.reduced
    x, y = data.reduced.x1_calc, data.reduced.y1_calc
    rows = np.flatnonzero(data.reduced.used & (x > 0) & (x < 1) & np.isfinite(y))
    rows = rows[np.argsort(x[rows], kind="stable")]
    if len(crossings := np.flatnonzero(np.diff((y > x)[rows]))) != 1:
        return None
    pair = rows[crossings[0] : crossings[0] + 2]
    before, after = (y - x)[pair]
    weights = np.array([-after, before]) / (before - after)
    x1, t, p = (weights @ each[pair] for each in (x, data.points.t_k, data.points.p_pa))
    share = np.log(p / vapor_pressures(data.components, np.array([t])).sum())
    value = np.array([data.order.fraction(x1), share])
    error = np.hypot(limits.paper_error, [Y_ERROR * np.ptp(x[pair]) / (before - after), 0])

    def on(values: Values) -> tuple[Floats, Floats]:
        near = np.abs(values.t_k - t) <= limits.like_t
        return np.where(near, values.value - value[values.branch], np.nan), error[values.branch]

    return Witness(data, on)


def _slips(binary: Binary) -> list[Slip]:
    ratio = np.exp(mass_shift(binary.compounds))

    def with_x1(values: Values, x1: Floats) -> Values:
        return replace(values, value=np.where(values.branch == COMPOSITION, x1, values.value))

    def from_mass(w1: Floats) -> Floats:
        return np.asarray(w1 * ratio / (w1 * ratio + np.abs(1 - w1)))

    return [
        Slip(
            "swapped_components",
            "x1 is the other component's",
            lambda v: with_x1(v, 1 - v.value),
            mutual=True,
        ),
        Slip(
            "wrong_unit",
            "its compositions are mass fractions",
            lambda v: with_x1(v, from_mass(np.abs(v.value))),
        ),
    ]
