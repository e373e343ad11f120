"""The final fits of the selected points, one for each region (Smith et al. 1982, section 4.2)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.numerics.arrays import Flags, Floats, Ints
from databank.pure.compound import DRIFT_PER_K, Correlation, Property, knots
from databank.pure.correlate.fitting import Fit
from databank.pure.correlate.influence import influences
from databank.pure.correlate.regions import LOOK_UP_ORDER, FittedProperty
from databank.pure.equations.registry import EQUATIONS
from databank.pure.median import median
from databank.pure.screen.ends import NO_SET
from databank.pure.screen.sample import SAME_K, Sample
from databank.pure.screen.trimming import best_first, supported_forms
from databank.settings.pure import CdataSettings

_NINE_STEPS = np.linspace(0.0, 1.0, 9)


@dataclass(frozen=True)
class RegionFit:
    correlation: Correlation
    papers: Ints  # how many have points near each knot
    used: Sample
    fit: Fit


def correlate(
    sample: Sample,
    trust: Floats,
    kind: FittedProperty,
    known: Mapping[str, float],
    equations: Mapping[int, str],
    settings: CdataSettings,
) -> Iterator[RegionFit]:
    """In look-up order. `equations` holds those that the evaluator chose, by region."""
    limits = kind.limits(known)
    rows = {
        region: (trust > 0) & (low <= sample.t) & (sample.t <= high)
        for region, (low, high) in limits.items()
    }
    votes = np.zeros(trust.shape)
    if (used := trust > 0).any():
        votes[used] = sample.take(used).votes(settings)
    weights = trust * votes / sample.u**2
    fits: dict[int, RegionFit | None] = {}
    # From wide to narrow: a region keeps a wider region's curve unless its own predicts better.
    for region in sorted(limits, key=lambda no: -rows[no].sum()):
        own, equation = rows[region], equations.get(region)
        wider = [no for no in fits if no not in equations and rows[no][own].all() and not equation]
        if same := [no for no in wider if own[rows[no]].all()]:
            fits[region] = fits[same[0]]
        elif own.any():
            parents = [(found, own[rows[no]]) for no in wider if (found := fits[no])][-1:]
            part = sample.take(own)
            fits[region] = _final(part, weights[own], kind, known, equation, parents, settings)
    for region in LOOK_UP_ORDER:
        if found := fits.get(region):
            yield replace(found, correlation=_credited(found, region, sample))


def _credited(found: RegionFit, region: int, sample: Sample) -> Correlation:
    used = set(found.used.mrl.tolist())
    points, papers = len(found.used.t), len(used)
    ends = np.count_nonzero(found.used.set_no == NO_SET)
    return replace(
        found.correlation,
        region=region,
        source=f"bank: region {region}, fitted to {points} point{'s' * (points > 1)} "
        f"from {papers} paper{'s' * (papers > 1)}"
        + (f" ({ends} from the ends of mixture sets)" if ends else ""),
        used_mrl=tuple(sorted(used)),
        not_used_mrl=tuple(sorted(set(sample.mrl.tolist()) - used)),
    )


def _final(
    sample: Sample,
    weights: Floats,
    kind: FittedProperty,
    known: Mapping[str, float],
    equation: str | None,
    parents: Sequence[tuple[RegionFit, Flags]],
    settings: CdataSettings,
) -> RegionFit | None:
    forms = supported_forms(sample, kind, known, weights)
    chosen = [form for form in forms if form.equation == equation]
    inherited = [parent.fit.at(rows) for parent, rows in parents]
    fits = best_first(chosen or forms, sample, weights, settings, inherited)
    low, high = float(sample.t.min()), float(sample.t.max())
    reach = settings.max_extrapolation
    first, last = max(low - reach, low / 2), min(high + reach, known.get("Tc", np.inf))
    beyond = np.minimum(first + _NINE_STEPS * (last - first), last)
    with np.errstate(all="ignore"):
        sound = (
            each
            for each in fits
            if kind.is_plausible(beyond, EQUATIONS[each.form.equation](beyond, each.constants))
        )
        best = next(sound, fits[0] if chosen else None)
    if best is None:
        return None
    correlation = Correlation(
        property=kind.name,
        equation=best.form.equation,
        constants=best.constants,
        t_min_k=low,
        t_max_k=high,
        source="",
    )
    deviations = sample.value / correlation(sample.t) - 1
    if not np.isfinite(deviations).all():
        return None
    t = knots(correlation)
    uncertainties = _uncertainties(t, sample, weights, best, kind.name, settings)
    used, of_papers = sample, None
    if inherited and best is inherited[0]:
        used, of_papers = parents[0][0].used, parents[0][0].correlation.influences
    elif kind.name == "psat":
        of_papers = influences(best, weights, sample)
    correlation = replace(
        correlation,
        influences=of_papers,
        rmsd=float(np.sqrt(deviations @ deviations / len(deviations))),
        uncertainty=median(uncertainties),
        uncertainties=tuple(float(f"{u:.3g}") for u in uncertainties.tolist()),
    )
    reach = max(2 * settings.neighbourhood, t[1] - t[0])
    return RegionFit(correlation, sample.papers_near(t, reach), used, best)


def _uncertainties(
    t: Floats,
    sample: Sample,
    weights: Floats,
    best: Fit,
    name: Property,
    settings: CdataSettings,
) -> Floats:
    """Ours: from the standard error, the papers nearby, the misfit there and gaps in the data."""
    distance = np.abs(t[:, None] - sample.t)
    gap = distance.min(axis=1)
    width = min(settings.neighbourhood, t[1] - t[0] + SAME_K)
    near = weights * np.exp(-(((distance - gap[:, None]) / width) ** 2))
    total = near.sum(axis=1)
    n_papers = total**2 / (sample.by_paper(near) ** 2).sum(axis=1)

    def local(values: Floats) -> Floats:
        mean: Floats = near @ values / total
        return mean

    # More points from one paper do not lessen the error that they share.
    unsettled = np.maximum(local(sample.u**2), local(best.deviations**2)) / n_papers
    order = np.argsort(sample.t, kind="stable")
    variance = np.interp(t, sample.t[order], best.variance[order])
    floor = settings.psat_floor if name == "psat" else settings.density_floor
    unmeasured = DRIFT_PER_K[name] * gap
    return np.sqrt(variance + unsettled + local(best.deviations) ** 2 + floor**2 + unmeasured**2)
