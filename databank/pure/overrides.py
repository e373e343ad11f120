"""What an evaluator may override in a compound's CDATA record."""

from collections.abc import Mapping
from dataclasses import dataclass

from databank.overrides import Overridable, choice, number
from databank.pure.correlate.regions import FITTED, FittedProperty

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


def chosen_source(overrides: Mapping[str, str], kind: FittedProperty) -> str:
    return overrides.get(f"{kind.name}_source", "auto")


def chosen_equations(overrides: Mapping[str, str], kind: FittedProperty) -> dict[int, str]:
    chosen = {no: overrides.get(f"{kind.name}_equation_{no}", "auto") for no in kind.regions}
    return {region: equation for region, equation in chosen.items() if equation != "auto"}
