"""One equation of state for each binary with φ-φ sets, with constants that vary with T.

The weights, the priors and the uncertainty are ours.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.mdata.records import SetDeviation
from databank.mixture.rating import GROSS
from databank.mixture.records import Binary, MixtureSet
from databank.mixture.supercritical.boundary import LIQUID, LN_P, fraction
from databank.mixture.supercritical.cases import (
    Batch,
    Case,
    Measured,
    gas_first,
    prepared,
)
from databank.mixture.supercritical.deviations import at_composition
from databank.mixture.supercritical.fitting import BOUNDARY, TIE_LINE, Fitted, fit, fluid_of
from databank.mixture.supercritical.mixing_rules import K_OF_X, K
from databank.mixture.supercritical.peng_robinson import pure_constants
from databank.mixture.supercritical.records import EosCorrelation
from databank.mixture.supercritical.set_fits import named
from databank.numerics.arrays import Floats, Ragged
from databank.pure.molecule.chemical_class import class_of
from databank.settings import Settings
from databank.settings.supercritical import SupercriticalSettings

RULE = K_OF_X
# The σ of k12, l12, k1 and k2; then of their terms in T0/T − 1, and in its square.
PRIORS = np.array([[0.5, 0.06, 0.06, 0.02], [0.15, 0.05, 0.05, 0.02], [0.2, 0.05, 0.05, 0.0]])
AQUEOUS = 3.0  # with water, the constants are so many times freer
SIMULATOR_PRIORS = np.array([[0.5, 0, 0, 0], [0.3, 0, 0, 0]])[..., None]
FULL_SET, FULL_PAPER = 8, 4  # more points of a set, or sets of a paper, share their errors
WEIGHT = 6.0
SHARED = 8.0  # so many times less is known than if the points' errors were independent
WIDENING = 4.0  # of the variances, so that they hold for other papers
MANY_PAPERS = 0.15  # the share of one paper's variance that no number of papers removes
REACH_K = 40.0  # γ-φ sets are used from this far below the change of model
OVERLAP_K = 1.0
PRIOR_POINTS = 4.0  # the usual misfit counts as so many points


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
    t_from: float

    @property
    def points(self) -> Measured:
        return Measured.join([each.points for each in self.members])


def correlate(binaries: Sequence[Binary], settings: Settings) -> Iterator[tuple[int, object]]:
    limits, groups = settings.supercritical, []
    for binary in binaries:
        own = [data for data in binary.sets if data.is_phi_phi]
        reasons = {data.set_id: _why_not(data) for data in own}
        for data in own:
            if reason := reasons[data.set_id]:
                yield binary.system_id, SetDeviation(data.set_id, False, reason)
        if used := [data for data in own if not reasons[data.set_id]]:
            groups.append(_group(binary, used, limits))
    if not groups:
        return
    parts = [group.points for group in groups]
    t0 = [round(float(each.t.mean()), 2) for each in parts]
    batch = Batch.of(parts, t0)
    members = [member for group in groups for member in group.members]
    sets = Ragged.of([len(each.points.t) for each in members])
    weight = sets.spread(np.array([each.weight for each in members]))

    priors = np.stack([_priors(group) for group in groups], axis=-1)
    start = np.zeros(priors.shape)
    start[0, 0] = [_usual_k12(group) for group in groups]
    simple = fit(K, batch, start, priors * np.array([[1], [0], [0], [0]]), weight=weight, steps=4)
    centre = np.where(np.arange(3)[:, None, None] == 0, simple.parameters, 0)
    fitted = fit(
        RULE,
        batch,
        simple.parameters,
        priors,
        centre=centre,
        state=simple.residuals.state,
        weight=weight,
    )
    delta_p = _delta_p(batch, fitted)
    for_simulators = _for_simulators(groups, batch, t0, simple, weight)

    set_rows = sets.slices()
    for index, (group, rows) in enumerate(zip(groups, batch.layout.slices(), strict=True)):
        record = _record(group, index, rows, fitted, weight[rows], delta_p[rows], limits)
        yield group.binary.system_id, replace(record, t0_k=t0[index], k12=for_simulators[index])
        for member, own_rows in zip(group.members, set_rows, strict=False):
            if member.case.data.is_phi_phi:
                yield group.binary.system_id, _deviation(member, delta_p[own_rows])


def _why_not(data: MixtureSet) -> str | None:
    if not data.outcome or not data.outcome.rating or not data.is_reduced:
        return "not evaluated"
    if not data.weight > 0:
        return "the evaluator gave it no weight"
    if "rating" not in data.overrides:
        for each in data.findings:
            if each.cause in GROSS or each.cause == "disagrees_with_others":
                return each.message
    return "rated E" if data.outcome.rating == "E" else None


def _group(binary: Binary, used: Sequence[MixtureSet], settings: SupercriticalSettings) -> Group:
    """The φ-φ sets, and the good γ-φ sets near the temperature at which the model changes."""
    cases = [prepared(data, settings) for data in used]
    others = [
        data
        for data in binary.sets
        if data.kind == "vle"
        and not data.is_phi_phi
        and not _why_not(data)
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


def _priors(group: Group) -> Floats:
    aqueous = any(class_of(each) == "water" for each in group.binary.compounds)
    return PRIORS * (AQUEOUS if aqueous else 1.0)


def _usual_k12(group: Group) -> float:
    fits = (fit for each in group.members for fit in each.case.data.fits)
    return float(np.median([each.parameters["k12"] for each in fits if each.model == K.name]))


def _delta_p(batch: Batch, fitted: Fitted) -> Floats:
    fluid = fluid_of(fitted.rule, batch, fitted.parameters)
    state, _ = at_composition(fluid, batch.points, fitted.residuals.state)
    return np.expm1(state[LN_P] - batch.points.state[LN_P])


def _mean(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else np.nan


def _deviation(member: Member, delta_p: Floats) -> SetDeviation:
    return SetDeviation(member.case.set_id, True, None, _mean(delta_p**2) ** 0.5, _mean(delta_p))


def _record(
    group: Group,
    index: int,
    rows: slice,
    fitted: Fitted,
    weight: Floats,
    delta_p: Floats,
    settings: SupercriticalSettings,
) -> EosCorrelation:
    points, priors = group.points, _priors(group)
    free = priors.ravel() > 0
    prior = np.diag(priors.ravel()[free] ** -2.0)
    from_data = fitted.normal[index][free][:, free] - prior
    used = sorted({each.case.data.mrl for each in group.members})
    x1 = fraction(points.state[LIQUID, ~points.is_dew])
    return EosCorrelation(
        rule=RULE.name,
        gas=1 + gas_first(group.binary.compounds).swapped,
        constants=named(RULE, fitted.parameters[..., index], priors > 0),
        t0_k=np.nan,
        covariance=(WIDENING * np.linalg.inv(from_data / SHARED + prior)).tolist(),
        errors=_errors(fitted.residuals.values[:, rows], weight, points, len(used), settings),
        deviation=_mean(np.abs(delta_p)),
        t_from_k=group.t_from,
        t_min_k=float(points.t.min()),
        t_max_k=float(points.t.max()),
        p_max_pa=float(np.exp(points.state[LN_P].max())),
        x_min=float(x1.min()) if x1.size else None,
        x_max=float(x1.max()) if x1.size else None,
        k12=None,
        used_mrl=used,
        not_used_mrl=sorted(
            {data.mrl for data in group.binary.sets if data.is_phi_phi} - set(used)
        ),
    )


def _errors(
    residuals: Floats,
    weight: Floats,
    points: Measured,
    papers: int,
    settings: SupercriticalSettings,
) -> dict[str, float]:
    """How far a new paper will lie: by the fit's own misses, and further if papers are few."""

    def spread(kind: int, weights: Floats, usual: float) -> float:
        """The mean miss, as a σ, drawn towards the usual one while the points are few."""
        total = 1.25 * weights @ np.minimum(np.abs(residuals[kind]), 30) + PRIOR_POINTS * usual
        return float(total / (weights.sum() + PRIOR_POINTS))

    across = spread(BOUNDARY, weight, 1.0)
    return {
        "ln_p": float(np.hypot(settings.band_p, across * settings.sigma_p)),
        "logit_x": across * 0.8 * settings.sigma_trace_x,
        "solubility": settings.band_solubility * (1 / papers + MANY_PAPERS) ** 0.5,
        "y": spread(TIE_LINE, weight * points.has_both, 1.0) * settings.sigma_y,
    }


