"""Sets made ready for the equation of state, with the gas as component 1."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import PHI_PHI, MixtureSet
from databank.mixture.screening import require_in_scope
from databank.mixture.supercritical.boundary import LIQUID, VAPOR, fraction, logit
from databank.mixture.supercritical.peng_robinson import (
    pure_constants,
    required,
    saturation_pressure,
)
from databank.numerics.arrays import Flags, Floats, Ints, PointArrays, Ragged
from databank.order import Order
from databank.pure.compound import PureCompound
from databank.settings.supercritical import SupercriticalSettings

LEAST_SPAN_K = 3.0  # over less, the constants do not vary with T


@dataclass(frozen=True)
class Measured(PointArrays):
    """Mixture points, as states of `boundary`. A phase that was not analysed is NaN."""

    row: Ints  # in the set's own points
    t: Floats
    state: Floats
    sigma: Floats  # the usual error of each part of the state
    b: Floats
    q: Floats
    psat: Floats  # CDATA's, where the equation gives it back

    @property
    def is_dew(self) -> Flags:
        return np.isnan(self.state[LIQUID])

    @property
    def has_both(self) -> Flags:
        return np.isfinite(self.state[LIQUID] + self.state[VAPOR])

    @property
    def composition(self) -> Floats:
        """The logit of the liquid or, at a dew point, of the vapor."""
        return np.where(self.is_dew, self.state[VAPOR], self.state[LIQUID])

    @property
    def weights(self) -> Floats:
        """Of P and that composition. A tie line's vapor is left to be predicted."""
        dew = self.is_dew
        return np.array([np.ones(len(dew)), ~dew, dew]) / self.sigma**2


@dataclass(frozen=True)
class Case:
    data: MixtureSet
    order: Order  # from the source's components to gas and solvent
    points: Measured
    ends: Measured  # the pure compounds, whose logits are infinite
    notes: tuple[str, ...] = ()

    @property
    def set_id(self) -> int:
        return self.data.set_id

    @property
    def compounds(self) -> tuple[PureCompound, PureCompound]:
        return gas_and_solvent(self.data.components)

    @property
    def t_ref(self) -> float:
        return round(float(self.points.t.mean()), 2)

    @property
    def varies_in_t(self) -> bool:
        return bool(np.ptp(self.points.t) > LEAST_SPAN_K)


@dataclass(frozen=True)
class Batch:
    """Groups of points, each to get its own constants: the sets, or the binaries."""

    points: Measured
    layout: Ragged
    coldness: Floats  # T_ref/T − 1 of each point

    @classmethod
    def of(cls, groups: Sequence[Measured], t_ref: Sequence[float]) -> Self:
        points, layout = Measured.join(groups), Ragged.of([len(each.t) for each in groups])
        return cls(points, layout, layout.spread(np.array(t_ref)) / points.t - 1)

    @classmethod
    def of_cases(cls, cases: Sequence[Case]) -> Self:
        return cls.of([case.points for case in cases], [case.t_ref for case in cases])

    def take(self, groups: Ints) -> tuple["Batch", Ints]:
        layout, rows = self.layout.take(groups)
        return Batch(self.points.take(rows), layout, self.coldness[rows]), rows


def gas_first(compounds: Sequence[PureCompound]) -> Order:
    """The gas is the component with the lower critical temperature."""
    first, second = ((each.constant("Tc") or np.inf, each.identity.key) for each in compounds)
    return Order(first > second)


def gas_and_solvent(compounds: Sequence[PureCompound]) -> tuple[PureCompound, PureCompound]:
    gas, solvent = compounds[gas_first(compounds).pair]
    return gas, solvent


def prepared(data: MixtureSet, settings: SupercriticalSettings) -> Case:
    """As `prepare`, but only once on the way down the line."""
    if PHI_PHI not in data.prepared:
        data.prepared[PHI_PHI] = prepare(data, settings)
    return replace(data.prepared[PHI_PHI], data=data)


