"""Regressed end points (Abbott and Van Ness 1977): both vapor pressures join a Barker fit."""

from collections.abc import Iterator

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.mixture.records import Fit
from databank.mixture.vle.prepare.batch import VleBatch
from databank.mixture.vle.reduce.fitting import VleFit
from databank.numerics.arrays import Floats, Ints, Ragged
from databank.numerics.least_squares import Residuals, covariance, least_squares
from databank.numerics.legendre import legendre_terms
from databank.settings.reduction import ReductionSettings

SPARE_POINTS = 4


def regressed_ends(batch: VleBatch, series: VleFit, settings: ReductionSettings) -> Iterator[Fit]:
    """For precise isotherms that reach both dilute ends. The shifts are reported, not applied."""
    layout, points, size = batch.layout, batch.points, settings.max_terms
    with np.errstate(all="ignore"):
        fits = (
            np.array(
                [case.data.conditions.mode == "isothermal" and not case.gap for case in batch.cases]
            )
            & (layout.min(points.x1) <= settings.dilute_reach)
            & (layout.max(points.x1) >= 1 - settings.dilute_reach)
            & (np.sqrt(layout.mean(series.state.ln_p**2)) <= settings.precise)
            & (layout.counts >= series.free.sum(axis=0) + SPARE_POINTS)
        )
    if not (sets := np.flatnonzero(fits)).size:
        return
    # Measured end points become ordinary data: rows of x1, P and xi fi/φi.
    tables = []
    for index, rows in ((i, s) for i, s in enumerate(layout.slices()) if fits[i]):
        case = batch.cases[index]
        table = [
            np.vstack(
                [points.x1[rows], points.p[rows], series.state.held.ideal[:, rows] * points.p[rows]]
            )
        ]
        for i, psat in enumerate(case.points.psat.mean(axis=1)):
            if case.vapor_pressures[i].own:
                table.append(np.array([[1 - i], [psat], [psat * (1 - i)], [psat * i]]))
        tables.append(np.hstack(table))
    extended = Ragged.of([table.shape[1] for table in tables])
    x1, p, *ideal = np.hstack(tables)
    basis = np.concatenate(
        [ln_gamma_terms(legendre_terms, x1, size), np.eye(2)[:, :, None] + 0 * x1]
    )
    partial = np.array(ideal)

    def problem(rows: Ints) -> Residuals:
        terms, held = basis[..., rows], partial[:, rows]
        return lambda a: (held * np.exp((a[:, None] * terms).sum(axis=0))).sum(axis=0) - p[rows]

    free = np.vstack([series.free[:size, sets], np.ones((2, len(sets)), dtype=bool)])
    start: Floats = np.vstack([series.parameters[:size, sets], np.zeros((2, len(sets)))])
    found = least_squares(problem, start, extended, free=free)
    variance = found.cost / (extended.counts - free.sum(axis=0))
    errors = np.sqrt(np.diagonal(covariance(found.normal), axis1=1, axis2=2).T * variance)

    for k, index in enumerate(sets.tolist()):
        case, shift = batch.cases[index], found.parameters[size:, k]
        psat = case.points.psat.mean(axis=1) * np.exp(shift)
        terms = np.flatnonzero(free[:size, k])
        names = [*(f"a{term}" for term in terms), "psat1_pa", "psat2_pa"]
        yield Fit(
            set_id=case.set_id,
            model="legendre",
            objective="regressed-end-points",
            parameters=dict(zip(names, (*found.parameters[terms, k], *psat), strict=True)),
            standard_errors=dict(
                zip(names, (*errors[terms, k], *(psat * errors[size:, k])), strict=True)
            ),
            rms_p_pa=np.sqrt(found.cost[k] / extended.counts[k]),
            converged=bool(found.converged[k]),
            remark="the vapor pressures move by {:+.2%} and {:+.2%}".format(*np.expm1(shift)),
        )
