"""What MDATA's benchmarks share: the binaries of a bank, and their split into two halves."""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from benchmarks.common import ARCHIVES
from databank import Bank
from databank.ge_models.unifac import excess_gibbs
from databank.handbook.unifac import PUBLISHED
from databank.mixture.mdata.fit.correlating import Case, correlate
from databank.mixture.mdata.fit.sources import Source
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.records import MixtureCorrelation
from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound
from databank.settings import Settings
from databank.store.loading import load_binaries

T = TypeVar("T")
THREE_ARCHIVES = [
    ARCHIVES / f"{name}.tar.xz" for name in ("mixtures", "pure-and-density", "other-equilibria")
]
SEED = "14"  # fixed before the first fit was tried
CHUNK = 200
BAND = 1.96
STEP = 1e-6


def is_for_tuning(pair: Sequence[PureCompound]) -> bool:
    """Widths and other choices come from this half of all binaries; figures from the other."""
    keys = sorted(each.identity.key for each in pair)
    return hashlib.sha256(" ".join([SEED, *keys]).encode()).digest()[0] % 2 == 0


def cases_of(bank: Bank, pairs: Collection[tuple[str, str]] | None = None) -> list[Case]:
    """The binaries that have a set good enough for MDATA; or those of them with these InChIKeys."""
    found = bank.sql(
        "SELECT DISTINCT inchikey1, inchikey2, system_id FROM v_sets WHERE rating <= 'C'"
    )
    wanted = {
        system_id
        for first, second, system_id in found.itertuples(index=False)
        if pairs is None or (first, second) in pairs or (second, first) in pairs
    }
    with bank._database.reading() as connection:
        chosen = chunks(sorted(wanted))
        binaries = (each for chunk in chosen for each in load_binaries(connection, chunk))
        return [case for each in binaries if (case := Case.of(each, Settings())).used]


def without(case: Case, left_out: Sequence[Source]) -> Case:
    """A fresh case, in which those sets stay out of the fit."""
    reasons = case.reasons | {each.data.set_id: "left out" for each in left_out}
    return replace(case, reasons=reasons, disputed=set(), is_slow=False)


def mixtures_of(cases: Sequence[Case]) -> list[Mixture | None]:
    """Each case's recommended correlation. One binary may stand in several cases."""
    numbered = [
        replace(without(case, ()), binary=replace(case.binary, system_id=place))
        for place, case in enumerate(cases)
    ]
    found = {
        place: Mixture(cases[place].binary.compounds, record, cases[place].binary.overrides)
        for chunk in chunks(numbered)
        for place, record in correlate(chunk, Settings())
        if isinstance(record, MixtureCorrelation) and record.recommended
    }
    return [found.get(place) for place in range(len(cases))]


def unifac_ln_gamma(case: Case, t: Floats, x1: Floats) -> Floats:
    """With the published matrix of 2016; NaN where that lacks a group or a pair of groups."""
    if not case.unifac or PUBLISHED not in case.unifac.energies:
        return np.full((2, len(t)), np.nan)
    groups, x1 = case.unifac.groups(PUBLISHED), np.clip(x1, 2 * STEP, 1 - 2 * STEP)
    below, above = (excess_gibbs(groups, t, x1 + step).diagonal() for step in (-STEP, STEP))
    slope = (above - below) / (2 * STEP)
    return np.asarray((above + below) / 2 + np.array([1 - x1, -x1]) * slope)


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def centiles(values: Floats) -> str:
    """The median and the 90th centile. An infinite miss counts as the largest."""
    return " / ".join(f"{each:.3g}" for each in np.percentile(np.minimum(values, 1e9), [50, 90]))


def chunks(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + CHUNK] for start in range(0, len(items), CHUNK))
