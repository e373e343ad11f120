"""Fitting the joint model: the set's own scatter, its outliers, and its misfit if it is sound."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from databank.mixture.vle.assess.joint_model import (
    BIAS,
    HE,
    PSAT,
    SERIES,
    T_SLOPES,
    TERMS,
    VAPOR,
    JointModel,
    Linear,
    median,
    weighted,
)
from databank.mixture.vle.assess.outliers import Departures, departures
from databank.numerics.arrays import Flags, Floats, Ragged
from databank.numerics.priors import Normal, Posterior
from databank.settings.vle import ConsistencySettings

# The priors are ours. Term k of the series has a σ of (the first terms' size) × decay^k.
DECAYS = (0.15, 0.3, 0.45, 0.6)
FIRST_TERM, LEAST_SIZE = 3.0, 0.2
FREE_PSAT, FREE_BIAS, NO_BIAS = 0.1, (0.3, 0.1, 0.05), (0.0, 0.0, 0.0)
KNOWN_HE = 0.2  # of the σ of an unknown HE
T_SLOPE_PRIORS = (4.0, 1.5, 0.5)

FIRST_STEPS = 4
FIRST_SCALE = 10.0  # lenient at first, so that the priors steer the early steps
CANDIDATE_SIGMAS = 2.5
FIRST_OUTLIER_POINTS, POINTS_PER_OUTLIER = 5, 6
Bias = tuple[float, float, float]


@dataclass(frozen=True)
class Hypothesis:
    decay: Floats
    prior: Floats
    surprise: Floats


@dataclass(frozen=True)
class Estimate:
    """Where the fit of each set stands between two steps."""

    model: JointModel
    parameters: Floats
    keep: Flags  # the points that are no outliers
    decay: Floats
    scales: Floats  # the set's own scatter in P and in y, in multiples of the usual errors

    @property
    def layout(self) -> Ragged:
        return self.model.batch.layout

    @property
    def limits(self) -> ConsistencySettings:
        return self.model.settings

    @cached_property
    def n_data(self) -> Floats:
        """How many P and how many y are kept, (2, sets)."""
        return self.layout.sum(np.array([self.keep, self.keep & self.model.has_y]))

    def prior(self, psat: Floats | float, bias: Bias, decay: Floats | float) -> Floats:
        prior, a = np.zeros(self.parameters.shape), np.abs(self.parameters)
        size = np.clip(np.maximum(a[0], 2 * a[1]), LEAST_SIZE, FIRST_TERM)
        prior[SERIES] = size * decay ** np.arange(TERMS)[:, None]
        prior[0], prior[PSAT], prior[VAPOR] = FIRST_TERM, psat, self.limits.sigma_vapor
        prior[HE] = self.limits.sigma_he * np.where(self.model.knows_epsilon, KNOWN_HE, 1.0)
        prior[BIAS] = np.array(bias)[:, None]
        prior[T_SLOPES] = np.array(T_SLOPE_PRIORS)[: len(prior[T_SLOPES]), None]
        return prior

    @cached_property
    def sound_prior(self) -> Floats:
        """The priors that allow no fault."""
        return self.prior(self.model.psat_sigma, NO_BIAS, self.decay)

    def hypothesis(self, normal: Normal, psat: Floats | float, bias: Bias) -> Hypothesis:
        """These priors, with the decay of the series that has the most evidence."""
        surprises = np.array([normal.surprise(self.prior(psat, bias, decay)) for decay in DECAYS])
        decay = np.array(DECAYS)[surprises.argmin(axis=0)]
        return Hypothesis(decay, self.prior(psat, bias, decay), surprises.min(axis=0))


@dataclass(frozen=True)
class JointFit(Estimate):
    """An estimate, with the linear problem that gave it."""

    linear: Linear
    normals: tuple[Normal, Normal]  # of P and of y, in the usual errors
    own: Normal  # of both, in the set's own scatter
    free: Posterior  # with every fault allowed

    @cached_property
    def faultless(self) -> Posterior:
        """The fit that allows no fault, weighed by the set's own scatter."""
        return self.own.posterior(self.sound_prior)

    @cached_property
    def of_y_alone(self) -> Posterior:
        """The same, with no weight on P."""
        scales = np.array([np.full(len(self.layout), np.inf), self.scales[1]])
        return weighted(self.normals, scales).posterior(self.sound_prior)

    @cached_property
    def y_weight(self) -> Floats:
        """The median y1·y2: near zero, y is mostly rounding."""
        y1 = self.linear.state.y1
        return median(y1 * (1 - y1), self.layout)

    @cached_property
    def is_tested(self) -> Flags:
        """Whether a set's y can test its P by Gibbs-Duhem."""
        enough = self.layout.count(self.model.has_y) >= self.limits.min_points
        return enough & (self.y_weight >= self.limits.telling_y)

    @cached_property
    def as_sound(self) -> tuple[Posterior, Floats]:
        """The fit that allows no fault, and its misfit, both in the usual errors."""
        normal = weighted(self.normals, np.ones(self.scales.shape))
        psat_sigma = self.model.psat_sigma
        fit = normal.posterior(self.hypothesis(normal, psat_sigma, NO_BIAS).prior)
        squares, spent = normal.misfit(fit)
        strain = ((fit.parameters[PSAT] / psat_sigma) ** 2).sum(axis=0)
        return fit, np.sqrt((squares + strain) / np.maximum(self.n_data.sum(axis=0) - spent, 1))

    @cached_property
    def spare(self) -> Floats:
        """The degrees of freedom that the free fit leaves in P and in y, (2, sets)."""
        spent = np.array([each.misfit(self.free)[1] for each in self.normals])
        return np.maximum(self.n_data - spent / self.scales**2, 1)

    @cached_property
    def residuals(self) -> Floats:
        """δ ln P and δy1 about the free fit, (2, points); zero where there is none to keep."""
        errors = self.linear.errors
        first, second = self.linear.residuals(self.layout.spread(self.free.parameters))
        delta_y = first * errors.coupling + second * np.where(self.model.has_y, errors.y_scale, 0)
        return np.nan_to_num([first * errors.p_scale, delta_y * self.model.has_y]) * self.keep

    @cached_property
    def scatter(self) -> tuple[Floats, Floats]:
        """The RMS δP/P about the smooth curve, and the one that the usual errors would give."""
        usual = np.nan_to_num(self.linear.errors.p_scale) * self.keep
        return (
            np.sqrt(self.layout.sum(self.residuals[0] ** 2) / self.spare[0]),
            np.sqrt(self.layout.sum(usual**2) / self.n_data[0]),
        )

    @cached_property
    def departures(self) -> Departures:
        """Of each point, from the likelier of the faultless and the free fit."""
        free = self.prior(FREE_PSAT, FREE_BIAS, self.decay)
        is_sound = self.own.surprise(self.sound_prior) < self.own.surprise(free)
        return self.departures_from(self.own.posterior(np.where(is_sound, self.sound_prior, free)))

    def departures_from(self, fit: Posterior) -> Departures:
        return departures(self.linear, fit, self.layout.spread(self.scales), self.keep, self.layout)


