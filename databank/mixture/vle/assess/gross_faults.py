"""Faults of a whole table: reread it each way that it may be wrong, and fit it crudely.

The fit rests on CDATA's vapor pressures, since the authors' own end points share such a fault.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.mixture.records import MixtureSet
from databank.numerics.arrays import (
    Flags,
    Floats,
    Ints,
    PointArrays,
    Ragged,
    both,
    filled,
    weighted_sum,
)
from databank.numerics.least_squares import Residuals, covariance, least_squares
from databank.numerics.legendre import legendre_terms
from databank.pure.equations.stated import stated_equation
from databank.quantities.constants import ICE_POINT
from databank.quantities.units import unit
from databank.records import Cause, Finding
from databank.settings.vle import ConsistencySettings

UNITS = ("Pa", "mbar", "kPa", "MPa", "bar", "atm", "mmHg", "psia")
POWERS = (-3, -2, -1, 1, 2, 3)  # of ten, by which a decimal point slips
DISTINCT = 0.2  # in ln P: bar and atm differ by no more than a poor vapor pressure does
PLAUSIBLE = 2.5  # the most that ln P can lie from Raoult's law
# The unit that the numbers are in, the one in their title, and the true T = a·(T as read) + b.
TEMPERATURE_SLIPS = (
    ("°C", "K", 1.0, ICE_POINT),
    ("K", "°C", 1.0, -ICE_POINT),
    ("°F", "K", 1 / 1.8, ICE_POINT - 32 / 1.8),
    ("°F", "°C", 1 / 1.8, ICE_POINT - (ICE_POINT + 32) / 1.8),
)
ANOTHER_SCALE = 0.7  # in ln P: a wrong scale of T puts P at least this far from Raoult's law
LEAST_REDUCED_T = 0.3  # below it a liquid has no vapor pressure to measure
# Ours, and loose: the vapor is taken as ideal here. The priors are the series', then ln Ps's.
SIGMA_LN_P, SIGMA_Y, PRIORS = 0.015, 0.01, np.array([2.0, 0.7, 0.3, 0.15, 2.0, 2.0])
TERMS = len(PRIORS) - 2
DILUTE = 0.2  # a range of x1
NEAR_END = 0.9  # from this mole fraction on, the points show their component's vapor pressure
NEARLY_IDEAL_VAPOR = 5e5  # Pa: above it, only a measured end point can doubt a compound


@dataclass(frozen=True)
class RawPoints(PointArrays):
    x1: Floats
    y1: Floats
    p: Floats
    psat: Floats
    psat_uncertainty: Floats

    @cached_property
    def excess(self) -> float:
        """The median ln P above Raoult's law."""
        return float(np.median(np.log(self.p / (both(self.x1) * self.psat).sum(axis=0))))


@dataclass(frozen=True)
class Rereading:
    table: RawPoints
    cause: Cause
    message: str
    doubted: tuple[bool, bool] = (False, False)  # the compounds whose vapor pressures are freed


@dataclass(frozen=True)
class CrudeFit:
    misfit: float  # the RMS, in σ
    shifts: Floats  # of each ln Ps that was freed
    errors: Floats  # of those shifts


def gross_faults(sets: Sequence[MixtureSet], limits: ConsistencySettings) -> dict[int, Finding]:
    tables = {data.set_id: table for data in sets if (table := _table(data, data.points.t_k))}
    fits = _crude_fits([(table, (False, False)) for table in tables.values()])
    as_read = {set_id: fit.misfit for set_id, fit in zip(tables, fits, strict=True)}
    poor = [data for data in sets if as_read.get(data.set_id, np.inf) > limits.gross_poor]
    rereadings = [list(_rereadings(data, tables.get(data.set_id))) for data in poor]
    refits = iter(_crude_fits([(r.table, r.doubted) for each in rereadings for r in each]))
    found = {}
    for data, each in zip(poor, rereadings, strict=True):
        tried = [(rereading, next(refits)) for rereading in each]
        if finding := _likeliest(data, as_read.get(data.set_id, np.inf), tried, limits):
            found[data.set_id] = finding
    for data in sets:
        table = tables.get(data.set_id)
        if table and data.set_id not in found and _ends_are_exchanged(table, limits):
            message = "the components appear swapped: each pure end fits the other compound"
            found[data.set_id] = Finding(data.set_id, None, "swapped_components", message)
    return found


