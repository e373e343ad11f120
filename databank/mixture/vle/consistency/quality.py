"""Q, after Kang et al. (2010); most of its factors are as recalled. It carries no weight."""

from collections.abc import Mapping

import numpy as np

from databank.ge_models import MODELS
from databank.mixture.records import TestResult
from databank.mixture.vle.consistency.evidence import verdict_of
from databank.mixture.vle.prepare.batch import VleBatch
from databank.mixture.vle.reduce.fitting import Fitter, Liquid
from databank.mixture.vle.reduce.objectives import OBJECTIVES
from databank.numerics.arrays import Floats
from databank.settings import Settings

SKIPPED = 0.5  # the factor of a test that does not apply


def nrtl_deviations(batch: VleBatch, barker: Liquid, settings: Settings) -> Floats:
    """Mean |δP/P| and mean |δy1| in per cent, (2, sets), of NRTL fitted to both with α free."""
    model, layout = MODELS["nrtl"], batch.layout
    fitter = Fitter(batch, model, OBJECTIVES["y-and-p"], settings.reduction)
    free = fitter.freed(np.ones((3, len(layout)), dtype=bool))
    # One start: the symmetric liquid that has the series' GE at x1 = 0.5.
    half, start = np.clip(np.nan_to_num(barker.parameters[0]) / 2, -2, 2), np.zeros(free.shape)
    start[:2], start[2] = half, settings.reduction.nrtl_alpha
    for varied in (free & (np.arange(len(free)) != 2)[:, None], free):
        start = fitter.minimise(barker.state, varied, start[None], rough=True).parameters
    state = fitter.recalled(free, start, barker.state.held.x1, barker.state.held.y1).state
    has_y = np.isfinite(batch.ln_gamma[0])
    with np.errstate(all="ignore"):
        delta_y = layout.sum(np.where(has_y, np.abs(state.y1 - batch.points.y1), 0)) / layout.sum(
            has_y
        )
        return 100 * np.array([layout.mean(np.abs(np.expm1(state.ln_p))), delta_y])


def quality(
    tests: Mapping[str, TestResult], delta_p: float, delta_y: float, settings: Settings
) -> TestResult:
    """Q = Fpure (F1 + F2 + F3 + F4)/4, each factor between 0.1 and 1."""

    def factor(limit: float, *values: float) -> float:
        return (
            len(values)
            * limit
            / sum(min(max(v, limit), 10 * limit) if v == v else 10 * limit for v in values)
        )

    def ran(test: str) -> TestResult | None:
        return tests[test] if tests[test].verdict != "not_applicable" else None

    factors = {}
    if area := ran("area"):
        herington, net = ran("herington"), area.details["above"] - area.details["below"]
        scaled = (
            factor(10, herington.statistic or 0) if herington else factor(5, area.statistic or 0)
        )
        factors["area"] = 1.0 if abs(net) < settings.consistency.area_escape else scaled
    if ran("point"):
        factors["NRTL fit"] = factor(1, delta_p, delta_y)
    if point := ran("kojima_point"):
        factors["Kojima point"] = factor(5, point.statistic or 0)
    if dilution := ran("infinite_dilution"):
        factors["infinite dilution"] = factor(30, *dilution.details.values())
    departures = tests["end_point"].details
    pure = factor(
        1,
        *(
            100 * abs(departures[key]) if key in departures else delta_p
            for key in ("departure1", "departure2")
        ),
    )

    skipped = (4 - len(factors)) * SKIPPED
    q, best = pure * (sum(factors.values()) + skipped) / 4, (len(factors) + skipped) / 4
    limit = settings.consistency.quality_limit * best
    listed = "".join(f", {name} {value:.2f}" for name, value in factors.items())
    text = (
        f"Q after Kang et al., of a possible {best:.2f}: pure components {pure:.2f}{listed}. It "
        "carries no weight."
    )
    return TestResult(
        tests["end_point"].set_id,
        "q_vle",
        q,
        limit,
        verdict_of(q >= limit),
        text,
        {"pure": pure, **factors},
    )
