"""One correlation of all the well-rated sets of each binary, and how it gives every set back."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from databank.handbook.unifac import UnifacEntry, look_up_unifac
from databank.mixture.mdata.fit.batch import Batch
from databank.mixture.mdata.fit.forms import Fitted, Form
from databank.mixture.mdata.fit.gathering import Gathered, gather
from databank.mixture.mdata.fit.prior import Priors
from databank.mixture.mdata.fit.regression import Posterior, products, regress
from databank.mixture.mdata.fit.sources import (
    LN_P,
    VOLUME,
    Source,
    refusal,
)
from databank.mixture.mdata.fit.space import space_of
from databank.mixture.mdata.fit.support import Support, support_of
from databank.mixture.mdata.fit.vapor_model import forced_vapor, vapor_without_vle
from databank.mixture.mdata.fit.widths import Widths, learned
from databank.mixture.mdata.records import (
    EXTENDED,
    FOUR_CONSTANT,
    MixtureCorrelation,
    SetDeviation,
)
from databank.mixture.mdata.terms import ORDERS
from databank.mixture.records import Binary
from databank.numerics.arrays import Floats
from databank.numerics.legendre import excess_terms
from databank.settings import Settings
from databank.settings.mdata import MdataSettings

# A binary gets a fixed number of rounds, so that it does not depend on its batch. One that has not
# settled by then starts again with many. VE alone is a linear fit.
ROUNDS, LINEAR_ROUNDS, MANY_ROUNDS = 5, 3, 12
DISPUTED = 0.5  # of the deviation at which a set is left out
MIDDLE = excess_terms(np.array([0.5]), ORDERS)[:, 0]
Result = tuple[int, MixtureCorrelation | SetDeviation]  # with its system_id


@dataclass
class Case:
    """A binary on its way through the fit."""

    binary: Binary
    gathered: Gathered
    unifac: UnifacEntry | None  # None if no set needs it
    reasons: dict[int, str] = field(default_factory=dict)  # why a set is not used
    disputed: set[tuple[str, int]] = field(default_factory=set)  # measurement and MRL
    is_slow: bool = False

    @classmethod
    def of(cls, binary: Binary, settings: Settings) -> Self:
        case = cls(binary, gather(binary, settings), binary.unifac)
        for set_id, each in case.gathered.sources.items():
            if why := each if isinstance(each, str) else refusal(each.data, settings):
                case.reasons[set_id] = why
        if not case.unifac and any(each.measured != "ve" for each in case.used):
            case.unifac = look_up_unifac(*(each.identity for each in binary.compounds))
        return case

    @property
    def rated(self) -> list[Source]:
        found = (self.gathered.sources.get(data.set_id) for data in self.binary.sets)
        return [each for each in found if isinstance(each, Source)]

    @property
    def used(self) -> list[Source]:
        return [each for each in self.rated if each.data.set_id not in self.reasons]


@dataclass(frozen=True)
class Round:
    """The fit of some binaries that need the same constants."""

    cases: Sequence[Case]
    supports: Sequence[Support]
    batch: Batch
    priors: Priors
    posterior: Posterior


def correlate(
    cases: Sequence[Case], settings: Settings, widths: Widths | None = None
) -> Iterator[Result]:
    """A binary's recommended correlation comes before its other records."""
    shown: set[int] = set()
    pending = cases
    while pending:
        again: list[Case] = []
        for found in fit_rounds(pending, settings, widths or learned()):
            refit = _unfinished(found, settings.mdata)
            again += (found.cases[index] for index in refit)
            done = [index for index in range(len(found.cases)) if index not in refit]
            for system_id, record in _results(found, done, settings) if done else ():
                if isinstance(record, SetDeviation):
                    shown.add(record.set_id)
                yield system_id, record
        pending = again
    for case in cases:
        for set_id, why in case.reasons.items():
            if set_id not in shown:
                yield case.binary.system_id, SetDeviation(set_id, False, why)