def _for_simulators(
    groups: Sequence[Group], batch: Batch, t0: Sequence[float], simple: Fitted, weight: Floats
) -> list[dict[str, Any] | None]:
    """k12 = a + b T, with the α(T) of 1976 for both compounds, as a simulator has it."""
    q = batch.points.q.copy()
    possible = [all(c.constant("omega") is not None for c in g.binary.compounds) for g in groups]
    for group, rows, known in zip(groups, batch.layout.slices(), possible, strict=True):
        if known:
            compounds = group.members[0].case.compounds
            q[:, rows] = pure_constants(compounds, batch.points.t[rows], anchored=False)[1]
    plain = Batch(replace(batch.points, q=q), batch.layout, 1 / (1 + batch.coldness) - 1)
    start = simple.parameters[:2] * np.array([1, 0])[:, None, None]
    fitted = fit(
        K, plain, start, SIMULATOR_PRIORS, state=simple.residuals.state, weight=weight, steps=6
    )
    delta_p = np.abs(_delta_p(plain, fitted))
    found: list[dict[str, Any] | None] = []
    for index, (group, rows) in enumerate(zip(groups, batch.layout.slices(), strict=True)):
        at_t0, slope = fitted.parameters[:, 0, index].tolist()
        pure = {
            key: [each.constant(name) for each in group.binary.compounds]
            for key, name in (("tc_k", "Tc"), ("pc_pa", "Pc"), ("omega", "omega"))
        }
        line = {"a": at_t0 - slope, "b": slope / t0[index], "deviation": _mean(delta_p[rows])}
        found.append(line | pure if possible[index] else None)
    return found
