"""Each set against other laboratories' fits, at its own temperatures and compositions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from databank.mixture.rating import GROSS
from databank.mixture.records import Binary, TestResult
from databank.mixture.supercritical.boundary import LIQUID, LN_P, VAPOR
from databank.mixture.supercritical.cases import Batch, Case, Measured, prepared
from databank.mixture.supercritical.expected_error import own_error
from databank.mixture.supercritical.fitting import BOUNDARY, fluid_of, residuals_at, states_of
from databank.mixture.supercritical.mixing_rules import RULES
from databank.mixture.supercritical.set_fits import unnamed
from databank.mixture.vote import Vote, first_of_each_paper, papers
from databank.numerics.arrays import Flags, Floats
from databank.records import Finding
from databank.settings.supercritical import SupercriticalSettings

NAME = "comparison"
MARGIN = 0.15  # ours: how far a fit is trusted beyond its points, in logit x
LEAST_SHARED = 2  # points
ERROR_PER_K = 0.002  # ours: of a fit that is carried to another temperature


@dataclass(frozen=True)
class Pairing:
    case: Case
    other: Case
    shared: Measured  # the case's points within the other's range
    carried_k: float


def compare(
    binaries: Sequence[Binary], settings: SupercriticalSettings
) -> Iterator[TestResult | Finding]:
    groups = [
        [prepared(data, settings) for data in binary.sets if data.is_phi_phi and data.is_reduced]
        for binary in binaries
    ]
    pairings = [
        each for cases in groups for case in cases for each in _pairings(case, cases, settings)
    ]
    found: dict[int, list[tuple[Pairing, float]]] = {
        case.set_id: [] for cases in groups for case in cases
    }
    for pairing, deviation in _deviations(pairings):
        found[pairing.case.set_id].append((pairing, deviation))
    for set_id, compared in found.items():
        yield from _verdict(set_id, sorted(compared, key=lambda c: c[0].other.data.mrl), settings)


def _pairings(case: Case, cases: Sequence[Case], settings: SupercriticalSettings) -> list[Pairing]:
    """With the nearest sound set of each paper that has no author in common."""
    found, points = [], case.points
    for other in cases:
        if other.data.mrl == case.data.mrl or other.data.author_keys & case.data.author_keys:
            continue
        apart = np.abs(points.t[:, None] - other.points.t)
        near = apart <= settings.comparison_reach
        if not near.any() or any(each.cause in GROSS for each in other.data.findings):
            continue
        rows, away = _covered(points, other.points, near), apart.min(axis=1)
        if rows.sum() >= LEAST_SHARED:
            found.append(Pairing(case, other, points.take(rows), float(away[rows].mean())))
    found.sort(key=lambda each: (round(each.carried_k), -len(each.shared.t)))
    return list(first_of_each_paper(found, lambda each: each.other.data.mrl).values())


def _covered(points: Measured, other: Measured, near: Flags) -> Flags:
    """Between points of the other that are `near` in T, in the same phase's composition or in P."""
    theirs = np.where(points.is_dew[:, None], other.state[VAPOR], other.state[LIQUID])
    near = near & np.isfinite(theirs)

    def between(own: Floats, values: Floats, margin: float) -> Flags:
        above = values - own[:, None]
        return (near & (above > -margin)).any(axis=1) & (near & (above < margin)).any(axis=1)

    # P vouches only on the dilute side, and only for a set that varies the composition.
    by_p = between(points.state[LN_P], other.state[LN_P], 0.0) & (points.composition < 0)
    varies = np.ptp(other.composition) > 4 * MARGIN
    return between(points.composition, theirs, MARGIN) | by_p & varies


def _deviations(pairings: Sequence[Pairing]) -> Iterator[tuple[Pairing, float]]:
    """The median distance from the other's curve, as a relative error of P."""
    for rule in RULES.values():
        if not (
            chosen := [each for each in pairings if each.other.data.fits[0].model == rule.name]
        ):
            continue
        batch = Batch.of([each.shared for each in chosen], [each.other.t_ref for each in chosen])
        constants = [unnamed(rule, each.other.data.fits[0].parameters) for each in chosen]
        fluid = fluid_of(rule, batch, np.stack(constants, axis=-1))
        held = np.zeros(len(rule.constants), dtype=bool)
        distance = residuals_at(fluid, batch.points, states_of(fluid, batch), held)
        for each, rows in zip(chosen, batch.layout.slices(), strict=True):
            assert each.case.data.reduction
            if (reached := ~distance.lost[rows]).sum() >= LEAST_SHARED:
                median = float(np.median(distance.values[BOUNDARY, rows][reached]))
                yield each, median * each.case.data.reduction.details["usual_error"]


def _verdict(
    set_id: int, compared: Sequence[tuple[Pairing, float]], settings: SupercriticalSettings
) -> Iterator[TestResult | Finding]:
    if not compared:
        why = (
            f"No other laboratory's set covers these points within {settings.comparison_reach:g} K."
        )
        yield TestResult.not_applicable(set_id, NAME, why)
        return
    own = own_error(compared[0][0].case.data, settings)
    mrls = [each.other.data.mrl for each, _ in compared]
    deviations = np.array([deviation for _, deviation in compared])
    errors = np.array(
        [
            np.hypot(own_error(each.other.data, settings), ERROR_PER_K * each.carried_k)
            for each, _ in compared
        ]
    )
    z = deviations / np.hypot(own, errors)
    vote = Vote.by_side(dict(zip(mrls, z.tolist(), strict=True)), settings.comparison_limit)
    typical = float(np.median(np.abs(deviations)))
    yield TestResult(
        set_id,
        NAME,
        float(np.median(np.abs(z))),
        settings.comparison_limit,
        vote.verdict,
        f"{vote.sentence('The set')} The median difference is worth {typical:.1%} of P.",
        {"mrl": mrls, "deviations": deviations.tolist(), "errors": errors.tolist()},
    )
    if vote.verdict == "fail":
        message = f"the set lies to one side of {papers(vote.united)}, by about {typical:.0%} of P"
        yield Finding(set_id, None, "disagrees_with_others", message)
