"""A set as the conversion takes it."""

from collections.abc import Mapping
from dataclasses import dataclass

from databank.formats.records import Column, Quantity
from databank.numerics.arrays import Flags
from databank.pure.compound import Identity
from databank.quantities.temperature_scales import scale_of_year

BY_EVALUATOR = "excluded by the evaluator"


@dataclass(frozen=True, kw_only=True)
class Transcript:
    """A set as reported, with the evaluator's corrections and exclusions applied."""

    set_id: int
    mrl: int
    digest: str
    kind: str
    year: int | None
    authors: tuple[str, ...]
    components: tuple[Identity, ...]
    columns: Mapping[Quantity, Column]
    scale: str | None
    ice_point: float | None
    psat: tuple[str | None, str | None]
    saturated: bool
    variety: str | None = None
    excluded: bool
    excluded_points: Flags
    kept_points: Flags

    @property
    def t_scale(self) -> str | None:
        """The stated temperature scale, or that of its year."""
        return self.scale or scale_of_year(self.year)
