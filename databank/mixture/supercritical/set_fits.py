"""Each set under each mixing rule, and the rule that describes it best."""

from collections.abc import Mapping, Sequence

import numpy as np

from databank.mixture.supercritical.cases import Batch, Case
from databank.mixture.supercritical.fitting import Fitted, first_k12, fit, soft_loss
from databank.mixture.supercritical.mixing_rules import RULES, K, Rule
from databank.numerics.arrays import Flags, Floats, Ints

SUFFIXES = ("", "_t", "_tt")  # of the terms in (T_ref/T − 1) and in its square
CLOSE_ENOUGH = 0.05  # ours: a mean loss below this is not worth another constant
USUAL_K12, POOR_LOSS = (0.0, 0.1), 25.0  # ours: other starts, beyond this mean loss
SLOPE_PRIORS = (1.0, 0.5)  # ours: the σ of each term in T, as a multiple of its constant's


def priors_of(rule: Rule, varies_in_t: Sequence[bool] | Flags) -> Floats:
    """(powers of the coldness, constants, sets)"""
    scale = np.array([np.ones(len(varies_in_t)), *np.outer(SLOPE_PRIORS, varies_in_t)])
    return scale[:, None] * np.array(rule.priors)[:, None]


def fit_k12(batch: Batch, varies_in_t: Sequence[bool] | Flags, *, rough: bool = False) -> Fitted:
    priors, layout = priors_of(K, varies_in_t), batch.layout
    start = np.zeros(priors.shape)
    start[:1] = first_k12(batch)
    found = fit(K, batch, start, priors, steps=2 if rough else 3)
    if rough:
        return found
    again, state = found.parameters.copy(), found.residuals.state.copy()
    # The fugacities mislead near a critical point, so usual values compete where the fit is poor.
    if (poor := np.flatnonzero(found.cost > POOR_LOSS * layout.counts)).size:
        groups = np.tile(poor, len(USUAL_K12))
        starts, (copies, _) = start[..., groups], batch.take(groups)
        starts[0, 0] = np.repeat(USUAL_K12, len(poor))
        others = fit(K, copies, starts, priors[..., groups], steps=2)
        best = np.lexsort((others.cost, groups))[:: len(USUAL_K12)]
        best = best[others.cost[best] < found.cost[poor]]
        again[..., groups[best]] = others.parameters[..., best]
        states = others.residuals.state[:, copies.layout.take(best)[1]]
        state[:, layout.take(groups[best])[1]] = states
    return fit(K, batch, again, priors, state=state, steps=4)


def fit_rules(cases: Sequence[Case], batch: Batch) -> list[Fitted]:
    """Each rule starts from the last quadratic one before it."""
    varies = [case.varies_in_t for case in cases]
    fits = [last := fit_k12(batch, varies)]
    b, q = batch.layout.mean(batch.points.b), batch.layout.mean(batch.points.q)
    for rule in list(RULES.values())[1:]:
        priors = priors_of(rule, varies)
        start = last.parameters
        if rule.mixing is not K.mixing:
            start = np.zeros(priors.shape)
            start[0] = rule.start(b, q, fits[1].parameters[0])
        fits.append(fit(rule, batch, start, priors, state=last.residuals.state))
        last = fits[-1] if rule.mixing is K.mixing else last
    return fits


def best_rules(batch: Batch, fits: Sequence[Fitted]) -> Ints:
    """By Akaike's criterion, among the rules that leave the set a measurement to spare."""
    layout = batch.layout
    count = layout.counts + layout.count(batch.points.has_both) / 2
    scores = [
        count * np.log(layout.sum(soft_loss(each.residuals.values)) / count + CLOSE_ENOUGH)
        + np.where(each.rule.size < layout.counts, 2 * each.rule.size, np.inf)
        for each in fits
    ]
    return np.argmin(scores, axis=0)


def named(rule: Rule, parameters: Floats, free: Flags) -> dict[str, float]:
    """From (powers of the coldness, constants)."""
    return {
        rule.constants[constant] + SUFFIXES[power]: float(parameters[power, constant])
        for power, constant in np.argwhere(free)
    }


def unnamed(rule: Rule, parameters: Mapping[str, float]) -> Floats:
    return np.array(
        [[parameters.get(name + suffix, 0.0) for name in rule.constants] for suffix in SUFFIXES]
    )
