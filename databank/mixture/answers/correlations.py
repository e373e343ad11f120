"""All that the bank has correlated for one binary: what every answer is drawn from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from databank.mixture.answers.gamma_phi import GammaPhi
from databank.mixture.answers.gap import Gap, gap_of_cloud_curve, gap_of_ge
from databank.mixture.lle.cloud_curve import CloudCurve
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.terms import P0
from databank.mixture.supercritical.mixture import EosMixture
from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound

LOW_PRESSURE = 2e6  # Pa, ours: up to here the two liquids are taken as those at 1 atm


@dataclass(frozen=True)
class Correlations:
    """Any of the correlations may be missing. All have `compounds` in this order."""

    compounds: tuple[PureCompound, PureCompound]
    mixture: Mixture | None = None  # MDATA's GE
    cloud_curve: CloudCurve | None = None
    eos: EosMixture | None = None  # the equation of state, for a supercritical component
    system_id: int | None = None  # None if the bank does not hold the pair

    @classmethod
    def of(cls, mixture: Mixture) -> Self:
        return cls(mixture.compounds, mixture)

    def reversed(self) -> Self:
        """With the other compound as component 1."""
        return replace(
            self,
            compounds=self.compounds[::-1],
            mixture=self.mixture and self.mixture.reversed(),
            cloud_curve=self.cloud_curve and self.cloud_curve.reversed(),
            eos=self.eos and self.eos.reversed(),
        )

    @property
    def ranges(self) -> Mapping[str, Mapping[str, Any]]:
        """What supports each property; see `MixtureCorrelation`."""
        return self.mixture.correlation.ranges if self.mixture else {}

    def is_predicted(self, measured: str) -> bool:
        return self.ranges.get(measured, {}).get("from") == "prior"

    @property
    def prior(self) -> str | None:
        """What MDATA takes where it has no data, without the class of its widths."""
        name = self.mixture.correlation.prior if self.mixture else None
        return name and name.split(",")[0]

    @property
    def gamma_phi(self) -> GammaPhi | None:
        """None if nothing supports GE."""
        if not (self.mixture and "vle" in self.ranges):
            return None
        return GammaPhi(self.mixture, self.mixture.ln_gamma, lambda t: self.gap(t).liquids)

    @property
    def lowest_tc(self) -> float:
        return min(each.constant("Tc") or np.inf for each in self.compounds)

    def gap(self, t: Floats, p: float = P0) -> Gap:
        """The two liquids at each temperature: the measured ones where there are any, else GE's."""
        is_low = p <= LOW_PRESSURE
        curve = self.cloud_curve if is_low else None
        measured = gap_of_cloud_curve(curve, t) if curve else Gap.none(t)
        settled = measured.measured.all(axis=0) | (curve.is_whole(t) if curve else False)
        # GE means nothing where a pure liquid does not exist.
        wanting = ~settled & (t < self.lowest_tc)
        if not (self.mixture and "vle" in self.ranges and wanting.any()):
            return measured
        of_ge = gap_of_ge(self.mixture, np.where(wanting, t, np.nan), P0 if is_low else p)
        return measured.completed_by(of_ge)
