"""The fit of each binary's cloud curve. A paper's branch has one vote, however many its points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.mixture.lle.assessment import paper_error
from databank.mixture.lle.cloud_curve import CloudCurve
from databank.mixture.lle.consolute import consolute_points
from databank.mixture.lle.dome import Dome, first_dome
from databank.mixture.lle.fitting import TREND_SIZES, Weighed, fit_branches, fit_domes
from databank.mixture.lle.liquids import CONSOLUTE, THREE_PHASES
from databank.mixture.lle.reduction import may_close, on_branches_of, opens
from databank.mixture.records import Binary, MixtureSet, sets_of
from databank.mixture.trend.assessment import branch_errors
from databank.mixture.trend.curves import N_BRANCHES, Trends
from databank.mixture.trend.faults import mass_shift
from databank.mixture.trend.rating import least_error
from databank.mixture.trend.reduction import stored_scatter, stored_values
from databank.mixture.trend.smoothing import fit_trends
from databank.quantities.constants import ATMOSPHERE
from databank.records import LETTERS
from databank.settings import Settings
from databank.settings.other_equilibria import LleSettings

# Ours.
WANDER = 0.4  # the share of a paper's error that changes along its curve
DOME_CREDIT = 5.0  # in χ²: for the dome where both branches are measured, and else against it
LONE_PAPER = 0.2  # with no other to pull against, an offset would only hide the curve's misfit


def cloud_curve(binary: Binary, settings: Settings) -> CloudCurve | None:
    """From a binary whose sets are rated; None if none of them gives a liquid."""
    return next((curve for _, curve in correlate_gaps([binary], settings)), None)


def correlate_gaps(
    binaries: Sequence[Binary], settings: Settings
) -> Iterator[tuple[int, CloudCurve]]:
    limits = settings.lle
    cases = [(binary, found) for binary in binaries if (found := _gathered(binary, limits))]
    liquids = [_to_fit(each.take(each.branch != CONSOLUTE)) for _, each in cases]
    never = [np.ones(each.row.max() + 1, dtype=bool) for each in liquids]
    starts = [each.curve for each in fit_trends(liquids, never, TREND_SIZES, limits)]
    best: list[tuple[Dome | Trends, float]] = [*fit_branches(liquids, starts)]  # type: ignore[arg-type]

    tried = [i for i, (b, each) in enumerate(cases) if may_close(each, mass_shift(b.compounds))]
    parts = [_to_fit(cases[index][1]) for index in tried]
    domes = fit_domes(parts, [first_dome(each) for each in parts])
    for index, part, (dome, cost) in zip(tried, parts, domes, strict=True):
        is_open = opens(dome.half_width(part.t_k), on_branches_of(dome, part))
        credit = DOME_CREDIT * (1 if len(liquids[index].branches) == 2 else -1)
        if is_open and cost < best[index][1] + credit:
            best[index] = dome, cost
    for (binary, values), (curve, _) in zip(cases, best, strict=True):
        yield binary.system_id, _record(curve, values, limits)


def _gathered(binary: Binary, limits: LleSettings) -> Weighed | None:
    """The liquids of the sets rated A to D. Their `row` is their paper's MRL number."""
    parts = [
        _weighed(data, limits)
        for data in sets_of([binary], "lle")
        if data.is_reduced and data.outcome and data.outcome.rating != "E" and data.weight > 0
    ]
    found = Weighed.join(parts) if parts else None
    return found if found is not None and (found.branch != CONSOLUTE).any() else None


def _weighed(data: MixtureSet, limits: LleSettings) -> Weighed:
    assert data.outcome and data.outcome.rating
    values, errors = stored_values(data), branch_errors(data)
    if data.variety != THREE_PHASES:
        values = values.take(values.p_pa <= limits.max_p)
    # A letter that a test or the evaluator has lowered widens the error to that letter's least.
    least = least_error(LETTERS.index(data.outcome.rating), limits)
    shared = errors[values.branch] * max(1, least / np.nanmax(errors)) / np.sqrt(data.weight)
    return Weighed(
        np.full(len(values), data.mrl),
        values.branch,
        values.t_k,
        np.full(len(values), ATMOSPHERE),
        values.value,
        scatter=np.hypot(stored_scatter(data)[values.branch], WANDER * shared),
        group=values.branch,
        shared=shared,
    )


def _to_fit(values: Weighed) -> Weighed:
    share = LONE_PAPER if np.ptp(values.row) == 0 else 1
    return _regrouped(replace(values, shared=share * values.shared))


def _regrouped(values: Weighed) -> Weighed:
    group = np.unique(values.row * N_BRANCHES + values.branch, return_inverse=True)[1]
    return replace(values, group=group)


def _record(curve: Dome | Trends, values: Weighed, limits: LleSettings) -> CloudCurve:
    if isinstance(curve, Dome):
        values = replace(values, branch=on_branches_of(curve, values).branch)
    liquids = _regrouped(values.take(values.branch != CONSOLUTE))
    misses, support = curve.misses(liquids), []
    for group in range(liquids.group.max() + 1):
        own = liquids.take(rows := liquids.group == group)
        distance = np.sqrt(np.mean(misses[rows] ** 2))
        unchecked = paper_error(own.value, limits).mean() * limits.untested_factor
        span = own.t_k.min(), own.t_k.max()
        support.append([own.branch[0], *span, own.shared.mean(), distance, unchecked])
    used = values if isinstance(curve, Dome) else liquids
    record = CloudCurve(
        form="dome" if isinstance(curve, Dome) else "branches",
        t0_k=float(curve.t0_k),
        constants=(curve.constants if isinstance(curve, Dome) else curve.constants[:2]).tolist(),
        support=np.array(support).tolist(),
        t_min_k=float(liquids.t_k.min()),
        t_max_k=float(liquids.t_k.max()),
        used_mrl=tuple(sorted(set(used.row.tolist()))),
    )
    if not isinstance(curve, Dome):
        return record
    spread = np.median([distance for *_, distance, _ in support])
    error = np.linalg.norm([liquids.shared.min(), spread, limits.paper_error])
    lower, upper = consolute_points(curve, values, float(error))
    if lower:
        record = replace(record, lower_t_k=lower.t_k, lower_x1=lower.x1, u_lower_t_k=lower.u_t_k)
    if upper:
        record = replace(record, upper_t_k=upper.t_k, upper_x1=upper.x1, u_upper_t_k=upper.u_t_k)
    return record
