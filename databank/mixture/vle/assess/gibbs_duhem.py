"""The Gibbs-Duhem tests of a batch."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from databank.ge_models.series import ln_gamma_terms
from databank.mixture.records import TestResult
from databank.mixture.vle.consistency.area import area_ratio, area_test
from databank.mixture.vle.consistency.boiling import boiling_points
from databank.mixture.vle.consistency.evidence import Evidence, why_untestable
from databank.mixture.vle.consistency.gamma_offset import gamma_offset_test
from databank.mixture.vle.consistency.herington import HERINGTON_TESTS, herington_tests
from databank.mixture.vle.consistency.kojima import infinite_dilution_test, kojima_point_test
from databank.mixture.vle.consistency.mcdermott_ellis import mcdermott_ellis_test
from databank.mixture.vle.consistency.point import point_test
from databank.mixture.vle.consistency.van_ness_direct import direct_residuals, direct_test
from databank.mixture.vle.consistency.wisniak_lw import lw_test
from databank.mixture.vle.prepare.batch import VleBatch, batches
from databank.mixture.vle.reduce.fitted_curves import MARGIN
from databank.mixture.vle.reduce.fitting import Liquid
from databank.mixture.vle.reduce.series_fit import fit_series
from databank.numerics.arrays import Flags, Floats, both
from databank.numerics.legendre import legendre_terms
from databank.quantities.constants import R
from databank.settings import Settings

Tests = dict[str, TestResult]
TENTHS = np.arange(1, 10) / 10


def _with_boiling_points(evidence: Evidence) -> list[TestResult]:
    boiling = boiling_points(evidence.batch)
    return [*herington_tests(evidence, boiling), *lw_test(evidence, boiling)]


Registry = Mapping[tuple[str, ...], Callable[[Evidence], Iterable[TestResult]]]
AREA_TESTS: Registry = {("area",): area_test, ("area_ratio",): area_ratio}
# Each function gives the tests that its key names. The point and direct tests always run.
ALL_TESTS: Registry = {
    **AREA_TESTS,
    (*HERINGTON_TESTS, "wisniak_lw"): _with_boiling_points,
    ("kojima_point",): kojima_point_test,
    ("infinite_dilution",): infinite_dilution_test,
    ("mcdermott_ellis",): mcdermott_ellis_test,
    ("gamma_offset",): gamma_offset_test,
}


def gibbs_duhem_tests(
    batch: VleBatch,
    barker: Liquid,
    knows_epsilon: Flags,
    settings: Settings,
    registry: Registry = ALL_TESTS,
) -> tuple[list[Tests], Floats]:
    """Each set's tests by name, and the direct test's residual at each point."""
    points, least = batch.points, settings.consistency.resolution
    resolved = np.minimum(both(points.x1).min(axis=0), both(points.y1).min(axis=0)) >= least - 1e-12
    counts = batch.layout.count(resolved).tolist()
    reasons = [why_untestable(c, n, settings) for c, n in zip(batch.cases, counts, strict=True)]
    found = [{"point": result} for result in point_test(batch, barker, settings)]
    names = ("van_ness_direct", *(name for key in registry for name in key))
    for case, why, tests in zip(batch.cases, reasons, found, strict=True):
        if why:
            tests |= {name: TestResult.not_applicable(case.set_id, name, why) for name in names}

    residuals = np.full(len(points.t), np.nan)
    if (sets := np.flatnonzero([why is None for why in reasons])).size:
        part, rows = batch.take(sets, resolved)
        evidence = Evidence(part, knows_epsilon[sets], settings)
        residuals[rows] = direct_residuals(evidence)
        # Trials of one set under several vapors share a set_id, so results go by position.
        for test in (lambda e: direct_test(e, residuals[rows]), *registry.values()):
            _file(test(evidence), [found[index] for index in sets])
    return found, residuals


def _file(results: Iterable[TestResult], tests: Sequence[Tests]) -> None:
    for position, result in enumerate(results):
        tests[position % len(tests)][result.test] = result


def trial_results(batch: VleBatch, settings: Settings) -> list[tuple[Floats, Tests]]:
    """For each set, GE at x1 = 0.1 to 0.9 (NaN outside its range) and the main tests."""
    size, found = settings.reduction.max_terms, {}
    basis = (both(TENTHS) * ln_gamma_terms(legendre_terms, TENTHS, size)).sum(axis=1)
    for part in batches(batch.cases):
        barker = fit_series(part, settings.reduction)
        tests, _ = gibbs_duhem_tests(part, barker, ~part.isobaric, settings, AREA_TESTS)
        for index, (case, rows) in enumerate(zip(part.cases, part.layout.slices(), strict=True)):
            x1 = barker.state.held.x1[rows]
            t = case.t_ref or np.interp(TENTHS, x1, case.points.t)
            g = (barker.parameters[:size, index, None] * basis).sum(axis=0)
            covered = np.abs(np.clip(TENTHS, x1.min(), x1.max()) - TENTHS) <= MARGIN
            found[id(case)] = np.where(covered, R * t * g, np.nan), tests[index]
    return [found[id(case)] for case in batch.cases]
