"""k12 = a + b T for a simulator's Peng-Robinson equation, which has the α(T) of 1976."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from databank.mixture.supercritical.cases import Batch
from databank.mixture.supercritical.deviations import delta_p, known_mean
from databank.mixture.supercritical.fitting import Fitted, fit
from databank.mixture.supercritical.mixing_rules import K
from databank.mixture.supercritical.peng_robinson import pure_constants
from databank.mixture.supercritical.selection import Group

PRIORS = np.array([[0.5, 0, 0, 0], [0.3, 0, 0, 0]])[..., None]  # ours: of k12, and of T0 dk12/dT
PURE = {"tc_k": "Tc", "pc_pa": "Pc", "omega": "omega"}


def k12_lines(
    groups: Sequence[Group], batch: Batch, anchored: Fitted
) -> Iterator[dict[str, Any] | None]:
    """From a fit of k12 alone. None for a binary that lacks an acentric factor."""
    q = batch.points.q.copy()
    possible = [all("omega" in each.constants for each in g.binary.compounds) for g in groups]
    for group, rows, known in zip(groups, batch.layout.slices(), possible, strict=True):
        if known:
            compounds = group.members[0].case.compounds
            q[:, rows] = pure_constants(compounds, batch.points.t[rows], anchored=False)[1]
    plain = Batch(replace(batch.points, q=q), batch.layout, 1 / (1 + batch.coldness) - 1)
    start = anchored.parameters[:2] * np.array([1, -1])[:, None, None]
    centre = start * np.array([1, 0])[:, None, None]
    weight = np.concatenate([group.weights for group in groups])
    state = anchored.residuals.state
    fitted = fit(K, plain, start, PRIORS, centre=centre, state=state, weight=weight, steps=6)
    misses = np.abs(delta_p(plain, fitted))
    for index, (group, rows) in enumerate(zip(groups, batch.layout.slices(), strict=True)):
        at_t0, slope = fitted.parameters[:, 0, index].tolist()
        line = {"a": at_t0 - slope, "b": slope / group.t0, "deviation": known_mean(misses[rows])}
        pure = {
            key: [each.constant(name) for each in group.binary.compounds]
            for key, name in PURE.items()
        }
        yield line | pure if possible[index] else None
