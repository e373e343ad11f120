"""Fitting the joint model: the set's own scatter, its outliers, and its misfit if it is sound."""

from dataclasses import dataclass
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
    weighted,
)
from databank.mixture.vle.assess.outliers import Departures, departures
from databank.numerics.arrays import Flags, Floats
from databank.numerics.priors import Normal, Posterior

# The priors are ours. Term k of the series has a σ of (the first terms' size) × decay^k.
DECAYS = (0.15, 0.3, 0.45, 0.6)
FIRST_TERM, LEAST_SIZE = 3.0, 0.2
FREE_PSAT, FREE_BIAS, NO_BIAS = 0.1, (0.3, 0.1, 0.05), (0.0, 0.0, 0.0)
KNOWN_HE = 0.2  # of the σ of an unknown HE
T_SLOPE_PRIORS = (4.0, 1.5, 0.5)

FIRST_STEPS = 4
FIRST_SCALE = 10.0  # lenient at first, so that the priors steer the early steps
CANDIDATE_SIGMAS = 2.5
OUTLIER_SURPRISE = 14.0  # −2 ln of: one point in 40 is wrong, by one of some 30 sizes
FIRST_OUTLIER_POINTS, POINTS_PER_OUTLIER = 5, 6
Bias = tuple[float, float, float]


@dataclass(frozen=True)
class Hypothesis:
    decay: Floats
    prior: Floats
    surprise: Floats


