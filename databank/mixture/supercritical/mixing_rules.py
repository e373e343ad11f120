"""The mixing rules. A rule is just b(x) and q(x), where q = a/(bRT).

Component 1 is the gas. A rule must accept a complex x1, which gives its exact derivative.

In a product of two complex factors, the bracket stands first. For long arrays NumPy would put it
there by itself, and a set's last digits would then depend on the size of its batch.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from databank.numerics.arrays import Floats

NRTL_ALPHA = 0.3
INFINITE_PRESSURE = math.log(math.sqrt(2) - 1) / math.sqrt(2)  # Huron and Vidal's C

# x1, the pure b and q (2, points), and the constants, to the mixture's b and q.
Mixing = Callable[[Floats, Floats, Floats, Floats], tuple[Floats, Floats]]


def quadratic(x1: Floats, b: Floats, q: Floats, constants: Floats) -> tuple[Floats, Floats]:
    """a12 = √(a1 a2)(1 − k) and b12 = (b1 + b2)(1 − l)/2, with k = k12 + k1 z + k2 z², z = x1 − x2.

    >>> b, q = quadratic(0.5, np.array([1.0, 3.0]), np.array([4.0, 3.0]), [0.5, 0, 0, 0])
    >>> float(b), float(q * b)  # a = (4 + 2 · 6 · 0.5 + 9)/4
    (2.0, 4.75)
    """
    k12, l12, k1, k2 = constants
    x2, a = 1 - x1, q * b
    z, x1x2 = x1 - x2, x1 * x2
    cross = 2 * np.sqrt(a[0] * a[1]) * (1 - k12 - (k1 + z * k2) * z)
    mixed_b = x1 * b[0] + x2 * b[1] - x1x2 * ((b[0] + b[1]) * l12)
    return mixed_b, (x1 * x1 * a[0] + x1x2 * cross + x2 * x2 * a[1]) / mixed_b


def wong_sandler(x1: Floats, b: Floats, q: Floats, constants: Floats) -> tuple[Floats, Floats]:
    """q = Σ xi qi + (GE/RT)/C, with NRTL's GE, and b = ΣΣ xi xj Wij/(1 − q).

    Wii = bi(1 − qi) is the second virial coefficient, and W12 = (W11 + W22)(1 − k12)/2.
    """
    k12, tau12, tau21 = constants
    x2, w = 1 - x1, b * (1 - q)
    g12, g21, x1x2 = np.exp(-NRTL_ALPHA * tau12), np.exp(-NRTL_ALPHA * tau21), x1 * x2
    excess = (tau21 * g21 / (x1 + x2 * g21) + tau12 * g12 / (x2 + x1 * g12)) * x1x2
    mixed_q = x1 * q[0] + x2 * q[1] + excess / INFINITE_PRESSURE
    return (x1 * w[0] + x2 * w[1] - x1x2 * ((w[0] + w[1]) * k12)) / (1 - mixed_q), mixed_q


def _wong_sandler_like(b: Floats, q: Floats, constants: Floats) -> Floats:
    """The constants that keep a quadratic rule's W12, and its q at both infinite dilutions."""
    k12, l12, k1, k2 = constants
    a, w, b12 = q * b, b * (1 - q), b.mean(axis=0) * (1 - l12)
    a12 = np.sqrt(a[0] * a[1]) * (1 - k12 - k2 + np.array([k1, -k1]))
    dilute = (2 * a12 - q[::-1] * (2 * b12)) / b[::-1] + q[::-1]
    ln_gamma = INFINITE_PRESSURE * (dilute - q)
    tau12 = np.clip(ln_gamma[1], -1.0, 3.0)
    tau21 = ln_gamma[0] - tau12 * np.exp(-NRTL_ALPHA * tau12)
    return np.array([1 - (b12 - a12.mean(axis=0)) / w.mean(axis=0), tau12, tau21])


@dataclass(frozen=True)
class Rule:
    name: str
    mixing: Mixing
    constants: tuple[str, ...]  # all that `mixing` takes
    # Ours: the σ of each constant about its start, which only steadies a fit; 0 holds it at zero.
    priors: tuple[float, ...]
    # From the pure b and q and a fitted quadratic rule, to this rule's first guess.
    start: Callable[[Floats, Floats, Floats], Floats] = lambda b, q, constants: constants

    @property
    def size(self) -> int:
        return sum(each > 0 for each in self.priors)


QUADRATIC = ("k12", "l12", "k1", "k2")
K = Rule("pr-k", quadratic, QUADRATIC, (0.5, 0, 0, 0))
K_L = Rule("pr-k-l", quadratic, QUADRATIC, (0.5, 0.15, 0, 0))
K_OF_X = Rule("pr-kx-l", quadratic, QUADRATIC, (0.5, 0.25, 0.25, 0.2))
WONG_SANDLER = Rule(
    "pr-wong-sandler", wong_sandler, ("k12", "tau12", "tau21"), (0.5, 4.0, 4.0), _wong_sandler_like
)
RULES = {rule.name: rule for rule in (K, K_L, K_OF_X, WONG_SANDLER)}
