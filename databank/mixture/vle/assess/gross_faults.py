"""Swapped components and wrong units: reread the table each way, and fit it crudely.

The fit rests on CDATA's vapor pressures, since the authors' own end points share such a fault.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.mixture.records import MixtureSet
from databank.mixture.vle.prepare.vapor_pressures import without_paper
from databank.numerics.arrays import Floats, Ints, PointArrays, Ragged, both
from databank.numerics.least_squares import Residuals, least_squares
from databank.numerics.legendre import legendre_terms
from databank.quantities.units import unit
from databank.records import Cause, Finding
from databank.settings.vle import ConsistencySettings

UNITS = ("Pa", "mbar", "kPa", "MPa", "bar", "atm", "mmHg", "psia")
DISTINCT = 0.2  # in ln P: bar and atm differ by no more than a poor vapor pressure does
PLAUSIBLE = 2.5  # the most that ln P can lie from Raoult's law
# Ours, and loose: the vapor is taken as ideal here.
SIGMA_LN_P, SIGMA_Y, PRIORS = 0.015, 0.01, np.array([2.0, 0.7, 0.3, 0.15])
POOR, GOOD = 1.2, 4.0  # RMS, in those σ, of the table as read and of a rereading


@dataclass(frozen=True)
class RawPoints(PointArrays):
    x1: Floats
    y1: Floats
    p: Floats
    psat: Floats


@dataclass(frozen=True)
class Rereading:
    table: RawPoints
    cause: Cause
    message: str


def gross_faults(sets: Sequence[MixtureSet], limits: ConsistencySettings) -> dict[int, Finding]:
    tables = [(data, table) for data in sets if (table := _table(data))]
    rereadings = [list(_rereadings(data, table)) for data, table in tables]
    if not tables:
        return {}
    misfits = _misfits(
        [table for _, table in tables] + [r.table for each in rereadings for r in each]
    )
    found, start = {}, len(tables)
    for (data, _), as_read, each in zip(tables, misfits, rereadings, strict=False):
        others, start = misfits[start : start + len(each)], start + len(each)
        best = others.argmin()
        if (
            as_read > POOR
            and others[best] < GOOD
            and as_read**2 > limits.gross_gain * others[best] ** 2
        ):
            found[data.set_id] = Finding(data.set_id, None, each[best].cause, each[best].message)
    return found


def _table(data: MixtureSet) -> RawPoints | None:
    points, held = data.points, data.conditions
    psat = np.array(
        [
            without_paper(each, data.mrl).estimate("psat", points.t_k, smooth=True).values
            for each in data.components
        ]
    )
    for i, stated in enumerate((held.psat1_pa, held.psat2_pa)):
        if stated and held.t_k and np.isnan(psat[i]).all():
            psat[i] = stated
    rows = points.usable & np.isfinite(points.x1 + points.p_pa) & (psat > 0).all(axis=0)
    return (
        RawPoints(points.x1, points.y1, points.p_pa, psat).take(rows)
        if rows.sum() > len(PRIORS)
        else None
    )


def _rereadings(data: MixtureSet, table: RawPoints) -> Iterator[Rereading]:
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
    reported = data.conditions.p_unit or "Pa"
    excess = np.median(np.log(table.p / (both(x1) * table.psat).sum(axis=0)))
    for name in UNITS:
        factor = unit(name, "pressure").factor / unit(reported, "pressure").factor
        if abs(np.log(factor)) > DISTINCT and abs(excess + np.log(factor)) < PLAUSIBLE:
            yield Rereading(
                replace(table, p=table.p * factor),
                "wrong_unit",
                f"the pressures fit {name}, not {reported}",
            )


def _misfits(tables: list[RawPoints]) -> Floats:
    """The RMS, in σ, of a short series fitted to P and y, pure ends included."""
    layout, table = Ragged.of([len(each.p) for each in tables]), RawPoints.join(tables)
    basis = ln_gamma_terms(legendre_terms, table.x1, len(PRIORS))
    raoult = both(table.x1) * table.psat / table.p
    share = layout.spread(1 / np.sqrt(layout.counts)) / PRIORS[:, None]

    def problem(rows: Ints) -> Residuals:
        terms, ideal, y1, penalty = (
            basis[..., rows],
            raoult[:, rows],
            table.y1[rows],
            share[:, rows],
        )

        def residuals(a: Floats) -> Floats:
            first, second = ideal * np.exp((a[:, None] * terms).sum(axis=0))
            delta_y = np.where(np.isnan(y1), 0, first / (first + second) - y1)
            return np.vstack([np.log(first + second) / SIGMA_LN_P, delta_y / SIGMA_Y, a * penalty])

        return residuals

    cost = least_squares(problem, np.zeros((len(PRIORS), len(tables))), layout, rough=True).cost
    return np.sqrt(cost / (layout.counts + layout.count(np.isfinite(table.y1))))
