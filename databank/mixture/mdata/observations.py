"""A binary's rated sets as weighted rows: ln P for VLE (Barker's method), HE and VE."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.excess.curves import curve_of
from databank.mixture.excess.properties import HE, PROPERTY_OF
from databank.mixture.mdata.records import Measured
from databank.mixture.records import Binary, MixtureSet
from databank.mixture.vle.prepare.batch import VleBatch, batches, prepare
from databank.numerics.arrays import Floats, PointArrays, Ragged, both
from databank.records import LETTERS
from databank.settings import Settings

ORDER: tuple[Measured, ...] = ("vle", "he", "ve")


@dataclass(frozen=True)
class Rows(PointArrays):
    """In the binary's order of components. The fields of VLE are zero for HE and VE."""

    t: Floats
    p: Floats
    x1: Floats
    value: Floats  # ln P, HE or VE
    error: Floats  # standard, from the set's letter
    ln_ideal: Floats  # ln(xi fi/φi), (2, points): P = Σ γi exp(ln_ideal)
    psat_offset: Floats  # ln(the set's Ps/CDATA's), (2, points)


@dataclass(frozen=True, eq=False)
class Source:
    data: MixtureSet
    measured: Measured
    rows: Rows
    scale: float  # what its deviations are relative to
    least_scale: float  # the same, but not below the floor of a nearly ideal mixture
    paper_error: float  # the standard error at x1 = 0.5 that it shares with its paper's other sets


@dataclass(frozen=True)
class Observations:
    """The sources' rows end to end: VLE first, then HE, then VE."""

    sources: tuple[Source, ...]
    layout: Ragged
    rows: Rows

    @classmethod
    def of(cls, sources: Sequence[Source]) -> Self:
        ordered = tuple(sorted(sources, key=lambda each: ORDER.index(each.measured)))
        layout = Ragged.of([len(each.rows.t) for each in ordered])
        return cls(ordered, layout, Rows.join([each.rows for each in ordered]))

    @cached_property
    def parts(self) -> dict[Measured, slice]:
        """Where the rows of each property stand, if it has any."""
        parts: dict[Measured, slice] = {}
        for source, rows in zip(self.sources, self.layout.slices(), strict=True):
            parts[source.measured] = slice(parts.get(source.measured, rows).start, rows.stop)
        return parts

    def shares(self, settings: Settings) -> Floats:
        """Each set's weight. A long set or a long paper shares one apparatus's errors."""
        limits = settings.mdata
        in_paper = Counter((each.data.mrl, each.measured) for each in self.sources)
        papers = [
            each.data.weight * min(1, limits.full_paper / in_paper[each.data.mrl, each.measured])
            for each in self.sources
        ]
        return np.minimum(1, limits.full_set / self.layout.counts) * papers


def gather(binaries: Sequence[Binary], settings: Settings) -> dict[int, Source | str]:
    """Each rated set's rows, or why it has none, by set_id."""
    found: dict[int, Source | str] = {}
    cases = []
    for data in (data for binary in binaries for data in binary.sets):
        if data.is_phi_phi:
            continue  # its own correlation accounts for it
        if not (data.outcome and data.outcome.rating):
            found[data.set_id] = "not evaluated"
        elif data.kind in PROPERTY_OF:
            found[data.set_id] = _excess_source(data, settings)
        elif data.kind != "vle":
            found[data.set_id] = "not described by GE"
        else:
            try:
                cases.append(prepare(data, settings))
            except NotEvaluable as reason:
                found[data.set_id] = str(reason)
    for batch in batches(cases):
        found.update(_vle_sources(batch, settings))
    return found


def _letter_factor(data: MixtureSet, settings: Settings) -> float:
    assert data.outcome
    assert data.outcome.rating
    return settings.mdata.letter_factors[LETTERS.index(data.outcome.rating)]


def _excess_source(data: MixtureSet, settings: Settings) -> Source | str:
    curve = curve_of(data)
    if reason := curve.not_liquid(settings.mdata.max_reduced_t):
        return f"not two liquids: {reason}"
    scale = max(curve.largest, curve.quantity.floor(settings.excess))
    factor = _letter_factor(data, settings)
    error = settings.mdata.excess_error * factor * scale
    t, p, errors = (np.full(len(curve.x1), each) for each in (curve.t, curve.p, error))
    none = np.zeros((2, len(t)))
    rows = Rows(t, p, curve.x1, curve.measured, errors, none, none)
    measured: Measured = "he" if curve.quantity is HE else "ve"
    shared = settings.mdata.paper_error * factor**0.5 * scale
    return Source(data, measured, rows, curve.largest or scale, scale, shared)


def _vle_sources(batch: VleBatch, settings: Settings) -> Iterator[tuple[int, Source | str]]:
    points, limits = batch.points, settings.mdata

    def reduced(name: str) -> Floats:
        return np.concatenate([getattr(c.data.reduced, name)[c.points.row] for c in batch.cases])

    # φ is held at the vapor of the set's own fit, which the joint fit hardly moves.
    x1 = np.where(np.isnan(points.x1), reduced("x1_calc"), points.x1)
    y1 = np.where(np.isnan(reduced("y1_calc")), points.y1, reduced("y1_calc"))
    with np.errstate(all="ignore"):
        ln_ideal = np.log(both(x1) * points.fugacity) - batch.vapors.ln_phi(points.p, y1)
        # d ln P/dx1 is about (y1 − x1)/x1x2: steep where the volatile component is dilute.
        error = np.hypot(limits.p_error, limits.x_error * (y1 - x1) / (x1 * (1 - x1)))
    sound = reduced("used").astype(bool) & np.isfinite(ln_ideal.sum(axis=0) + error)

    for case, at in zip(batch.cases, batch.layout.slices(), strict=True):
        data, t, p = case.data, points.t[at], points.p[at]
        order = data.order.pair
        cdata = np.array([each.estimate("psat", t).values for each in data.components])
        offset = np.log(points.psat[:, at] / np.where(cdata > 0, cdata, np.nan))
        first, factor = both(x1[at])[order][0], _letter_factor(data, settings)
        rows = Rows(t, p, first, np.log(p), factor * error[at], ln_ideal[order, at], offset[order])
        rising = np.argsort(first, kind="stable")
        outliers = [each.point_no for each in data.findings if each.cause == "outlier"]
        fitted = sound[at] & [
            no not in outliers for no in data.points.point_no[case.points.row].tolist()
        ]
        if fitted.any():
            rows, shared = rows.take(rising[fitted[rising]]), limits.paper_p_error * factor**0.5
            yield data.set_id, Source(data, "vle", rows, 1.0, 1.0, shared)
        else:
            yield data.set_id, "its own fit gives no vapor composition"
