"""Which model gives the phase equilibrium: GE below a set temperature, the equation of state above.

The two are fitted to different sets, so they do not quite meet. Near the change, their difference
there is added to the uncertainty of both (ours).
"""

from dataclasses import replace

import numpy as np

from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gamma_phi import SEARCH_GRID
from databank.mixture.answers.saturation import Saturation, gamma_phi_saturation, no_equilibrium
from databank.mixture.supercritical import equilibria
from databank.numerics.arrays import Floats

FADE_K = 20.0  # how far from the change of model its jump still counts
JUST_BELOW_K = 1e-3


def saturation(
    binary: Correlations, t: float | None, p: float | None, fractions: Floats, *, dew: bool
) -> Saturation:
    """At `t` or at `p`. The mole fractions are the liquid's, or with `dew` the vapor's."""
    if not binary.eos or not len(fractions):
        return gamma_phi_saturation(binary, t, p, fractions, dew=dew)
    if t and is_phi_phi(binary, t):
        return _with_jump(binary, phi_phi_saturation(binary, t, p, fractions, dew=dew))
    found = gamma_phi_saturation(binary, t, p, fractions, dew=dew)
    rows = np.flatnonzero(~(found.is_solved & (found.t < binary.eos.correlation.t_from_k)))
    if rows.size:
        other = phi_phi_saturation(binary, t, p, fractions[rows], dew=dew)
        chosen = np.arange(len(fractions))
        chosen[rows[other.is_solved]] = len(fractions) + np.flatnonzero(other.is_solved)
        found = Saturation.join([found, other]).take(chosen)
        found = replace(found, reason=other.reason, warnings=other.warnings)
    return _with_jump(binary, found)


def bubble_curve(binary: Correlations, t: float | None, p: float | None) -> Saturation:
    """On the grid over which azeotropes and two liquids are sought."""
    return saturation(binary, t, p, SEARCH_GRID, dew=False)


def is_phi_phi(binary: Correlations, t: float) -> bool:
    """Whether the equation of state gives the whole isotherm."""
    eos = binary.eos
    return bool(eos and (t >= eos.correlation.t_from_k or no_equilibrium(binary)))


def isotherm(binary: Correlations, t: float) -> Saturation:
    """From the pure solvent to the critical point, in order of x1."""
    assert binary.eos
    found = _as_saturation(equilibria.isotherm(binary.eos, t))
    return _with_jump(binary, found.take(np.argsort(found.x1, kind="stable")))


def phi_phi_saturation(
    binary: Correlations, t: float | None, p: float | None, fractions: Floats, *, dew: bool
) -> Saturation:
    assert binary.eos
    x1, y1 = (None, fractions) if dew else (fractions, None)
    return _as_saturation(equilibria.saturation(binary.eos, t=t, p=p, x1=x1, y1=y1))


def at_the_change(binary: Correlations, x1: Floats) -> tuple[Saturation, Saturation]:
    """The bubble points by GE and by the equation of state, where one takes over from the other."""
    assert binary.eos
    t = binary.eos.correlation.t_from_k
    return (
        gamma_phi_saturation(binary, t - JUST_BELOW_K, None, x1, dew=False),
        phi_phi_saturation(binary, t, None, x1, dew=False),
    )


def _as_saturation(found: equilibria.Equilibria) -> Saturation:
    t, p, x1, y1, u_t, u_p, u_x1, u_y1 = (
        found.columns[prefix + name]
        for prefix in ("", "u_")
        for name in ("t_k", "p_pa", "x1", "y1")
    )
    with np.errstate(all="ignore"):
        ln_volatility, u = np.log(y1 / x1 * (1 - x1) / (1 - y1)), u_y1 / (y1 * (1 - y1))
    state = t, p, x1, y1, ln_volatility, np.full((2, len(t)), np.nan)
    solved = np.isfinite(t + p + x1 + y1)
    return Saturation(
        *state, u_t, u_p, u_x1, u_y1, u, solved, found.reason, found.warnings, found.critical
    )


def _with_jump(binary: Correlations, found: Saturation) -> Saturation:
    assert binary.eos
    nearness = 1 - np.abs(found.t - binary.eos.correlation.t_from_k) / FADE_K
    rows = found.is_solved & (nearness > 0)
    if not rows.any() or no_equilibrium(binary):
        return found
    below, above = at_the_change(binary, found.x1[rows])
    of_p, kelvins, y1 = np.zeros((3, len(rows)))
    own = np.where(found.phi_phi[rows], above.p, below.p)
    of_p[rows] = (above.p - below.p) / own * nearness[rows]
    y1[rows] = (above.y1 - below.y1) * nearness[rows]
    kelvins[rows] = of_p[rows] * below.u_t * below.p / below.u_p
    return replace(
        found,
        u_t=np.hypot(found.u_t, np.nan_to_num(kelvins)),
        u_p=np.hypot(found.u_p, np.nan_to_num(of_p * found.p)),
        u_y1=np.hypot(found.u_y1, np.nan_to_num(y1)),
    )
