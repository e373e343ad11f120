"""Predictions of sets that the correlation has not seen, for `mdata_validation`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.mixture.mdata.fitting import fit_binary
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.observations import Source
from databank.mixture.mdata.records import Measured, MixtureCorrelation
from databank.mixture.records import Binary
from databank.numerics.arrays import Floats
from databank.settings import Settings

Sources = Mapping[int, Source | str]
HOTTER = 5.0  # K: a repeat at the same temperature is no extrapolation
BAND = 1.96


@dataclass(frozen=True)
class Prediction:
    """Calculated − measured and its standard uncertainty, relative to P or the largest value."""

    miss: Floats
    uncertainty: Floats
    own_error: Floats  # of the set itself: its scatter, and the error that a paper shares

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.miss**2)))

    def covered(self, *, with_own_error: bool) -> float:
        band = BAND * np.hypot(self.uncertainty, with_own_error * self.own_error)
        return float(np.mean(np.abs(self.miss) <= band))


def well_rated(binary: Binary, sources: Sources, settings: Settings) -> list[Source]:
    found = (sources[data.set_id] for data in binary.sets)
    return [
        each
        for each in found
        if isinstance(each, Source)
        and each.data.outcome
        and (each.data.outcome.rating or "E") <= settings.mdata.min_rating
    ]


def hottest_left_out(
    binaries: Sequence[Binary], sources: Sources, settings: Settings
) -> Iterator[tuple[Prediction, Prediction, int]]:
    """The hottest VLE set's pressures with HE in the fit and without, and the VLE sets left.

    Every VLE set within `HOTTER` of it is left out too.
    """
    for binary in binaries:
        good = well_rated(binary, sources, settings)
        vle, he = (_of(good, measured) for measured in ("vle", "he"))
        if not vle or not he:
            continue
        hottest = max(vle, key=lambda each: each.rows.t.mean())
        cooler = [each for each in vle if each.rows.t.mean() <= hottest.rows.t.mean() - HOTTER]
        both = [predict(binary, rest, hottest, settings) for rest in (cooler + he, cooler)]
        if both[0] and both[1]:
            yield both[0], both[1], len(cooler)


def paper_left_out(
    binaries: Sequence[Binary], sources: Sources, measured: Measured, settings: Settings
) -> Iterator[Prediction]:
    """One set of each binary that has the property from two papers, without its own paper."""
    for binary in binaries:
        good = well_rated(binary, sources, settings)
        if len({each.data.mrl for each in _of(good, measured)}) > 1:
            left_out = _of(good, measured)[0]
            rest = [each for each in good if each.data.mrl != left_out.data.mrl]
            if prediction := predict(binary, rest, left_out, settings):
                yield prediction


def predict(
    binary: Binary, fitted: Sequence[Source], left_out: Source, settings: Settings
) -> Prediction | None:
    """Pressures are predicted with the set's own vapor pressures, so that GE alone is on trial."""
    rest = replace(binary, sets=tuple(each.data for each in fitted))
    found = next(fit_binary(rest, {each.data.set_id: each for each in fitted}, settings), None)
    if not isinstance(found, MixtureCorrelation) or left_out.measured not in found.ranges:
        return None
    mixture, rows, data = Mixture(binary.compounds, found), left_out.rows, left_out.data
    basis = mixture.basis(rows.t, rows.p, rows.x1)
    shape = 4 * rows.x1 * (1 - rows.x1) * np.hypot(1, 2 * rows.x1 - 1)
    shared = shape * left_out.paper_error / left_out.scale
    if left_out.measured != "vle":
        assert data.reduction
        terms = (basis.he if left_out.measured == "he" else basis.ve) / left_out.scale
        miss = mixture.value(terms) - rows.value / left_out.scale
        scatter = data.reduction.details["scatter"] / left_out.scale
        return Prediction(miss, mixture.uncertainty(terms), np.hypot(scatter, shared))

    partial = np.exp(rows.ln_ideal + mixture.value(basis.ln_gamma))
    p = partial.sum(axis=0)
    uncertainty = mixture.uncertainty((basis.ln_gamma * partial / p).sum(axis=1))
    assert data.reduced
    own = (data.reduced.p_calc_pa / data.points.p_pa - 1)[data.reduced.used]
    scatter = np.sqrt(np.nansum(own**2) / max(np.isfinite(own).sum(), 1))
    return Prediction(p / rows.p - 1, uncertainty, np.hypot(scatter, shared))


def _of(sources: Sequence[Source], measured: Measured) -> list[Source]:
    return [each for each in sources if each.measured == measured]
