"""How far each point lies from what the set's other points predict, and in which quantity."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from databank.mixture.vle.assess.joint_model import Linear
from databank.numerics.arrays import Flags, Floats, Ragged
from databank.numerics.priors import Posterior

QUANTITIES = np.array(["P", "y", "x"])
# x moves both P and y, so it is blamed only where it explains clearly more than either.
PREFERENCE = np.array([1, 1, 0.85])
EXPLAINED = 0.6  # the share of a point's χ² that one quantity must account for


@dataclass(frozen=True)
class Departures:
    distance: Floats  # in σ
    quantity: NDArray[np.str_]  # empty where no one quantity explains it
    size: Floats  # measured − expected: of ln P, y1 or x1


def departures(
    linear: Linear, fit: Posterior, scales: Floats, fitted: Flags, layout: Ragged
) -> Departures:
    """`scales` is the scatter of P and y at each point, and `fitted` marks the points in `fit`."""
    jacobian, errors = linear.jacobian / scales, linear.errors
    residual = linear.residuals(layout.spread(fit.parameters)) / scales
    leverage = np.zeros((2, 2, len(fitted)))
    for k, row in enumerate(jacobian):
        covariance = layout.spread(fit.covariance[:, k].T)
        leverage += row[:, None] * np.einsum("kn,kcn->cn", covariance, jacobian)
    # The residual's covariance is 1 − H for a point in the fit, and 1 + H for one outside it.
    (a, b), (_, d) = np.eye(2)[:, :, None] + np.where(fitted, -1, 1) * leverage
    inverse = np.array([[d, -b], [-b, a]]) / np.maximum(a * d - b * b, 1e-9)
    pull = (inverse * residual).sum(axis=1)
    total = np.nan_to_num((pull * residual).sum(axis=0))

    # What an error of one in ln P, in y1 and in x1 does to the residual.
    less, none = -np.ones(len(total)), np.zeros(len(total))
    effects = np.array([errors.whiten(*each) for each in ((less, none), (none, less), errors.by_x)])
    effects /= scales
    along = (effects * pull).sum(axis=1)
    sizes = np.nan_to_num(along / (effects * (inverse * effects[:, None]).sum(axis=2)).sum(axis=1))
    gains = np.nan_to_num(sizes * along) * PREFERENCE[:, None]
    best = gains.argmax(axis=0), np.arange(len(total))
    quantity = np.where(gains[best] > EXPLAINED * total, QUANTITIES[best[0]], "")
    return Departures(np.sqrt(np.abs(total)), quantity, sizes[best])
