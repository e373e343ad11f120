"""Fitting the joint model: the set's own scatter, its outliers, and its misfit if it is sound."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.mixture.vle.joint_model import (
    BIAS,
    HE,
    PSAT,
    SERIES,
    T_SLOPES,
    TERMS,
    VAPOR,
    JointModel,
    Linear,
    Normal,
    Posterior,
    weighted,
)
from databank.numerics.arrays import Flags, Floats

# The priors are ours. Term k of the series has a σ of (the first terms' size) × decay^k.
DECAYS = (0.15, 0.3, 0.45, 0.6)
FIRST_TERM, LEAST_SIZE = 3.0, 0.2
FREE_PSAT, FREE_BIAS = 0.1, (0.3, 0.1, 0.05)
NO_BIAS = (0.0, 0.0, 0.0)
KNOWN_HE = 0.2  # of the σ of an unknown HE
T_SLOPE_PRIORS = (4.0, 1.5, 0.5)
FIRST_STEPS = 4
CANDIDATE_SIGMAS = 2.5
POINTS_PER_OUTLIER = 6


@dataclass(frozen=True)
class Outliers:
    """At each point: whether it is one, the quantity to blame, and measured − expected."""

    found: Flags
    quantity: np.typing.NDArray[np.str_]  # "x", "y", "P", or "" where no one of them explains it
    size: Floats


@dataclass(frozen=True)
class Hypothesis:
    decay: Floats
    prior: Floats
    surprise: Floats


class JointFit:
    """The fit with every fault allowed, less its outliers; other hypotheses start from it."""

    def __init__(self, model: JointModel, first_term: Floats, knows_epsilon: Flags) -> None:
        self.model, self.layout, self.limits = model, model.batch.layout, model.settings
        self.knows_epsilon = knows_epsilon
        self.keep = np.ones(len(model.has_y), dtype=bool)
        self.decay = np.full(len(self.layout), DECAYS[2])
        self.scales = np.full((2, len(self.layout)), 10.0)
        self.parameters = np.zeros((len(model.effects), len(self.layout)))
        self.parameters[0] = np.clip(np.nan_to_num(first_term), -4, 4)
        with np.errstate(all="ignore"):
            for step in range(FIRST_STEPS):
                self._step(choose_decay=step == FIRST_STEPS - 1)
            self.outliers = self._find_outliers()

    def hypothesis(
        self, normal: Normal, psat: Floats | float, bias: tuple[float, ...]
    ) -> Hypothesis:
        """These priors, with the decay of the series that has the most evidence."""
        surprises = np.array([normal.surprise(self._prior(psat, bias, decay)) for decay in DECAYS])
        decay = np.array(DECAYS)[surprises.argmin(axis=0)]
        return Hypothesis(decay, self._prior(psat, bias, decay), surprises.min(axis=0))

    def _prior(
        self, psat: Floats | float, bias: tuple[float, ...], decay: Floats | float
    ) -> Floats:
        prior, a = np.zeros(self.parameters.shape), np.abs(self.parameters)
        size = np.clip(np.maximum(a[0], 2 * a[1]), LEAST_SIZE, FIRST_TERM)
        prior[SERIES] = size * decay ** np.arange(TERMS)[:, None]
        prior[0], prior[PSAT], prior[VAPOR] = FIRST_TERM, psat, self.limits.sigma_vapor
        prior[HE] = self.limits.sigma_he * np.where(self.knows_epsilon, KNOWN_HE, 1.0)
        prior[BIAS] = np.array(bias)[:, None]
        prior[T_SLOPES] = np.array(T_SLOPE_PRIORS)[: len(prior[T_SLOPES]), None]
        return prior

    @cached_property
    def own(self) -> Normal:
        """Weighted by the set's own scatter."""
        return weighted(self.normals, self.scales)

    @cached_property
    def n_data(self) -> Floats:
        return self.layout.sum(np.array([self.keep, self.keep & self.model.has_y]))

    @cached_property
    def psat_sigma(self) -> Floats:
        """A borrowed vapor pressure brings its own uncertainty, which is no fault of the data."""
        stated = [
            [0 if each.own else each.uncertainty for each in case.vapor_pressures]
            for case in self.model.batch.cases
        ]
        return np.maximum(np.array(stated).T, self.limits.sigma_psat)

    @cached_property
    def as_sound(self) -> tuple[Posterior, Floats]:
        """The fit that allows no fault, and its misfit in multiples of the usual errors."""
        normal = weighted(self.normals, np.ones(self.scales.shape))
        fit = normal.posterior(self.hypothesis(normal, self.psat_sigma, NO_BIAS).prior)
        squares, spent = normal.misfit(fit)
        strain = (fit.parameters[PSAT] / self.psat_sigma) ** 2
        return fit, np.sqrt(
            (squares + strain.sum(axis=0)) / np.maximum(self.n_data.sum(axis=0) - spent, 1)
        )

    @cached_property
    def scatter(self) -> tuple[Floats, Floats]:
        """The RMS δP/P about the smooth curve, and the one that the usual errors would give."""
        usual, kept = self.linear.errors.p_scale, self.n_data[0]
        delta = np.nan_to_num(self._residuals()[0] * usual) * self.keep
        spent = self.normals[0].misfit(self.free)[1] / self.scales[0] ** 2
        return (
            np.sqrt(self.layout.sum(delta**2) / np.maximum(kept - spent, 1)),
            np.sqrt(self.layout.sum(np.nan_to_num(usual) ** 2 * self.keep) / kept),
        )

    def _step(self, *, choose_decay: bool = False) -> None:
        """One Gauss-Newton step, with the scatter of P and of y estimated anew."""
        self.linear: Linear = self.model.linearise(self.parameters)
        self.normals = self.linear.normals(self.keep, self.layout)
        counts = self.layout.sum(np.array([self.keep, self.keep & self.model.has_y]))
        if choose_decay:
            self.decay = self.hypothesis(
                weighted(self.normals, self.scales), FREE_PSAT, FREE_BIAS
            ).decay
        prior = self._prior(FREE_PSAT, FREE_BIAS, self.decay)
        for _ in range(2):
            fit = weighted(self.normals, self.scales).posterior(prior)
            squares, spent = np.array([each.misfit(fit) for each in self.normals]).transpose(
                1, 0, 2
            )
            self.scales = np.sqrt(
                np.maximum(squares / np.maximum(counts - spent / self.scales**2, 1), 1)
            )
        self.free = weighted(self.normals, self.scales).posterior(prior)
        step = self.free.parameters - self.parameters
        change = np.abs((self.layout.spread(step)[:, None] * self.model.effects).sum(axis=0)).max(
            axis=0
        )
        self.parameters = self.parameters + step / np.maximum(self.layout.max(change), 1)

    def _find_outliers(self) -> Outliers:
        """Take out the worst points in turn, since two can mask each other; then put back those
        that the rest predict well enough (Rosner's procedure)."""
        layout = self.layout
        for count in range(self.limits.max_outliers):
            distance, _, _ = self._distances()
            distance = np.where(self.keep, distance, 0)
            room = layout.spread(layout.counts >= POINTS_PER_OUTLIER * count + 5)
            # The scatter still holds the outlier itself, so the bar is set in the usual errors.
            stands_out = distance * layout.spread(self.scales.max(axis=0)) > CANDIDATE_SIGMAS
            self.keep &= ~(room & stands_out & (distance == layout.spread(layout.max(distance))))
            self._step()
        for _ in range(2):
            distance, quantity, size = self._distances()
            least = np.where(quantity == "P", self.limits.outlier_ln_p, self.limits.outlier_y)
            # A scatter estimated from few points is itself uncertain.
            unsure = np.where(
                self.scales.max(axis=0) > 1.5, np.sqrt(1 + 8 / layout.count(self.keep)), 1
            )
            self.keep |= ~(
                (distance > self.limits.outlier_sigmas * layout.spread(unsure))
                & (np.abs(size) >= least)
            )
            self._step(choose_decay=True)
        _, quantity, size = self._distances()
        return Outliers(~self.keep, quantity, size)

    def _residuals(self) -> Floats:
        fitted = (self.layout.spread(self.free.parameters)[:, None] * self.linear.jacobian).sum(
            axis=0
        )
        residuals: Floats = fitted - self.linear.target
        return residuals

    def _distances(self) -> tuple[Floats, np.typing.NDArray[np.str_], Floats]:
        """How far, in σ, each point lies from what the others predict; and in what, by how much."""
        layout, errors = self.layout, self.linear.errors
        scales = layout.spread(self.scales)
        jacobian, e = self.linear.jacobian / scales, self._residuals() / scales
        leverage = np.zeros((2, 2, len(self.keep)))
        for k, row in enumerate(jacobian):
            leverage += row[:, None] * (
                layout.spread(self.free.covariance[:, k].T)[:, None] * jacobian
            ).sum(axis=0)
        # The residual's covariance is 1 − H for a point in the fit, and 1 + H for one outside it.
        (a, b), (_, d) = np.eye(2)[:, :, None] + np.where(self.keep, -1, 1) * leverage
        inverse = np.array([[d, -b], [-b, a]]) / np.maximum(a * d - b * b, 1e-9)
        pull = (inverse * e).sum(axis=1)
        total = np.nan_to_num((pull * e).sum(axis=0))

        one, zero = np.ones(len(total)), np.zeros(len(total))
        directions = (
            np.array(
                [errors.whiten(one, zero), errors.whiten(zero, one), errors.whiten(*errors.by_x)]
            )
            / scales
        )
        along = (directions * pull).sum(axis=1)
        sizes = np.nan_to_num(
            along / (directions * (inverse * directions[:, None]).sum(axis=2)).sum(axis=1)
        )
        # x is blamed only where it explains more than P or y alone.
        gains = sizes * along * np.array([1, 1, 0.85])[:, None]
        best, columns = np.nan_to_num(gains).argmax(axis=0), np.arange(len(total))
        quantity = np.where(gains[best, columns] > 0.6 * total, np.array(["P", "y", "x"])[best], "")
        return (
            np.sqrt(np.abs(total)),
            quantity,
            (sizes * np.array([-1, -1, 1])[:, None])[best, columns],
        )
