"""What an evaluator may override in the vapor model."""

import re
from collections.abc import Callable

import numpy as np

from databank.errors import UsageError
from databank.numerics.arrays import Floats
from databank.overrides import Overridable, choice, number
from databank.pure.equations.second_virial import EQUATIONS
from databank.pure.molecule.chemical_class import CLASSES
from databank.pure.vapor_phase.equation_constants import (
    BWR_FORMS,
    CUBICS,
    NAMES,
    entry_name,
    read_constants,
)
from databank.quantities.units import Dimension, split_measure, unit
from databank.settings.vapor import VAPOR_MODELS

BWR_UNITS = "in atm, L/mol and K"
CONSTANTS = {
    "virial-c": "d of the third virial coefficient; with it for both, row 1 matches",
    "rk-chueh-prausnitz": "Ωa and Ωb",
    "rk-lu": "Ωa = a0 + a1 Tr + a2 Tr², and Ωb likewise",
    "bwr": f"the eight constants, {BWR_UNITS}",
    "bwr-sood-haselden": f"the eight constants, {BWR_UNITS}",
    "bwr-starling": "the eleven constants, in psia, ft³/lbmol and °R",
}


def read_b12(text: str) -> tuple[Floats, Floats]:
    """T and B12 from '-350 cm3/mol at 323.15 K; …'. A lone value needs no T, which is then NaN."""
    found = {}
    for item in text.split(";"):
        value, *at = re.split(r"\s+at\s+", item.strip(), maxsplit=1)
        if not at and ";" in text:
            raise UsageError(f"{item.strip()!r} needs its temperature: '-350 cm3/mol at 323.15 K'")
        found[_si(at[0], "temperature") if at else np.nan] = _si(value, "molar volume")
    t, b12 = np.array(sorted(found.items())).T
    return t, b12


def _si(text: str, dimension: Dimension) -> float:
    digits, name = split_measure(text, dimension)
    return float(unit(name, dimension).to_si(np.array(float(number()(digits)))))


def _b12(text: str) -> str:
    read_b12(text)
    return text.strip()


def _constants(names: tuple[str, ...]) -> Callable[[str], str]:
    def checked(text: str) -> str:
        return ", ".join(f"{name}={value!r}" for name, value in read_constants(text, names).items())

    return checked


OVERRIDES = (
    Overridable("vapor", "binary", "the vapor model", choice(VAPOR_MODELS)),
    Overridable("k12", "binary", "the correction to Tc12, a12 or Q12", number(-0.9, 0.9)),
    Overridable("b12", "binary", "measured B12: '-350 cm3/mol at 323.15 K; …'", _b12),
    Overridable("eta12", "binary", "Hayden and O'Connell's solvation parameter", number(0, 7)),
    Overridable("virial_form", "binary", "the virial series", choice(("density", "pressure"))),
    Overridable("cross_rule", "binary", "B12 from B11 and B22", choice(("geometric", "cube-root"))),
    Overridable("starling", "binary", "Starling's constants", choice(("generalized", "specific"))),
    Overridable("chemical_class", "compound", "the class that sets B", choice(CLASSES)),
    Overridable("eta", "compound", "Hayden and O'Connell's association parameter", number(0, 7)),
    Overridable("virial_equation", "compound", "the correlation of B", choice(EQUATIONS)),
    Overridable("virial_constants", "compound", "its constants, in SI: 'a=…, b=…'", _constants(())),
    Overridable("first_cubic", "compound", "the first-choice cubic", choice((*CUBICS, "none"))),
    Overridable("second_cubic", "compound", "the second choice", choice((*CUBICS[:3], "none"))),
    Overridable("first_bwr", "compound", "the first-choice BWR", choice((*BWR_FORMS, "none"))),
    Overridable("second_bwr", "compound", "the second choice", choice((*BWR_FORMS[1:], "none"))),
    *(
        Overridable(entry_name(equation), "compound", meaning, _constants(NAMES[equation]))
        for equation, meaning in CONSTANTS.items()
    ),
)
