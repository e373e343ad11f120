"""What a binary's reduced VLE sets say of its activity coefficients."""

from dataclasses import dataclass

import numpy as np

from databank.mixture.records import Binary, MixtureSet, gamma_phi_sets
from databank.numerics.arrays import Floats, Ints, both
from databank.numerics.legendre import legendre_terms

# Ours: the standard error of a VLE set's ln γ near a pure end, and what it gains with ln γ and ΔT.
LN_GAMMA_ERROR, LN_GAMMA_SHARE, LN_GAMMA_DRIFT = 0.08, 0.08, 0.006
X_REACH, T_REACH = 0.1, 15.0  # how far beyond its points a VLE set speaks
MOST_MISFIT = 0.03  # in ln P, of a VLE set that is a witness


@dataclass(frozen=True)
class VleSeries:
    """One VLE set's Legendre series of GE/RT. Its arguments are in the binary's order."""

    data: MixtureSet
    x1: Floats  # of its points, rising, in the source's order
    t_k: Floats

    def ln_gamma(self, solute: Ints, x1: Floats, t: Floats) -> tuple[Floats, Floats]:
        """ln γ of component `solute`, 0 or 1, and its standard error; NaN out of reach."""
        assert self.data.reduction
        details, order = self.data.reduction.details, self.data.order
        a, covariance = (np.array(details[name], dtype=float) for name in ("series", "covariance"))
        x = order.fraction(x1)
        value, slope = legendre_terms(x, len(a))
        own = both(x)
        # ln γ1 = x2² (Q + x1 Q′) and ln γ2 = x1² (Q − x2 Q′), where GE/RT = x1 x2 Q.
        terms = np.array([own[1] ** 2 * (value + x * slope), x**2 * (value - own[1] * slope)])
        basis = np.where(solute == 0, *terms[order.pair])
        found = a @ basis
        apart = np.abs(t - (details["t_ref_k"] or np.interp(x, self.x1, self.t_k)))
        near = (apart <= T_REACH) & (np.abs(x[:, None] - self.x1).min(axis=1) <= X_REACH)
        variance = np.abs(np.einsum("in,ij,jn->n", basis, covariance, basis))
        variance += (LN_GAMMA_ERROR + LN_GAMMA_SHARE * np.abs(found) + LN_GAMMA_DRIFT * apart) ** 2
        return np.where(near, found, np.nan), np.sqrt(variance)


def vle_series(binary: Binary) -> list[VleSeries]:
    found = []
    for data in filter(is_sound, gamma_phi_sets([binary])):
        assert data.reduced
        rows = np.flatnonzero(data.reduced.used & np.isfinite(data.reduced.x1_calc))
        rows = rows[np.argsort(data.reduced.x1_calc[rows], kind="stable")]
        found.append(VleSeries(data, data.reduced.x1_calc[rows], data.points.t_k[rows]))
    return found


def is_sound(data: MixtureSet) -> bool:
    """Whether a VLE set is reduced, and its own fit gives its pressures back."""
    if not (data.is_reduced and data.reduced):
        return False
    misses = np.log(data.reduced.p_calc_pa / data.points.p_pa)[data.reduced.used]
    misses = misses[np.isfinite(misses)]
    return bool(misses.size and np.sqrt(np.mean(misses**2)) <= MOST_MISFIT)
