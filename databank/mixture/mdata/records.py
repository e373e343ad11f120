"""What MDATA stores. Component 1 is the binary's first compound."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from databank.mixture.mdata.terms import order_of
from databank.numerics.arrays import Floats

Measured = Literal["vle", "he", "ve", "lle", "gamma_infinite"]
FOUR_CONSTANT, EXTENDED = "four-constant", "extended"


@dataclass(frozen=True, kw_only=True)
class MixtureCorrelation:
    """`ranges` has the limits of T, P and x1 for each property that the data support, the
    measurements that it comes `from`, and the well-rated papers that the fit does not follow."""

    form: str
    recommended: bool
    constants: Mapping[str, float]
    t0_k: float
    covariance_names: Sequence[str]  # the constants, and some that are taken as zero
    covariance: Sequence[Sequence[float]]
    ranges: Mapping[str, Mapping[str, Any]]
    t_min_k: float
    t_max_k: float
    vapor_model: str | None
    psat_offsets: Sequence[float]  # the size of ln(the papers' Ps/CDATA's), by component
    cross_validation: float | None  # χ² for each weighted point
    used_mrl: Sequence[int]
    not_used_mrl: Sequence[int]
    prior: str | None = None  # in words; None, with its covariance, if release 0.1.0 stored it
    prior_covariance: Sequence[Sequence[float]] | None = None
    u_ln_p_mid: float | None = None  # the standard uncertainty of GE/RT at x1 = 0.5 and T0

    def prior_variance(self, terms: Floats) -> Floats | None:
        """The variance that the prior alone leaves in Σ constant · term."""
        if self.prior_covariance is None:
            return None
        variance: Floats = (terms * np.tensordot(self.prior_covariance, terms, 1)).sum(axis=0)
        return variance

    def reversed(self) -> Self:
        """With the other compound as component 1: the constants of odd order change sign."""
        signs = np.array([(-1) ** order_of(name) for name in self.covariance_names])
        outer, prior = np.outer(signs, signs), self.prior_covariance
        return replace(
            self,
            constants={name: (-1) ** order_of(name) * a for name, a in self.constants.items()},
            covariance=(outer * self.covariance).tolist(),
            prior_covariance=None if prior is None else (outer * prior).tolist(),
            ranges={name: _mirrored(limits) for name, limits in self.ranges.items()},
            psat_offsets=self.psat_offsets[::-1],
        )


def _mirrored(limits: Mapping[str, Any]) -> Mapping[str, Any]:
    if "x1_min" not in limits:
        return limits
    return {**limits, "x1_min": 1 - limits["x1_max"], "x1_max": 1 - limits["x1_min"]}


@dataclass(frozen=True)
class SetDeviation:
    """How a set is given back: the RMS of δP/P, or of δHE or δVE over the set's largest value."""

    set_id: int
    used: bool
    reason: str | None = None  # why not
    deviation: float | None = None
    bias: float | None = None  # the mean, calculated − measured
    deviation_four_constant: float | None = None
    deviation_cdata_psat: float | None = None  # with CDATA's vapor pressures, not the set's own
