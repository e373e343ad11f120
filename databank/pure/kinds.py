"""The kinds of set that CDATA correlates."""

from collections.abc import Iterator

from databank.kind import Kind
from databank.numerics.arrays import Flags
from databank.records import Points
from databank.settings.pure import EditSettings


def density_slips(points: Points, settings: EditSettings) -> Iterator[tuple[str, Flags]]:
    low, high = settings.density_limits
    unheard_of = ((points.value < low) | (points.value > high)) & ~points.kept
    yield "no liquid has this density; check its unit", (points.value <= 0) | unheard_of


PSAT = Kind(
    name="psat",
    words="vapor pressure",
    symbol="*P*^{sat}",
    components=(1,),
    compositions=(),
    boils=True,
)
LIQUID_DENSITY = Kind(
    name="liquid_density",
    words="liquid density",
    symbol="*ρ*^{L}",
    components=(1,),
    compositions=(),
    dimension="density",
    value_symbol="*ρ*",
    value_title="density/(kg/m3)",
    slips=density_slips,
)
VIRIAL = Kind(
    name="virial",
    words="second virial coefficient",
    symbol="*B*",
    components=(1, 2),
    compositions=(),
    dimension="molar volume",
    value_title="B/(m3/mol)",
    not_rated="a mixture's B is kept, not rated: `databank override` takes a measured B12",
)
