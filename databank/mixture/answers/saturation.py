"""Bubble and dew points by γ-φ, with their uncertainties."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gamma_phi import Equilibrium, dew_liquids
from databank.mixture.answers.gap import ln_gamma_terms
from databank.mixture.mdata.mixture import Mixture
from databank.numerics.arrays import Flags, Floats, both

PSAT_UNCERTAINTY = 0.01  # where CDATA states none; ours
STEP_K = 1e-4
UNSOLVED = "no equilibrium was found: a component is near or above its critical point, or too cold"
NO_GE = "the bank has no well-rated VLE, LLE or γ∞ of this binary"


@dataclass(frozen=True)
class Saturation(Equilibrium):
    """Each uncertainty is that with the other phase, and the other of T and P, as given."""

    u_t: Floats
    u_p: Floats
    u_x1: Floats
    u_y1: Floats
    u_ln_volatility: Floats
    phi_phi: Flags  # from the equation of state, and not from GE
    reason: str  # why some rows are NaN
    warnings: tuple[str, ...] = ()  # those of the equation of state
    critical: tuple[float, float] | None = None  # x1 and P, where an isotherm ends

    @classmethod
    def unsolved(cls, count: int, reason: str) -> Self:
        t, p, x1, y1, ln_volatility, u_t, u_p, u_x1, u_y1, u = np.full((10, count), np.nan)
        liquids, phi_phi = np.full((2, count), np.nan), np.zeros(count, dtype=bool)
        return cls(t, p, x1, y1, ln_volatility, liquids, u_t, u_p, u_x1, u_y1, u, phi_phi, reason)

    @property
    def is_solved(self) -> Flags:
        return np.isfinite(self.t + self.p + self.x1 + self.y1)


def gamma_phi_saturation(
    binary: Correlations, t: float | None, p: float | None, fractions: Floats, *, dew: bool
) -> Saturation:
    """At `t` or at `p`. The mole fractions are the liquid's, or with `dew` the vapor's."""
    model = binary.gamma_phi
    if reason := no_equilibrium(binary) or (_no_vapor_pressure(binary, t) if t else ""):
        return Saturation.unsolved(len(fractions), reason)
    assert model
    bubble = model.boiling(t, p)
    try:
        found = bubble(dew_liquids(bubble, fractions) if dew else fractions)
    except NotEvaluable as reason:
        return Saturation.unsolved(len(fractions), f"the vapor model cannot be used: {reason}")
    uncertainties, solved = np.full((5, len(fractions)), np.nan), np.isfinite(found.y1)
    if solved.any():
        uncertainties[:, solved] = _uncertainties(binary, model.mixture, found.take(solved), dew)
    u_t, u_p, u_x1, u_y1, u = uncertainties
    state = found.t, found.p, found.x1, found.y1, found.ln_volatility, found.liquids
    return Saturation(*state, u_t, u_p, u_x1, u_y1, u, np.zeros_like(solved), UNSOLVED)


def no_equilibrium(binary: Correlations) -> str:
    """Why γ-φ gives no bubble point at any temperature; empty if it does."""
    if "vle" not in binary.ranges:
        return NO_GE
    for each in binary.compounds:
        if not any(correlation.property == "psat" for correlation in each.correlations):
            return f"the bank has no vapor pressure of {each.name}"
    return ""


def psat_uncertainties(mixture: Mixture, t: Floats) -> Floats:
    """Relative, shape (2, points): CDATA's own, and what the binary's VLE adds to it."""
    stated = [each.estimate("psat", t).uncertainty for each in mixture.compounds]
    offsets = np.array(mixture.correlation.psat_offsets)[:, None]
    return np.hypot(np.nan_to_num(stated, nan=PSAT_UNCERTAINTY), offsets)


def _no_vapor_pressure(binary: Correlations, t: float) -> str:
    for each in binary.compounds:
        if not each.estimate("psat", np.array([t])).values[0] > 0:
            return f"{each.name} has no vapor pressure at {t:g} K"
    return ""


def _of_measured_liquids(binary: Correlations, mixture: Mixture, state: Equilibrium) -> Floats:
    """What the cloud curve's uncertainty adds to ln a1 and ln a2 in a gap, shape (2, points)."""
    found, rows = np.zeros((2, len(state.t))), state.is_split
    if binary.cloud_curve and rows.any():
        gap = binary.gap(state.t[rows])
        # Component 1's activity is that of the rich liquid, and component 2's that of the poor.
        for component, liquid in enumerate((1, 0)):
            x1 = gap.x1[liquid]
            stability = 1 + mixture.value(mixture.basis(gap.t, state.p[rows], x1).stability)
            change = np.abs(stability) * gap.u_x1[liquid] / both(x1)[component]
            found[component, rows] = np.where(gap.measured[liquid], change, 0.0)
    return found


def _uncertainties(binary: Correlations, mixture: Mixture, state: Equilibrium, dew: bool) -> Floats:
    """To first order, from the covariance of the constants, the vapor pressures and the liquids."""
    t, p, x1, y1 = state.t, state.p, state.x1, state.y1
    terms = ln_gamma_terms(mixture, t, p, x1, state.liquids)
    u_own = np.hypot(psat_uncertainties(mixture, t), _of_measured_liquids(binary, mixture, state))

    def combined(weights: Floats) -> Floats:
        """The uncertainty of Σ weight · ln(γi Psi)."""
        pure = np.hypot(*(weights * u_own))
        return np.hypot(mixture.uncertainty((terms * weights).sum(axis=1)), pure)

    # Either phase weighs the two components by the other's composition (Gibbs-Duhem).
    weights = both(x1 if dew else y1)
    u_ln_p, u_ln_ratio = combined(weights), combined(np.array([[1.0], [-1.0]]))
    here, cooler = (
        np.array([each.estimate("psat", at).values for each in mixture.compounds])
        for at in (t, t - STEP_K)
    )
    ln_p_per_k = (weights * np.log(here / cooler)).sum(axis=0) / STEP_K
    stability = 1 + mixture.value(mixture.basis(t, p, x1).stability) if dew else np.nan
    u_x1, u_y1 = x1 * (1 - x1) * u_ln_ratio / np.abs(stability), y1 * (1 - y1) * u_ln_ratio
    return np.array([u_ln_p / ln_p_per_k, p * u_ln_p, u_x1, u_y1, u_ln_ratio])
