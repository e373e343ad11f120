"""Objective functions side by side, as in Tables 2 and 3 of Van Ness 1995."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.records import MixtureSet
from databank.mixture.vle.prepare.batch import batches, prepare
from databank.mixture.vle.reduce.model_fits import fit_model
from databank.mixture.vle.reduce.objectives import OBJECTIVES
from databank.mixture.vle.reduce.series_fit import fit_series
from databank.settings import Settings


@dataclass(frozen=True)
class Deviations:
    """Where the objective moves x, P and y are those at the moved x."""

    set_id: int
    model: str
    objective: str
    mean_abs_p_pa: float
    rms_p_pa: float
    rms_t_k: float | None
    mean_abs_y: float | None
    rms_y: float | None
    mean_abs_x: float | None
    converged: bool


def compare_objectives(sets: Sequence[MixtureSet], settings: Settings) -> Iterator[Deviations]:
    """The first model under every objective that each reduced VLE set can serve."""
    chosen = settings.reduction
    vle = (data for data in sets if data.kind == "vle" and not data.is_phi_phi)
    cases = (prepare(data, settings) for data in vle if data.is_reduced)
    for batch in batches(cases):
        series = fit_series(batch, chosen)
        for name, objective in OBJECTIVES.items():
            for found in fit_model(batch, series, chosen.model, name, chosen):
                part, state = batch.take(found.sets)[0], found.fit.state
                for fit, rows in zip(found.records, part.layout.slices(), strict=True):
                    if fit.objective != name:
                        continue
                    points = part.points.take(rows)
                    delta_y = (state.y1[rows] - points.y1)[np.isfinite(points.x1 + points.y1)]
                    delta_x = np.nan_to_num(state.held.x1[rows] - points.x1)
                    delta_p = points.p * np.expm1(state.ln_p[rows])
                    yield Deviations(
                        fit.set_id,
                        fit.model,
                        name,
                        float(np.abs(delta_p).mean()),
                        float(np.sqrt(np.mean(delta_p**2))),
                        fit.rms_t_k,
                        float(np.abs(delta_y).mean()) if delta_y.size else None,
                        float(np.sqrt(np.mean(delta_y**2))) if delta_y.size else None,
                        float(np.abs(delta_x).mean()) if objective.sigmas else None,
                        fit.converged,
                    )
