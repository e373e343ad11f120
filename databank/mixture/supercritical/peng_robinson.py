"""The Peng-Robinson equation for liquid and vapor, under any mixing rule.

With B = bP/RT, q = a/(bRT) and the packing η = b/V, the equation and its residual Gibbs energy are

    B = η/(1 − η) − q η²/(1 + 2η − η²)
    g = Z − 1 − ln(Z − B) − q I,    I = ln[(1 + (1 + √2)η)/(1 + (1 − √2)η)]/(2√2)

Here b is held as b/RT, in 1/Pa.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.supercritical.mixing_rules import Mixing
from databank.numerics.arrays import Flags, Floats
from databank.pure.compound import PureCompound
from databank.vapor.cubic import PengRobinson
from databank.vapor.roots import largest_root

CRITICAL_Q = PengRobinson.omega_a / PengRobinson.omega_b
DELTA1, DELTA2 = PengRobinson.deltas
COMPLEX_STEP = 1e-30
CURVATURE_STEP = 1e-6
MAX_ANCHORING = 0.1  # ours: a vapor pressure that would move q by more is itself in doubt


@dataclass(frozen=True)
class Phase:
    """g and the packing, with their slopes along x1 (`_x`) and ln P (`_p`)."""

    g: Floats
    g_x: Floats
    g_xx: Floats
    g_p: Floats
    g_xp: Floats
    ln_packing: Floats
    ln_packing_x: Floats
    ln_packing_p: Floats

    def ln_phi(self, x1: Floats) -> Floats:
        return np.array([self.g + (1 - x1) * self.g_x, self.g - x1 * self.g_x])


def phase(
    mixing: Mixing, b: Floats, q: Floats, constants: Floats, p: Floats, x1: Floats, liquid: Flags
) -> Phase:
    """The densest root where `liquid`, and elsewhere the lightest."""
    x: Any = np.array([x1, x1 + CURVATURE_STEP]) + 1j * COMPLEX_STEP
    mixed_b, mixed_q = mixing(x, b, q, constants)
    (size, size_on), (q_x, q_x_on) = mixed_b.imag / mixed_b.real, mixed_q.imag
    ln_b_x, ln_b_xx = size / COMPLEX_STEP, (size_on - size) / (COMPLEX_STEP * CURVATURE_STEP)
    q_x, q_xx = q_x / COMPLEX_STEP, (q_x_on - q_x) / (COMPLEX_STEP * CURVATURE_STEP)
    beta, q = mixed_b.real[0] * p, mixed_q.real[0]

    z = compressibility(beta, q, liquid)
    packing = beta / z
    w = 1 + packing * (2 - packing)
    well, crowding = _well(packing), packing / w
    stiffness = 1 / (1 - packing) ** 2 - 2 * q * (1 + packing) * crowding / w  # ∂B/∂η
    ln_packing_p = z / stiffness
    ln_packing_x = ln_packing_p * ln_b_x + crowding / stiffness * q_x
    z_x = z * (ln_b_x - ln_packing_x)
    return Phase(
        g=z - 1 - np.log(z - beta) - q * well,
        g_x=(z - 1) * ln_b_x - well * q_x,
        g_xx=z_x * ln_b_x + (z - 1) * ln_b_xx - crowding * ln_packing_x * q_x - well * q_xx,
        g_p=z - 1,
        g_xp=z_x,
        ln_packing=np.log(packing),
        ln_packing_x=ln_packing_x,
        ln_packing_p=ln_packing_p,
    )


@np.errstate(invalid="ignore")
def compressibility(beta: Floats, q: Floats, liquid: Flags) -> Floats:
    c1, c0 = beta * (q - 2 - 3 * beta), beta * beta * (1 + beta - q)
    light = largest_root(beta - 1, c1, c0)
    # The other two roots come from their product and sum, which keep their digits at any low P.
    product = -c0 / light
    total = (c1 - product) / light
    dense = 2 * product / (total + np.sqrt(total * total - 4 * product))
    return np.where(liquid & (dense > beta), dense, light)


def pure_constants(
    compounds: Sequence[PureCompound], t: Floats, *, anchored: bool = True
) -> tuple[Floats, Floats, Floats]:
    """b/RT, q, and the vapor pressure that q gives back (NaN for none), each (2, points).

    If `anchored`, q is solved from CDATA's vapor pressure where there is one, which is our
    addition. Elsewhere it has Peng and Robinson's α(T) of 1976, or is NaN for want of ω.
    """
    b, q, psat = np.full((3, len(compounds), len(t)), np.nan)
    for i, compound in enumerate(compounds):
        tc, pc = (required(compound, name) for name in ("Tc", "Pc"))
        b[i] = PengRobinson.omega_b * tc / (pc * t)
        if (omega := compound.constant("omega")) is not None:
            kappa = 0.37464 + omega * (1.54226 - 0.26992 * omega)
            q[i] = CRITICAL_Q * tc / t * (1 + kappa * (1 - np.sqrt(t / tc))) ** 2
        if anchored and (t < tc).any():
            found = compound.estimate("psat", t).values
            solved = np.interp(
                -np.log(b[i] * np.where(found > 0, found, np.nan)), *_saturation_curve()
            )
            low, high = q[i] * (1 - MAX_ANCHORING), q[i] * (1 + MAX_ANCHORING)
            q[i] = np.where(np.isnan(solved), q[i], np.fmin(np.fmax(solved, low), high))
            psat[i] = np.where(q[i] == solved, found, np.nan)
    return b, q, psat


def saturation_pressure(b: Floats, q: Floats) -> Floats:
    """Of a pure fluid; NaN above its critical temperature.

    Decane at 344.3 K, for which teqp gives 2,840.26 Pa:

    >>> round(float(saturation_pressure(np.array(6.61479e-08), np.array(16.99384))))
    2840
    """
    minus_ln_beta, nodes = _saturation_curve()
    return np.exp(-np.interp(q, nodes, minus_ln_beta, left=np.nan)) / b


def required(compound: PureCompound, name: str) -> float:
    if (value := compound.constant(name)) is None:
        raise NotEvaluable(
            f"no critical constants: the equation of state needs {name} of {compound.name}; "
            "enter it with `databank override`"
        )
    return value


def _well(packing: Floats) -> Floats:
    return np.log((1 + DELTA1 * packing) / (1 + DELTA2 * packing)) / (DELTA1 - DELTA2)


@cache
def _saturation_curve() -> tuple[Floats, Floats]:
    """−ln B at saturation, and q. The one curve serves every compound."""
    q = CRITICAL_Q + np.geomspace(1e-3, 200, 6000)
    # The tangent at the critical point always lies where there are three roots.
    ln_beta = np.log(PengRobinson.omega_b) - 0.571 * (q - CRITICAL_Q)
    for _ in range(6):
        beta = np.exp(ln_beta)
        z = compressibility(beta, q, np.array([[True], [False]]))
        g = z - np.log(z - beta) - q * _well(beta / z)
        ln_beta -= (g[0] - g[1]) / (z[0] - z[1])
    return np.append(-np.log(PengRobinson.omega_b), -ln_beta), np.append(CRITICAL_Q, q)
