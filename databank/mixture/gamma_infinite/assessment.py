"""The tests and the letter of a set of γ∞."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.mixture.gamma_infinite.dilutions import MEASURES
from databank.mixture.records import Binary, MixtureSet, sets_of
from databank.mixture.trend.assessment import Hearing, assess_hearing
from databank.mixture.trend.curves import N_BRANCHES, Values
from databank.mixture.trend.enthalpy import enthalpy_test, partial_enthalpies
from databank.mixture.trend.faults import Slip, mass_shift, temperature_fault
from databank.mixture.trend.other_kinds import VleSeries, vle_series
from databank.mixture.trend.rating import rate_trend
from databank.mixture.trend.reduction import stored_scatter, stored_trends, stored_values
from databank.mixture.trend.witnesses import Subject, Witness, error_alone
from databank.numerics.arrays import Floats
from databank.records import Finding, Outcome
from databank.settings import Settings
from databank.settings.other_equilibria import GammaInfiniteSettings


def assess_dilutions(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    limits = settings.gamma_infinite
    for binary in binaries:
        if not (subjects := dilution_subjects(binary, limits)):
            continue
        faults = {f.set_id: f for each in subjects if (f := _fault(binary, each))}
        witnesses = list(map(_witness, vle_series(binary)))
        hearing = Hearing(subjects, faults, witnesses, _slips(binary), MEASURES)
        yield from assess_hearing(hearing, limits)
        known = partial_enthalpies(binary)
        for each in subjects:
            own = {each.values.branches[0]: each.values}
            yield enthalpy_test(each, own, known, limits.helmholtz_limit)


def rate_dilutions(data: MixtureSet, settings: Settings) -> Outcome:
    return rate_trend(data, settings.gamma_infinite, measure="ln γ∞", single="point")


def dilution_subjects(binary: Binary, limits: GammaInfiniteSettings) -> list[Subject]:
    found = []
    for data in sets_of([binary], "gamma_infinite"):
        if data.is_reduced:
            values = stored_values(data)
            paper_error = limits.paper_error + limits.size_error * np.abs(values.value).mean()
            alone = error_alone(paper_error, stored_scatter(data), limits)
            reach = np.full(N_BRANCHES, limits.like_t)
            found.append(Subject(data, values, stored_trends(data), alone, reach, limits.like_p))
    return found


def _fault(binary: Binary, subject: Subject) -> Finding | None:
    solvent = binary.compounds[1 - subject.values.branches[0]]
    return temperature_fault(subject, [solvent])


def _witness(series: VleSeries) -> Witness:
    def on(values: Values) -> tuple[Floats, Floats]:
        ln_gamma, error = series.ln_gamma(values.branch, values.branch.astype(float), values.t_k)
        return values.value - ln_gamma, error

    return Witness(series.data, on)


def _slips(binary: Binary) -> list[Slip]:
    shift = mass_shift(binary.compounds)
    return [
        Slip(
            "swapped_components",
            "solute and solvent were exchanged",
            lambda v: replace(v, branch=1 - v.branch),
            mutual=True,
        ),
        Slip(
            "wrong_unit",
            "its values are ln γ∞, not γ∞",
            lambda v: replace(v, value=np.exp(np.minimum(v.value, 5))),
        ),
        Slip(
            "wrong_unit",
            "its values are on the scale of mass fractions",
            lambda v: replace(v, value=v.value + np.where(v.branch, shift, -shift)),
        ),
    ]
