"""The tests and the letter of an LLE set."""

from collections.abc import Iterator, Sequence
from statistics import median, median_high

import numpy as np

from databank.mixture.lle.activities import activity_witnesses, dilute_ln_gamma
from databank.mixture.lle.consolute import consolute_points
from databank.mixture.lle.dome import Dome
from databank.mixture.lle.faults import fault_alone, slips
from databank.mixture.lle.liquids import CONSOLUTE, K_PER_LN_X, POOR, RICH, both_liquids, fraction
from databank.mixture.lle.reduction import branch_names, stored_curve
from databank.mixture.records import Binary, MixtureSet, sets_of
from databank.mixture.trend.assessment import Hearing, assess_hearing
from databank.mixture.trend.curves import Values
from databank.mixture.trend.enthalpy import enthalpy_test, partial_enthalpies
from databank.mixture.trend.rating import rate_trend
from databank.mixture.trend.reduction import is_tested, stored_scatter, stored_values
from databank.mixture.trend.witnesses import Subject, Witness, error_alone
from databank.numerics.arrays import Floats
from databank.records import Outcome
from databank.settings import Settings
from databank.settings.other_equilibria import LleSettings

DILUTE = np.log(0.95 / 0.05)
CONSOLUTE_REACH_K = 30.0  # ours: consolute points further apart are different ones


def assess_lle(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    limits = settings.lle
    for binary in binaries:
        if not (subjects := lle_subjects(binary, limits)):
            continue
        faults = {f.set_id: f for each in subjects if (f := fault_alone(each, limits))}
        witnesses = activity_witnesses(binary, settings)
        if any(CONSOLUTE in each.values.branches for each in subjects):
            witnesses += [_top(each) for each in subjects if isinstance(each.curve, Dome)]
        names = branch_names(subjects[0].data)
        yield from assess_hearing(
            Hearing(subjects, faults, witnesses, slips(binary), names), limits
        )
        known = partial_enthalpies(binary)
        for each in subjects:
            ln_gamma = dilute_ln_gamma(each.values) if known else {}
            yield enthalpy_test(each, ln_gamma, known, limits.helmholtz_limit)


def rate_lle(data: MixtureSet, settings: Settings) -> Outcome:
    assert data.reduction
    values = data.reduction.details["values"]
    if CONSOLUTE in values["branch"]:
        return rate_trend(data, settings.lle, measure="T/(10 K)", single="consolute point")
    single = "tie line" if len(set(values["row"])) < len(values["row"]) else "point"
    return rate_trend(data, settings.lle, measure="ln x", single=single)


def paper_error(ln_ratio: Floats, limits: LleSettings) -> Floats:
    """The smaller a solubility, the more papers differ on it."""
    return limits.paper_error + limits.dilute_error * np.maximum(np.abs(ln_ratio) - DILUTE, 0)


def lle_subjects(binary: Binary, limits: LleSettings) -> list[Subject]:
    sets = [data for data in sets_of([binary], "lle") if data.is_reduced]
    values = list(map(stored_values, sets))
    dilution = np.array([_by_branch(each, np.abs(each.value)) for each in values])
    for own in dilution.T[:CONSOLUTE]:
        # A paper that puts a tiny solubility far too high must not seem the surer for it.
        if known := own[own > 0].tolist():
            own[:] = np.maximum(own, median_high(known))
    reach, found = np.array([limits.like_t, limits.like_t, CONSOLUTE_REACH_K]), []
    for data, own, typical in zip(sets, values, dilution, strict=True):
        error = paper_error(typical, limits) * (1 if is_tested(data) else limits.untested_factor)
        error = np.hypot(error, _by_branch(own, _stated_errors(data, own)))
        alone = error_alone(error, stored_scatter(data), limits)
        found.append(Subject(data, own, stored_curve(data), alone, reach, limits.like_p))
    return found


def _by_branch(values: Values, numbers: Floats) -> Floats:
    """The median on each liquid's branch; else zero."""
    sides = (numbers[values.branch == branch].tolist() for branch in (POOR, RICH))
    return np.array([*(median(each or [0]) for each in sides), 0.0])


def _stated_errors(data: MixtureSet, values: Values) -> Floats:
    """The stated uncertainty of each liquid, in ln(x1/x2); zero where there is none."""
    points, x1 = data.points, fraction(values.value)
    first = both_liquids(data)[0, values.row] == values.value
    stated = np.where(first, points.u_x1[values.row], points.u_x1_second[values.row])
    return np.log1p(np.nan_to_num(stated) / np.maximum(x1 * (1 - x1), 1e-15))


def _top(subject: Subject) -> Witness:
    """A cloud curve, as a witness on consolute points."""
    assert isinstance(subject.curve, Dome)
    error, p0 = float(np.nanmax(subject.alone)), subject.curve.p0_pa
    tops = [each for each in consolute_points(subject.curve, subject.values, error) if each]

    def on(values: Values) -> tuple[Floats, Floats]:
        misses, errors = np.full((2, len(values)), np.nan)
        like = (values.branch == CONSOLUTE) & (np.abs(values.p_pa - p0) <= subject.like_p)
        for top in tops:
            near = like & (np.abs(values.t_k - top.t_k) <= CONSOLUTE_REACH_K)
            misses[near], errors[near] = values.t_k[near] - top.t_k, top.u_t_k
        return misses / K_PER_LN_X, errors / K_PER_LN_X

    return Witness(subject.data, on)
