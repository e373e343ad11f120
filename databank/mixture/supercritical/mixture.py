"""A binary's stored equation of state, with its two compounds."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from databank.mixture.supercritical.boundary import Fluid
from databank.mixture.supercritical.fitting import powers
from databank.mixture.supercritical.isotherm import Trace
from databank.mixture.supercritical.mixing_rules import RULES
from databank.mixture.supercritical.peng_robinson import pure_constants
from databank.mixture.supercritical.records import EosCorrelation
from databank.mixture.supercritical.set_fits import unnamed
from databank.numerics.arrays import Floats
from databank.order import Order
from databank.pure.compound import PureCompound


@dataclass(frozen=True)
class EosMixture:
    compounds: tuple[PureCompound, PureCompound]
    correlation: EosCorrelation
    # The isotherms that have been followed, by T. They count the gas first, in either order.
    traces: dict[float, Trace] = field(default_factory=dict, init=False, repr=False, compare=False)

    def reversed(self) -> Self:
        """With the other compound as component 1."""
        old = self.correlation
        k12 = old.k12 and {
            name: value[::-1] if isinstance(value, list | tuple) else value
            for name, value in old.k12.items()
        }
        correlation = replace(old, gas=3 - old.gas, k12=k12)
        other = replace(self, compounds=self.compounds[::-1], correlation=correlation)
        other.traces.update(self.traces)
        return other

    @property
    def order(self) -> Order:
        """From these compounds to gas and solvent."""
        return Order(self.correlation.gas == 2)

    @property
    def gas_and_solvent(self) -> tuple[PureCompound, PureCompound]:
        return self.compounds[::-1] if self.order.swapped else self.compounds

    @property
    def description(self) -> str:
        return (
            "the Peng-Robinson equation of state for both phases, with the mixing rule "
            f"{self.correlation.rule}"
        )

    def k12(self, t: float) -> float | None:
        """For a simulator's plain Peng-Robinson equation."""
        line = self.correlation.k12
        return line["a"] + line["b"] * t if line else None

    def terms(self, t: Floats) -> Floats:
        """The powers of T0/T − 1 that multiply the constants."""
        return powers(self.correlation.t0_k / t - 1, 3)

    def fluid(self, t: Floats) -> Fluid:
        rule = RULES[self.correlation.rule]
        b, q, _ = pure_constants(self.gas_and_solvent, t)
        constants = np.tensordot(unnamed(rule, self.correlation.constants).T, self.terms(t), 1)
        return Fluid(rule.mixing, b, q, constants)
