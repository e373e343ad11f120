"""Synthetic pure sets for the tests of CDATA: CoolProp's curves with seeded noise."""

import numpy as np
from CoolProp.CoolProp import PropsSI

from databank.handbook.entries import look_up
from databank.handbook.identities import known_identity
from databank.pure.compound import ScreenedPoints
from databank.pure.evaluation import evaluate
from databank.records import Conditions, DataSet, Points
from databank.settings.pure import CdataSettings

NOISE = {"psat": 5e-4, "liquid_density": 5e-5}


def truth(kind, t, fluid="benzene"):
    return PropsSI("P" if kind == "psat" else "D", "T", np.asarray(t, dtype=float), "Q", 0, fluid)


def data_set(no, kind, t, *, p=np.nan, value=np.nan, x1=np.nan, y1=np.nan, u=np.nan, **more):
    t = np.asarray(t, dtype=float)

    def column(given):
        return np.broadcast_to(np.asarray(given, dtype=float), t.shape).copy()

    none = column(np.nan)
    points = Points(
        no,
        np.arange(1, len(t) + 1),
        *(t, t, column(p), column(x1), column(y1), column(value)),
        *(none, column(p) * u if kind == "psat" else none, none, none, column(value) * u),
        usable=np.ones(len(t), dtype=bool),
        flag=np.full(len(t), None),
        kept=np.full(len(t), more.pop("kept", False)),
        x1_second=none,
        u_x1_second=none,
    )
    conditions = Conditions(no, "isothermal", None, None, "ITS-90", False, None, None, None)
    more = {"mrl": no, "digest": str(no), **more}
    return DataSet(set_id=no, kind=kind, conditions=conditions, points=points, **more)


def paper(no, kind, t, factor=1.0, *, fluid="benzene", **more):
    noise = NOISE[kind] * np.random.default_rng(no).standard_normal(len(t))
    values = truth(kind, t, fluid) * factor * (1 + noise)
    return data_set(no, kind, t, **{"p" if kind == "psat" else "value": values}, **more)


def evaluated(sets, fluid="benzene", *, handbook=False, **overrides):
    identity = known_identity(fluid)
    entry = look_up(identity)
    correlations = entry.correlations if handbook else ()
    return evaluate(identity, sets, entry.constants, correlations, overrides, CdataSettings())


def error(found, kind, t, fluid="benzene"):
    """The largest relative deviation of the record from CoolProp."""
    return np.abs(found.compound.estimate(kind, t).values / truth(kind, t, fluid) - 1).max()


def used(found):
    return {each.set_id: each.used for each in found.of_sets if isinstance(each, ScreenedPoints)}
