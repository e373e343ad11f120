"""The vapor model of a VLE set."""

from collections.abc import Iterator

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import Match, MixtureSet
from databank.settings import Settings
from databank.vapor.models import build_vapor


def match_vapor(data: MixtureSet, settings: Settings) -> Iterator[Match]:
    forced = data.binary_overrides.get("vapor", settings.vapor.model)
    if forced != "auto":
        yield Match(data.set_id, forced, None, "Chosen by the evaluator.")
        return
    t = data.points.t_k[data.points.usable]
    try:
        vapor = build_vapor("tsonopoulos", data.components, data.binary_overrides, t)
    except NotEvaluable as reason:
        yield Match(data.set_id, "ideal-gas", None, f"The ideal gas, as a last resort: {reason}.")
        return
    psat = np.array([each.estimate("psat", t).values for each in data.components])
    if np.isnan(vapor.ln_phi_pure(np.nan_to_num(psat, nan=1.0))).any():
        yield Match(data.set_id, "ideal-gas", None, "The virial equation has no vapor root.")
    else:
        yield Match(data.set_id, "tsonopoulos", None, "Tsonopoulos's B, without polar terms.")
