"""VE from mixture densities:  VE = Σ xi Mi (1/ρ − 1/ρi).

VE is a small difference of large volumes, so it is seldom good unless the authors measured the
pure liquids too (Smith et al. 1982, section 4).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import Flags, Floats, both, filled
from databank.pure.compound import PureCompound
from databank.pure.median import median
from databank.pure.own_points import usable_by_own_paper
from databank.quantities.constants import ATMOSPHERE
from databank.records import Points
from databank.settings.excess import ExcessSettings

INTERPOLATION_REACH = 20.0  # K
CDATA_REACH = 5.0  # K beyond a correlation's range
CDATA_UNCERTAINTY = 0.002  # where the correlation states none; ours
SAMPLE_UNCERTAINTY = 0.001  # the authors' liquid and densimeter are not CDATA's; ours


@dataclass(frozen=True)
class PureDensity:
    value: float  # kg/m³
    source: str
    own: bool = True
    uncertainty: float = 0.0  # relative, of a borrowed value


def paper_densities(sets: Sequence[MixtureSet]) -> dict[str, Floats]:
    """The pure densities that go with one paper's density sets of a binary, by compound key."""
    found: dict[str, list[Floats]] = {}
    for data in sets:
        for index, compound in enumerate(data.components):
            if compound.identity.key not in found:
                found[compound.identity.key] = [
                    _measured(each.points, True)
                    for each in data.own_pure_sets[index]
                    if each.kind == "liquid_density"
                ]
            found[compound.identity.key].append(_measured(data.points, data.points.x1 == 1 - index))
    return {key: np.concatenate(parts, axis=1) for key, parts in found.items()}


def pure_densities(
    data: MixtureSet, same_paper: Mapping[str, Floats], limits: ExcessSettings
) -> tuple[PureDensity, PureDensity]:
    """Each component's density at the set's T and P: the authors' if they give one."""
    first, second = (_pure_density(data, index, same_paper, limits) for index in (0, 1))
    return first, second


def excess_volume(data: MixtureSet, pure: Sequence[PureDensity]) -> tuple[Floats, Floats]:
    """VE at each point, and the standard uncertainty that borrowed densities give it."""
    if unknown := [each.name for each in data.components if not each.identity.molar_mass]:
        raise NotEvaluable(f"no molar mass: name {unknown[0]} by its CAS number or InChIKey")
    masses = both(data.points.x1) * [[each.identity.molar_mass] for each in data.components]
    volumes = masses / [[each.value] for each in pure]
    density = np.where(data.points.value > 0, data.points.value, np.nan)
    borrowed = np.hypot(*(volumes * [[each.uncertainty] for each in pure]))
    return masses.sum(axis=0) / density - volumes.sum(axis=0), borrowed


def cdata_density(
    compound: PureCompound, t: float, p: float, limits: ExcessSettings
) -> PureDensity | None:
    """CDATA's saturated density, where it can stand for the liquid at this T and P."""
    if p > limits.cdata_max_p or t < (compound.constant("Tm") or 0) - CDATA_REACH:
        return None
    estimate = compound.estimate("liquid_density", np.array([t]))
    if not estimate.values[0] > 0 or estimate.extrapolated[0] > CDATA_REACH:
        return None
    stated = filled(estimate.uncertainty, CDATA_UNCERTAINTY)[0]
    uncertainty = float(np.hypot(stated, SAMPLE_UNCERTAINTY))
    return PureDensity(
        float(estimate.values[0]), f"CDATA's ({estimate.sources[0]})", False, uncertainty
    )


def _pure_density(
    data: MixtureSet, index: int, same_paper: Mapping[str, Floats], limits: ExcessSettings
) -> PureDensity:
    compound, t, p = data.components[index], data.conditions.t_k, data.conditions.p_pa or ATMOSPHERE
    assert t
    ends = _measured(data.points, data.points.x1 == 1 - index)
    if ends.size:
        return PureDensity(median(ends[2]), "the set's own end point")

    own = same_paper[compound.identity.key]
    own_t, _, density = own[:, np.abs(own[1] - p) <= limits.same_p]
    if (here := np.abs(own_t - t) <= limits.same_t).any():
        return PureDensity(median(density[here]), "the same paper's")
    near = np.abs(own_t - t) <= INTERPOLATION_REACH
    if len(set(np.round(own_t[near]))) >= 3 and own_t[near].min() < t < own_t[near].max():
        value = np.polyfit(own_t[near] - t, density[near], 2)[-1]
        return PureDensity(float(value), "the same paper's, interpolated in temperature")
    if borrowed := cdata_density(compound, t, p, limits):
        return borrowed
    raise NotEvaluable(
        f"no pure density: neither the paper nor CDATA gives liquid {compound.name} at {t:.2f} K"
        f" and {p / 1e3:.0f} kPa; add it to the table as an end point"
    )


def _measured(points: Points, chosen: Flags | bool) -> Floats:
    """T, P and density, shape (3, points). A republished density is still the authors' own."""
    rows = chosen & (points.value > 0) & usable_by_own_paper(points)
    p = points.p_pa[rows]
    return np.array([points.t_k[rows], np.where(p > 0, p, ATMOSPHERE), points.value[rows]])
