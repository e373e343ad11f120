"""The rows that each kind of set gives the fit."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from databank.mixture.excess.curves import curve_of
from databank.mixture.excess.properties import HE, PROPERTY_OF
from databank.mixture.gamma_infinite.dilutions import dilutions_of
from databank.mixture.lle.liquids import CONSOLUTE_POINTS, THREE_PHASES, liquids_of, ln_ratio
from databank.mixture.mdata.fit.boiling import three_phase_rows, vle_sources
from databank.mixture.mdata.fit.sources import (
    ENTHALPY,
    LN_GAMMA,
    LN_SOLUBILITY,
    VOLUME,
    Rows,
    Source,
    refusal,
    scatter_factor,
    set_error,
)
from databank.mixture.records import Binary, MixtureSet
from databank.quantities.constants import ATMOSPHERE
from databank.settings import Settings

NEAR_CONSOLUTE = 4.0  # ours: the factor on the scatter of liquids whose gap no analytic GE follows


@dataclass(frozen=True)
class Gathered:
    """Each set's rows, or why it has none, by set_id; and the vapor model of the VLE rows."""

    sources: Mapping[int, Source | str]
    vapor_model: str | None


def gather(binary: Binary, settings: Settings) -> Gathered:
    """Sets that are described by an equation of state alone have their own correlation."""
    found: dict[int, Source | str] = {}
    vle = []
    for data in binary.sets:
        if data.is_phi_phi:
            continue
        if not (data.outcome and data.outcome.rating):
            found[data.set_id] = "not evaluated"
        elif not data.is_reduced:
            found[data.set_id] = refusal(data, settings) or "it could not be reduced"
        elif data.kind in READERS:
            found[data.set_id] = READERS[data.kind](data, binary, settings)
        elif data.kind == "vle":
            vle.append(data)
        else:
            found[data.set_id] = "a check on the correlation, and not fitted"
    good = [data for data in vle if not refusal(data, settings)]
    models = Counter(data.match.vapor_model for data in good or vle if data.match)
    model = max(models, key=models.__getitem__, default=None)
    if model:
        found.update(vle_sources(binary, vle, model, settings))
    return Gathered(found, model)


def _excess_source(data: MixtureSet, binary: Binary, settings: Settings) -> Source | str:
    curve, limits = curve_of(data), settings.mdata
    if reason := curve.not_liquid(limits.max_reduced_t):
        return f"not two liquids: {reason}"
    scale = max(curve.largest, curve.quantity.floor(settings.excess))
    scatter = limits.excess_error * scatter_factor(data, settings) * scale
    is_he = curve.quantity is HE
    rows = Rows.of(
        ENTHALPY if is_he else VOLUME, curve.t, curve.p, curve.x1, curve.measured, scatter
    )
    error = set_error(data, limits.excess_set_errors) * scale
    return Source(data, "he" if is_he else "ve", rows, error, curve.largest or scale, scale)


def _dilution_source(data: MixtureSet, binary: Binary, settings: Settings) -> Source | str:
    assert data.reduction
    found, scatter = dilutions_of(data), data.reduction.details["scatter"]
    x1 = np.full(len(found.t_k), float(found.solute))
    rows = Rows.of(LN_GAMMA, found.t_k, ATMOSPHERE, x1, found.ln_gamma, scatter)
    return Source(data, "gamma_infinite", rows, set_error(data, settings.mdata.other_set_errors))


def _two_liquid_source(data: MixtureSet, binary: Binary, settings: Settings) -> Source | str:
    assert data.reduction
    if data.variety == CONSOLUTE_POINTS:
        return "a consolute point, which no analytic GE gives: it serves the cloud curve"
    found = liquids_of(data)
    found = found.take(~(found.p_pa > settings.lle.max_p))
    if not found.x1.size:
        return "its liquids are under too high a pressure"
    own = ln_ratio(found.x1)
    # The other liquid is the correlation's own, so a guess will do.
    guess = 1.5 + np.maximum(np.where(found.rich, own, -own), 0.0)
    width = np.where(np.isnan(found.x1_other), guess, np.abs(ln_ratio(found.x1_other) - own))
    scatter = data.reduction.details["scatter"] * np.where(found.near_consolute, NEAR_CONSOLUTE, 1)
    p = np.nan_to_num(found.p_pa, nan=ATMOSPHERE)
    rows = Rows.of(LN_SOLUBILITY, found.t_k, p, found.x1, own, scatter)
    rows = replace(rows, gap=np.where(found.rich, -1, 1) * np.maximum(width, 0.3))
    if data.variety == THREE_PHASES:
        rows = Rows.join([rows, three_phase_rows(binary, found, settings)])
    return Source(data, "lle", rows, set_error(data, settings.mdata.other_set_errors))


READERS: dict[str, Callable[[MixtureSet, Binary, Settings], Source | str]] = {
    **dict.fromkeys(PROPERTY_OF, _excess_source),
    "gamma_infinite": _dilution_source,
    "lle": _two_liquid_source,
}
