"""One correlation of all the well-rated sets of a binary, and its four-constant companion."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from databank.mixture.mdata.observations import Observations, Source
from databank.mixture.mdata.records import (
    EXTENDED,
    FOUR_CONSTANT,
    Measured,
    MixtureCorrelation,
    SetDeviation,
)
from databank.mixture.mdata.regression import Regression
from databank.mixture.mdata.selection import FEWEST, select
from databank.mixture.mdata.support import Support, support_of
from databank.mixture.mdata.terms import names_of, priors
from databank.mixture.records import Binary
from databank.numerics.arrays import Floats
from databank.settings import Settings

REWEIGHTINGS = 3
STRAINED, WIDEST = 1.5, 8.0  # in multiples of a prior
CURVATURES = {"c": "d", "w": "u"}  # a large slope in T comes with a large curvature
DISPUTED = 0.5  # of the deviation at which a set is left out


@dataclass(frozen=True)
class Weighed:
    """The fit with every constant that the data allow, and the weights that it leaves."""

    support: Support
    names: list[str]  # those that may be fitted, then the unfitted
    sizes: Floats  # their priors, which are the units of the regression's constants
    regression: Regression
    constants: Floats  # of those that may be fitted
    weights: Floats
    shares: Floats
    deviations: Floats  # by set, over the least scale


def fit_binary(
    binary: Binary, sources: Mapping[int, Source | str], settings: Settings
) -> Iterator[MixtureCorrelation | SetDeviation]:
    """The recommended correlation first. `sources` is what `gather` gives."""
    limits = settings.mdata
    found = {data.set_id: sources[data.set_id] for data in binary.sets if data.set_id in sources}
    reasons = {key: why for key, each in found.items() if (why := _refusal(each, settings))}
    rated = [each for each in found.values() if isinstance(each, Source)]
    disputed: set[tuple[Measured, int]] = set()
    while good := [each for each in rated if each.data.set_id not in reasons]:
        weighed = weigh(Observations.of(good), settings)
        ordered = weighed.regression.observations.sources
        most = [
            limits.max_p_deviation if each.measured == "vle" else limits.max_excess_deviation
            for each in ordered
        ]
        far = weighed.deviations / most
        if far.max() <= 1:
            disputed |= {(s.measured, s.data.mrl) for s in compress(ordered, far > DISPUTED)}
            break
        worst = int(far.argmax())
        disputed.add((ordered[worst].measured, ordered[worst].data.mrl))
        reasons[ordered[worst].data.set_id] = (
            f"far from the correlation: by {100 * weighed.deviations[worst]:.0f} %"
        )
    else:
        yield from (SetDeviation(set_id, False, why) for set_id, why in reasons.items())
        return

    for measured, limits_of in weighed.support.ranges.items():
        limits_of["disputed_mrl"] = sorted(mrl for each, mrl in disputed if each == measured)
    forms = list(_forms(binary, weighed, settings))
    yield from forms
    comparable = [each for each in rated if each.measured in weighed.support.ranges]
    everything = weighed.regression.observations
    if len(comparable) > len(good):
        everything = Observations.of(comparable)
    yield from _deviations(everything, forms, reasons)
    shown = {each.data.set_id for each in comparable}
    yield from (SetDeviation(key, False, why) for key, why in reasons.items() if key not in shown)


def weigh(observations: Observations, settings: Settings) -> Weighed:
    """A set's variance is that of its letter plus its mean square deviation from the joint fit.

    So a set that the others contradict loses its say, whatever its letter.
    """
    layout, rows = observations.layout, observations.rows
    support = support_of(observations, settings.mdata)
    free = names_of(support.letters)
    names = list(dict.fromkeys([*free, *support.unfitted]))
    regression = Regression.of(observations, names, support.t0)
    fitted, shares = regression.only(range(len(free))), observations.shares(settings)
    constants, misfit = np.zeros(len(free)), np.zeros(len(layout))
    widths, rounds = np.ones(len(names)), REWEIGHTINGS
    while rounds:
        weights = layout.spread(np.sqrt(shares / (1 + misfit))) / rows.error
        constants = fitted.solve(weights, constants)
        residual, _ = fitted.linearised(constants)
        misfit = layout.mean((residual / rows.error) ** 2)
        wider = np.minimum(_strain(names, constants, support), WIDEST / widths)
        if wider.max() > STRAINED:
            regression, widths = regression.widened(wider), widths * wider
            fitted, constants = regression.only(range(len(free))), constants / wider[: len(free)]
            misfit[:] = 0  # it may have been the prior's fault, not the sets'
        else:
            rounds = rounds - 1 if misfit.max() >= 0.1 else 0
    weights = layout.spread(np.sqrt(shares / (1 + misfit))) / rows.error
    scales = [each.least_scale for each in observations.sources]
    deviations = np.sqrt(layout.mean(residual**2)) / scales
    return Weighed(
        support, names, priors(names) * widths, regression, constants, weights, shares, deviations
    )


def _strain(names: Sequence[str], constants: Floats, support: Support) -> Floats:
    """By how much the data ask for each constant's prior to be widened.

    The priors suit ordinary liquids. Aqueous mixtures have several times their CpE, and holding
    them to it would misplace a curve that was measured.
    """
    letters, strain = np.array([name[0] for name in names]), np.ones(len(names))
    for letter in support.measured_letters:
        first_orders = constants[letters[: len(constants)] == letter][:4]
        strain[np.isin(letters, (letter, CURVATURES.get(letter, letter)))] = max(
            1.0, np.sqrt(np.mean(first_orders**2))
        )
    return strain


def _refusal(source: Source | str, settings: Settings) -> str | None:
    if isinstance(source, str):
        return source
    assert source.data.outcome
    letter, worst = source.data.outcome.rating or "", settings.mdata.min_rating
    if letter > worst:
        return f"rated {letter}: MDATA takes {worst} or better"
    return None if source.data.weight > 0 else "given no weight by the evaluator"


def _forms(binary: Binary, weighed: Weighed, settings: Settings) -> Iterator[MixtureCorrelation]:
    support, regression, weights = weighed.support, weighed.regression, weighed.weights
    observations, free = regression.observations, len(weighed.constants)
    residual, slopes = regression.only(range(free)).linearised(weighed.constants)
    choices = select(
        [weighed.names.index(name) for name in support.leading],
        slopes * weights,
        (weighed.constants @ slopes - residual) * weights,
        settings.mdata,
    )
    fitted = np.zeros((len(choices), len(weighed.names)))
    for constants, choice in zip(fitted, choices, strict=True):
        start = weighed.constants[choice.constants]
        constants[choice.constants] = regression.only(choice.constants).solve(weights, start)

    unfitted = {weighed.names.index(name) for name in support.unfitted}
    kept = sorted(unfitted.union(*(choice.constants for choice in choices)))
    names, sizes = [weighed.names[each] for each in kept], weighed.sizes
    mean, covariance = regression.only(kept).posterior(fitted[0, kept], weights)
    used = sorted({each.data.mrl for each in observations.sources})
    vapors = Counter(
        each.data.match.vapor_model for each in observations.sources if each.data.match
    )
    offsets = observations.rows.psat_offset[:, observations.parts.get("vle", slice(0))]
    offsets = np.sqrt(np.nansum(offsets**2, axis=1) / max(offsets.shape[1], 1))

    for constants, choice in zip(fitted, choices, strict=True):
        # The mean square error: what a shorter form leaves out is part of its uncertainty.
        error = covariance + np.outer(constants[kept] - mean, constants[kept] - mean)
        values = (constants * sizes).tolist()
        yield MixtureCorrelation(
            form=FOUR_CONSTANT if len(choice.constants) == FEWEST else EXTENDED,
            recommended=choice is choices[0],
            constants={weighed.names[each]: values[each] for each in sorted(choice.constants)},
            t0_k=support.t0,
            covariance_names=names,
            covariance=(error * np.outer(sizes[kept], sizes[kept])).tolist(),
            ranges=support.ranges,
            t_min_k=float(observations.rows.t.min()),
            t_max_k=float(observations.rows.t.max()),
            vapor_model=max(vapors, key=vapors.__getitem__, default=None),
            psat_offsets=offsets.tolist(),
            cross_validation=choice.score / float(weighed.shares @ observations.layout.counts),
            used_mrl=used,
            not_used_mrl=sorted({data.mrl for data in binary.sets} - set(used)),
        )


def _deviations(
    observations: Observations, forms: Sequence[MixtureCorrelation], reasons: Mapping[int, str]
) -> Iterator[SetDeviation]:
    layout, rows = observations.layout, observations.rows
    names = sorted({name for form in forms for name in form.constants})
    regression, sizes = Regression.of(observations, names, forms[0].t0_k), priors(names)
    vle = observations.parts.get("vle", slice(0))
    scales = layout.spread(np.array([each.scale for each in observations.sources]))
    best, four = (
        np.array([form.constants.get(name, 0.0) for name in names]) / sizes
        for form in (forms[0], forms[-1])
    )
    residuals = np.full((3, len(scales)), np.nan)
    residuals[:2] = [regression.linearised(each)[0] / scales for each in (best, four)]
    with np.errstate(all="ignore"):  # NaN where CDATA has no vapor pressure
        ln_partial = regression.ln_partial_pressures(best) - rows.psat_offset[:, vle]
        residuals[2, vle] = np.logaddexp(*ln_partial) - rows.value[vle]
        residuals[:, vle] = np.expm1(residuals[:, vle])
        rms, bias = np.sqrt(layout.mean(residuals**2)).T.tolist(), layout.mean(residuals[0])
    for source, (own, *others), mean in zip(observations.sources, rms, bias, strict=True):
        reason = reasons.get(source.data.set_id)
        yield SetDeviation(source.data.set_id, reason is None, reason, own, mean, *others)
