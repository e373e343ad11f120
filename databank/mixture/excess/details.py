"""What the reduction and the tests of an HE or VE set keep for its letter."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

from databank.mixture.records import MixtureSet


@dataclass(frozen=True)
class PureDensities:
    """Part of the reduction's `details`. The defaults are for a set that needs no densities."""

    pure_densities: Sequence[float] = ()  # kg/m³
    own_densities: Sequence[bool] = (True, True)  # the authors', not CDATA's
    borrowed_uncertainty: float = 0.0  # of VE, from CDATA's

    @classmethod
    def of(cls, data: MixtureSet) -> Self:
        assert data.reduction
        names = {each.name for each in fields(cls)}
        return cls(**{k: v for k, v in data.reduction.details.items() if k in names})


@dataclass(frozen=True)
class ScatterDetails:
    """The `details` of the test `scatter`."""

    scale: float  # the largest |HE| or |VE|, or the least scale
    points: int
    widest_gap: float  # in x1
