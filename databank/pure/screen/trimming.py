"""Trimming in successive fits (Smith et al. 1982, section 4.2), made robust.

The paper's evaluator finds the "groove" by eye. Here a fit of least absolute deviations, in
which every paper has the same say, finds it; that, and every limit, is ours.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.correlate.fitting import (
    Fit,
    Form,
    by_prediction,
    cross_validated,
    fit,
    reweighted,
)
from databank.pure.correlate.regions import FittedProperty
from databank.pure.median import median
from databank.pure.screen.consensus import MAD_TO_SIGMA, outvoted
from databank.pure.screen.sample import Sample
from databank.settings.pure import CdataSettings

MAX_FITS = 8
GROOVE_FITS = 6
FEWEST = 4  # with fewer points none can be told to be wrong


def screen(
    sample: Sample, kind: FittedProperty, known: Mapping[str, float], settings: CdataSettings
) -> Floats:
    """Each point's trust: 1 in the groove, less towards its edge, and 0 if it is trimmed."""
    trust, deviations = _by_regions(sample, kind, known, settings)
    if sample.n_papers < settings.enough_papers:
        return trust
    rest = ~outvoted(sample, deviations, settings) | sample.kept
    if trust[~rest].any() and rest.any():
        trust = np.zeros(trust.shape)
        trust[rest] = _by_regions(sample.take(rest), kind, known, settings)[0]
    return trust


def supported_forms(
    sample: Sample, kind: FittedProperty, known: Mapping[str, float], trust: Floats
) -> list[Form]:
    """The forms with fewer constants than there are temperatures; else the shortest that fits."""
    room = sample.n_temperatures(trust > 0)
    forms = [form for form in sample.forms(kind, known) if form.size <= room]
    return [form for form in forms if form.size < room] or forms[:1]


def best_first(
    forms: Sequence[Form],
    sample: Sample,
    weights: Floats,
    settings: CdataSettings,
    rivals: Sequence[Fit] = (),
) -> list[Fit]:
    """The forms' fits in order of how well they predict; `rivals` win a tie with them."""
    fits = cross_validated(forms, weights, sample.folds)
    return by_prediction([*rivals, *fits], weights, sample.folds, settings.better_prediction)


def _by_regions(
    sample: Sample, kind: FittedProperty, known: Mapping[str, float], settings: CdataSettings
) -> tuple[Floats, Floats]:
    """Each point's trust, and its deviation from the last fit that judged it."""
    trust, deviations = np.ones(sample.t.shape), np.full(sample.t.shape, np.nan)
    limits = kind.limits(known)
    screened = np.zeros(sample.t.shape, dtype=bool)
    done = set()
    for region in kind.screening if 3 in limits else (1, 2):
        low, high = limits.get(region, (0.0, 0.0))
        rows = (low <= sample.t) & (sample.t <= high)
        if (trust[rows] > 0).sum() < FEWEST or rows.tobytes() in done:
            continue
        done.add(rows.tobytes())
        part = sample.take(rows)
        start = trust[rows] if screened[rows].all() else _groove(part, kind, known, settings)
        trust[rows], deviations[rows] = _trimmed(part, kind, known, start, settings)
        screened |= rows
    return trust, deviations


def _groove(
    sample: Sample, kind: FittedProperty, known: Mapping[str, float], settings: CdataSettings
) -> Floats:
    """The first trust, from fits in which no paper gains by claiming a small uncertainty."""
    trust = np.ones(sample.t.shape)
    forms = supported_forms(sample, kind, known, trust)
    if not forms:
        return trust
    votes, u = sample.votes(settings), sample.u_unstated
    # First the stiffest equation with a slope, which cannot bend towards a wild point.
    form = next((each for each in forms if each.size <= 2 and each.bases.shape[2] > 1), forms[0])
    for is_stiff in (True, False) if sample.n_papers >= settings.enough_papers else (True,):
        weights = trust * votes / u**2
        first = fit(form, weights) if is_stiff else best_first(forms, sample, weights, settings)[0]
        deviations = reweighted(first, weights)
        for step in range(GROOVE_FITS):
            z = np.abs(deviations(trust * votes / u**2) if step else first.deviations) / u
            trust = 1 / np.maximum(z, settings.least_scatter)
        scale = _scatter(z, votes, sample, settings)
        trust = 1 / (1 + (z / (2 * scale)) ** 2) ** 2
    return trust


def _trimmed(
    sample: Sample,
    kind: FittedProperty,
    known: Mapping[str, float],
    trust: Floats,
    settings: CdataSettings,
) -> tuple[Floats, Floats]:
    votes = sample.votes(settings)
    weights = votes / sample.u**2
    forms = supported_forms(sample, kind, known, trust)
    if not forms:
        return trust, np.full(trust.shape, np.nan)
    fitted = best_first(forms, sample, trust * weights, settings)[0]
    for _ in range(MAX_FITS):
        z = _surprise(fitted, trust * weights, sample.u)
        scale = _scatter(z, votes, sample, settings)
        judged = np.where(z > settings.trim_limit * scale, 0.0, 1 / (1 + (z / (2.5 * scale)) ** 2))
        judged[sample.kept] = 1.0
        if not judged.any() or sample.n_temperatures(judged > 0) < fitted.form.size:
            break
        trust, before, fitted = judged, fitted, fit(fitted.form, judged * weights)
        # The aim is to locate the curve, not to lower the RMSD.
        moved = (fitted.deviations - before.deviations) ** 2
        if (moved <= (settings.settled * scale) ** 2 * fitted.variance).all():
            break
    return trust, fitted.deviations


def _surprise(fitted: Fit, weights: Floats, u: Floats) -> Floats:
    """Each point's deviation from the fit to the others, over the uncertainty of both."""
    variance = fitted.variance
    rest = np.maximum(1 - weights * variance, 1e-9)
    return np.abs(fitted.deviations) / np.sqrt((u * rest) ** 2 + variance * rest)


def _scatter(z: Floats, votes: Floats, sample: Sample, settings: CdataSettings) -> float:
    """The robust standard deviation of z."""
    order = np.argsort(z, kind="stable")
    below = np.cumsum(votes[order])
    scale = MAD_TO_SIGMA * float(z[order[np.searchsorted(below, below[-1] / 2)]])
    scale *= 1 + FEWEST / len(z)  # a median of few deviations often comes out too small
    if 1 < sample.n_papers < settings.enough_papers:
        # Nothing tells which of two papers is right, so both stay; a stray point or two may go.
        for paper in set(sample.paper.tolist()):
            own = z[sample.paper == paper]
            offset = MAD_TO_SIGMA * median(own)
            scale = max(scale, offset if len(own) >= FEWEST - 1 else min(offset, 2.0))
    return max(scale, settings.least_scatter)
