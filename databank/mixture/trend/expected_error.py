"""How far a set lies from the truth, given how far it lies from other papers. The rule is ours.

Each paper's error follows Student's t, as gross errors are common. If this set's error is b, a
paper that it exceeds by d has the error b − d, so  p(b) ∝ t(b/e) Π t((b − d)/e′).
"""

from collections.abc import Sequence

import numpy as np

from databank.numerics.arrays import Floats

FREEDOM = 2.0
HELD = 0.6827  # the share that one standard error holds
# The t of two degrees of freedom within which that share lies.
STANDARD = HELD * np.sqrt(2 / (1 - HELD**2))
STEPS = 1201


def expected_error(alone: float, differences: Sequence[float], errors: Sequence[float]) -> float:
    """The error that this set stays within two times in three.

    Agreement narrows it. A set that two agreeing papers contradict is off by about the difference:

    >>> round(expected_error(0.1, [], []), 2), round(expected_error(0.1, [0.02], [0.1]), 2)
    (0.1, 0.05)
    >>> round(expected_error(0.1, [1.0, 1.05], [0.1, 0.1]), 1)
    1.0
    """
    if not differences:
        return alone
    reach = max(map(abs, differences)) + 8 * alone
    size = np.linspace(0, reach, STEPS)
    both_signs = np.array([size, -size])
    ln_density = _ln_density(both_signs / alone)
    for difference, error in zip(differences, errors, strict=True):
        ln_density += _ln_density((both_signs - difference) / error)
    density = np.exp(ln_density - ln_density.max()).sum(axis=0)
    below = np.cumsum(density) - (density + density[0]) / 2
    return float(np.interp(HELD * below[-1], below, size))


def _ln_density(standard_errors: Floats) -> Floats:
    return -(FREEDOM + 1) / 2 * np.log1p((STANDARD * standard_errors) ** 2 / FREEDOM)
