"""γ and GE at each point of a VLE set, and its fits."""

from collections.abc import Iterator, Sequence

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.lle.known_gap import known_gap_of
from databank.mixture.records import Fit, MixtureSet, ReducedPoints, Reduction
from databank.mixture.vle.prepare.batch import VleBatch, VleCase, batches, prepared
from databank.mixture.vle.reduce.fitted_curves import series_details
from databank.mixture.vle.reduce.mixon import model_free_fits
from databank.mixture.vle.reduce.model_fits import ModelFit, fit_model
from databank.mixture.vle.reduce.regressed_ends import regressed_ends
from databank.mixture.vle.reduce.series_fit import fit_series
from databank.numerics.arrays import Flags, both
from databank.quantities.constants import R
from databank.records import Note
from databank.settings import Settings

Result = Reduction | ReducedPoints | Fit | Note


def reduce_vle(sets: Sequence[MixtureSet], settings: Settings) -> Iterator[Result]:
    cases = []
    for data in sets:
        try:
            cases.append(prepared(data, settings))
        except NotEvaluable as reason:
            yield Reduction(data.set_id, str(reason))
    chosen = settings.reduction
    for batch in batches(cases):
        series = fit_series(batch, chosen)
        for case, details in zip(batch.cases, series_details(batch, series), strict=True):
            if known := known_gap_of(case.data):
                details["known_gap"] = vars(known)
            yield Reduction(case.set_id, None, details)
            yield from (Note(case.set_id, text) for text in case.notes)
        for name in dict.fromkeys((chosen.model, *chosen.further_models)):
            for found in fit_model(batch, series, name, chosen.objective, chosen):
                yield from found.records
                if name == chosen.model:
                    yield from _reduced_points(batch.take(found.sets)[0], found)
        yield from regressed_ends(batch, series, chosen)
        yield from model_free_fits(batch, chosen)


def _reduced_points(batch: VleBatch, found: ModelFit) -> Iterator[ReducedPoints | Note]:
    """γ is the measured one where the set has x and y, and the first fit's where it has not."""
    points, state = batch.points, found.fit.state
    measured = np.isfinite(batch.ln_gamma[0])
    complete = batch.layout.spread(batch.layout.count(measured) > 0)
    with np.errstate(all="ignore"):
        ln_gamma = np.where(complete, batch.ln_gamma, state.ln_gamma)
        x = both(np.where(complete, points.x1, state.held.x1))
        columns = {
            "gamma1": np.exp(ln_gamma[0]),
            "gamma2": np.exp(ln_gamma[1]),
            "ge_j_mol": R * points.t * (x * ln_gamma).sum(axis=0),
            "psat1_pa": points.psat[0],
            "psat2_pa": points.psat[1],
            "p_calc_pa": points.p * np.exp(state.ln_p),
            "t_calc_k": np.where(
                batch.layout.spread(batch.isobaric), points.t + state.delta_t, np.nan
            ),
            "x1_calc": state.held.x1,
            "y1_calc": state.y1,
        }
    for case, rows in zip(batch.cases, batch.layout.slices(), strict=True):
        own = {name: values[rows] for name, values in columns.items()}
        yield ReducedPoints.of(case.data.points, _used(case), case.points.row, **own)
        if not complete[rows.start]:
            yield Note(
                case.set_id, "γ and GE come from the first fit, as x and y were not both given."
            )


def _used(case: VleCase) -> Flags:
    points = case.data.points
    composition = np.where(np.isnan(points.x1), points.y1, points.x1)
    used: Flags = points.usable & ((composition == 0) | (composition == 1))
    used[case.points.row] = True
    return used
