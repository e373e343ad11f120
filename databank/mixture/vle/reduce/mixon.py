"""The model-free reduction of isothermal P-x data (Mixon, Gumowski and Carpenter 1965)."""

from collections.abc import Iterator

import numpy as np

from databank.mixture.records import Fit
from databank.mixture.vle.prepare.batch import VleBatch
from databank.mixture.vle.reduce.series_fit import first_terms
from databank.numerics.arrays import Floats, both
from databank.numerics.least_squares import linear_least_squares
from databank.numerics.legendre import excess_terms
from databank.settings.reduction import ReductionSettings
from databank.vapor.bubble_point import poynting_factor

INTERVALS = 40
NODES = np.arange(1, INTERVALS) / INTERVALS
STEPS = 20
TOLERANCE = 1e-5
MIN_POINTS = 8
SMOOTHING_TERMS = 8


def model_free_fits(batch: VleBatch, settings: ReductionSettings) -> Iterator[Fit]:
    """For isotherms that span the range, and whose y was not measured."""
    layout, points, reach = batch.layout, batch.points, 4 * settings.dilute_reach
    widest = np.diff(points.x1, prepend=0)
    widest[layout.starts] = points.x1[layout.starts]
    suited = (
        np.array(
            [case.data.conditions.mode == "isothermal" and not case.gap for case in batch.cases]
        )
        & (
            np.array([case.data.y_calculated for case in batch.cases])
            | (layout.count(points.y1 >= 0) == 0)
        )
        & (np.maximum(layout.max(widest), 1 - layout.max(points.x1)) <= reach)
        & (layout.counts >= MIN_POINTS)
    )
    if not suited.any():
        return
    batch, _ = batch.take(np.flatnonzero(suited))
    p, rms = _smoothed_pressures(batch)
    g, converged = solve_for_g(batch, p)
    for index, case in enumerate(batch.cases):
        if converged[index]:
            yield Fit(
                set_id=case.set_id,
                model="mixon",
                objective="model-free",
                parameters={
                    f"g({x1:.1f})": each
                    for x1, each in zip(NODES[3::4], g[index, 3::4], strict=True)
                },
                rms_p_pa=rms[index],
                remark="GE/RT at each x1, with no GE model; the smoothing of P is itself a model",
            )
        else:
            remark = "the iteration did not converge"
            yield Fit(
                set_id=case.set_id,
                model="mixon",
                objective="model-free",
                parameters={},
                converged=False,
                remark=remark,
            )


def solve_for_g(batch: VleBatch, p: Floats) -> tuple[Floats, Floats]:
    """g at the nodes from P there, both (sets, nodes), at the T of each set's first point.

    −s Δg[k−1] + (p1 + p2) Δg[k] + s Δg[k+1] = P − p1 − p2,  s = (x2 p1 − x1 p2)/2h.
    """
    first = np.repeat(batch.layout.starts, len(NODES))
    at, vapors, x = batch.points.take(first), batch.vapors.take(first), both(NODES)[:, None]
    fugacity = (at.fugacity * poynting_factor(at.volume, p.ravel(), at.p)).reshape(2, *p.shape)
    g, y1, node = np.zeros(p.shape), np.broadcast_to(NODES, p.shape), np.arange(len(NODES))
    with np.errstate(all="ignore"):
        for _ in range(STEPS):
            padded = np.pad(g, ((0, 0), (1, 1)))
            slope = (padded[:, 2:] - padded[:, :-2]) * INTERVALS / 2
            ln_phi = vapors.ln_phi(p.ravel(), np.nan_to_num(y1.ravel(), nan=0.5)).reshape(
                2, *p.shape
            )
            p1, p2 = x * fugacity * np.exp(np.array([g + x[1] * slope, g - x[0] * slope]) - ln_phi)
            y1 = p1 / (p1 + p2)
            s = np.nan_to_num((y1 - NODES) * INTERVALS / 2)  # each row is divided by p1 + p2
            matrix = np.tile(np.eye(len(NODES)), (len(p), 1, 1))
            matrix[:, node[1:], node[:-1]], matrix[:, node[:-1], node[1:]] = -s[:, 1:], s[:, :-1]
            step = np.linalg.solve(matrix, np.log(p / (p1 + p2))[..., None])[..., 0]
            g = g + np.clip(step, -0.5, 0.5)
    return g, np.abs(step).max(axis=1) < TOLERANCE


def _smoothed_pressures(batch: VleBatch) -> tuple[Floats, Floats]:
    """P = P_Raoult + x1x2 Σ bk Pk(z), which passes through both vapor pressures."""
    layout, points = batch.layout, batch.points

    def basis(x1: Floats) -> Floats:
        return excess_terms(x1, SMOOTHING_TERMS)

    terms, excess = basis(points.x1), points.p - (both(points.x1) * points.psat).sum(axis=0)
    free = first_terms(layout.counts // 2, SMOOTHING_TERMS)
    b = linear_least_squares(terms / points.p, excess / points.p, layout, free=free).parameters
    misfit = (layout.spread(b) * terms).sum(axis=0) - excess
    raoult = (points.psat[:, layout.starts, None] * both(NODES)[:, None]).sum(axis=0)
    return raoult + (b[:, :, None] * basis(NODES)[:, None]).sum(axis=0), np.sqrt(
        layout.mean(misfit**2)
    )
