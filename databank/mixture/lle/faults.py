"""The slips that spoil a table of LLE. The rules are ours."""

from dataclasses import replace

import numpy as np

from databank.mixture.lle.liquids import CONSOLUTE, POOR, RICH, compounds_of, equal_masses
from databank.mixture.records import Binary, MixtureSet
from databank.mixture.trend.curves import Values
from databank.mixture.trend.faults import FAHRENHEIT, Slip, mass_shift, temperature_fault
from databank.mixture.trend.witnesses import Subject
from databank.numerics.arrays import Floats, Ints
from databank.records import Finding
from databank.settings.other_equilibria import LleSettings

NEARLY_PURE = np.log(0.9 / 0.1)
MUCH_HEAVIER = np.log(3)  # in molar mass
LEAST_LEAN = 0.3  # of the gap's middle, in ln(x1/x2)


def fault_alone(subject: Subject, limits: LleSettings) -> Finding | None:
    """A fault that shows without another set."""
    data, values = subject.data, subject.values
    found = temperature_fault(subject, data.components)
    # Under pressure, a component may be a dense gas that dissolves little.
    if not found and values.p_pa.max() <= limits.max_p and values.branches == [POOR, RICH]:
        return _both_nearly_pure(data, values) or _too_little_water(data, values)
    return found


def _both_nearly_pure(data: MixtureSet, values: Values) -> Finding | None:
    if not np.isfinite(data.points.x1 + data.points.x1_second).any():
        return None
    both_scales = np.array([values.value, values.value - equal_masses(data)])
    for compound, sign in zip(compounds_of(data), (1, -1), strict=True):
        if (sign * both_scales > NEARLY_PURE).all():
            words = (
                f"Both liquids are over 90 % {compound.name}, by moles and by mass: one column"
                " seems to give the other component's fraction. Check the headings."
            )
            return Finding(data.set_id, None, "swapped_components", words)
    return None


def _too_little_water(data: MixtureSet, values: Values) -> Finding | None:
    """By moles, water dissolves more in a much heavier compound than that does in water."""
    shift = equal_masses(data)
    lighter, heavier = compounds_of(data)[:: 1 if shift > 0 else -1]
    if lighter.identity.formula != "H2O" or abs(shift) < MUCH_HEAVIER:
        return None
    ends = (np.median(values.value[values.branch == branch]) for branch in (POOR, RICH))
    if (middle := np.sign(shift) * sum(ends) / 2) > -LEAST_LEAN:
        return None
    words = (
        f"By moles, {heavier.name} dissolves more in water than water in it, as so heavy a compound"
        " hardly does: x1 may be the other component's, or a mass fraction. Check the source."
    )
    # Whichever slip leaves the gap leaning further towards water.
    swapped = -middle > middle + abs(shift)
    return Finding(data.set_id, None, "swapped_components" if swapped else "wrong_unit", words)


def slips(binary: Binary) -> list[Slip]:
    shift = mass_shift(binary.compounds)

    def mended(values: Values, value: Floats, branch: Ints) -> Values:
        liquid = values.branch != CONSOLUTE
        value, branch = np.where(liquid, value, values.value), np.where(liquid, branch, CONSOLUTE)
        return replace(values, value=value, branch=branch)

    def from_mass(values: Values) -> Values:
        value, branch = values.value + shift, values.branch
        if len(values.branches) == 1:  # its branch was assigned from the wrong values
            branch = np.full(len(value), RICH if np.median(value) > shift else POOR)
        return mended(values, value, branch)

    return [
        Slip(
            "swapped_components",
            "x1 is the other component's, as when the phases are exchanged",
            lambda values: mended(values, -values.value, 1 - values.branch),
            mutual=True,
        ),
        Slip("wrong_unit", "its compositions are mass fractions", from_mass),
        FAHRENHEIT,
    ]