def fit_jointly(model: JointModel, first_term: Floats) -> JointFit:
    """From a liquid of one term, with every point kept."""
    n_sets = len(model.batch.layout)
    parameters = np.zeros((len(model.effects), n_sets))
    parameters[0] = np.clip(np.nan_to_num(first_term), -FIRST_TERM, FIRST_TERM)
    keep, decay = np.ones(len(model.has_y), dtype=bool), np.full(n_sets, DECAYS[2])
    with np.errstate(all="ignore"):
        fit = _step(Estimate(model, parameters, keep, decay, np.full((2, n_sets), FIRST_SCALE)))
        for step in range(2, FIRST_STEPS + 1):
            fit = _step(fit, choose_decay=step == FIRST_STEPS)
        # Two outliers can mask each other: take out several, then put back (Rosner 1983).
        for count in range(model.settings.max_outliers):
            least_points = FIRST_OUTLIER_POINTS + POINTS_PER_OUTLIER * count
            fit = _step(replace(fit, keep=fit.keep & ~_worst_points(fit, least_points)))
        for _ in range(2):
            fit = _step(replace(fit, keep=~_outliers(fit)), choose_decay=True)
    return fit


def _step(start: Estimate, *, choose_decay: bool = False) -> JointFit:
    """One Gauss-Newton step, with the scatter of P and of y estimated anew."""
    model, layout, scales, decay = start.model, start.layout, start.scales, start.decay
    linear = model.linearise(start.parameters)
    normals = linear.normals(start.keep, layout)
    own = weighted(normals, scales)
    if choose_decay:
        decay = start.hypothesis(own, FREE_PSAT, FREE_BIAS).decay
    prior = start.prior(FREE_PSAT, FREE_BIAS, decay)
    free = own.posterior(prior)
    for _ in range(2):
        squares, spent = np.stack([each.misfit(free) for each in normals], axis=1)
        spare = np.maximum(start.n_data - spent / scales**2, 1)
        before, scales = scales, np.sqrt(np.maximum(squares / spare, 1))
        own = weighted(normals, scales)
        free = own.renewed(free, prior, (scales != before).any(axis=0))
    step = free.parameters - start.parameters
    in_ln_gamma = np.abs(model.ln_gamma(layout.spread(step))).max(axis=0)
    parameters = start.parameters + step / np.maximum(layout.max(in_ln_gamma), 1)
    return JointFit(model, parameters, start.keep, decay, scales, linear, normals, own, free)