class JointFit:
    """`free` is the fit with every fault allowed, on the points to `keep`.

    `scales` are the set's own scatter in P and in y, in multiples of the usual errors.
    """

    def __init__(self, model: JointModel, first_term: Floats, knows_epsilon: Flags) -> None:
        self.model, self.layout, self.limits = model, model.batch.layout, model.settings
        self.knows_epsilon = knows_epsilon
        self.keep = np.ones(len(model.has_y), dtype=bool)
        self._vouched = np.concatenate(
            [c.data.points.kept[c.points.row] for c in model.batch.cases]
        )
        self.decay = np.full(len(self.layout), DECAYS[2])
        self.scales = np.full((2, len(self.layout)), FIRST_SCALE)
        self.parameters = np.zeros((len(model.effects), len(self.layout)))
        self.parameters[0] = np.clip(np.nan_to_num(first_term), -FIRST_TERM, FIRST_TERM)
        with np.errstate(all="ignore"):
            for step in range(1, FIRST_STEPS + 1):
                self._step(choose_decay=step == FIRST_STEPS)
            # Two outliers can mask each other: take out several, then put back (Rosner 1983).
            for count in range(self.limits.max_outliers):
                self._take_out_the_worst(FIRST_OUTLIER_POINTS + POINTS_PER_OUTLIER * count)
            for _ in range(2):
                self._put_back_the_plausible()
            self.departures = self._departures(self._likelier_fit())

    def hypothesis(self, normal: Normal, psat: Floats | float, bias: Bias) -> Hypothesis:
        """These priors, with the decay of the series that has the most evidence."""
        surprises = np.array([normal.surprise(self._prior(psat, bias, decay)) for decay in DECAYS])
        decay = np.array(DECAYS)[surprises.argmin(axis=0)]
        return Hypothesis(decay, self._prior(psat, bias, decay), surprises.min(axis=0))

    @property
    def n_data(self) -> Floats:
        """How many P and how many y are kept, (2, sets)."""
        return self.layout.sum(np.array([self.keep, self.keep & self.model.has_y]))

    @cached_property
    def psat_sigma(self) -> Floats:
        """A borrowed vapor pressure brings its own uncertainty, which is no fault of the data."""
        cases = self.model.batch.cases
        borrowed = np.array([[each.borrowed for each in case.vapor_pressures] for case in cases])
        return np.maximum(borrowed.T, self.limits.sigma_psat)

    @cached_property
    def as_sound(self) -> tuple[Posterior, Floats]:
        """The fit that allows no fault, and its misfit in multiples of the usual errors."""
        normal = weighted(self.normals, np.ones(self.scales.shape))
        fit = normal.posterior(self.hypothesis(normal, self.psat_sigma, NO_BIAS).prior)
        squares, spent = normal.misfit(fit)
        strain = ((fit.parameters[PSAT] / self.psat_sigma) ** 2).sum(axis=0)
        return fit, np.sqrt((squares + strain) / np.maximum(self.n_data.sum(axis=0) - spent, 1))

    @cached_property
    def scatter(self) -> tuple[Floats, Floats]:
        """The RMS δP/P about the smooth curve, and the one that the usual errors would give."""
        layout, kept = self.layout, self.n_data[0]
        usual = np.nan_to_num(self.linear.errors.p_scale) * self.keep
        delta = self.linear.residuals(layout.spread(self.free.parameters))[0] * usual
        spare = np.maximum(kept - self.normals[0].misfit(self.free)[1] / self.scales[0] ** 2, 1)
        return np.sqrt(layout.sum(delta**2) / spare), np.sqrt(layout.sum(usual**2) / kept)

    def _prior(self, psat: Floats | float, bias: Bias, decay: Floats | float) -> Floats:
        prior, a = np.zeros(self.parameters.shape), np.abs(self.parameters)
        size = np.clip(np.maximum(a[0], 2 * a[1]), LEAST_SIZE, FIRST_TERM)
        prior[SERIES] = size * decay ** np.arange(TERMS)[:, None]
        prior[0], prior[PSAT], prior[VAPOR] = FIRST_TERM, psat, self.limits.sigma_vapor
        prior[HE] = self.limits.sigma_he * np.where(self.knows_epsilon, KNOWN_HE, 1.0)
        prior[BIAS] = np.array(bias)[:, None]
        prior[T_SLOPES] = np.array(T_SLOPE_PRIORS)[: len(prior[T_SLOPES]), None]
        return prior

    def _step(self, *, choose_decay: bool = False) -> None:
        """One Gauss-Newton step, with the scatter of P and of y estimated anew."""
        self.linear = self.model.linearise(self.parameters)
        self.normals = self.linear.normals(self.keep, self.layout)
        self.own = weighted(self.normals, self.scales)
        if choose_decay:
            self.decay = self.hypothesis(self.own, FREE_PSAT, FREE_BIAS).decay
        prior = self._prior(FREE_PSAT, FREE_BIAS, self.decay)
        self.free = self.own.posterior(prior)
        for _ in range(2):
            squares, spent = np.stack([each.misfit(self.free) for each in self.normals], axis=1)
            spare = np.maximum(self.n_data - spent / self.scales**2, 1)
            self.scales = np.sqrt(np.maximum(squares / spare, 1))
            self.own = weighted(self.normals, self.scales)
            self.free = self.own.posterior(prior)
        step = self.free.parameters - self.parameters
        in_ln_gamma = np.abs(self.model.ln_gamma(self.layout.spread(step))).max(axis=0)
        self.parameters = self.parameters + step / np.maximum(self.layout.max(in_ln_gamma), 1)

    def _take_out_the_worst(self, least_points: int) -> None:
        layout, distance = self.layout, np.zeros(len(self.keep))
        # A free vapor pressure can hide a bad point near its end, so the sound fit has a say too.
        for fit in (self.free, self.own.posterior(self._sound_prior())):
            found = self._departures(fit).distance * (self.keep & ~self._vouched)
            # The scatter still holds the outlier itself, so the bar is set in the usual errors.
            found *= found * layout.spread(self.scales.max(axis=0)) > CANDIDATE_SIGMAS
            distance = np.where(layout.spread(layout.max(distance)) > 0, distance, found)
        worst = (distance > 0) & (distance == layout.spread(layout.max(distance)))
        self.keep &= ~(worst & layout.spread(layout.counts >= least_points))
        self._step()

    def _put_back_the_plausible(self) -> None:
        """A point that is far only from the sound fit stays out if no other fault is likelier."""
        sound = self._sound_prior()
        sure = self._far(self.free)
        doubtful = self._far(self.own.posterior(sound)) & ~sure
        as_outliers = self.own.surprise(sound) + OUTLIER_SURPRISE * self.layout.count(doubtful)
        with_them = weighted(self.linear.normals(self.keep | doubtful, self.layout), self.scales)
        faults = (self._prior(FREE_PSAT, bias, self.decay) for bias in (NO_BIAS, FREE_BIAS))
        likelier = as_outliers < np.minimum(*map(with_them.surprise, faults))
        self.keep = ~(sure | (doubtful & self.layout.spread(likelier)))
        self._step(choose_decay=True)

    def _far(self, fit: Posterior) -> Flags:
        """Which of the points that were taken out lie far from this fit."""
        limits, found = self.limits, self._departures(fit)
        # A scatter estimated from few points is itself uncertain.
        unsure = np.where(self.scales.max(axis=0) > 1.5, np.sqrt(1 + 8 / self.n_data[0]), 1)
        least = np.where(found.quantity == "P", limits.outlier_ln_p, limits.outlier_y)
        far = found.distance > limits.outlier_sigmas * self.layout.spread(unsure)
        return ~self.keep & far & (np.abs(found.size) >= least)

    def _sound_prior(self) -> Floats:
        return self._prior(self.psat_sigma, NO_BIAS, self.decay)

    def _likelier_fit(self) -> Posterior:
        sound, free = self._sound_prior(), self._prior(FREE_PSAT, FREE_BIAS, self.decay)
        is_sound = self.own.surprise(sound) < self.own.surprise(free)
        return self.own.posterior(np.where(is_sound, sound, free))

    def _departures(self, fit: Posterior) -> Departures:
        return departures(self.linear, fit, self.layout.spread(self.scales), self.keep, self.layout)
