"""The kinds of set that give an excess property."""

from collections.abc import Iterator

import numpy as np

from databank.kind import Kind, Method
from databank.mixture.excess.assessment import assess_excess
from databank.mixture.excess.rating import rate_excess
from databank.mixture.excess.reduction import reduce_excess
from databank.numerics.arrays import Flags
from databank.numerics.curves import split_liquid
from databank.pure.kinds import density_slips
from databank.records import Points
from databank.settings.pure import EditSettings


def _he_slips(points: Points, settings: EditSettings) -> Iterator[tuple[str, Flags]]:
    too_large = np.abs(points.value) > settings.max_heat_of_mixing
    yield "HE is impossibly large", too_large & ~points.kept


def _ve_slips(points: Points, settings: EditSettings) -> Iterator[tuple[str, Flags]]:
    too_large = np.abs(points.value) > settings.max_excess_volume
    yield "VE is impossibly large", too_large & ~points.kept


ERROR_IN = "of the size of the excess curve"
METHOD = Method(
    reduce=reduce_excess,
    assess=assess_excess,
    rate=rate_excess,
    settings={"reduce": ("excess",), "assess": ("excess",), "rate": ("excess_rating",)},
)
HE = Kind(
    name="he",
    words="excess enthalpy",
    symbol="*H*^{E}",
    dimension="molar energy",
    value_title="HE/(J/mol)",
    split=split_liquid,
    slips=_he_slips,
    method=METHOD,
    error_in=ERROR_IN,
)
VE = Kind(
    name="ve",
    words="excess volume",
    symbol="*V*^{E}",
    dimension="molar volume",
    value_title="VE/(m3/mol)",
    split=split_liquid,
    slips=_ve_slips,
    method=METHOD,
    error_in=ERROR_IN,
)
MIXTURE_DENSITY = Kind(
    name="mixture_density",
    words="mixture density",
    symbol="*ρ*",
    dimension="density",
    value_title="density/(kg/m3)",
    split=split_liquid,
    slips=density_slips,
    method=METHOD,
    error_in=ERROR_IN,
    reduced_to="ve",
)