def prepare(data: MixtureSet, settings: SupercriticalSettings) -> Case:
    """NotEvaluable if the set cannot be reduced."""
    require_in_scope(data)
    order, points = gas_first(data.components), data.points
    x1, y1 = order.fraction(points.x1), order.fraction(points.y1)
    given = points.value if data.conditions.partial_of else points.p_pa
    composition = np.where(np.isnan(x1), y1, x1)
    sound = points.usable & (points.t_k > 0) & (given > 0) & (composition >= 0) & (composition <= 1)
    pure = (composition == 0) | (composition == 1)
    mixed = sound & ~pure
    distinct = len(set(zip(composition[mixed].tolist(), points.t_k[mixed].tolist(), strict=True)))
    if distinct < settings.min_points:
        raise NotEvaluable(
            f"too few points: {settings.min_points} usable mixture points at different x or T are "
            f"needed, and the set has {distinct}"
        )
    rows = np.flatnonzero(mixed if data.conditions.partial_of else sound)
    rows = rows[np.lexsort((given[rows], points.t_k[rows], composition[rows]))]
    t, p, x1, y1, pure = points.t_k[rows], given[rows], x1[rows], y1[rows], pure[rows]
    b, q, psat = pure_constants(gas_and_solvent(data.components), t)
    for compound, known in zip(gas_and_solvent(data.components), np.isfinite(q), strict=True):
        if not known.all():
            required(compound, "omega")
    notes: tuple[str, ...] = ()
    if data.conditions.partial_of:
        p = _total_pressure(data, order, p, x1, saturation_pressure(b[1], q[1]), settings)
        notes = (
            "The table gives the gas's partial pressure. The total is taken as that plus the "
            "solvent's share by Raoult's law (ours); the calculated pressures are totals.",
        )
    # A vapor printed as pure says nothing of its solvent, and a critical point has no tie line.
    is_measured = np.isnan(x1) | (not data.y_calculated)
    y1 = np.where(is_measured & (y1 > 0) & (y1 < 1) & (y1 != x1), y1, np.nan)
    with np.errstate(divide="ignore"):
        state = np.array([np.log(p), logit(np.where(pure, composition[rows], x1)), logit(y1)])
    found = Measured(rows, t, state, usual_errors(state, settings), b, q, psat)
    return Case(data, order, found.take(~pure), found.take(pure), notes)


def usual_errors(state: Floats, settings: SupercriticalSettings) -> Floats:
    """Of each part of these states. That of a mole fraction is at most a share of a trace.

    At a dew point the vapor was made up, not sampled, so it is known as well as a liquid.
    """
    x1 = fraction(np.nan_to_num(state[1:], posinf=0, neginf=0))
    (liquid, vapor), dew = x1 * (1 - x1), np.isnan(state[LIQUID])
    of_liquid = np.hypot(liquid / settings.sigma_x, 1 / settings.sigma_trace_x)
    of_vapor = np.where(
        dew,
        np.hypot(vapor / settings.sigma_x, 1 / settings.sigma_trace_dew),
        np.hypot(vapor / settings.sigma_y, 1 / settings.sigma_trace_y),
    )
    return np.array([np.full(len(dew), settings.sigma_p), 1 / of_liquid, 1 / of_vapor])


def _total_pressure(
    data: MixtureSet,
    order: Order,
    partial: Floats,
    x1: Floats,
    solvent_psat: Floats,
    settings: SupercriticalSettings,
) -> Floats:
    gas, solvent = gas_and_solvent(data.components)
    if data.conditions.partial_of != 1 + order.swapped or np.isnan(x1 + solvent_psat).any():
        raise NotEvaluable(
            f"partial pressure only: the total pressure follows only from that of {gas.name} "
            f"over a known liquid, below the critical temperature of {solvent.name}"
        )
    share = (1 - x1) * solvent_psat
    # The solvent's ln γ is of the order of x1².
    if (x1**2 * share / (partial + share)).max() > settings.max_raoult_error:
        raise NotEvaluable(
            f"partial pressure only: {solvent.name} is too volatile for its share of the "
            "pressure to be estimated; give the total pressure"
        )
    return partial + share
