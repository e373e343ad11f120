"""A compound's second virial correlation and its equations of state."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.errors import NotEvaluable
from databank.numerics.arrays import Flags, Ragged
from databank.pure.compound import Correlation, PureCompound, ScreenedPoints
from databank.pure.vapor_phase.equation_constants import equation_choices
from databank.pure.vapor_phase.virial_choice import best_correlation
from databank.pure.vapor_phase.virial_defaults import class_default, entered_correlation
from databank.pure.vapor_phase.virial_screening import Measured, screen, size
from databank.records import DataSet, Outcome
from databank.settings import Settings
from databank.settings.vapor import VirialSettings


def vapor_constants(
    compound: PureCompound, virial_sets: Sequence[DataSet], settings: Settings
) -> Iterator[object]:
    """EquationChoice and Correlation records; and each virial set's Outcome and ScreenedPoints."""
    yield from equation_choices(compound)
    default = class_default(compound)
    try:
        fallback = entered_correlation(compound) or default
    except NotEvaluable as error:
        failure = f"; the evaluator's entry fails ({error})"
        fallback = default and replace(default, source=default.source + failure)

    best = None
    if virial_sets:
        points = Measured.of(virial_sets)
        used, far = screen(points, default, settings.virial)
        unused_why = "the evaluator's constants are stored"
        if "virial_constants" not in compound.overrides:
            best = best_correlation(compound, points.take(used), settings.virial)
            unused_why = f"{used.sum()} points are too few to choose a correlation by"
        used &= best is not None
        if best:
            papers = set(points.mrl[used].tolist())
            others = set(points.mrl.tolist()) - papers
            best = replace(best, used_mrl=tuple(sorted(papers)), not_used_mrl=tuple(sorted(others)))
        layout = Ragged.of([len(data.points.t_k) for data in virial_sets])
        for data, rows in zip(virial_sets, layout.slices(), strict=True):
            yield _screened(data, used[rows], best or fallback, settings.virial)
            if used[rows].any():
                reason = f"{used[rows].sum()} of {len(used[rows])} points help to choose B"
                yield Outcome(data.set_id, "used", None, reason)
            else:
                reason = _why_not(data, points.usable[rows], far, None if best else unused_why)
                yield Outcome(data.set_id, "not_used", None, reason)
    for rank, correlation in enumerate(filter(None, (best, fallback))):
        yield replace(correlation, rank=rank)


def _screened(
    data: DataSet, used: Flags, correlation: Correlation | None, settings: VirialSettings
) -> ScreenedPoints:
    points = data.points
    b = correlation(points.t_k) if correlation else np.full(len(used), np.nan)
    with np.errstate(all="ignore"):
        deviation = (points.value - b) / size(b, settings)
    rmsd = (correlation.rmsd if correlation else None) or np.nan
    return ScreenedPoints(data.set_id, points.point_no, used, 100 * deviation, deviation / rmsd)


def _why_not(data: DataSet, usable: Flags, far: dict[int, float], unchosen: str | None) -> str:
    if data.conditions.problem:
        return data.conditions.problem
    if not usable.any():
        return "no usable points: all are flagged, excluded or of weight zero"
    if data.mrl in far:
        return (
            f"disagrees with others: the paper's B lies {far[data.mrl]:+.0%} from the consensus of "
            "the papers and the estimate for its class; `databank restore` keeps it in"
        )
    return (
        f"no choice made: {unchosen}" if unchosen else "outliers: every point is far from the rest"
    )