def fit_rounds(
    cases: Iterable[Case], settings: Settings, widths: Widths, *, tuned: bool = True
) -> Iterator[Round]:
    groups: dict[tuple[str, int], list[tuple[Case, Support]]] = {}
    for case in cases:
        if used := case.used:
            support = support_of(used, settings.mdata)
            usual = ROUNDS if "g" in support.letters else LINEAR_ROUNDS
            rounds = MANY_ROUNDS if case.is_slow else usual
            groups.setdefault((support.letters, rounds), []).append((case, support))
    for (letters, rounds), group in groups.items():
        chosen, supports = zip(*group, strict=True)
        space, t0 = space_of(letters), np.array([each.t0 for each in supports])
        batch = Batch.of(space, [each.used for each in chosen], t0)
        pairs, entries = [c.binary.compounds for c in chosen], [c.unifac for c in chosen]
        volume_t = np.array([each.volume_t for each in supports])
        hottest = batch.rows_of_binaries.max(batch.rows.t * (batch.rows.role != VOLUME))
        priors = Priors.of(space, pairs, entries, t0, volume_t, hottest, widths)
        posterior = regress(batch, priors, widths, settings.mdata, rounds, tuned=tuned)
        yield Round(chosen, supports, batch, priors, posterior)


def _unfinished(found: Round, limits: MdataSettings) -> list[int]:
    """Which binaries to fit again: with more rounds, or without their worst paper's far sets."""
    batch, refit = found.batch, []
    most = {
        "vle": limits.max_p_deviation,
        **dict.fromkeys(("he", "ve"), limits.max_excess_deviation),
        **dict.fromkeys(("lle", "gamma_infinite"), limits.max_ln_deviation),
    }
    sizes = batch.scales[0] / batch.scales[1]
    deviations = np.nan_to_num(_misses(batch, found.posterior.constants)[0] * sizes, nan=np.inf)
    far = deviations / [most[each.measured] for each in batch.sources]
    for index, at in enumerate(batch.sets_of_binaries.slices()):
        case, sources = found.cases[index], batch.sources[at]
        if not (case.is_slow or found.posterior.settled[index]):
            case.is_slow = True
            refit.append(index)
            continue
        papers = [(each.measured, each.data.mrl) for each in sources]
        if far[at].max() <= 1:
            case.disputed.update(papers[k] for k in np.flatnonzero(far[at] > DISPUTED))
            continue
        refit.append(index)
        case.disputed.add(worst := papers[far[at].argmax()])
        for k in np.flatnonzero(far[at] > 1):
            if papers[k] == worst:
                miss, in_ln = deviations[at][k], worst[0] in ("lle", "gamma_infinite")
                by = f"{miss:.1f} in ln" if in_ln else f"{100 * miss:.0f} %"
                case.reasons[sources[k].data.set_id] = f"far from the correlation: by {by}"
    return refit


def _misses(batch: Batch, constants: Floats, *, cdata_psat: bool = False) -> Floats:
    """Each set's RMS and mean of calculated − measured, as `SetDeviation` defines them."""
    rows, sets = batch.rows, batch.sets
    with np.errstate(all="ignore"):
        residual = batch.residuals(constants, cdata_psat=cdata_psat)
        residual = np.where(rows.role == LN_P, np.expm1(residual), residual)
        counted = batch.leading
        miss = np.where(counted, residual, 0) / sets.spread(batch.scales[0])
        counts = sets.count(counted)
        return np.array([np.sqrt(sets.sum(miss**2) / counts), sets.sum(miss) / counts])


def _results(found: Round, done: Sequence[int], settings: Settings) -> Iterator[Result]:
    batch, posterior = found.batch, found.posterior
    here = batch.linearised(posterior.constants)
    weighted = (here.slopes * _shares(batch)).T
    metrics = products(weighted, weighted, batch.rows_of_binaries.slices())
    covariances, priors = posterior.covariance, posterior.factor @ posterior.factor.mT
    fitted = [
        Fitted(
            batch.space,
            found.supports[k].t0,
            found.supports[k].ranges,
            posterior.constants[k],
            covariances[k],
            priors[k],
            metrics[k],
        )
        for k in done
    ]
    forms = [each.forms(settings.mdata) for each in fitted]
    constants = np.repeat(posterior.constants[None], 2, axis=0)
    constants[:, done] = [[pair[which].constants for pair in forms] for which in (0, 1)]
    scores = _scores(found, constants)
    for k, each, pair in zip(done, fitted, forms, strict=True):
        for record in _correlations(found, k, each, pair, scores[:, k], settings):
            yield found.cases[k].binary.system_id, record
    yield from _deviations(found, done, constants[:, done])


