"""The tests and the letter of an LLE set."""

from collections.abc import Iterator, Sequence

import numpy as np

from databank.mixture.lle.activities import activity_witnesses, dilute_ln_gamma
from databank.mixture.lle.consolute import consolute_points
from databank.mixture.lle.dome import Dome
from databank.mixture.lle.faults import fault_alone, slips
from databank.mixture.lle.liquids import CONSOLUTE, K_PER_LN_X, POOR, RICH
from databank.mixture.lle.reduction import branch_names, stored_curve
from databank.mixture.records import Binary, MixtureSet, sets_of
from databank.mixture.trend.assessment import Hearing, assess_hearing
from databank.mixture.trend.curves import N_BRANCHES, Values
from databank.mixture.trend.enthalpy import enthalpy_test, partial_enthalpies
from databank.mixture.trend.rating import rate_trend
from databank.mixture.trend.reduction import stored_scatter, stored_values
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
        subjects = [subject_of(d, limits) for d in sets_of([binary], "lle") if d.is_reduced]
        if not subjects:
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


def subject_of(data: MixtureSet, limits: LleSettings) -> Subject:
    values, typical = stored_values(data), np.zeros(N_BRANCHES)
    for branch in {POOR, RICH}.intersection(values.branches):
        typical[branch] = values.value[values.branch == branch].mean()
    alone = error_alone(paper_error(typical, limits), stored_scatter(data), limits)
    reach = np.array([limits.like_t, limits.like_t, CONSOLUTE_REACH_K])
    return Subject(data, values, stored_curve(data), alone, reach, limits.like_p)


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
