"""Henry's limit: the constant, and whether a set's dilute points lead to the pure solvent."""

import numpy as np

from databank.mixture.supercritical.boundary import LIQUID, LN_P, Fluid, fraction
from databank.mixture.supercritical.cases import Batch
from databank.mixture.supercritical.peng_robinson import saturation_pressure
from databank.numerics.arrays import Floats
from databank.numerics.least_squares import covariance, linear_least_squares

# Ours: the test takes liquids below this x, and needs so many over so many times the lowest x.
DILUTE, LEAST_POINTS, LEAST_RANGE = 0.3, 4, 3.0
LEAST_SCATTER = 0.005  # in ln P


def henry_constant(fluid: Fluid) -> Floats:
    """The limit of f1/x1, in Pa, at the solvent's vapor pressure."""
    psat = saturation_pressure(fluid.b[1], fluid.q[1])
    none = np.zeros(len(psat))
    return psat * np.exp(fluid.phases(np.log(psat), none, np.array([True])).ln_phi(none)[0])


@np.errstate(all="ignore")
def henry_offsets(batch: Batch, calculated: Floats) -> tuple[Floats, Floats]:
    """Each set's offset in P, as a share of its lowest pressure, and the standard error of that.

    The `calculated` states obey Henry's law. In dilute liquids, whatever their mixing rule lacks
    is of the form ln(P/P_calc) = A + B x. Air in the cell or a wrong zero adds C P_lowest/P, which
    no rule can give. The test is ours; it is NaN where it does not apply.
    """
    layout, state = batch.layout, batch.points.state
    x1, miss = fraction(state[LIQUID]), state[LN_P] - calculated[LN_P]
    dilute = (x1 < DILUTE) & (np.abs(calculated[LIQUID] - state[LIQUID]) < 1e-3)
    lowest = layout.min(np.where(dilute, state[LN_P], np.inf))
    basis = np.where(dilute, [1 + 0 * x1, x1, np.exp(layout.spread(lowest) - state[LN_P])], 0)
    found = linear_least_squares(basis, np.where(dilute, miss, 0), layout)
    count = layout.count(dilute)
    scatter = np.hypot(np.sqrt(found.cost / (count - len(basis))), LEAST_SCATTER)
    span = layout.max(np.where(dilute, x1, 0)) / layout.min(np.where(dilute, x1, 1))
    applies = (count >= LEAST_POINTS) & (span >= LEAST_RANGE)
    error = scatter * np.sqrt(covariance(found.normal)[:, 2, 2])
    return np.where(applies, found.parameters[2], np.nan), error