def _shares(batch: Batch) -> Floats:
    """Row weights that give each kind of measurement one vote, in its sets' expected errors."""
    rows, sets = batch.rows, batch.sets
    counted = batch.leading
    kind = rows.role[sets.starts] + 8 * batch.sets_of_binaries.spread(np.arange(len(batch.t0)))
    in_kind = np.bincount(kind)[kind]
    return np.asarray(counted / sets.spread(batch.errors * np.sqrt(in_kind * sets.count(counted))))


def _scores(found: Round, constants: Floats) -> Floats:
    """χ² for each point, raised as generalised cross-validation would; shape (forms, binaries)."""
    batch, posterior = found.batch, found.posterior
    rows = batch.rows_of_binaries
    spent = (1 - np.diagonal(posterior.z_covariance, axis1=1, axis2=2)).sum(axis=1)
    misses = [batch.residuals(each) / batch.rows.scatter for each in constants]
    free = 1 - np.array([spent, np.minimum(spent, 4)]) / rows.counts
    scores: Floats = rows.mean(np.square(misses)) / np.maximum(free, 0.1) ** 2
    return scores


def _correlations(
    found: Round, k: int, fitted: Fitted, forms: Sequence[Form], scores: Floats, settings: Settings
) -> Iterator[MixtureCorrelation]:
    case, ranges = found.cases[k], found.supports[k].ranges
    for limits in ranges.values():
        limits["disputed_mrl"] = sorted(mrl for of, mrl in case.disputed if of == limits["from"])
    sources = case.used
    used = sorted({each.data.mrl for each in sources})
    vapor, offsets = None, [0.0, 0.0]
    if vle := [each for each in sources if each.measured == "vle"]:
        vapor, offsets = case.gathered.vapor_model, _psat_offsets(vle)
    elif "vle" in ranges:
        forced = forced_vapor(case.binary, settings)
        vapor = vapor_without_vle(case.binary.compounds, fitted.t0, forced)
    middle = MIDDLE[fitted.space.order] * (fitted.space.letter == 0)
    for name, form, score in zip((EXTENDED, FOUR_CONSTANT), forms, scores.tolist(), strict=True):
        yield MixtureCorrelation(
            form=name,
            recommended=name == EXTENDED,
            **fitted.fields(form),
            ranges=ranges,
            t_min_k=min(each["t_min_k"] for each in ranges.values()),
            t_max_k=max(each["t_max_k"] for each in ranges.values()),
            vapor_model=vapor,
            psat_offsets=offsets,
            cross_validation=score,
            used_mrl=used,
            not_used_mrl=sorted({data.mrl for data in case.binary.sets} - set(used)),
            prior=found.priors.kinds[k],
            u_ln_p_mid=float(middle @ form.covariance @ middle) ** 0.5 if "vle" in ranges else None,
        )


def _psat_offsets(vle: Sequence[Source]) -> list[float]:
    """How far the papers, together, put each vapor pressure from CDATA's."""
    papers: dict[int, list[Floats]] = {}
    for each in vle:
        papers.setdefault(each.data.mrl, []).append(each.rows.psat_offset)
    means = [np.nan_to_num(np.hstack(each)).mean(axis=1) for each in papers.values()]
    offsets: list[float] = np.abs(np.mean(means, axis=0)).tolist()
    return offsets


def _deviations(found: Round, done: Sequence[int], constants: Floats) -> Iterator[Result]:
    """Of every set whose property the correlation supports, used or not."""
    cases, comparable = [found.cases[k] for k in done], []
    for k, case in zip(done, cases, strict=True):
        ranges = found.supports[k].ranges
        asks = {"lle": "vle", "gamma_infinite": "vle"}
        comparable.append([s for s in case.rated if asks.get(s.measured, s.measured) in ranges])
    batch = Batch.of(found.batch.space, comparable, found.batch.t0[list(done)])
    best, four = (_misses(batch, each) for each in constants)
    is_vle = np.array([each.measured == "vle" for each in batch.sources])
    with_cdata = np.where(is_vle, _misses(batch, constants[0], cdata_psat=True)[0], np.nan)
    columns = np.array([*best, four[0], with_cdata]).T.tolist()
    for case, at in zip(cases, batch.sets_of_binaries.slices(), strict=True):
        for source, values in zip(batch.sources[at], columns[at], strict=True):
            set_id = source.data.set_id
            reason = case.reasons.get(set_id)
            yield case.binary.system_id, SetDeviation(set_id, reason is None, reason, *values)
