"""The sets that enter a binary's equation of state, and their weights. The rules are ours."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.rating import GROSS
from databank.mixture.records import Binary, MixtureSet
from databank.mixture.supercritical.cases import Case, Measured, prepared
from databank.numerics.arrays import Floats
from databank.settings.supercritical import SupercriticalSettings

FULL_SET, FULL_PAPER = 8, 4  # more points of a set, or sets of a paper, share their errors
WEIGHT = 6.0  # a set with an expected error of so many usual errors has a weight of one
REACH_K = 40.0  # γ-φ sets are used from this far below the change of model
OVERLAP_K = 1.0


@dataclass(frozen=True)
class Member:
    """A set in a binary's fit."""

    case: Case
    points: Measured  # without its outliers
    weight: float


@dataclass(frozen=True)
class Group:
    binary: Binary
    members: Sequence[Member]
    t_from: float  # where the model changes

    @cached_property
    def points(self) -> Measured:
        return Measured.join([each.points for each in self.members])

    @cached_property
    def weights(self) -> Floats:
        return np.concatenate([np.full(len(each.points.t), each.weight) for each in self.members])

    @property
    def t0(self) -> float:
        return round(float(self.points.t.mean()), 2)


def why_not_used(data: MixtureSet) -> str | None:
    if not data.outcome or not data.outcome.rating or not data.is_reduced:
        return "not evaluated"
    if not data.weight > 0:
        return "the evaluator gave it no weight"
    if "rating" not in data.overrides:
        for each in data.findings:
            if each.cause in GROSS or each.cause == "disagrees_with_others":
                return each.message
    return "rated E" if data.outcome.rating == "E" else None


def group_of(binary: Binary, used: Sequence[MixtureSet], settings: SupercriticalSettings) -> Group:
    """The φ-φ sets, and the good γ-φ sets near the temperature at which the model changes."""
    cases = [prepared(data, settings) for data in used]
    others = [
        data
        for data in binary.sets
        if data.kind == "vle"
        and not data.is_phi_phi
        and not why_not_used(data)
        and data.outcome
        and data.outcome.rating != "D"
    ]
    t_from = 0.0
    if others:
        tc = cases[0].compounds[0].constant("Tc") or np.inf
        coldest = min(tc, *(case.points.t.min() for case in cases))
        hottest = max(np.nanmax(data.points.t_k) for data in others)
        t_from = float(np.clip(hottest + OVERLAP_K, 0.9 * coldest, tc))
    for data in others:
        if np.nanmax(data.points.t_k) > t_from - REACH_K:
            try:
                cases.append(prepared(data, settings))
            except NotEvaluable:
                continue
    per_paper = Counter(case.data.mrl for case in cases)
    return Group(binary, [_member(case, per_paper[case.data.mrl]) for case in cases], t_from)


def _member(case: Case, sets_of_paper: int) -> Member:
    data, points = case.data, case.points
    assert data.outcome and data.reduction
    strays = [each.point_no or 0 for each in data.findings if each.cause == "outlier"]
    if (sound := ~np.isin(data.points.point_no[points.row], strays)).any():
        points = points.take(sound)
    # The loss grows in proportion to a large residual, so a weight goes as 1/error.
    usual = data.reduction.details.get("usual_error", 0.01)
    error = max((data.outcome.expected_error or 0.02) / usual, 1.5)
    shared = min(1, FULL_SET / len(points.t)) * min(1, FULL_PAPER / sets_of_paper) ** 0.5
    return Member(case, points, WEIGHT * data.weight * shared / error)
