"""A compound's properties at given temperatures, each with its source or why there is none."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import Property, PureCompound


@dataclass(frozen=True)
class Column:
    property: Property
    title: str
    key: str  # of the value; the keys of its source and so on start with its first word
    unit: str  # on the terminal
    factor: float  # that unit in SI

    def key_of(self, what: str) -> str:
        return f"{self.key.split('_')[0]}_{what}"


COLUMNS = (
    Column("psat", "vapor pressure", "psat_pa", "kPa", 1e3),
    Column("liquid_density", "liquid density", "density_kg_m3", "kg/m³", 1.0),
    Column("virial", "second virial coefficient", "b_m3_mol", "cm³/mol", 1e-6),
)


@dataclass(frozen=True)
class Answers:
    columns: dict[str, Any]  # arrays, with NaN or None for what is missing
    warnings: tuple[str, ...]


def answers(compound: PureCompound, t: Floats) -> Answers:
    columns: dict[str, Any] = {"t_k": t, **dict.fromkeys(each.key for each in COLUMNS)}
    warnings: list[str] = []
    for each in COLUMNS:
        estimate = compound.estimate(each.property, t)
        source, equation, reason = (np.full(t.shape, None, dtype=object) for _ in range(3))
        for correlation, rows in compound.serving(each.property, t):
            source[rows], equation[rows] = correlation.source, correlation.equation
        beyond = estimate.extrapolated > 0
        for row in np.flatnonzero(beyond).tolist():
            source[row] += f", extrapolated by {estimate.extrapolated[row]:.3g} K"
        for why, rows in _reasons(compound, each, t):
            reason[rows & np.isnan(estimate.values)] = why
        columns |= {
            each.key: estimate.values,
            each.key_of("source"): source,
            each.key_of("equation"): equation,
            each.key_of("uncertainty"): estimate.uncertainty,
            each.key_of("extrapolated"): beyond,
            each.key_of("reason"): reason,
        }
        if beyond.any():
            warnings.append(
                f"the {each.title} of {compound.name} is extrapolated by "
                f"{estimate.extrapolated.max():.3g} K"
            )
    tm = compound.constants.get("Tm")
    if tm and not tm.is_estimate and (t < tm.value - 0.5).any():
        warnings.append(
            f"{compound.name} melts at {tm.value:.1f} K: below that, the values are those of the "
            "supercooled liquid"
        )
    return Answers(columns, tuple(warnings))


def _reasons(compound: PureCompound, column: Column, t: Floats) -> Iterator[tuple[str, Any]]:
    """Why there may be no value, and where; a later reason is the more telling."""
    if any(each.property == column.property for each in compound.correlations):
        yield "too far outside the range of every correlation", True
    elif column.property == "virial":
        yield "no measured values, and no critical constants for an estimate", True
    else:
        yield "neither the bank nor a handbook has a correlation: ingest some data", True
    if column.property != "virial" and (tc := compound.constants.get("Tc")):
        yield f"above the critical temperature, {tc.value:.2f} K ({tc.source})", t > tc.value
