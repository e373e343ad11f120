"""A binary's stored correlation with its two compounds: the liquid's properties."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.mixture.mdata.records import MixtureCorrelation
from databank.mixture.mdata.terms import FACTORS, P0, Basis, order_of
from databank.numerics.arrays import Floats
from databank.numerics.legendre import legendre_terms
from databank.pure.compound import PureCompound
from databank.quantities.constants import R


@dataclass(frozen=True)
class Mixture:
    """Arguments are arrays of one length. Nothing here asks whether data support an answer."""

    compounds: tuple[PureCompound, PureCompound]
    correlation: MixtureCorrelation
    overrides: Mapping[str, str] = field(default_factory=dict)
    swapped: bool = False  # component 1 is the binary's second

    def reversed(self) -> Self:
        """With the other compound as component 1."""
        compounds, correlation = self.compounds[::-1], self.correlation.reversed()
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

    def ln_gamma(self, t: Floats, x1: Floats) -> Callable[[Floats], Floats]:
        """ln γ as a function of the pressure, shape (2, points).

        A column of temperatures gives the shape (temperatures, 2, compositions).
        """
        letters, constants = self._by_letter
        shapes = np.tensordot(constants, ln_gamma_terms(legendre_terms, x1, constants.shape[1]), 1)

        def at(p: Floats) -> Floats:
            factors = [FACTORS[each].of(t, p - P0, self.correlation.t0_k) for each in letters]
            per_rt = np.array(np.broadcast_arrays(*factors)) / (R * t)
            return np.asarray(np.einsum("l...n,lcn->...cn", per_rt, shapes))

        return at

    @cached_property
    def _constants(self) -> Floats:
        names, constants = self.correlation.covariance_names, self.correlation.constants
        return np.array([constants.get(name, 0.0) for name in names])

    @cached_property
    def _by_letter(self) -> tuple[list[str], Floats]:
        """The letters of the factors, and their constants by order."""
        given = {"g0": 0.0, **self.correlation.constants}
        letters = sorted({name[0] for name in given})
        orders = range(1 + max(order_of(name) for name in given))
        return letters, np.array([[given.get(f"{c}{k}", 0.0) for k in orders] for c in letters])

    @cached_property
    def _covariance(self) -> Floats:
        return np.array(self.correlation.covariance)