def _ends_are_exchanged(table: RawPoints, limits: ConsistencySettings) -> bool:
    """Close-boiling compounds differ too little for the crude fit, but their pure ends tell."""
    if not ((table.x1 == 1).any() and (table.x1 == 0).any()):
        return False
    ends = [table.x1.argmax(), table.x1.argmin()]
    misses = np.abs(np.log(table.p[ends] / table.psat[:, ends]))
    own, other = misses.diagonal().min(), misses[::-1].diagonal().max()
    return bool(own > limits.fault_psat and own**2 > limits.gross_gain * other**2)


def _likeliest(
    data: MixtureSet,
    as_read: float,
    tried: Sequence[tuple[Rereading, CrudeFit]],
    limits: ConsistencySettings,
) -> Finding | None:
    """A freed vapor pressure can explain nearly anything, so it must do clearly better."""

    def handicapped(rereading: Rereading, fit: CrudeFit) -> float:
        freed = sum(rereading.doubted)
        return fit.misfit * (1 + bool(freed)) + freed

    enough = min(limits.gross_good, as_read / limits.gross_gain**0.5)
    mended = [(rereading, fit) for rereading, fit in tried if fit.misfit < enough]
    if not mended:
        return None
    best, fit = min(mended, key=lambda each: handicapped(*each))
    message = _doubt(data, best.table, fit, limits) if any(best.doubted) else best.message
    return Finding(data.set_id, None, best.cause, message) if message else None


def _doubt(data: MixtureSet, table: RawPoints, fit: CrudeFit, limits: ConsistencySettings) -> str:
    """Which compounds boil unlike those that the table names; empty if none is far off."""
    shifts, errors = fit.shifts, np.hypot(fit.errors, table.psat_uncertainty.max(axis=1))
    far = np.abs(shifts) > np.hypot(limits.gross_psat, 3 * errors)
    shares = np.median(table.psat / table.p, axis=1) * np.exp(np.maximum(shifts, 0))
    said = [
        f"{data.components[i].name} a vapor pressure {np.exp(shifts[i]):.3g} times CDATA's"
        for i in np.flatnonzero(far & (shares >= limits.volatile_share))
    ]
    if not said:
        return ""
    doubt = "the compound may be wrong" if len(said) == 1 else "the compounds, T or P may be wrong"
    return f"{doubt}: the points give {', and '.join(said)}. Check the table, and CDATA's source"


def _table(data: MixtureSet, t: Floats) -> RawPoints | None:
    """The points with a vapor pressure at `t`. Those below zero kelvin may have one by now."""
    points, held = data.points, data.conditions
    rows = (points.usable | (points.t_k <= 0)) & (points.x1 >= 0) & (points.p_pa > 0) & (t > 0)
    rows &= t < min(each.constant("Tc") or np.inf for each in data.components)
    if rows.sum() <= TERMS:
        return None
    found = [
        each.without_paper(data.mrl).estimate("psat", t[rows], smooth=True)
        for each in data.components
    ]
    psat = np.array([each.values for each in found])
    stated = ((held.psat1_pa, held.psat1_equation), (held.psat2_pa, held.psat2_equation))
    for i in np.flatnonzero(np.isnan(psat).all(axis=1)):
        value, equation = stated[i]
        if equation or (value and held.t_k):
            psat[i] = stated_equation(equation)(t[rows]) if equation else value
    uncertainty = filled(np.array([each.uncertainty for each in found]), 0.0)
    table = RawPoints(points.x1[rows], points.y1[rows], points.p_pa[rows], psat, uncertainty)
    known = np.flatnonzero((psat > 0).all(axis=0))
    return table.take(known) if len(known) > TERMS else None


def _rereadings(data: MixtureSet, table: RawPoints | None) -> Iterator[Rereading]:
    if abs(table.excess) > ANOTHER_SCALE if table else not _is_dissolved_gas(data):
        yield from _other_temperatures(data)
    if table:
        yield from _swaps(data, table)
        yield from _other_pressures(data, table)
        yield from _other_compounds(table)


def _is_dissolved_gas(data: MixtureSet) -> bool:
    """Whether one component is supercritical, and P is high enough to keep the other liquid."""
    light, heavy = sorted(data.components, key=lambda each: each.constant("Tc") or np.inf)
    t, p = data.points.t_k, data.points.p_pa
    if not (above := t >= (light.constant("Tc") or np.inf)).any():
        return False
    psat = heavy.estimate("psat", t[above]).values
    return bool(((t[above] < (heavy.constant("Tc") or np.inf)) & ~(2 * p[above] < psat)).any())


