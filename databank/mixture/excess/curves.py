"""A reduced HE or VE set as a smooth curve, in the binary's order of components."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.mixture.excess.properties import PROPERTY_OF, ExcessProperty
from databank.mixture.records import Binary, MixtureSet
from databank.numerics.arrays import Floats, Ints
from databank.quantities.constants import ATMOSPHERE
from databank.settings.excess import ExcessSettings

GRID = np.linspace(0.05, 0.95, 19)
REACH = 0.11  # in x1: how far from a point its curve is trusted


@dataclass(frozen=True, eq=False)
class Curve:
    data: MixtureSet
    t: float
    p: float
    x1: Floats  # of the mixture points that are used, rising
    measured: Floats
    fitted: Floats
    scatter: float
    rows: Ints  # where those points stand in the set

    @property
    def quantity(self) -> ExcessProperty:
        return PROPERTY_OF[self.data.kind]

    @cached_property
    def largest(self) -> float:
        return float(np.abs(self.measured).max())

    def scale(self, limits: ExcessSettings) -> float:
        """What errors are a fraction of. A nearly ideal mixture is not judged by per cent."""
        return max(self.largest, self.quantity.floor(limits))

    @cached_property
    def gap(self) -> float:
        """The widest stretch of x1 without a point, the two ends included."""
        return float(max(self.x1[0], np.diff(self.x1).max(), 1 - self.x1[-1]))

    def __call__(self, x1: Floats) -> Floats:
        # Q/x1x2 is interpolated, not the series, which may swing where there are no points.
        return x1 * (1 - x1) * np.interp(x1, self.x1, self.fitted / (self.x1 * (1 - self.x1)))

    @cached_property
    def on_grid(self) -> Floats:
        """The curve at `GRID`; NaN away from the points."""
        near = np.abs(GRID[:, None] - self.x1).min(axis=1) <= REACH
        inside = (self.x1[0] - 0.011 <= GRID) & (self.x1[-1] + 0.011 >= GRID)
        return np.where(near & inside, self(GRID), np.nan)

    def not_liquid(self, max_reduced_t: float = 1.0) -> str | None:
        """Why the excess is not that of two liquids, or None."""
        for compound in self.data.components:
            if self.t > max_reduced_t * (compound.constant("Tc") or np.inf):
                return f"{compound.name} is near or above its critical temperature"
            # Twice, since a paper often gives no pressure, or a nominal one.
            stated = self.data.conditions.p_pa
            if stated and 2 * stated > ATMOSPHERE and self.t < (compound.constant("Tb") or 0):
                continue  # below its boiling point, so CDATA need not be asked
            if stated and compound.estimate("psat", np.array([self.t])).values[0] > 2 * stated:
                return f"{compound.name} is a gas at this temperature and pressure"
        return None


def curve_of(data: MixtureSet) -> Curve:
    assert data.reduced
    assert data.reduction
    assert data.conditions.t_k
    x1 = data.order.fraction(data.points.x1)
    rows = np.flatnonzero(data.reduced.used & (x1 > 0) & (x1 < 1))
    rows = rows[np.argsort(x1[rows], kind="stable")]
    return Curve(
        data,
        data.conditions.t_k,
        data.conditions.p_pa or ATMOSPHERE,
        x1[rows],
        data.reduced.excess[rows],
        data.reduced.excess_calc[rows],
        data.reduction.details["scatter"],
        rows,
    )


def curves_of(binary: Binary, quantity: ExcessProperty) -> list[Curve]:
    return [
        curve_of(data)
        for data in binary.sets
        if PROPERTY_OF.get(data.kind) is quantity and data.is_reduced
    ]
