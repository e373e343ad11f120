"""VLE sets made ready for the kernels: γi = yi P φi/(xi fi), Smith et al. 1982, eq. 1.

fi = Psi φi,sat exp[Vi (P − Psi)/RT] is the fugacity of the pure liquid.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet
from databank.mixture.screening import require_in_scope
from databank.numerics.arrays import Floats, Ints, PointArrays, Ragged, both
from databank.quantities.constants import R
from databank.settings import Settings
from databank.vapor.interface import Vapor, Vapors
from databank.vapor.models import build_vapor


@dataclass(frozen=True)
class VlePoints(PointArrays):
    """Mixture points: the pure ends serve only as vapor pressures."""

    row: Ints  # in the set's own points
    t: Floats
    p: Floats
    x1: Floats
    y1: Floats
    psat: Floats  # (2, points)
    psat_slope: Floats  # d ln Ps/dT
    fugacity: Floats  # of the pure liquids, at the point's T and P


@dataclass(frozen=True)
class VleCase:
    """One set under one vapor model."""

    data: MixtureSet
    points: VlePoints
    vapor: Vapor
    notes: tuple[str, ...]


@dataclass(frozen=True)
class VleBatch:
    cases: tuple[VleCase, ...]
    layout: Ragged
    points: VlePoints
    vapors: Vapors

    @classmethod
    def of(cls, cases: Sequence[VleCase]) -> Self:
        return cls(
            tuple(cases),
            Ragged.of([len(case.points.t) for case in cases]),
            VlePoints.join([case.points for case in cases]),
            Vapors.of([case.vapor for case in cases]),
        )

    @cached_property
    def ln_gamma(self) -> Floats:
        """The measured ln γ, shape (2, points); NaN where x or y is missing."""
        points = self.points
        y = both(np.where((points.y1 > 0) & (points.y1 < 1), points.y1, np.nan))
        ideal = np.log(y * points.p / (both(points.x1) * points.fugacity))
        return ideal + self.vapors.ln_phi(points.p, np.nan_to_num(points.y1, nan=0.5))


def prepare(data: MixtureSet, settings: Settings, vapor_model: str | None = None) -> VleCase:
    """A set under its matched vapor model or another; NotEvaluable if it cannot be reduced."""
    require_in_scope(data)
    all_points = data.points
    sound = all_points.usable & np.isfinite(all_points.t_k + all_points.p_pa)
    rows = np.flatnonzero(sound & (all_points.x1 > 0) & (all_points.x1 < 1))
    if len(rows) < settings.reduction.min_points:
        raise NotEvaluable(f"too few points: {len(rows)} mixture points can be used")
    t, p = all_points.t_k[rows], all_points.p_pa[rows]
    notes, psat, slope, volume = [], [], [], []
    stated = (data.conditions.psat1_pa, data.conditions.psat2_pa)
    for compound, own in zip(data.components, stated, strict=True):
        if t.max() >= (compound.constant("Tc") or np.inf):
            raise NotEvaluable(f"supercritical component: {compound.name} has no vapor pressure")
        estimate = compound.estimate("psat", t, smooth=True)
        too_far = estimate.extrapolated.max() > settings.cdata.max_extrapolation
        if not own and (too_far or not np.all(estimate.values > 0)):
            raise NotEvaluable(f"no vapor pressure: ingest some of {compound.name}, or state psat")
        source = "the authors'" if own else "; ".join(estimate.sources)
        notes.append(f"Vapor pressure of {compound.name}: {source}.")
        psat.append(np.full(len(t), own) if own else estimate.values)
        warmer = compound.estimate("psat", t + 0.01, smooth=True).values
        slope.append(np.log(warmer / estimate.values) / 0.01)
        density = compound.estimate("liquid_density", t).values
        volume.append(np.nan_to_num((compound.identity.molar_mass or 0) / density))
    assert data.match
    vapor = build_vapor(
        vapor_model or data.match.vapor_model, data.components, data.binary_overrides, t
    )
    ps = np.array(psat)
    poynting = vapor.poynting * np.array(volume) * (p - ps) / (R * t)
    fugacity = ps * np.exp(vapor.ln_phi_pure(ps) + poynting)
    if not np.isfinite(fugacity + vapor.ln_phi(p, all_points.x1[rows])).all():
        raise NotEvaluable("the vapor model has no vapor root here: choose another")
    points = VlePoints(
        rows, t, p, all_points.x1[rows], all_points.y1[rows], ps, np.array(slope), fugacity
    )
    return VleCase(data, points, vapor, tuple(notes))
