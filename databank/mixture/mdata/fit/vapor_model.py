"""The vapor model of a binary that has no VLE set to be matched."""

from collections.abc import Sequence

import numpy as np

from databank.mixture.records import Binary
from databank.pure.compound import PureCompound
from databank.pure.molecule.chemical_class import class_of
from databank.quantities.constants import ATMOSPHERE
from databank.settings import Settings
from databank.vapor.models import DECLINED
from databank.vapor.sequence import HEAD, PATHS, matching_rows, switch


def forced_vapor(binary: Binary, settings: Settings) -> str:
    """The evaluator's choice, or "auto"."""
    return binary.overrides.get("vapor", settings.vapor.model)


def vapor_without_vle(compounds: Sequence[PureCompound], t0: float, forced: str = "auto") -> str:
    """The first row of Table 5 that fits the pair at one atmosphere."""
    if forced != "auto":
        return forced
    classes = {class_of(each) for each in compounds}
    if "hydrogen fluoride" in classes:
        return DECLINED
    if "acid" in classes:
        return "hayden-oconnell"
    t = np.array([t0])
    path, _ = switch(compounds, t, np.array([ATMOSPHERE]), np.array([0.5]))
    row = next(matching_rows((*HEAD, *PATHS[path]), compounds, t), None)
    return row.model if row else "ideal-gas"