def _worst_points(joint: JointFit, least_points: int) -> Flags:
    """The one candidate for an outlier in each set that has any."""
    layout, distance = joint.layout, np.zeros(len(joint.keep))
    # A free vapor pressure can hide a bad point near its end, so the faultless fit has a say too.
    for fit in (joint.free, joint.faultless):
        found = joint.departures_from(fit).distance * (joint.keep & ~joint.model.vouched)
        # The scatter still holds the outlier itself, so the bar is set in the usual errors.
        found *= found * layout.spread(joint.scales.max(axis=0)) > CANDIDATE_SIGMAS
        distance = np.where(layout.spread(layout.max(distance)) > 0, distance, found)
    worst = (distance > 0) & (distance == layout.spread(layout.max(distance)))
    candidates: Flags = worst & layout.spread(layout.counts >= least_points)
    return candidates


def _outliers(joint: JointFit) -> Flags:
    """A point that is far only from the faultless fit is one if no other fault is likelier."""
    layout, sure = joint.layout, _far(joint, joint.free)
    if not (doubtful := _far(joint, joint.faultless) & ~sure).any():
        return sure
    as_outliers = joint.own.surprise(joint.sound_prior)
    as_outliers += joint.limits.outlier_surprise * layout.count(doubtful)
    with_them = weighted(joint.linear.normals(joint.keep | doubtful, layout), joint.scales)
    faults = (joint.prior(FREE_PSAT, bias, joint.decay) for bias in (NO_BIAS, FREE_BIAS))
    likelier = as_outliers < np.minimum(*map(with_them.surprise, faults))
    found: Flags = sure | (doubtful & layout.spread(likelier))
    return found


def _far(joint: JointFit, fit: Posterior) -> Flags:
    """Which of the points that were taken out lie far from this fit."""
    limits, found = joint.limits, joint.departures_from(fit)
    # A scatter estimated from few points is itself uncertain.
    unsure = np.where(joint.scales.max(axis=0) > 1.5, np.sqrt(1 + 8 / joint.n_data[0]), 1)
    least = np.where(found.quantity == "P", limits.outlier_ln_p, limits.outlier_y)
    far = found.distance > limits.outlier_sigmas * joint.layout.spread(unsure)
    return ~joint.keep & far & (np.abs(found.size) >= least)
