"""What is stored of a binary's equation of state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class EosCorrelation:
    """In `constants` and the limits of x, component 1 is the gas.

    `k12` is for simulators: plain Peng-Robinson with k12 = a + b T, and the pure constants that
    it was fitted with, in the binary's order. It is None if a compound has no acentric factor.
    """

    rule: str
    gas: int  # 1 or 2, in the binary's order
    constants: Mapping[str, float]
    t0_k: float
    covariance: Sequence[Sequence[float]]  # of the constants, in their order
    errors: Mapping[str, float]  # how far a new paper lies from the curve; see `band`
    deviation: float  # the mean |δP/P| of the points used
    t_from_k: float  # below it the correlation of GE answers, if it can
    t_min_k: float
    t_max_k: float
    p_max_pa: float
    x_min: float | None
    x_max: float | None
    k12: Mapping[str, Any] | None
    used_mrl: Sequence[int]
    not_used_mrl: Sequence[int]
