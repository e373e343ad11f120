"""From a binary's posterior to its two printed forms: the extended, and that of four constants."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from databank.mixture.mdata.fit.one_liquid import held_whole, kept_whole
from databank.mixture.mdata.fit.space import GIBBS, VOLUMES, Space
from databank.mixture.mdata.terms import names_of
from databank.numerics.arrays import Flags, Floats
from databank.settings.mdata import MdataSettings

FEWEST = 4
LEADING = {"vle": "g0", "he": "h0", "ve": "v0"}  # every form has these, for what it supports
# The rest are ours. What one unit of a constant does to Q/x1x2 some way from the data:
EFFECTS = {"g": 1, "h": 0.3, "c": 0.05, "d": 0.004}
EFFECTS |= {"v": 1, "w": 0.15, "u": 0.035, "k": 0.1, "m": 0.03, "n": 0.0125}
SLIGHT_EFFECT = 0.05  # counts as much as one expected error of the sets
NEGLIGIBLE, NEGLIGIBLE_DOUBT = 0.05, 0.2  # in expected errors: a constant, and its uncertainty
SHORT_ORDERS = 3  # the four-constant form's covariance stops after this order
# Of every standard deviation, so that a 95 % band holds in spite of heavy tails; tuned on papers
# that were left out.
WIDENING = dict.fromkeys(GIBBS, 1.7) | dict.fromkeys(VOLUMES, 2.8)
DIGITS = 8


@dataclass(frozen=True)
class Form:
    """Over all the constants of a space, in its units."""

    constants: Floats
    printed: Flags
    covariance: Floats
    doubted: Flags  # those that stand in the stored covariance


@dataclass(frozen=True)
class Fitted:
    space: Space
    t0: float
    ranges: Mapping[str, Mapping[str, Any]]
    constants: Floats
    covariance: Floats
    prior_covariance: Floats
    metric: Floats  # the mean square shift of the sets, in expected errors, as a quadratic form

    def extended(self) -> Form:
        """Each letter's series stops where its terms no longer matter."""
        reach = np.sqrt(self.metric.diagonal() + self._everywhere())
        printed = self._up_to(np.abs(self.constants) * reach > NEGLIGIBLE) | self._leading()
        covariance = self.covariance * _widening(self.space.letters)
        doubt = np.sqrt(self.covariance.diagonal())
        doubted = self._up_to(doubt * reach > NEGLIGIBLE_DOUBT) | printed
        return Form(self.constants * printed, printed, covariance, doubted)

    def four_constant(self, extended: Form) -> Form:
        """The constants, added one by one, that follow the extended form most closely."""
        metric = self.metric + np.diag(self._everywhere() / (2 * self.space.order + 1) / 100)
        chosen = np.flatnonzero(self._leading()).tolist()
        candidates = extended.doubted & (self.space.order <= SHORT_ORDERS)
        candidates |= (self.space.letter == self.space.letter[chosen[0]]) & (self.space.order < 4)
        # Sweeping a constant out of the metric leaves what the others can still gain.
        left, pull = metric, metric @ extended.constants
        for place in range(FEWEST):
            if place == len(chosen):
                gain = pull**2 / np.maximum(left.diagonal(), 1e-9 * metric.diagonal() + 1e-300)
                chosen.append(int(np.where(candidates, gain, -1).argmax()))
            candidates[k := chosen[place]] = False
            share = left[k] / left[k, k]
            left, pull = left - share[:, None] * left[k], pull - share * pull[k]
        freedom = np.zeros(metric.shape)
        freedom[np.ix_(chosen, chosen)] = np.linalg.inv(metric[np.ix_(chosen, chosen)])
        constants = freedom @ (metric @ extended.constants)
        printed = freedom.diagonal() > 0
        return Form(constants, printed, freedom, candidates | printed)

    def forms(self, limits: MdataSettings) -> tuple[Form, Form]:
        """The extended form, and that of four constants."""
        full = self.extended()
        short = self.four_constant(full)
        best, four = full.constants, short.constants
        if whole_k := self.ranges.get("vle", {}).get("whole_k"):
            covariance = full.covariance * np.outer(full.printed, full.printed)
            best, held = kept_whole(self.space, self.t0, best, covariance, whole_k, limits)
            four = held_whole(four, short.covariance, held)[0] if held.size else four
        # The mean square error: what the short form leaves out is part of its uncertainty.
        error = full.covariance + np.outer(four - best, four - best)
        return (
            Form(best, full.printed, full.covariance, full.doubted),
            Form(four, short.printed, error, short.doubted),
        )

    def fields(self, form: Form) -> dict[str, Any]:
        """The form in SI units, as fields of `MixtureCorrelation`."""
        names, units = self.space.names, self.space.units(np.array([self.t0]))[0]
        values, kept = _rounded(form.constants * units, DIGITS).tolist(), form.doubted.nonzero()[0]
        block, scale = np.ix_(kept, kept), np.outer(units[kept], units[kept])
        # A little more on the diagonal, so that rounding leaves it positive definite.
        covariance = form.covariance[block] * scale * (1 + 2e-6 * np.eye(len(kept)))
        prior = self.prior_covariance * _widening(self.space.letters)
        return {
            "constants": {names[k]: values[k] for k in form.printed.nonzero()[0]},
            "t0_k": self.t0,
            "covariance_names": [names[k] for k in kept],
            "covariance": _rounded(covariance, DIGITS),
            "prior_covariance": _rounded(prior[block] * scale, 3),
        }

    def _leading(self) -> Flags:
        leading = np.zeros(len(self.constants), bool)
        leading[[self.space.names.index(LEADING[c]) for c in LEADING if c in self.ranges]] = True
        return leading

    def _everywhere(self) -> Floats:
        """The square of each constant's effect away from the data, where that is less sure."""
        space, shown = self.space, letters_shown(self.ranges)
        effects = np.array([EFFECTS[letter] * (letter in shown) for letter in space.letters])
        doubts = effects**2 * self.covariance.diagonal()[space.order == 0]
        squares: Floats = (effects**2 / (SLIGHT_EFFECT**2 + doubts))[space.letter]
        return squares

    def _up_to(self, matters: Flags) -> Flags:
        """Every order of each letter, up to the highest that matters."""
        space = self.space
        highest = np.maximum.reduceat(
            np.where(matters, space.order, -1), np.flatnonzero(space.order == 0)
        )
        return np.asarray(space.order <= highest[space.letter])


def letters_shown(supported: Collection[str]) -> str:
    """Those that the supported properties need."""
    needs = {"vle": "ghcd", "he": "hcd", "ve": VOLUMES}
    return "".join(letters for name, letters in needs.items() if name in supported)


@cache
def _widening(letters: str) -> Floats:
    factors = [WIDENING[name[0]] for name in names_of(letters)]
    return np.outer(factors, factors)


def _rounded(values: Floats, digits: int) -> Floats:
    """To significant digits, which halves the stored text."""
    exponent = np.floor(np.log10(np.abs(values), out=np.zeros(values.shape), where=values != 0))
    scale = 10.0 ** np.minimum(digits - 1 - exponent, 300)
    rounded: Floats = np.round(values * scale) / scale
    return rounded
