"""Every kind of set, by its name, in the order in which reports list them."""

from databank.errors import UsageError
from databank.kind import Kind
from databank.mixture.azeotrope.kind import AZEOTROPE
from databank.mixture.excess.kinds import HE, MIXTURE_DENSITY, VE
from databank.mixture.gamma_infinite.kind import GAMMA_INFINITE
from databank.mixture.lle.kind import LLE
from databank.mixture.vle.kind import VLE
from databank.pure.kinds import LIQUID_DENSITY, PSAT, VIRIAL

KINDS: dict[str, Kind] = {
    each.name: each
    for each in (
        VLE,
        HE,
        VE,
        MIXTURE_DENSITY,
        LLE,
        GAMMA_INFINITE,
        AZEOTROPE,
        PSAT,
        LIQUID_DENSITY,
        VIRIAL,
    )
}
METHODS = tuple(dict.fromkeys(each.method for each in KINDS.values() if each.method))


def sections_of(stage: str) -> tuple[str, ...]:
    """The settings that the kinds read at a stage."""
    return tuple(dict.fromkeys(name for each in METHODS for name in each.settings.get(stage, ())))


def require_kind(name: str | None) -> None:
    if name not in (None, *KINDS):
        raise UsageError(f"{name!r} is no kind; choose from {', '.join(KINDS)}")
