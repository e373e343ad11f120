"""A binary's stored correlation with its two compounds: the liquid's properties."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from databank.mixture.mdata.records import MixtureCorrelation
from databank.mixture.mdata.terms import Basis
from databank.numerics.arrays import Flags, Floats
from databank.pure.compound import PureCompound
from databank.quantities.constants import R

SPLIT_GRID = np.linspace(0.0025, 0.9975, 200)
SPLIT_TOLERANCE = 1e-5  # in G/RT


@dataclass(frozen=True)
class Mixture:
    """Arguments are arrays of one length. Nothing here asks whether data support an answer."""

    compounds: tuple[PureCompound, PureCompound]
    correlation: MixtureCorrelation
    overrides: Mapping[str, str] = field(default_factory=dict)
    swapped: bool = False  # component 1 is the binary's second

    def reversed(self) -> Self:
        """With the other compound as component 1: the constants of odd order change sign."""
        old = self.correlation
        signs = np.array([(-1) ** int(name[1]) for name in old.covariance_names])
        correlation = replace(
            old,
            constants={name: (-1) ** int(name[1]) * value for name, value in old.constants.items()},
            covariance=(np.outer(signs, signs) * old.covariance).tolist(),
            ranges={name: _mirrored(limits) for name, limits in old.ranges.items()},
            psat_offsets=old.psat_offsets[::-1],
        )
        compounds = self.compounds[::-1]
        return replace(self, compounds=compounds, correlation=correlation, swapped=not self.swapped)

    def basis(self, t: Floats, p: Floats, x1: Floats) -> Basis:
        return Basis(self.correlation.covariance_names, self.correlation.t0_k, t, p, x1)

    def value(self, terms: Floats) -> Floats:
        """A property, from its basis: `mixture.value(mixture.basis(t, p, x1).he)`."""
        return np.tensordot(self._constants, terms, 1)

    def uncertainty(self, terms: Floats) -> Floats:
        """The standard uncertainty of `value(terms)`."""
        variance = (terms * np.tensordot(self._covariance, terms, 1)).sum(axis=0)
        uncertainty: Floats = np.sqrt(np.maximum(variance, 0))
        return uncertainty

    def splits(self, t: Floats, p: Floats, x1: Floats) -> Flags:
        """Whether the liquid would split in two: some other liquid lies below its tangent."""
        x = SPLIT_GRID
        trial = self.basis(np.repeat(t, len(x)), np.repeat(p, len(x)), np.tile(x, len(t)))
        g = self.value(trial.ge).reshape(-1, len(x)) / (R * t[:, None])
        g += x * np.log(x) + (1 - x) * np.log(1 - x)
        inner = np.clip(x1, 1e-12, 1 - 1e-12)
        ln_activity = np.log([inner, 1 - inner]) + self.value(self.basis(t, p, inner).ln_gamma)
        tangent = ln_activity[0, :, None] * x + ln_activity[1, :, None] * (1 - x)
        return np.asarray((tangent - g).max(axis=1) > SPLIT_TOLERANCE)

    @cached_property
    def _constants(self) -> Floats:
        names, constants = self.correlation.covariance_names, self.correlation.constants
        return np.array([constants.get(name, 0.0) for name in names])

    @cached_property
    def _covariance(self) -> Floats:
        return np.array(self.correlation.covariance)


def _mirrored(limits: Mapping[str, Any]) -> dict[str, Any]:
    return {**limits, "x1_min": 1 - limits["x1_max"], "x1_max": 1 - limits["x1_min"]}