def _other_temperatures(data: MixtureSet) -> Iterator[Rereading]:
    critical = [each.constant("Tc") or np.nan for each in data.components]
    for true, titled, a, b in TEMPERATURE_SLIPS:
        t = a * data.points.t_k + b
        if any(t.max() >= tc or t.min() < LEAST_REDUCED_T * tc for tc in critical):
            continue
        # So small a change of T could as well stand in for a vapor that is far from ideal.
        if true == "°F" and (data.points.p_pa > NEARLY_IDEAL_VAPOR).any():
            continue
        if (table := _table(data, t)) and abs(table.excess) < PLAUSIBLE:
            yield Rereading(table, "wrong_unit", f"the temperatures fit {true}, not {titled}")


def _swaps(data: MixtureSet, table: RawPoints) -> Iterator[Rereading]:
    x1, y1, other = table.x1, table.y1, data.components[1].name
    swap: Cause = "swapped_components"
    yield Rereading(
        replace(table, x1=1 - x1, y1=1 - y1),
        swap,
        f"the components appear swapped: the compositions fit {other}",
    )
    if np.isfinite(y1).all():
        yield Rereading(replace(table, y1=1 - y1), swap, f"y appears to be that of {other}")
        yield Rereading(replace(table, x1=1 - x1), swap, f"x appears to be that of {other}")
        yield Rereading(replace(table, x1=y1, y1=x1), swap, "the x and y columns appear swapped")


def _other_pressures(data: MixtureSet, table: RawPoints) -> Iterator[Rereading]:
    reported, excess = data.conditions.p_unit or "Pa", table.excess
    if excess > 0 and np.ptp(table.x1) < DILUTE and table.x1.min() > 0 and table.x1.max() < 1:
        return  # a large γ∞ explains any such pressure
    messages = {
        10.0**power: f"the pressures fit if multiplied by {10.0**power:g}: a slipped decimal point?"
        for power in POWERS
    }
    for name in UNITS:
        factor = float(f"{unit(name, 'pressure').factor / unit(reported, 'pressure').factor:.9g}")
        messages[factor] = f"the pressures fit {name}, not {reported}: a factor of {factor:.4g}"
    for factor, message in messages.items():
        if abs(np.log(factor)) > DISTINCT and abs(excess + np.log(factor)) < PLAUSIBLE:
            yield Rereading(replace(table, p=table.p * factor), "wrong_unit", message)


def _other_compounds(table: RawPoints) -> Iterator[Rereading]:
    least = NEAR_END if table.p.max() < NEARLY_IDEAL_VAPOR else 1.0
    shown: Flags = both(table.x1).max(axis=1) >= least
    for doubted in ((True, False), (False, True), (True, True)):
        if shown[list(doubted)].all():
            yield Rereading(table, "wrong_compound", "", doubted)


def _crude_fits(tables: Sequence[tuple[RawPoints, tuple[bool, bool]]]) -> list[CrudeFit]:
    """A short series fitted to P and y, pure ends included, with some vapor pressures freed."""
    if not tables:
        return []
    layout = Ragged.of([len(each.p) for each, _ in tables])
    table = RawPoints.join([each for each, _ in tables])
    series = ln_gamma_terms(legendre_terms, table.x1, TERMS)
    basis = np.concatenate([series, np.eye(2)[:, :, None] + 0 * table.x1])
    raoult = both(table.x1) * table.psat / table.p
    share = layout.spread(1 / np.sqrt(layout.counts)) / PRIORS[:, None]

    def problem(rows: Ints) -> Residuals:
        terms, ideal, penalty = (each.take(rows, axis=-1) for each in (basis, raoult, share))
        y1 = table.y1[rows]

        def residuals(a: Floats) -> Floats:
            first, second = ideal * np.exp(weighted_sum(a, terms))
            delta_y = np.where(np.isnan(y1), 0, first / (first + second) - y1)
            return np.vstack([np.log(first + second) / SIGMA_LN_P, delta_y / SIGMA_Y, a * penalty])

        return residuals

    free = np.array([(True,) * TERMS + doubted for _, doubted in tables]).T
    found = least_squares(problem, np.zeros(free.shape), layout, free=free, rough=True)
    misfits = np.sqrt(found.cost / (layout.counts + layout.count(np.isfinite(table.y1))))
    variances = np.diagonal(covariance(found.normal), axis1=1, axis2=2)[:, TERMS:]
    errors = np.sqrt(np.abs(variances)) * np.fmax(misfits, 1)[:, None]
    return list(map(CrudeFit, misfits.tolist(), found.parameters[TERMS:].T, errors))
