"""The two fitted properties, and their fit regions (Smith et al. 1982, sections 4.2 and 4.3)."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from databank.numerics.arrays import Floats
from databank.pure.compound import Property
from databank.pure.correlate.fitting import Form
from databank.pure.equations import liquid_density, vapor_pressure

LOOK_UP_ORDER = (2, 4, 3, 1)  # the paper leaves out region 1: putting it last is ours

# From Tb and Tc, the limits of a region. None stands for Tm, below which no point is taken.
Limits = Callable[[float, float], tuple[float | None, float]]


@dataclass(frozen=True)
class FittedProperty:
    name: Property
    title: str
    regions: Mapping[int, Limits]
    screening: tuple[int, ...]  # the regions of the screening fits; a later one has the last word
    equations: tuple[str, ...]
    forms: Callable[[Floats, Floats, Mapping[str, float]], Iterator[Form]]
    is_plausible: Callable[[Floats, Floats], bool]

    def limits(self, known: Mapping[str, float]) -> dict[int, tuple[float, float]]:
        """The regions that the known constants define. Region 1 is always among them."""
        tb, tc = known.get("Tb", math.nan), known.get("Tc", math.inf)
        found = {}
        for region, limits in self.regions.items():
            low, high = limits(tb, tc)
            if region == 1 or math.isfinite((low or 0.0) + high):
                found[region] = (low or 0.0, high)
        return found


PSAT = FittedProperty(
    name="psat",
    title="vapor pressure",
    regions={
        1: lambda tb, tc: (None, tc),
        2: lambda tb, tc: (None, tb + 20),
        3: lambda tb, tc: (None, 0.85 * tc),
        4: lambda tb, tc: (tb - 20, tc),
    },
    screening=(1, 4, 2),
    equations=tuple(vapor_pressure.EQUATIONS),
    forms=vapor_pressure.forms,
    is_plausible=vapor_pressure.is_plausible,
)
DENSITY = FittedProperty(
    name="liquid_density",
    title="liquid density",
    regions={
        1: lambda tb, tc: (None, tc),
        2: lambda tb, tc: (None, tb + 20),
        3: lambda tb, tc: (None, tc - 30),
        4: lambda tb, tc: (tc - 50, tc),
    },
    screening=(3, 4, 2),
    equations=tuple(liquid_density.EQUATIONS),
    forms=liquid_density.forms,
    is_plausible=liquid_density.is_plausible,
)
FITTED = (PSAT, DENSITY)
