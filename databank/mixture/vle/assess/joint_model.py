"""One model of a set's P and y together, in which each error has its usual size. It is ours.

Beside a long Legendre series, whose higher terms are held small by priors, it has a term for each
thing that may be wrong: either vapor pressure, an unknown HE, the vapor model, a bias in y. A
hypothesis is a choice of priors, so trying one costs a small linear solve.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.ge_models import legendre
from databank.ge_models.series import ln_gamma_terms
from databank.mixture.vle.prepare.batch import VleBatch
from databank.mixture.vle.reduce.equilibrium import Calculated, Held, composition_slopes
from databank.mixture.vle.reduce.objectives import Errors, Sigmas
from databank.numerics.arrays import Flags, Floats, Ragged, both, weighted_sum
from databank.numerics.least_squares import normal_equations
from databank.numerics.legendre import legendre_terms, legendre_values
from databank.numerics.priors import Normal
from databank.quantities.constants import R
from databank.settings.vle import ConsistencySettings

TERMS = 10
SERIES, PSAT, HE, VAPOR = slice(0, TERMS), slice(10, 12), 12, slice(13, 16)
BIAS, T_SLOPES = slice(16, 19), slice(19, 22)
LIQUID = legendre(TERMS)
STABILITY_RANGE = (0.1, 3.0)  # keeps a wild trial fit from excusing its own errors


@dataclass(frozen=True)
class Linear:
    """The model near some parameters: jacobian · parameters ≈ target, for P and for y, in σ."""

    jacobian: Floats  # (parameters, 2, points)
    target: Floats
    errors: Errors
    by_t: Floats  # d ln P/dT and dy1/dT
    state: Calculated

    def residuals(self, parameters: Floats) -> Floats:
        return weighted_sum(parameters, self.jacobian) - self.target

    def normals(self, keep: Flags, layout: Ragged) -> tuple[Normal, Normal]:
        found = []
        for channel in (slice(0, 1), slice(1, 2)):
            target = self.target[channel] * keep
            matrix, right = normal_equations(self.jacobian[:, channel] * keep, target, layout)
            found.append(Normal(matrix, right.T, layout.sum(target[0] ** 2)))
        return found[0], found[1]


def weighted(normals: tuple[Normal, Normal], scales: Floats) -> Normal:
    """P and y together, each with its σ multiplied by its scale, (2, sets)."""
    (first, second), (u, v) = normals, 1 / scales**2
    return Normal(
        first.matrix * u[:, None, None] + second.matrix * v[:, None, None],
        first.right * u[:, None] + second.right * v[:, None],
        first.squares * u + second.squares * v,
    )


@dataclass(frozen=True)
class JointModel:
    batch: VleBatch
    held: Held  # φ, from Barker's fit
    per_he: Floats  # ε for each J/mol of HE
    knows_epsilon: Flags  # false for an isobar with no HE
    settings: ConsistencySettings

    @cached_property
    def vouched(self) -> Flags:
        """The points that the evaluator wants kept."""
        return np.concatenate([c.data.points.kept[c.points.row] for c in self.batch.cases])

    @cached_property
    def borrowed(self) -> Floats:
        """The relative uncertainty that each vapor pressure has from CDATA, (2, sets)."""
        return np.array([[each.borrowed for each in c.vapor_pressures] for c in self.batch.cases]).T

    @cached_property
    def psat_sigma(self) -> Floats:
        """A borrowed vapor pressure brings its own uncertainty, which is no fault of the data."""
        return np.maximum(self.borrowed, self.settings.sigma_psat)

    @cached_property
    def psat_shares(self) -> Floats:
        """The median Ps/P of each component, (2, sets)."""
        points = self.batch.points
        return np.array([median(each / points.p, self.batch.layout) for each in points.psat])

    @cached_property
    def has_y(self) -> Flags:
        points = self.batch.points
        measured = self.batch.layout.spread(
            np.array([not c.data.y_calculated for c in self.batch.cases])
        )
        has_y: Flags = measured & np.isfinite(points.x1 + points.y1)
        return has_y

    @cached_property
    def effects(self) -> Floats:
        """What each parameter adds to ln(xi γi fi/φi), shape (parameters, 2, points)."""
        held, points = self.held, self.batch.points
        x, y, varies = both(held.x1), both(held.y1), any(case.t_ref for case in self.batch.cases)
        effects = np.zeros((T_SLOPES.stop if varies else BIAS.stop, 2, len(held.x1)))
        effects[SERIES] = ln_gamma_terms(legendre_terms, held.x1, TERMS)
        effects[PSAT] = np.eye(2)[:, :, None]
        sides = np.array([-x[1], x[0]])
        effects[HE] = sides * 4 * x[0] * x[1] * self.per_he
        correction = np.log(held.ideal * points.p / (x * points.psat)) - sides * points.epsilon
        effects[VAPOR] = [
            *(np.eye(2)[:, :, None] * correction),
            y[::-1] ** 2 * (1 - held.stiffness),
        ]
        if varies:
            effects[T_SLOPES] = effects[:3] * points.coldness
        return np.nan_to_num(effects, posinf=0, neginf=0)

    def ln_gamma(self, parameters: Floats) -> Floats:
        return weighted_sum(parameters, self.effects)

    def linearise(self, parameters: Floats) -> Linear:
        held, points, limits = self.held, self.batch.points, self.settings
        a = self.batch.layout.spread(parameters)
        state = Calculated(held, self.ln_gamma(a))
        y1, first, second = state.y1, self.effects[:, 0], self.effects[:, 1]
        product = y1 * (1 - y1)
        by_y = product * (first - second)
        by_y[BIAS] = product * legendre_values(held.x1, 3)
        by_p = (y1 * first + (1 - y1) * second) / held.stiffness

        stability = np.clip(LIQUID.stability(held.x1, a[SERIES]), *STABILITY_RANGE)
        by_t = np.array([held.slope, product * (points.psat_slope[0] - points.psat_slope[1])])
        # A dilute liquid is made up or analysed to a smaller absolute error.
        sigma_x = limits.sigma_x * np.sqrt(4 * held.x1 * (1 - held.x1))
        sigmas = Sigmas(
            sigma_x,
            limits.sigma_y,
            limits.sigma_t,
            np.hypot(limits.sigma_ln_p, limits.sigma_p / points.p),
        )
        errors = Errors.of(sigmas, np.array(composition_slopes(state, stability)), by_t, self.has_y)

        delta_y = np.where(self.has_y, y1 + (a[BIAS] * by_y[BIAS]).sum(axis=0) - points.y1, 0)
        jacobian = _finite(errors.whiten(by_p, by_y))
        residual = _finite(errors.whiten(state.ln_p, delta_y))
        target = weighted_sum(a, jacobian) - residual
        return Linear(jacobian, target, errors, by_t, state)


def epsilon_per_he(batch: VleBatch, state: Calculated, stability: Floats) -> Floats:
    """ε = −(HE/RT²) dT/dx1 on an isobar, for HE = 1 J/mol."""
    with np.errstate(all="ignore"):
        ln_p_slope, _ = composition_slopes(state, np.clip(stability, *STABILITY_RANGE))
        per_he = ln_p_slope / state.held.slope / (R * batch.points.t**2)
    return np.where(batch.layout.spread(batch.isobaric), _finite(per_he), 0.0)


def median(values: Floats, layout: Ragged) -> Floats:
    """Of each set."""
    rising = values[np.lexsort((values, layout.spread(np.arange(len(layout)))))]
    lower, upper = layout.starts + (layout.counts - 1) // 2, layout.starts + layout.counts // 2
    return (rising[lower] + rising[upper]) / 2


def _finite(values: Floats) -> Floats:
    return np.where(np.abs(values) < 1e50, values, 0.0)
