"""Vapor-liquid equilibrium, as a kind of set."""

from collections.abc import Iterator, Sequence

from databank.kind import Kind, Method
from databank.mixture.records import Binary, gamma_phi_sets, sets_of
from databank.mixture.vle.assess.assessment import assess_vle
from databank.mixture.vle.matching import match_vapor
from databank.mixture.vle.rating import rate_vle
from databank.mixture.vle.reduce.reduction import reduce_vle
from databank.numerics.curves import LN_P_DRIFT, split_vle
from databank.settings import Settings


def _match(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    for data in sets_of(binaries, "vle"):
        yield from match_vapor(data, settings)


def _reduce(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    return reduce_vle(gamma_phi_sets(binaries), settings)


VLE = Kind(
    name="vle",
    words="vapor-liquid equilibrium",
    symbol="VLE",
    compositions=("x1", "y1"),
    dimension="pressure",
    value_symbol="*p*_{partial}",
    value_title="partial P/Pa",
    boils=True,
    split=split_vle,
    pressure_drift=LN_P_DRIFT,
    method=Method(
        match=_match,
        reduce=_reduce,
        assess=assess_vle,
        rate=rate_vle,
        settings={
            "match": ("vapor",),
            "reduce": ("reduction",),
            "assess": ("consistency",),
            "rate": ("rating",),
        },
    ),
)
