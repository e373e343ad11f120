"""Every vapor model, by the name that `--vapor` takes."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from databank.errors import NotEvaluable
from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound
from databank.vapor import association, bwr_models, cubic_models, virial_models
from databank.vapor.interface import IdealGas, Raoult, Vapor
from databank.vapor.pair import Pair
from databank.vapor.sequence import IN_PRESSURE, OWN_B, PATHS, matching_rows
from databank.vapor.virial import VirialInPressure

DECLINED = "none"  # the match of a set whose vapor no model describes


def _path_b_equation(pair: Pair) -> str | None:
    """The B that path B would give both compounds; None if each keeps its own."""
    row = next(matching_rows(PATHS["B"], pair.compounds, pair.t), None)
    return row.model if row and row.model != OWN_B else None


def _virial_c(pair: Pair) -> Vapor:
    return virial_models.virial_through_c(_path_b_equation(pair), pair)


def _virial_in_pressure(pair: Pair) -> Vapor:
    return VirialInPressure(pair.t, virial_models.second_virials(_path_b_equation(pair), pair))


def _declined(pair: Pair) -> Vapor:
    association.require_no_hydrogen_fluoride(pair.compounds)
    raise NotEvaluable("no vapor model: none was matched; force one with `databank override`")


MODELS: dict[str, Callable[[Pair], Vapor]] = {
    "raoult": lambda pair: Raoult(pair.t),
    "ideal-gas": lambda pair: IdealGas(pair.t),
    **{
        name: partial(virial_models.virial_through_b, name)
        for name in ("pitzer-curl", "tsonopoulos", "oconnell-prausnitz", "kreglewski")
    },
    "nothnagel": virial_models.nothnagel,
    "hayden-oconnell": association.hayden_oconnell,
    OWN_B: partial(virial_models.virial_through_b, None),
    IN_PRESSURE: _virial_in_pressure,
    "virial-c": _virial_c,
    "rk": cubic_models.redlich_kwong,
    "rk-chueh-prausnitz": cubic_models.chueh_prausnitz,
    "rk-lu": cubic_models.lu,
    "peng-robinson": cubic_models.peng_robinson,
    "bwr": bwr_models.original,
    "bwr-sood-haselden": bwr_models.sood_haselden,
    "bwr-starling": bwr_models.starling,
    DECLINED: _declined,
}


def build(model: str, pair: Pair) -> Vapor:
    # Far below its range a correlation overflows; the vapor then has no root, and says so.
    with np.errstate(all="ignore"):
        return MODELS[model](pair)


def build_vapor(
    model: str, pair: tuple[PureCompound, PureCompound], overrides: Mapping[str, str], t: Floats
) -> Vapor:
    """A pair's vapor at these temperatures, or NotEvaluable if CDATA lacks what it needs."""
    return build(model, Pair(pair, overrides, t))
