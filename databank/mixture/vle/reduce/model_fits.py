"""Any model under any objective, as the `Fit` records that the bank keeps."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from databank.ge_models import MODELS, GeModel
from databank.ge_models.model import NO_SIZES
from databank.mixture.records import Fit
from databank.mixture.vle.prepare.batch import VleBatch
from databank.mixture.vle.reduce.fitting import Fitter, VleFit
from databank.mixture.vle.reduce.objectives import OBJECTIVES
from databank.mixture.vle.reduce.series_fit import first_terms
from databank.numerics.arrays import Flags, Floats, Ints
from databank.pure.molecule.sizes import uniquac_sizes
from databank.settings.reduction import ReductionSettings

SERIES_FIT = "legendre", "barker"  # which every set has already
GRID = np.linspace(0.01, 0.99, 50)
STEP = 1e-6


@dataclass(frozen=True)
class ModelFit:
    """A fit of some of a batch's sets: `sets` and `rows` say where they stand in it."""

    sets: Ints
    rows: Ints
    fit: VleFit
    records: list[Fit]


def fit_model(
    batch: VleBatch, series: VleFit, name: str, objective: str, settings: ReductionSettings
) -> Iterator[ModelFit]:
    """Sets that lack the y which the objective needs are fitted by Barker's method, and say so."""
    n_y = batch.layout.count(np.isfinite(batch.ln_gamma[0]))
    possible = (n_y >= settings.min_points) | (not OBJECTIVES[objective].needs_y)
    for chosen, used in ((possible, objective), (~possible, "barker")):
        if (sets := np.flatnonzero(chosen)).size:
            part, rows = batch.take(sets)
            remarks: list[list[str]] = [[] for _ in sets]
            if used != objective:
                remarks = [
                    [f"{objective} needs both x and y, so this is Barker's fit"] for _ in sets
                ]
            sizes = _sizes(part, remarks) if MODELS[name].needs_sizes else None
            if (name, used) == SERIES_FIT and len(sets) == len(batch.cases):
                fit = series
            else:
                terms = series.free[: settings.max_terms, sets].sum(axis=0)
                fit = _fit(part, name, used, terms, sizes, series.state.held.y1[rows], settings)
            yield ModelFit(sets, rows, fit, list(_records(part, fit, name, used, sizes, remarks)))


def _fit(
    batch: VleBatch,
    name: str,
    objective: str,
    terms: Ints,
    sizes: Floats | None,
    y1: Floats,
    settings: ReductionSettings,
) -> VleFit:
    model = MODELS[name]
    if model.with_terms:
        model = model.with_terms(settings.max_terms)
    starts = np.array(model.starts)[:, :, None]
    free = np.ones((len(model.names), len(terms)), dtype=bool)
    if model.after_terms is not None:
        size = len(free) - model.after_terms
        free[:size] = first_terms(np.maximum(terms - model.after_terms, 1), size)
    for parameter, setting in model.held.items():
        index = model.names.index(parameter)
        free[index], starts[:, index] = False, getattr(settings, setting)
    fitter = Fitter(batch, model, OBJECTIVES[objective], settings, sizes)
    return fitter.fit(fitter.freed(free), starts, y1)


def _sizes(batch: VleBatch, remarks: list[list[str]]) -> Floats:
    found = [uniquac_sizes(case.data.components) for case in batch.cases]
    for (sizes, remark), said in zip(found, remarks, strict=True):
        if np.isnan(sizes).any():
            said.append("UNIQUAC needs r and q, or Vc: give them with `databank override`")
        elif remark:
            said.append(remark)
    return np.array([sizes for sizes, _ in found]).T


def _unstable(model: GeModel, parameters: Floats, sizes: Floats | None) -> Flags:
    """Where on the grid each set's liquid would split, shape (sets, grid)."""
    x1, each_point = np.tile(GRID, parameters.shape[1]), np.repeat(parameters, len(GRID), axis=1)
    sizes = NO_SIZES if sizes is None else np.repeat(sizes, len(GRID), axis=1)
    return model.stability(x1, each_point, sizes).reshape(-1, len(GRID)) < 0


def _records(
    batch: VleBatch,
    fit: VleFit,
    name: str,
    objective: str,
    sizes: Floats | None,
    remarks: list[list[str]],
) -> Iterator[Fit]:
    layout, points, model, n = batch.layout, batch.points, fit.model, len(fit.model.names)
    with np.errstate(all="ignore"):
        values = np.vstack([model.natural(fit.parameters[:n]), fit.parameters[n:]])
        errors = np.sqrt(np.diagonal(fit.covariance, axis1=1, axis2=2).T)
        errors[:n] *= np.abs(model.natural(fit.parameters[:n] + STEP) - values[:n]) / STEP
        rms_p = np.sqrt(layout.mean((points.p * np.expm1(fit.state.ln_p)) ** 2))
        rms_t = np.sqrt(layout.mean(fit.state.delta_t**2))
        has_y = np.isfinite(points.x1 + points.y1)
        delta_y = np.where(has_y, np.abs(fit.state.y1 - points.y1), 0)
        mean_y = layout.sum(delta_y) / layout.sum(has_y)
        unstable = _unstable(model, fit.parameters[:n], sizes)
    values[:, np.isinf(fit.cost)] = np.nan  # they are only where the search began
    names = (*model.names, *(f"{each}_t" for each in model.names))

    for index, (case, said) in enumerate(zip(batch.cases, remarks, strict=True)):
        shown = {names[k]: values[k, index] for k in np.flatnonzero(fit.free[:, index])}
        given = {each: values[names.index(each), index] for each in model.held}
        if sizes is not None:
            given |= dict(zip(("r1", "r2", "q1", "q2"), sizes[:, index], strict=True))
        if (split := GRID[unstable[index]]).size:
            said.append(
                f"these parameters make the liquid unstable from x1 = {split[0]:.2f} to "
                f"{split[-1]:.2f}" + ("" if case.gap else ": the split may be false")
            )
        if not fit.converged[index]:
            said.append("the fit did not converge")
        yield Fit(
            set_id=case.set_id,
            model=name,
            objective=objective,
            parameters=shown | given | ({"t_ref_k": case.t_ref} if case.t_ref else {}),
            standard_errors={each: errors[names.index(each), index] for each in shown},
            rms_p_pa=rms_p[index],
            rms_t_k=rms_t[index] if case.isobaric else None,
            mean_abs_y=mean_y[index],
            converged=bool(fit.converged[index]),
            remark="; ".join(said) or None,
        )
