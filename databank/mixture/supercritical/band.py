"""The standard uncertainty of a binary's phase boundary, such that it holds for other papers.

It has three parts: the covariance of the constants, the solvent's vapor pressure, and how far a
new paper lies from the true curve. The last is mostly an error in the solubility of the gas.
"""

from collections.abc import Mapping

import numpy as np

from databank.mixture.supercritical.boundary import LIQUID, LN_P, VAPOR, fraction, sparingness
from databank.mixture.supercritical.fitting import sensitivities
from databank.mixture.supercritical.mixing_rules import RULES
from databank.mixture.supercritical.mixture import EosMixture
from databank.mixture.supercritical.set_fits import SUFFIXES
from databank.numerics.arrays import Floats

NO_PSAT = 1.0  # ours: the uncertainty of ln P, for a vapor pressure from the acentric factor
# Ours: the most that a trace of solvent in the vapor is in error, at a bubble and at a dew point.
TRACE = {LIQUID: 0.6, VAPOR: 0.15}
LARGEST = 1.0  # a first-order uncertainty of a logarithm means nothing beyond this


@np.errstate(all="ignore")
def uncertainties(
    mixture: EosMixture, t: Floats, state: Floats, part: int
) -> tuple[Floats, Floats]:
    """Of ln P, and of the other phase's mole fraction, at the composition of `part`."""
    fit, other = mixture.correlation, LIQUID + VAPOR - part
    names = [name + suffix for suffix in SUFFIXES for name in RULES[fit.rule].constants]
    varied = np.ones(len(RULES[fit.rule].constants), dtype=bool)
    # At the critical point itself the equations are lost in rounding, so the last step is undone.
    closed = np.abs(state[VAPOR] - state[LIQUID]) < 1e-9
    near = state + closed * np.array([[0.0], [-0.01], [0.01]])
    tangent, moves, _ = sensitivities(mixture.fluid(t), near, varied)
    along = tangent / tangent[part]
    moves -= along * moves[:, part, None]
    slopes = (mixture.terms(t)[:, None, None] * moves).reshape(len(names), *state.shape)
    slopes = slopes[[names.index(name) for name in fit.constants]]
    variance = (slopes * np.tensordot(np.array(fit.covariance), slopes, 1)).sum(axis=0)

    variance += _of_a_new_paper(fit.errors, near, along, part)

    pure = [each.estimate("psat", t).uncertainty for each in mixture.gas_and_solvent]
    u_gas, u_solvent = np.nan_to_num(pure, nan=NO_PSAT)
    variance[LN_P] += (u_solvent * fraction(-state[other])) ** 2
    variance[VAPOR] += u_solvent**2
    u = np.minimum(np.sqrt(variance), LARGEST)
    ends, x1 = np.isinf(state[part]), fraction(state[other])
    return (
        np.where(ends, np.where(state[part] > 0, u_gas, u_solvent), u[LN_P]),
        np.where(ends, 0.0, x1 * (1 - x1) * u[other]),
    )


def _of_a_new_paper(errors: Mapping[str, float], state: Floats, along: Floats, part: int) -> Floats:
    """The variance of each part of the state. The given composition's moves it along the curve."""
    y1y2 = fraction(state[VAPOR]) * fraction(-state[VAPOR])
    own = np.array(
        [
            np.full(len(y1y2), errors["ln_p"]),
            np.hypot(errors["logit_x"], errors["solubility"] * sparingness(state)),
            1 / np.hypot(y1y2 / errors["y"], 1 / TRACE[part]),
        ]
    )
    return own**2 + (along * own[part]) ** 2
