"""Wilson (1964), NRTL (Renon and Prausnitz 1968) and UNIQUAC (Abrams and Prausnitz 1975)."""

import numpy as np

from databank.numerics.arrays import Floats


def wilson(x1: Floats, ln_lambda: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """g = −x1 ln(x1 + Λ12 x2) − x2 ln(x2 + Λ21 x1)."""
    return _local_sum(x1, 1 - x1, *np.exp(ln_lambda))


def nrtl(x1: Floats, parameters: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """g = x1x2 [τ21 G21/(x1 + x2 G21) + τ12 G12/(x2 + x1 G12)],  Gij = exp(−α τij)."""
    tau12, tau21, alpha = parameters
    x2 = 1 - x1
    g12, g21 = np.exp(-alpha * tau12), np.exp(-alpha * tau21)
    around1, around2 = x1 + x2 * g21, x2 + x1 * g12
    first, second = tau21 * g21 / around1, tau12 * g12 / around2
    product, q = x1 * x2, first + second
    q_slope = second * (1 - g12) / around2 - first * (1 - g21) / around1
    return product * q, (x2 - x1) * q + product * q_slope


def uniquac(x1: Floats, ln_tau: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """g = Σ xi ln(φi/xi) + 5 Σ qi xi ln(θi/φi) − q1x1 ln(θ1 + θ2τ21) − q2x2 ln(θ2 + θ1τ12)."""
    r1, r2, q1, q2 = sizes
    x2 = 1 - x1
    # φi/xi is written ri/Σxr, which survives x = 0.
    r, q = x1 * r1 + x2 * r2, x1 * q1 + x2 * q2
    first = np.log(r1 / r) + 5 * q1 * np.log(q1 * r / (r1 * q))
    second = np.log(r2 / r) + 5 * q2 * np.log(q2 * r / (r2 * q))
    slope = first - second + (5 * q - 1) * (r1 - r2) / r - 5 * (q1 - q2)
    tau12, tau21 = np.exp(ln_tau)
    local, local_slope = _local_sum(x1 * q1 / q, x2 * q2 / q, tau21, tau12)
    return x1 * first + x2 * second + q * local, slope + (
        q1 - q2
    ) * local + local_slope * q1 * q2 / q


def _local_sum(x1: Floats, x2: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """−x1 ln(x1 + a x2) − x2 ln(x2 + b x1), and its slope."""
    around1, around2 = x1 + a * x2, x2 + b * x1
    ln1, ln2 = np.log(around1), np.log(around2)
    return -x1 * ln1 - x2 * ln2, ln2 - ln1 - x1 * (1 - a) / around1 + x2 * (1 - b) / around2
