"""One equation of state for each binary with φ-φ sets, with constants that vary with T.

The priors and the uncertainty are ours.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from databank.mixture.mdata.records import SetDeviation
from databank.mixture.records import Binary
from databank.mixture.supercritical.boundary import LIQUID, LN_P, fraction
from databank.mixture.supercritical.cases import Batch, gas_first
from databank.mixture.supercritical.deviations import delta_p, known_mean
from databank.mixture.supercritical.fitting import BOUNDARY, TIE_LINE, Fitted, fit
from databank.mixture.supercritical.mixing_rules import K_OF_X, K, Rule
from databank.mixture.supercritical.records import EosCorrelation
from databank.mixture.supercritical.selection import Group, group_of, why_not_used
from databank.mixture.supercritical.set_fits import named
from databank.mixture.supercritical.simulator import k12_lines
from databank.numerics.arrays import Floats, Ragged
from databank.pure.molecule.chemical_class import class_of
from databank.settings import Settings
from databank.settings.supercritical import SupercriticalSettings

RULE = K_OF_X  # Wong and Sandler's fits some binaries more closely, but foretells no better
# The σ of k12, l12, k1 and k2; then of their terms in T0/T − 1, and in its square.
PRIORS = np.array([[0.5, 0.06, 0.06, 0.02], [0.15, 0.05, 0.05, 0.02], [0.2, 0.05, 0.05, 0.0]])
AQUEOUS = 3.0  # with water, the constants are so many times freer
STEPS, TOLERANCE = 20, 1e-3
SHARED = 8.0  # so many times less is known than if the points' errors were independent
WIDENING = 4.0  # of the variances, so that they hold for other papers
MANY_PAPERS = 0.15  # the share of one paper's variance that no number of papers removes
PRIOR_POINTS = 4.0  # the usual misfit counts as so many points


def correlate(binaries: Sequence[Binary], settings: Settings) -> Iterator[tuple[int, object]]:
    limits, groups = settings.supercritical, []
    for binary in binaries:
        used = []
        for data in (each for each in binary.sets if each.is_phi_phi):
            if reason := why_not_used(data):
                yield binary.system_id, SetDeviation(data.set_id, False, reason)
            else:
                used.append(data)
        if used:
            groups.append(group_of(binary, used, limits))
    if not groups:
        return
    batch = Batch.of([group.points for group in groups], [group.t0 for group in groups])
    start = np.zeros((*PRIORS.shape, len(groups)))
    start[0, 0] = [_usual_k12(group) for group in groups]
    simple = _fitted(K, groups, batch, start, None, steps=4)
    fitted = _fitted(RULE, groups, batch, simple.parameters, simple.residuals.state)
    misses, lines = delta_p(batch, fitted), list(k12_lines(groups, batch, simple))
    for index, (group, rows) in enumerate(zip(groups, batch.layout.slices(), strict=True)):
        own = fitted.take(np.array([index]), rows)
        yield group.binary.system_id, _record(group, own, misses[rows], lines[index], limits)
        yield from ((group.binary.system_id, each) for each in _deviations(group, misses[rows]))


def _fitted(
    rule: Rule,
    groups: Sequence[Group],
    batch: Batch,
    start: Floats,
    state: Floats | None,
    steps: int = STEPS,
) -> Fitted:
    """The terms in T are drawn towards zero, and the constants towards their start."""
    return fit(
        rule,
        batch,
        start,
        np.stack([_priors(rule, group) for group in groups], axis=-1),
        centre=start * np.array([1, 0, 0])[:, None, None],
        state=state,
        weight=np.concatenate([group.weights for group in groups]),
        steps=steps,
        tolerance=TOLERANCE,
    )


def _deviations(group: Group, misses: Floats) -> Iterator[SetDeviation]:
    """The correlation of GE reports on the γ-φ sets."""
    sets = Ragged.of([len(each.points.t) for each in group.members])
    for member, rows in zip(group.members, sets.slices(), strict=True):
        if member.case.data.is_phi_phi:
            rms, bias = known_mean(misses[rows] ** 2) ** 0.5, known_mean(misses[rows])
            yield SetDeviation(member.case.set_id, True, None, rms, bias)


def _priors(rule: Rule, group: Group) -> Floats:
    aqueous = any(class_of(each) == "water" for each in group.binary.compounds)
    return PRIORS * (np.array(rule.priors) > 0) * (AQUEOUS if aqueous else 1.0)


def _usual_k12(group: Group) -> float:
    fits = (fit for each in group.members for fit in each.case.data.fits)
    return float(np.median([each.parameters["k12"] for each in fits if each.model == K.name]))


def _record(
    group: Group,
    fitted: Fitted,
    misses: Floats,
    k12: dict[str, Any] | None,
    settings: SupercriticalSettings,
) -> EosCorrelation:
    points, priors = group.points, _priors(fitted.rule, group)
    free = priors.ravel() > 0
    prior = np.diag(priors.ravel()[free] ** -2.0)
    from_data = fitted.normal[0][free][:, free] - prior
    used = {each.case.data.mrl for each in group.members}
    x1 = fraction(points.state[LIQUID, ~points.is_dew])
    return EosCorrelation(
        rule=fitted.rule.name,
        gas=1 + gas_first(group.binary.compounds).swapped,
        constants=named(fitted.rule, fitted.parameters[..., 0], priors > 0),
        t0_k=group.t0,
        covariance=(WIDENING * np.linalg.inv(from_data / SHARED + prior)).tolist(),
        errors=_errors(group, fitted.residuals.values, settings),
        deviation=known_mean(np.abs(misses)),
        t_from_k=group.t_from,
        t_min_k=float(points.t.min()),
        t_max_k=float(points.t.max()),
        p_max_pa=float(np.exp(points.state[LN_P].max())),
        x_min=float(x1.min()) if x1.size else None,
        x_max=float(x1.max()) if x1.size else None,
        k12=k12,
        used_mrl=sorted(used),
        not_used_mrl=sorted({data.mrl for data in group.binary.sets if data.is_phi_phi} - used),
    )


def _errors(group: Group, residuals: Floats, settings: SupercriticalSettings) -> dict[str, float]:
    """How far a new paper will lie: by the fit's own misses, and further if papers are few."""

    def spread(kind: int, weights: Floats) -> float:
        """The mean miss, as a σ, drawn towards the usual error while the points are few."""
        total = 1.25 * weights @ np.minimum(np.abs(residuals[kind]), 30) + PRIOR_POINTS
        return float(total / (weights.sum() + PRIOR_POINTS))

    across = spread(BOUNDARY, group.weights)
    papers = len({each.case.data.mrl for each in group.members})
    return {
        "ln_p": float(np.hypot(settings.band_p, across * settings.sigma_p)),
        "logit_x": across * 0.8 * settings.sigma_trace_x,
        "solubility": settings.band_solubility * (1 / papers + MANY_PAPERS) ** 0.5,
        "y": spread(TIE_LINE, group.weights * group.points.has_both) * settings.sigma_y,
    }
