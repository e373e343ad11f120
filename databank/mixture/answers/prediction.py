"""A binary's correlations, with the prior in place of what no data support."""

from dataclasses import replace

import numpy as np

from databank.mixture.answers.correlations import Correlations
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.prediction import predicted
from databank.order import Order
from databank.pure.compound import PureCompound
from databank.quantities.constants import ATMOSPHERE

TRIAL_K = np.arange(50.0, 900.0, 5.0)


def with_prediction(
    binary: Correlations, *, t: float | None = None, p: float | None = None
) -> Correlations:
    """The prior is made for use near `t`, or else where the compounds boil at `p` or at 1 atm."""
    if Order.of(*(each.identity.key for each in binary.compounds)).swapped:
        return with_prediction(binary.reversed(), t=t, p=p).reversed()
    if own := binary.mixture:
        return replace(
            binary, mixture=replace(own, correlation=predicted(own.compounds, own.correlation))
        )
    boiling = [each for c in binary.compounds if (each := _boiling_point(c, p or ATMOSPHERE))]
    t0 = t or (float(np.mean(boiling)) if boiling else None)
    return replace(binary, mixture=Mixture(binary.compounds, predicted(binary.compounds, t0=t0)))


def _boiling_point(compound: PureCompound, p: float) -> float | None:
    """Roughly."""
    boils = compound.estimate("psat", TRIAL_K).values >= p
    return float(TRIAL_K[boils][0]) if boils.any() else None
