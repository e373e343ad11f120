"""Settings for LLE, γ∞ and azeotropes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LleSettings:
    pass


@dataclass(frozen=True)
class GammaInfiniteSettings:
    pass


@dataclass(frozen=True)
class AzeotropeSettings:
    pass
