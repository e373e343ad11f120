"""The reduction of HE, VE and mixture-density sets."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.excess.densities import excess_volume, paper_densities, pure_densities
from databank.mixture.excess.details import PureDensities
from databank.mixture.excess.properties import PROPERTY_OF
from databank.mixture.excess.series import SeriesFits, find_outliers, fit_series
from databank.mixture.records import Binary, Fit, MixtureSet, ReducedPoints, Reduction
from databank.mixture.screening import require_in_scope
from databank.numerics.arrays import Flags, Floats, Ints, Ragged
from databank.records import Finding, Note
from databank.settings import Settings
from databank.settings.excess import ExcessSettings


@dataclass(frozen=True)
class _Case:
    data: MixtureSet
    excess: Floats  # at all of the set's points
    rows: Ints  # its usable mixture points, by rising x1
    notes: Sequence[str]
    details: Mapping[str, Any]


def reduce_excess(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    limits, cases = settings.excess, []
    for binary in binaries:
        papers = defaultdict(list)
        for data in binary.sets:
            if data.kind == "mixture_density":
                papers[data.mrl].append(data)
        densities = {mrl: paper_densities(sets) for mrl, sets in papers.items()}
        for data in binary.sets:
            if data.kind in PROPERTY_OF:
                try:
                    cases.append(_prepare(data, densities.get(data.mrl, {}), limits))
                except NotEvaluable as reason:
                    yield Reduction(data.set_id, str(reason))
    if not cases:
        return

    layout = Ragged.of([len(case.rows) for case in cases])
    x1 = np.concatenate([case.data.points.x1[case.rows] for case in cases])
    kept = np.concatenate([case.data.points.kept[case.rows] for case in cases])
    values = np.concatenate([case.excess[case.rows] for case in cases])
    floor = np.array([PROPERTY_OF[case.data.kind].floor(limits) for case in cases])
    outliers = find_outliers(x1, values, kept, floor, layout, limits)
    fits = fit_series(x1, values, ~outliers, layout, limits.max_terms)
    for index, (case, rows) in enumerate(zip(cases, layout.slices(), strict=True)):
        yield from _results(case, fits, index, fits.calculated[rows], outliers[rows])


def _prepare(data: MixtureSet, same_paper: Mapping[str, Floats], limits: ExcessSettings) -> _Case:
    require_in_scope(data)
    points, conditions = data.points, data.conditions
    sound = points.usable & np.isfinite(points.value)
    rows = np.flatnonzero(sound & (points.x1 > 0) & (points.x1 < 1))
    rows = rows[np.lexsort((points.value[rows], points.x1[rows]))]
    if (count := len(set(points.x1[rows].tolist()))) < max(limits.min_points, 2):
        flags = sorted({flag for flag in points.flag.tolist() if flag})
        raise NotEvaluable(
            f"too few points: {count} mixture compositions can be used, and a curve needs"
            f" {limits.min_points}" + (f" (others are flagged: {flags[0]})" if flags else "")
        )
    p = points.p_pa[rows]
    if conditions.t_k is None or (conditions.p_pa is None and np.ptp(p) > limits.like_p):
        raise NotEvaluable(
            f"not a curve: the {'pressure' if conditions.t_k else 'temperature'} changes from"
            " point to point; a series in x1 needs one temperature and one pressure"
        )
    if data.kind != "mixture_density":
        return _Case(data, points.value, rows, (), {})

    if conditions.p_pa is None and (p > limits.cdata_max_p).any():
        raise NotEvaluable("not a curve: the pressure changes, and the pure densities with it")
    pure = pure_densities(data, same_paper, limits)
    excess, borrowed = excess_volume(data, pure)
    if not np.isfinite(excess[rows]).all():
        raise NotEvaluable("impossible density: exclude the points that are not above zero")
    notes = [
        f"Density of {compound.name}: {each.value:.6g} kg/m³, {each.source}."
        for compound, each in zip(data.components, pure, strict=True)
    ]
    values, own = [each.value for each in pure], [each.own for each in pure]
    return _Case(data, excess, rows, notes, vars(PureDensities(values, own, borrowed[rows].max())))


def _results(
    case: _Case, fits: SeriesFits, index: int, calculated: Floats, outliers: Flags
) -> Iterator[object]:
    points, set_id, measured = case.data.points, case.data.set_id, case.excess[case.rows]
    quantity = PROPERTY_OF[case.data.kind]
    used = points.usable & np.isfinite(case.excess)
    used[case.rows[outliers]] = False
    excess_calc = np.where((points.x1 == 0) | (points.x1 == 1), 0.0, np.nan)
    excess_calc[case.rows] = calculated
    yield Reduction(set_id, None, {**case.details, "scatter": fits.scatter[index]})
    yield from (Note(set_id, text) for text in case.notes)
    yield ReducedPoints.of(
        points, used, np.arange(len(used)), excess=case.excess, excess_calc=excess_calc
    )

    names, skew = [f"a{k}" for k in range(fits.terms[index])], fits.skew[index]
    parameters = dict(zip(names, fits.coefficients[index], strict=False))
    yield Fit(
        set_id=set_id,
        model="skewed-legendre" if skew else "legendre",
        objective=quantity.name.lower(),
        parameters=parameters | ({"skew": skew} if skew else {}),
        standard_errors=dict(zip(names, fits.standard_errors[index], strict=False)),
        rms_excess=float(np.sqrt(np.mean((calculated - measured)[~outliers] ** 2))),
        remark=f"{quantity.name} = x1x2 Σ ak Pk(z){'/(1 − skew z)' if skew else ''},"
        " z = x1 − x2, in SI units",
    )
    for row in np.flatnonzero(outliers):
        yield Finding(
            set_id,
            int(points.point_no[case.rows[row]]),
            "outlier",
            f"{quantity.name} is {quantity.shown(measured[row])} where the other points give"
            f" {quantity.shown(calculated[row])}, with a scatter of"
            f" {quantity.shown(fits.scatter[index])}. It is left out; check it against the source.",
        )
