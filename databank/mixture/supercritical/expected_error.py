"""How far a φ-φ set is likely to lie from the truth, as a fraction of P. The method is ours."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from databank.mixture.records import MixtureSet
from databank.settings.supercritical import SupercriticalSettings

FREEDOM = 3.0  # of Student's t: papers' errors have heavy tails
_BIASES = np.sinh(np.linspace(-6, 6, 241)) / 8  # in multiples of the set's own error


def error_parts(data: MixtureSet, settings: SupercriticalSettings) -> dict[str, float]:
    """From the set alone. They add in quadrature."""
    assert data.reduction
    details = data.reduction.details
    usual, best = details["usual_error"], details["rules"][details["rule"]]
    return {
        "least": settings.error_least * usual,
        "solubility": settings.error_of_solubility * usual * details["sparingness"],
        "scatter": settings.error_per_scatter * usual * (details["scatter"] or 0),
        "misfit": settings.error_per_misfit * (best["distance"] or 0),
    }


def own_error(data: MixtureSet, settings: SupercriticalSettings) -> float:
    return math.hypot(*error_parts(data, settings).values())


def with_others(own: float, compared: Mapping[str, Any]) -> float:
    """The error that holds 68 % of the set's possible biases, once others' are seen.

    >>> others = {"errors": [0.02, 0.02, 0.02]}
    >>> [round(with_others(0.04, others | {"deviations": [d] * 3}), 2) for d in (0.0, 0.2)]
    [0.01, 0.2]
    """
    bias = own * _BIASES
    misses = (np.array(compared["deviations"])[:, None] - bias) / np.array(compared["errors"])[
        :, None
    ]
    ln_density = np.log1p(np.vstack([_BIASES, misses]) ** 2 / FREEDOM).sum(axis=0)
    weight = np.exp(-(FREEDOM + 1) / 2 * (ln_density - ln_density.min())) * np.gradient(bias)
    middle = len(bias) // 2
    folded = np.cumsum(weight[middle:] + weight[middle::-1]) - weight[middle]
    return float(np.interp(0.68 * folded[-1], folded, bias[middle:]))
