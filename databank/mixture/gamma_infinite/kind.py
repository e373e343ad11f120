"""Activity coefficients at infinite dilution, as a kind of set."""

from collections.abc import Iterator

from databank.kind import Kind, Method
from databank.mixture.gamma_infinite.assessment import assess_dilutions, rate_dilutions
from databank.mixture.gamma_infinite.dilutions import dilution_diagram, reduce_dilutions
from databank.numerics.arrays import Flags
from databank.records import Points
from databank.settings.pure import EditSettings


def _slips(points: Points, settings: EditSettings) -> Iterator[tuple[str, Flags]]:
    yield "γ∞ is not positive: the table may give ln γ∞", points.value <= 0
    yield "x1 is neither 0 nor 1, so γ is not at infinite dilution", points.x1 % 1 > 0


# `x1` is 0 or 1, and `value` is γ∞ of the absent component.
GAMMA_INFINITE = Kind(
    name="gamma_infinite",
    words="activity coefficient at infinite dilution",
    symbol="*γ*^{∞}",
    dimension="ratio",
    value_title="γ∞",
    along_t=True,
    error_in="of γ∞",
    diagram=dilution_diagram,
    slips=_slips,
    method=Method(
        reduce=reduce_dilutions,
        assess=assess_dilutions,
        rate=rate_dilutions,
        settings=dict.fromkeys(("reduce", "assess", "rate"), ("gamma_infinite",)),
    ),
)
