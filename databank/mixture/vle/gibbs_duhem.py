"""The area, point and direct tests of a batch."""

from collections.abc import Iterator

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.barker import barker, series_basis
from databank.mixture.vle.batch import VleBatch
from databank.numerics.arrays import both
from databank.settings import Settings


def gibbs_duhem_tests(batch: VleBatch, settings: Settings) -> Iterator[TestResult]:
    limits, delta_y = settings.consistency, barker(batch).y1 - batch.points.y1
    for case, rows in zip(batch.cases, batch.layout.slices(), strict=True):
        set_id, known = case.data.set_id, np.isfinite(batch.ln_gamma[0, rows])
        if known.sum() < limits.min_points:
            for test in ("area", "point", "van_ness_direct"):
                yield TestResult.not_applicable(set_id, test, "Too few points have both x and y.")
            continue
        x1, ln_gamma = case.points.x1[known], batch.ln_gamma[:, rows][:, known]
        ratio, basis = ln_gamma[0] - ln_gamma[1], series_basis(x1)
        a = np.linalg.lstsq((both(x1) * basis).sum(1).T, (both(x1) * ln_gamma).sum(0))[0]
        direct = float(np.sqrt(np.mean((a @ (basis[:, 0] - basis[:, 1]) - ratio) ** 2)))
        point = float(np.abs(delta_y[rows][known]).mean())
        for test, value, limit, name in (
            ("van_ness_direct", direct, limits.direct_limit, "The RMS of δln(γ1/γ2)"),
            ("point", point, limits.point_limit, "The mean |δy1|"),
        ):
            verdict = "pass" if value <= limit else "fail"
            yield TestResult(set_id, test, value, limit, verdict, f"{name} is {value:.3g}.")  # type: ignore[arg-type]
        if x1.min() > limits.area_reach or x1.max() < 1 - limits.area_reach:
            yield TestResult.not_applicable(set_id, "area", "The points do not span the range.")
            continue
        smooth = np.polyval(
            np.linalg.lstsq(np.vander(x1, 5), ratio)[0], (np.arange(400) + 0.5) / 400
        )
        d = 100 * abs(smooth.mean()) / np.abs(smooth).mean()
        passed = d <= limits.area_limit or abs(smooth.mean()) < limits.area_escape
        yield TestResult(
            set_id, "area", d, limits.area_limit, "pass" if passed else "fail", f"D is {d:.1f} %."
        )
