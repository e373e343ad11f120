"""A source's order of components, against its binary's."""

from dataclasses import dataclass
from typing import TypeVar

from databank.numerics.arrays import Floats

Fraction = TypeVar("Fraction", float, Floats)


@dataclass(frozen=True)
class Order:
    """Each method is its own inverse, so it also leads from the binary's order to the source's."""

    swapped: bool  # the source's component 1 is the binary's second

    @classmethod
    def of(cls, first_key: str, second_key: str) -> "Order":
        return cls(first_key > second_key)

    def fraction(self, x1: Fraction) -> Fraction:
        """The mole fraction of component 1."""
        return 1 - x1 if self.swapped else x1

    @property
    def pair(self) -> slice:
        """Indexes whatever has an entry for each component: `ln_gamma[order.pair]`."""
        return slice(None, None, -1 if self.swapped else 1)
