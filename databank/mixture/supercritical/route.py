"""Which VLE sets are described by one equation of state in both phases."""

import numpy as np

from databank.mixture.records import PHI_PHI, Match, MixtureSet
from databank.pure.scope import outside_scope

MODEL = "peng-robinson"
LEAST_BELOW = 4  # ours: so many points, and half of all, must lie below Tc for γ to serve


def phi_phi_match(data: MixtureSet, why: str) -> Match:
    said = f"One equation of state describes both phases (φ-φ), because {why}."
    return Match(data.set_id, MODEL, None, said, PHI_PHI)


def why_phi_phi(data: MixtureSet) -> str | None:
    """None for a set that activity coefficients can describe, or that is out of scope."""
    points = data.points
    composition = np.where(np.isnan(points.x1), points.y1, points.x1)
    t = points.t_k[points.usable & (composition > 0) & (composition < 1)]
    gas = min(data.components, key=lambda each: each.constant("Tc") or np.inf)
    tc = gas.constant("Tc") or np.inf
    above = int((t >= tc).sum())
    if above and len(t) - above < max(LEAST_BELOW, above):
        why = f"{gas.name} is above its critical temperature, {tc:.1f} K, and so has no pure liquid"
    elif data.conditions.partial_of and np.isnan(points.p_pa).all():
        why = "the table gives the solubility of a gas at its partial pressure"
    else:
        return None
    return None if any(outside_scope(each.identity) for each in data.components) else why
