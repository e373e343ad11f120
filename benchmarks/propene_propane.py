"""GE of propene + propane at x1 = 0.5 under each equation, as in section 5.3 of Smith et al. 1982.

The inputs are SYNTHETIC. The paper's raw data were not found, so one point of each isotherm was
made from CoolProp's vapor pressures and liquid volumes and a one-constant Margules liquid, set to
give one printed GE: the anchor, which tests nothing. Differences between equations hardly depend
on that choice.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from databank.numerics.arrays import both
from databank.pure.compound import Constant, Correlation, Identity, PureCompound
from databank.pure.vapor_phase.equation_constants import PROPANE, PROPENE, equation_choices
from databank.pure.vapor_phase.virial_defaults import class_default
from databank.quantities.constants import R
from databank.vapor.models import build_vapor


@dataclass(frozen=True)
class State:
    t: float
    p: float
    y1: float
    psat: tuple[float, float]
    volume: tuple[float, float]


@dataclass(frozen=True)
class Published:
    """The paper's GE in J/mol at each of STATES, and how near ours should come, if at all."""

    title: str
    model: str
    ge: tuple[float | None, float | None]
    tolerance: tuple[float | None, float | None] = (None, None)
    overrides: Mapping[str, str] = field(default_factory=dict)


STATES = (
    State(344.26, 2928.77e3, 0.52243, (3146.73e3, 2643.39e3), (104.85e-6, 110.07e-6)),
    State(244.85, 209.66e3, 0.55689, (225.79e3, 179.35e3), (71.88e-6, 78.10e-6)),
)
ANCHORS = ("rk", "ideal-gas")
PRESSURE_FORM, SPECIFIC = {"virial_form": "pressure"}, {"starling": "specific"}
PUBLISHED = (
    Published("ideal gas", "ideal-gas", (None, 69.60)),
    Published("Redlich-Kwong", "rk", (20.27, 65.53), (None, 0.2)),
    Published("Peng-Robinson", "peng-robinson", (18.54, 65.12), (0.2, 0.2)),
    Published("Starling, specific", "bwr-starling", (65.85, 67.26), (1.0, 0.2), SPECIFIC),
    Published("Pitzer-Curl", "pitzer-curl", (None, 64.54), (None, 0.2)),
    Published("Tsonopoulos", "tsonopoulos", (None, 64.49), (None, 0.2)),
    Published("Nothnagel, pressure form", "nothnagel", (None, 64.81), (None, 0.5), PRESSURE_FORM),
    Published("O'Connell-Prausnitz", "oconnell-prausnitz", (None, 64.55)),
    Published("virial through C", "virial-c", (None, 64.53)),
    Published("Chueh-Prausnitz", "rk-chueh-prausnitz", (33.72, 66.58)),
    Published("Lu (our fallback)", "rk-lu", (33.38, 66.64)),
    Published("BWR (recalled constants)", "bwr", (28.70, 65.84)),
    Published("Sood-Haselden (as BWR)", "bwr-sood-haselden", (28.74, 64.66)),
    Published("Starling, generalized", "bwr-starling", (None, None)),
)


def compound(identity: Identity, entered: Mapping[str, str], **constants: float) -> PureCompound:
    """The CDATA record of a compound that has these constants and no data."""
    known = {name: Constant(name, value, "given") for name, value in constants.items()}
    bare = PureCompound(identity, known, overrides=entered)
    correlations = tuple(filter(None, [class_default(bare)]))
    return replace(
        bare, correlations=correlations, equations_of_state=tuple(equation_choices(bare))
    )


PAIR = (
    compound(
        Identity(PROPENE, "propene", inchi="InChI=1S/C3H6/c1-3-2/h3H,1H2,2H3", molar_mass=0.04208),
        {}, Tc=364.21, Pc=4555.0e3, Vc=183.3e-6, omega=0.146, Tb=225.53,
    ),
    compound(
        Identity(PROPANE, "propane", inchi="InChI=1S/C3H8/c1-3-2/h3H2,1-2H3", molar_mass=0.0441),
        {}, Tc=369.89, Pc=4251.2e3, Vc=200.0e-6, omega=0.1521, Tb=231.04,
    ),
)  # fmt: skip


def saturated_pair(state: State) -> tuple[PureCompound, PureCompound]:
    """The pair, with correlations that give the state's vapor pressures and volumes at any T."""
    found = []
    for each, psat, volume in zip(PAIR, state.psat, state.volume, strict=True):
        level = Correlation(
            property="psat",
            equation="antoine",
            constants={"A": math.log(psat), "B": 0.0, "C": 0.0},
            t_min_k=200.0,
            t_max_k=360.0,
            source="synthetic",
        )
        mass = each.identity.molar_mass or 0.0
        terms = {"M": mass, "A": 1 / volume, "B": 1.0, "C": 1e3, "D": 1.0}
        density = replace(level, property="liquid_density", equation="dippr-105", constants=terms)
        found.append(replace(each, correlations=(*each.correlations, level, density)))
    return found[0], found[1]


def midpoint_ge(state: State, model: str, overrides: Mapping[str, str]) -> float:
    """Equations 1 and 2 of the paper; NaN where the equation has no vapor root."""
    t, p, y1 = (np.array([each]) for each in (state.t, state.p, state.y1))
    psat, volume = np.array([state.psat]).T, np.array([state.volume]).T
    vapor = build_vapor(model, saturated_pair(state), overrides, t)
    ln_gamma = np.log(both(y1) * p / (0.5 * psat)) - volume * (p - psat) / (R * t)
    return float(R * state.t * (ln_gamma + vapor.ln_phi(p, y1) - vapor.ln_phi_pure(psat)).mean())
