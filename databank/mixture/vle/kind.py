"""Vapor-liquid equilibrium, as a kind of set. The match sends each set one of two ways."""

from collections.abc import Iterator, Sequence

from databank.kind import Kind, Method
from databank.mixture.lle.known_gap import mark_known_gaps
from databank.mixture.records import Binary, MixtureSet, gamma_phi_sets, sets_of
from databank.mixture.supercritical.assessment import assess_phi_phi
from databank.mixture.supercritical.correlation import correlate
from databank.mixture.supercritical.rating import rate_phi_phi
from databank.mixture.supercritical.reduction import reduce_phi_phi
from databank.mixture.vle.assess.assessment import assess_vle
from databank.mixture.vle.matching import match_vapor
from databank.mixture.vle.rating import rate_vle
from databank.mixture.vle.reduce.reduction import reduce_vle
from databank.numerics.curves import LN_P_DRIFT, split_vle
from databank.records import Outcome
from databank.settings import Settings


def _match(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    for data in sets_of(binaries, "vle"):
        yield from match_vapor(data, settings)


def _reduce(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    mark_known_gaps(binaries, settings)
    yield from reduce_vle(gamma_phi_sets(binaries), settings)
    yield from reduce_phi_phi([s for s in sets_of(binaries, "vle") if s.is_phi_phi], settings)


def _assess(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    yield from assess_vle(binaries, settings)
    yield from assess_phi_phi(binaries, settings)


def _rate(data: MixtureSet, settings: Settings) -> Outcome:
    return (rate_phi_phi if data.is_phi_phi else rate_vle)(data, settings)


VLE = Kind(
    name="vle",
    words="vapor-liquid equilibrium",
    symbol="VLE",
    compositions=("x1", "y1"),
    dimension="pressure",
    value_symbol="*p*_{partial}",
    value_title="partial P/Pa",
    boils=True,
    error_in="of the pressure",
    split=split_vle,
    pressure_drift=LN_P_DRIFT,
    method=Method(
        match=_match,
        reduce=_reduce,
        assess=_assess,
        rate=_rate,
        correlate=correlate,
        settings={
            "match": ("vapor",),
            "reduce": ("reduction", "supercritical"),
            "assess": ("consistency",),
            "rate": ("rating",),
        },
    ),
)
