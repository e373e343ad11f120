"""The slips that spoil a table of LLE. The rules are ours."""

from dataclasses import replace

import numpy as np

from databank.mixture.lle.liquids import CONSOLUTE, POOR, RICH, equal_masses
from databank.mixture.records import Binary
from databank.mixture.trend.curves import Values
from databank.mixture.trend.faults import FAHRENHEIT, Slip, mass_shift, temperature_fault
from databank.mixture.trend.witnesses import Subject
from databank.numerics.arrays import Floats, Ints
from databank.records import Finding
from databank.settings.other_equilibria import LleSettings

NEARLY_PURE = np.log(0.9 / 0.1)


def fault_alone(subject: Subject, limits: LleSettings) -> Finding | None:
    """A fault that shows without another set."""
    data, values = subject.data, subject.values
    # Under pressure, a component may be a dense fluid above its critical temperature.
    liquids = data.components if values.p_pa.max() <= limits.max_p else ()
    if found := temperature_fault(data, float(values.t_k.mean()), liquids):
        return found
    if not np.isfinite(data.points.x1 + data.points.x1_second).any() or CONSOLUTE in values.branch:
        return None
    both_scales = np.array([values.value, values.value - equal_masses(data)])
    for compound, sign in zip(data.components[data.order.pair], (1, -1), strict=True):
        if (sign * both_scales > NEARLY_PURE).all() and len(values.branches) == 2:
            words = (
                f"Both liquids are over 90 % {compound.name}, by moles and by mass: one column"
                " seems to give the other component's fraction. Check the headings."
            )
            return Finding(data.set_id, None, "swapped_components", words)
    return None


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
