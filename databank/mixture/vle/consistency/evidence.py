"""What the Gibbs-Duhem tests share: the sets that have measured x and y, and their smoothing."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.ge_models import pade_model
from databank.ge_models.model import NO_SIZES
from databank.ge_models.series import times_x1x2
from databank.mixture.records import TestResult, Verdict
from databank.mixture.vle.prepare.batch import VleBatch, VleCase
from databank.mixture.vle.reduce.series_fit import first_terms, most_terms, significant_terms
from databank.numerics.arrays import Flags, Floats, Ints, both
from databank.numerics.least_squares import (
    Residuals,
    Solution,
    best_of_starts,
    linear_least_squares,
)
from databank.numerics.legendre import legendre_terms
from databank.settings import Settings

MIDPOINTS = (np.arange(400) + 0.5) / 400


def why_untestable(case: VleCase, n_points: int, settings: Settings) -> str | None:
    if case.data.y_calculated:
        return "y was calculated, so it would pass by construction."
    if case.dew or np.isnan(case.points.y1).all():
        return "x and y were not both measured."
    if n_points < settings.consistency.min_points:
        return f"Only {n_points} points have an x and a y that can be used."
    return None


def verdict_of(passed: bool | np.bool_) -> Verdict:
    return "pass" if passed else "fail"


@dataclass(frozen=True)
class Evidence:
    """Only points whose γ are resolved. `knows_epsilon` is false for an isobar with no HE."""

    batch: VleBatch
    knows_epsilon: Flags
    settings: Settings

    @cached_property
    def r(self) -> Floats:
        """The measured ln(γ1/γ2)."""
        r: Floats = self.batch.ln_gamma[0] - self.batch.ln_gamma[1]
        return r

    @cached_property
    def g(self) -> Floats:
        g: Floats = (both(self.batch.points.x1) * self.batch.ln_gamma).sum(axis=0)
        return g

    def polynomial(self, values: Floats) -> Floats:
        """Coefficients in x1, (terms, sets). A GE series in its place would force a zero area."""
        layout, size = self.batch.layout, self.settings.consistency.area_degree + 1
        basis = np.vander(self.batch.points.x1, size, increasing=True).T
        free = np.arange(size)[:, None] < layout.counts - 1
        return linear_least_squares(basis, values, layout, free=free).parameters

    def areas(self, values: Floats) -> tuple[Floats, Floats]:
        """The unsigned areas above and below the axis, from x1 = 0 to 1."""
        smooth = np.polynomial.polynomial.polyval(MIDPOINTS, self.polynomial(values))
        return np.maximum(smooth, 0).mean(axis=1), np.maximum(-smooth, 0).mean(axis=1)

    @cached_property
    def series_terms(self) -> tuple[Floats, Floats]:
        """Each Legendre term of g and of its slope; last, the first two terms' change with T."""
        points = self.batch.points
        terms = times_x1x2(points.x1, *legendre_terms(points.x1, self.settings.reduction.max_terms))
        g, slope = (np.vstack([each, each[:2] * points.coldness]) for each in terms)
        return g, slope

    @cached_property
    def series(self) -> Floats:
        """The coefficients of those terms that minimise Σ(δg)², (terms, sets)."""
        layout, settings = self.batch.layout, self.settings.reduction

        def fitted(terms: Ints) -> Solution:
            free = [
                first_terms(terms, settings.max_terms),
                first_terms(layout.counts - terms - 1, 2),
            ]
            return linear_least_squares(self.series_terms[0], self.g, layout, free=np.vstack(free))

        most = most_terms(self.batch, settings)
        return fitted(
            significant_terms(lambda n: fitted(n).cost, layout.counts, most, settings)
        ).parameters

    @cached_property
    def pade(self) -> Floats:
        """g fitted by the Padé form of ThermoData Engine, N = 3 and M = 1; (parameters, sets)."""
        model, layout, x1 = pade_model(4), self.batch.layout, self.batch.points.x1

        def problem(rows: Ints) -> Residuals:
            x, g = x1[rows], self.g[rows]
            return lambda a: model.energy(x, a, NO_SIZES)[0] - g

        free = np.ones((5, len(layout)), dtype=bool)
        free[:4] = np.arange(4)[:, None] < layout.counts - 2
        return best_of_starts(
            problem, np.array(model.starts)[:, :, None], layout, free, rough=True
        ).parameters

    @cached_property
    def why_not_a_curve(self) -> list[str | None]:
        return [
            "Two liquids interrupt the curve."
            if case.gap
            else "T and P both vary, so the points lie on no one curve."
            if case.t_ref
            else None
            for case in self.batch.cases
        ]

    @cached_property
    def why_not_whole(self) -> list[str | None]:
        """Why a test of the whole range of x would judge an extrapolation."""
        layout, x1, limits = self.batch.layout, self.batch.points.x1, self.settings.consistency
        steps = np.diff(x1, prepend=0)
        steps[layout.starts] = 0
        low, high = layout.min(x1), layout.max(x1)
        short = (np.maximum(low, 1 - high) > limits.reach + 1e-12) | (
            layout.max(steps) > limits.widest_gap
        )
        return [
            why
            or (f"The points, from x1 = {a:.2f} to {b:.2f}, do not cover the range." if s else None)
            for why, s, a, b in zip(self.why_not_a_curve, short, low, high, strict=True)
        ]

    def each(
        self, test: str, reasons: list[str | None], results: list[TestResult]
    ) -> Iterator[tuple[int, VleCase]]:
        """The sets that a test applies to. For the others, the reason goes into `results`."""
        for index, (case, why) in enumerate(zip(self.batch.cases, reasons, strict=True)):
            if why:
                results.append(TestResult.not_applicable(case.set_id, test, why))
            else:
                yield index, case
