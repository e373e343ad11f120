"""Every vapor model, by the name that `--vapor` takes."""

from collections.abc import Mapping

import numpy as np

from databank.errors import NotEvaluable
from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound
from databank.pure.second_virial import tsonopoulos
from databank.vapor.interface import IdealGas, Raoult, Vapor
from databank.vapor.virial import Virial

CRITICAL = ("Tc", "Pc", "Vc", "omega")


def build_vapor(
    model: str, pair: tuple[PureCompound, PureCompound], overrides: Mapping[str, str], t: Floats
) -> Vapor:
    """A pair's vapor at these temperatures, or NotEvaluable if CDATA lacks what it needs."""
    if model in ("raoult", "ideal-gas"):
        return Raoult(t) if model == "raoult" else IdealGas(t)
    if any(name not in compound.constants for compound in pair for name in CRITICAL):
        raise NotEvaluable(f"{model} needs Tc, Pc, Vc and ω of both compounds")
    tc, pc, vc, omega = (np.array([c.constants[name].value for c in pair]) for name in CRITICAL)
    tc12 = np.sqrt(tc.prod())
    pc12 = 4 * tc12 * (pc * vc / tc).sum() / np.cbrt(vc).sum() ** 3
    b11, b22, b12 = (
        tsonopoulos(t, {"Tc": t_c, "Pc": p_c, "omega": w, "a": 0.0, "b": 0.0})
        for t_c, p_c, w in (*zip(tc, pc, omega, strict=True), (tc12, pc12, omega.mean()))
    )
    return Virial(t, np.array([[b11, b12], [b12, b22]]))
