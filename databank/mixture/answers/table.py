"""The form of every answer: named columns, why any is empty, and what to beware of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray


@dataclass(frozen=True)
class States:
    """`u_` columns are standard uncertainties. `reasons` says why a column has a NaN."""

    columns: Mapping[str, NDArray[Any]]
    reasons: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()  # on what was asked for
    notes: tuple[str, ...] = ()  # on the values that come with it, such as VE beside P
    predicted: tuple[str, ...] = ()  # the columns that no data of the binary support
    models: tuple[str, ...] = ()  # what gave the phase equilibrium, in words
    critical_point: Mapping[str, float] | None = None  # x1 and p_pa, where an isotherm ends

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def about(self) -> dict[str, Any]:
        """All but the columns, as JSON and a DataFrame's `attrs` hold it."""
        texts = ("warnings", "notes", "predicted", "models")
        return {
            "reasons": dict(self.reasons),
            "critical_point": self.critical_point,
            **{name: list(getattr(self, name)) for name in texts},
        }

    def rows(self) -> list[dict[str, Any]]:
        """With None for NaN."""
        cells = zip(*(each.tolist() for each in self.columns.values()), strict=True)
        return [
            {
                name: None if cell != cell else cell
                for name, cell in zip(self.columns, row, strict=True)
            }
            for row in cells
        ]
