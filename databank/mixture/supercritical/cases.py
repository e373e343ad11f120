"""Sets made ready for the equation of state, with the gas as component 1."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet
from databank.mixture.screening import require_in_scope
from databank.mixture.supercritical.boundary import LIQUID, LN_P, VAPOR, fraction, logit
from databank.mixture.supercritical.peng_robinson import pure_constants, saturation_pressure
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
    psat: Floats  # CDATA's, where the equation gives it back
    notes: tuple[str, ...] = ()

    @property
    def set_id(self) -> int:
        return self.data.set_id

    @property
    def compounds(self) -> tuple[PureCompound, ...]:
        return self.data.components[self.order.pair]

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


def prepare(data: MixtureSet, settings: SupercriticalSettings) -> Case:
    """NotEvaluable if the set cannot be reduced."""
    require_in_scope(data)
    order, points = gas_first(data.components), data.points
    x1, y1 = order.fraction(points.x1), order.fraction(points.y1)
    given = points.value if data.conditions.partial_of else points.p_pa
    composition = np.where(np.isnan(x1), y1, x1)
    sound = points.usable & (points.t_k > 0) & (given > 0) & (composition > 0) & (composition < 1)
    rows = np.flatnonzero(sound)
    distinct = len(set(zip(composition[rows].tolist(), points.t_k[rows].tolist(), strict=True)))
    if distinct < settings.min_points:
        raise NotEvaluable(
            f"too few points: {distinct} different usable mixture points, where "
            f"{settings.min_points} are needed"
        )
    rows = rows[np.lexsort((given[rows], points.t_k[rows], composition[rows]))]
    t, p, x1, y1 = points.t_k[rows], given[rows], x1[rows], y1[rows]
    b, q, psat = pure_constants(data.components[order.pair], t)
    notes = []
    if data.conditions.partial_of:
        p = _total_pressure(data, order, p, x1, saturation_pressure(b[1], q[1]), settings)
        notes.append(
            "The table gives the gas's partial pressure. The total is taken as that plus the "
            "solvent's share by Raoult's law (ours); the calculated pressures are totals."
        )
    if data.y_calculated:
        y1 = np.where(np.isnan(x1), y1, np.nan)
    # A vapor printed as pure says nothing of its solvent, and a critical point has no tie line.
    y1 = np.where((y1 > 0) & (y1 < 1) & (y1 != x1), y1, np.nan)
    state = np.array([np.log(p), logit(x1), logit(y1)])
    return Case(
        data, order, Measured(rows, t, state, usual_errors(state, settings), b, q), psat, (*notes,)
    )


def reread(points: Measured, state: Floats, settings: SupercriticalSettings) -> Measured:
    return replace(points, state=state, sigma=usual_errors(state, settings))


def usual_errors(state: Floats, settings: SupercriticalSettings) -> Floats:
    """An error in a mole fraction is at most a set share of the scarcer component's."""
    x1 = fraction(np.nan_to_num(state[1:]))
    x1x2 = np.maximum(x1 * (1 - x1), 1e-12)
    absolute = np.array([[settings.sigma_x], [settings.sigma_y]]) / x1x2
    relative = np.array([[settings.sigma_trace_x], [settings.sigma_trace_y]])
    sigma = np.full(state.shape, settings.sigma_p)
    sigma[1:] = 1 / np.hypot(1 / absolute, 1 / relative)
    dew = np.isnan(state[LIQUID])
    sigma[VAPOR, dew] = 1 / np.hypot(x1x2[1, dew] / settings.sigma_x, 3 / settings.sigma_trace_y)
    sigma[LN_P] = settings.sigma_p
    return sigma


def _total_pressure(
    data: MixtureSet,
    order: Order,
    partial: Floats,
    x1: Floats,
    solvent_psat: Floats,
    settings: SupercriticalSettings,
) -> Floats:
    gas, solvent = data.components[order.pair]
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
