"""What an evaluator may override in a compound's CDATA record."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from databank.overrides import Overridable, choice, number
from databank.pure.compound import Correlation, PureCompound, knots
from databank.pure.correlate.regions import FITTED, FittedProperty
from databank.pure.equations.stated import checked_equation, stated_equation
from databank.pure.equations.vapor_pressure import difficulty
from databank.pure.median import median
from databank.settings.pure import CdataSettings

EVALUATOR = "the evaluator"


@dataclass(frozen=True)
class Limits:
    meaning: str
    low: float
    high: float


# The limits are wide, but catch a value in kPa, cm³/mol or ångströms.
CONSTANTS = {
    "Tm": Limits("the melting point, in K", 1, 5000),
    "Tb": Limits("the normal boiling point, in K", 1, 7000),
    "Tc": Limits("the critical temperature, in K", 1, 20000),
    "Pc": Limits("the critical pressure, in Pa", 5e4, 1e9),
    "Vc": Limits("the critical volume, in m³/mol", 1e-5, 1e-2),
    "omega": Limits("the acentric factor", -1, 3),
    "dipole": Limits("the dipole moment, in debye", 0, 30),
    "gyration_radius": Limits("the radius of gyration, in m", 0, 1e-8),
    "uniquac_r": Limits("UNIQUAC's size r", 0.1, 100),
    "uniquac_q": Limits("UNIQUAC's area q", 0.1, 100),
}

OVERRIDES = (
    *(
        Overridable(name, "compound", each.meaning, number(each.low, each.high))
        for name, each in CONSTANTS.items()
    ),
    Overridable(
        "psat_equation",
        "compound",
        "a vapor pressure equation with its constants and units, which goes before all others",
        checked_equation,
    ),
    Overridable(
        "psat_uncertainty",
        "compound",
        "the relative standard uncertainty of psat_equation",
        number(1e-5, 1),
    ),
    *(
        Overridable(
            f"{kind.name}_source",
            "compound",
            f"what goes first for the {kind.title}: bank, handbook or auto",
            choice(("bank", "handbook", "auto")),
        )
        for kind in FITTED
    ),
    *(
        Overridable(
            f"{kind.name}_equation_{region}",
            "compound",
            f"the {kind.title} equation of region {region}",
            choice((*kind.equations, "auto")),
        )
        for kind in FITTED
        for region in kind.regions
    ),
)


def entered_equation(compound: PureCompound, settings: CdataSettings) -> Iterator[Correlation]:
    if not (text := compound.overrides.get("psat_equation")):
        return
    stated = stated_equation(text)
    low, high = stated.sound_range() or (0.0, 0.0)
    if (high := min(high, compound.constant("Tc") or np.inf)) <= low:
        return
    curve = Correlation(
        property="psat",
        equation=stated.equation,
        constants=stated.constants,
        t_min_k=low,
        t_max_k=high,
        source=f"{EVALUATOR}: {text}",
    )
    if given := compound.overrides.get("psat_uncertainty"):
        yield replace(curve, uncertainty=float(given))
    else:
        u = (settings.entered_uncertainty * difficulty(curve(knots(curve)))).round(5)
        yield replace(curve, uncertainty=median(u), uncertainties=tuple(u.tolist()))


def chosen_source(overrides: Mapping[str, str], kind: FittedProperty) -> str:
    return overrides.get(f"{kind.name}_source", "auto")


def chosen_equations(overrides: Mapping[str, str], kind: FittedProperty) -> dict[int, str]:
    chosen = {no: overrides.get(f"{kind.name}_equation_{no}", "auto") for no in kind.regions}
    return {region: equation for region, equation in chosen.items() if equation != "auto"}
