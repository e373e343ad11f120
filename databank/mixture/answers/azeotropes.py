"""The azeotropes at a temperature or a pressure, and how sure each is.

An azeotrope is a change of sign of ln(K1/K2) along the bubble curve. Inside a gap, K is taken
over both liquids together, so a heteroazeotrope is such a change too.
"""

from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.answers.chance import LIKELY, SURE, chance_above_zero, in_words
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.gamma_phi import azeotropic_liquids
from databank.mixture.answers.phi_phi import bubble_curve, saturation
from databank.mixture.answers.saturation import Saturation
from databank.mixture.answers.states import tabulate
from databank.mixture.answers.table import States
from databank.numerics.arrays import Floats

STEP = 1e-4
NEAR_CRITICAL = 0.15  # in x1; ours


@dataclass(frozen=True)
class Azeotropes(States):
    """With the columns `heterogeneous`, `probability`, and a heteroazeotrope's two liquids."""

    probability: float = 0.0  # that there is any; also where none is found
    doubts: tuple[str, ...] = ()  # those of the warnings that are about their being there


def azeotropes(
    binary: Correlations,
    *,
    t: float | None = None,
    p: float | None = None,
    curve: Saturation | None = None,
) -> Azeotropes:
    """NotEvaluable if it cannot be told whether there are any. `curve` spares `bubble_curve`."""

    def bubble(x1: Floats) -> Saturation:
        return saturation(binary, t, p, x1, dew=False)

    curve = curve or bubble_curve(binary, t, p)
    solved = curve.take(np.isfinite(curve.ln_volatility))
    x1 = azeotropic_liquids(bubble, solved)
    # An equation of state ends at its critical point. Any other unsolved part may hide one.
    if not x1.size and not (curve.is_solved.all() or curve.phi_phi.any()):
        raise NotEvaluable(curve.reason)
    kept, chances = _supported(x1, solved)
    found = bubble(np.concatenate([kept, np.maximum(kept - STEP, 0), np.minimum(kept + STEP, 1)]))
    below, above = found.ln_volatility.reshape(3, -1)[1:]
    found = found.take(slice(len(kept)))
    u_x1 = found.u_ln_volatility * 2 * STEP / np.abs(above - below)
    table = tabulate(binary, replace(found, u_x1=u_x1, u_y1=u_x1), {"t_k": t, "p_pa": p})
    liquids = np.where(found.is_split, found.liquids, np.nan)
    more = {"heterogeneous": found.is_split, "probability": chances}
    more |= {"x1_liquid": liquids[0], "x1_second": liquids[1]}

    chance = chances.max() if kept.size else _chance_of_any(curve)
    doubts = [
        f"the azeotrope at x1 = {where:.3f} is not established: its chance is {in_words(sure)}"
        for where, sure in zip(kept, chances, strict=True)
        if sure < SURE
    ]
    if dropped := " and ".join(f"{each:.3f}" for each in np.setdiff1d(x1, kept)):
        doubts.append(f"y1 also equals x1 at {dropped}, but the data support no azeotrope there")
    elif not kept.size and chance > 1 - LIKELY:
        doubts.append(f"the data do not rule out an azeotrope: its chance is {in_words(chance)}")
    if not kept.size:
        # "There is none" rests on the whole curve.
        whole = tabulate(binary, solved, {"t_k": t, "p_pa": p})
        table = replace(whole, columns=table.columns, reasons={}, notes=())
    parts = {each.name: getattr(table, each.name) for each in fields(table)}
    parts |= {"columns": {**table.columns, **more}, "warnings": (*table.warnings, *doubts)}
    return Azeotropes(**parts, probability=float(chance), doubts=tuple(doubts))


def _supported(x1: Floats, curve: Saturation) -> tuple[Floats, Floats]:
    """The azeotropes to report, and the chance of each.

    Between two of them one component is the more volatile. An azeotrope is there if that is true
    on both its sides. Several are reported only if every such stretch is sure.
    """
    sign = np.sign(curve.ln_volatility[0]) if x1.size else 1.0
    edges = [-1.0, *x1, 2.0]
    while True:
        sides = []
        for index, (low, high) in enumerate(pairwise(edges)):
            part = curve.take((curve.x1 >= low) & (curve.x1 <= high))
            signed = sign * (-1) ** index * part.ln_volatility
            sides.append(chance_above_zero(signed, part.u_ln_volatility).max(initial=0.5))
        weakest = int(np.argmin(sides))
        if len(sides) <= 2 or sides[weakest] >= SURE:
            return np.array(edges[1:-1]), np.add(sides[:-1], sides[1:]) - 1
        sign = -sign if weakest == 0 else sign
        del edges[max(weakest, 1) : min(weakest + 2, len(edges) - 1)]


def _chance_of_any(curve: Saturation) -> float:
    """That the more volatile component is the other one, where that is likeliest."""
    # Towards a critical point K1 and K2 meet with no azeotrope.
    to_end = np.abs(curve.x1[:, None] - curve.x1[~curve.is_solved]).min(axis=1, initial=1)
    curve = curve.take(np.isfinite(curve.ln_volatility) & (to_end > NEAR_CRITICAL))
    if not len(curve.x1):
        return 0.0
    usual = np.sign(np.median(curve.ln_volatility)) * curve.ln_volatility
    return float(np.nanmax(chance_above_zero(-usual, curve.u_ln_volatility), initial=0))
