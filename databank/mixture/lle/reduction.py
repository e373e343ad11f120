"""The reduction of LLE sets: separate branches, or one dome where the set comes near its top."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from databank.mixture.lle.consolute import consolute_points
from databank.mixture.lle.dome import BETA, Dome, first_dome
from databank.mixture.lle.fitting import TREND_SIZES, Weighed, fit_domes, linearised
from databank.mixture.lle.liquids import (
    CONSOLUTE,
    POOR,
    RICH,
    both_liquids,
    compounds_of,
    equal_masses,
    measured_liquids,
    prints_zero,
)
from databank.mixture.records import Binary, Fit, MixtureSet, ReducedPoints
from databank.mixture.trend.curves import N_BRANCHES, Trends, Values
from databank.mixture.trend.reduction import (
    outlier_findings,
    prepare,
    reduction_of,
    used_points,
)
from databank.mixture.trend.smoothing import Smoothed, fit_linear, fit_trends
from databank.mixture.trend.witnesses import error_alone
from databank.numerics.arrays import Flags, Floats, Ints
from databank.records import Finding, Note
from databank.settings import Settings
from databank.settings.other_equilibria import LleSettings

# Ours. Widths are half the gap's, in ln(x1/x2).
FEWEST_FOR_DOME = 5
NEAR_CONSOLUTE, DOME_WIDTH, LEAST_DOME_WIDTH = 1.0, 1.5, 0.3
DOME_REACH = 3.0  # how near to equal masses a liquid must come
OUTLIER_COST, SECOND_BRANCH_COST = 10.0, 10.0  # in −2 ln(likelihood)


def reduce_lle(binaries: Sequence[Binary], settings: Settings) -> Iterator[object]:
    limits = settings.lle
    found = prepare(binaries, "lle", measured_liquids)
    yield from found.refused
    fits = fit_trends(found.values, found.kept, TREND_SIZES, limits)
    tried = [
        i for i, data in enumerate(found.sets) if may_close(fits[i].values, equal_masses(data))
    ]
    domes = _domes([found.values[i] for i in tried], [found.kept[i] for i in tried], limits)
    for index, dome in zip(tried, domes, strict=True):
        if _is_better(dome, fits[index]):
            fits[index] = dome
    for data, smoothed in zip(found.sets, fits, strict=True):
        yield from _results(data, smoothed, limits)


def stored_curve(data: MixtureSet) -> Dome | Trends:
    assert data.reduction
    details = data.reduction.details
    return (Dome if details["dome"] else Trends).stored(details["curve"])


def branch_names(data: MixtureSet) -> dict[int, str]:
    first, second = (each.name for each in compounds_of(data))
    return {
        POOR: f"ln x of the {second}-rich liquid",
        RICH: f"ln x of the {first}-rich liquid",
        CONSOLUTE: "the consolute temperature over 10 K",
    }


def may_close(values: Values, expected_middle: float) -> bool:
    """Whether these liquids could lie near a consolute point."""
    liquids = values.take(values.branch != CONSOLUTE)
    if len(liquids) < FEWEST_FOR_DOME or np.ptp(liquids.value) < 2 * LEAST_DOME_WIDTH:
        return False
    poor, rich = (liquids.value[liquids.branch == branch] for branch in (POOR, RICH))
    if poor.size and rich.size and rich.min() - poor.max() > 2 * DOME_WIDTH:
        return False
    return bool(np.abs(liquids.value - expected_middle).min() < DOME_REACH)


def opens(widths: Floats, values: Values) -> bool:
    """Whether a dome of these half widths comes near its top, and is open along each branch.

    One that is shut has only bent its middle to follow the points.
    """
    sides = [widths[values.branch == branch] for branch in (POOR, RICH)]
    shut = [each.max() < LEAST_DOME_WIDTH for each in sides if len(each) > len(widths) / 5]
    return bool(widths.min() <= DOME_WIDTH and not any(shut))


def on_branches_of(dome: Dome, values: Values) -> Values:
    rich = values.value > dome.middle(values.t_k, values.p_pa)
    return replace(values, branch=np.where(values.branch == CONSOLUTE, CONSOLUTE, rich))


def _domes(sets: Sequence[Values], kept: Sequence[Flags], limits: LleSettings) -> list[Smoothed]:
    if not sets:
        return []

    def fitted(parts: Sequence[Values], starts: Sequence[Dome]) -> list[Dome]:
        weighed = [Weighed.evenly(each, limits.usual_scatter) for each in parts]
        return [dome for dome, _ in fit_domes(weighed, starts)]

    domes = fitted(sets, [first_dome(each) for each in sets])
    basis, target, layout = linearised(sets, domes)
    protected = np.concatenate([flags[each.row] for flags, each in zip(kept, sets, strict=True)])
    judged = fit_linear(basis, target, protected, layout, limits)
    outliers = [judged.outliers[rows] for rows in layout.slices()]
    clean = [each.take(~wild) for each, wild in zip(sets, outliers, strict=True)]
    results = []
    for index, dome in enumerate(fitted(clean, domes)):
        values, freedom = on_branches_of(dome, sets[index]), judged.freedom[index]
        # The linear stand-in may promise a closer fit than the dome itself gives.
        actual = np.sqrt(np.mean(dome.misses(clean[index]) ** 2))
        scatter = np.full(N_BRANCHES, np.nan)
        scatter[values.branches] = max(judged.scatter[index], actual)
        results.append(Smoothed(values, dome, outliers[index], scatter, freedom))
    return results


def _is_better(dome: Smoothed, branches: Smoothed) -> bool:
    """A dome must fit clearly better to prove a second branch."""

    def cost(fit: Smoothed) -> float:
        by_point = 2 * np.log(fit.scatter[fit.values.branch]).sum()
        return float(by_point - fit.freedom + (OUTLIER_COST - 1) * fit.outliers.sum())

    assert isinstance(dome.curve, Dome)
    widths = dome.curve.half_width(dome.values.t_k, dome.values.p_pa)
    if not opens(widths, dome.values):
        return False
    one_branch = len(branches.values.branches) == 1
    return cost(dome) < cost(branches) + SECOND_BRANCH_COST * (-1 if one_branch else 1)


def _results(data: MixtureSet, smoothed: Smoothed, limits: LleSettings) -> Iterator[object]:
    values, curve, names = smoothed.values, smoothed.curve, branch_names(data)
    reduction = reduction_of(data, smoothed)
    more = {"dome": isinstance(curve, Dome), "near_consolute": _near_consolute(data, smoothed)}
    yield replace(reduction, details={**reduction.details, **more})
    yield ReducedPoints.of(data.points, used_points(data, smoothed), values.row)
    yield from outlier_findings(data, smoothed, names)
    yield from _exchanged_phases(data)
    if isinstance(curve, Dome):
        error = error_alone(limits.paper_error, smoothed.scatter, limits)
        yield from _consolute_fits(data, curve, values.take(~smoothed.outliers), np.nanmax(error))
    if prints_zero(data):
        yield Note(
            data.set_id, "A solubility printed as 0 was too small to measure; it is not used."
        )


def _consolute_fits(data: MixtureSet, dome: Dome, values: Values, error: float) -> Iterator[Fit]:
    for name, top in zip(("lower", "upper"), consolute_points(dome, values, error), strict=True):
        if top:
            yield Fit(
                set_id=data.set_id,
                model=f"{name}-consolute",
                objective="distance",
                parameters={
                    "t_k": top.t_k,
                    "x1": data.order.fraction(top.x1),
                    "p_pa": float(dome.p0_pa),
                },
                standard_errors={"t_k": top.u_t_k},
                remark=f"where the gap closes, if its width goes as |T − Tc|^{BETA}",
            )


def _near_consolute(data: MixtureSet, smoothed: Smoothed) -> Ints:
    values = smoothed.values
    if isinstance(smoothed.curve, Dome):
        widths = smoothed.curve.half_width(values.t_k, values.p_pa)
    else:
        widths = np.ptp(both_liquids(data), axis=0)[values.row] / 2
    return np.unique(values.row[(widths < NEAR_CONSOLUTE) | (values.branch == CONSOLUTE)])


def _exchanged_phases(data: MixtureSet) -> Iterator[Finding]:
    """Tie lines whose liquids stand in the other order than most of the table's."""
    order = np.nan_to_num(np.sign(np.diff(both_liquids(data), axis=0)[0]))
    for number in data.points.point_no[order * order.sum() < 0].tolist():
        words = (
            f"The liquids of point {number} stand in each other's columns. They are taken by their"
            " values, so the curve is unharmed; check the source."
        )
        yield Finding(data.set_id, number, "exchanged_phases", words)
