"""What MDATA stores. Component 1 is the binary's first compound."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Measured = Literal["vle", "he", "ve"]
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
    psat_offsets: Sequence[float]  # the RMS of ln(the sets' Ps/CDATA's), by component
    cross_validation: float  # χ² for each weighted point
    used_mrl: Sequence[int]
    not_used_mrl: Sequence[int]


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
