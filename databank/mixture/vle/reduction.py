"""γ and GE at each point, and the model fits."""

from collections.abc import Iterator, Sequence

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import Fit, MixtureSet, ReducedPoints, Reduction
from databank.mixture.vle.barker import barker
from databank.mixture.vle.batch import VleBatch, prepare
from databank.numerics.arrays import both
from databank.quantities.constants import R
from databank.records import Note
from databank.settings import Settings


def reduce_vle(sets: Sequence[MixtureSet], settings: Settings) -> Iterator[object]:
    cases = []
    for data in sets:
        try:
            cases.append(prepare(data, settings))
        except NotEvaluable as reason:
            yield Reduction(data.set_id, str(reason))
    if not cases:
        return
    batch = VleBatch.of(cases)
    fit, points = barker(batch), batch.points
    ln_gamma = np.where(np.isnan(batch.ln_gamma), fit.ln_gamma, batch.ln_gamma)
    ge = R * points.t * (both(points.x1) * ln_gamma).sum(axis=0)
    with np.errstate(over="ignore"):
        gamma = np.exp(ln_gamma)
    for index, (case, rows) in enumerate(zip(cases, batch.layout.slices(), strict=True)):
        set_id = case.data.set_id
        yield Reduction(set_id)
        yield from (Note(set_id, text) for text in case.notes)
        yield ReducedPoints.of(
            case.data.points,
            case.data.points.usable,
            case.points.row,
            gamma1=gamma[0, rows],
            gamma2=gamma[1, rows],
            ge_j_mol=ge[rows],
            psat1_pa=case.points.psat[0],
            psat2_pa=case.points.psat[1],
            p_calc_pa=fit.p[rows],
            y1_calc=fit.y1[rows],
        )
        yield Fit(
            set_id=set_id,
            model="legendre",
            objective="barker",
            parameters={f"a{k}": a for k, a in enumerate(fit.parameters[:, index])},
            rms_p_pa=np.sqrt(np.mean((fit.p - points.p)[rows] ** 2)),
            mean_abs_y=float(np.mean(np.abs(fit.y1 - points.y1)[rows])),
        )
