"""The equations of state that CDATA stores for a compound, and the constants that we ship."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from databank.errors import UsageError
from databank.pure.compound import EquationChoice, PureCompound
from databank.quantities.constants import R

RESERVE = 0  # neither first nor second choice: the constants serve when the equation is forced
CUBICS = ("peng-robinson", "rk", "rk-chueh-prausnitz", "rk-lu")
BWR_FORMS = ("bwr-starling", "bwr", "bwr-sood-haselden")
EVALUATOR = "the evaluator"

METHANE = "VNWKTOKETHGBQD-UHFFFAOYSA-N"
ETHANE = "OTMSDBZUPAUEDD-UHFFFAOYSA-N"
ETHENE = "VGGSQFUCUMXWEO-UHFFFAOYSA-N"
PROPENE = "QQONPFPTGQHPMA-UHFFFAOYSA-N"
PROPANE = "ATUOYWHBWRKTHZ-UHFFFAOYSA-N"
BUTANE = "IJDNQMDRQITEOD-UHFFFAOYSA-N"
ARGON = "XKRFYHLGVUSROY-UHFFFAOYSA-N"
BENZENE = "UHOVQNZJYSORNB-UHFFFAOYSA-N"

ORIGINAL = ("A0", "B0", "C0", "a", "b", "c", "alpha", "gamma")
STARLING = ("B0", "A0", "C0", "D0", "E0", "b", "a", "d", "c", "alpha", "gamma")
# The names of each equation's constants, in the order of the tables below.
NAMES = {
    "virial-c": ("d",),
    "rk-chueh-prausnitz": ("omega_a", "omega_b"),
    "rk-lu": ("a0", "a1", "a2", "b0", "b1", "b2"),
    "bwr": ORIGINAL,
    "bwr-sood-haselden": ORIGINAL,
    "bwr-starling": STARLING,
}
SHIPPED: dict[str, tuple[str, dict[str, tuple[float, ...]]]] = {
    "virial-c": (
        "fitted to CoolProp's C over Tr 0.9 to 1.5 (our fallback)",
        {ARGON: (-0.1,), METHANE: (0.0,), ETHANE: (0.85,), PROPANE: (2.2,), PROPENE: (3.3,),
         BENZENE: (3.8,)},
    ),
    "rk-chueh-prausnitz": (
        "Chueh and Prausnitz 1967, recalled",
        {PROPENE: (0.4370, 0.0889), PROPANE: (0.4380, 0.0889)},
    ),
    "bwr": (
        "Benedict, Webb and Rubin 1951, recalled",
        {
            METHANE: (1.855, 0.0426, 22570, 0.0494, 0.00338004, 2545, 1.24359e-4, 0.006),
            ETHANE: (4.15556, 0.0627724, 179592, 0.34516, 0.011122, 32767, 2.43389e-4, 0.0118),
            PROPENE: (6.1122, 0.0850647, 439182, 0.774056, 0.0187059, 102611, 4.55696e-4, 0.01829),
            PROPANE: (6.87225, 0.097313, 508256, 0.9477, 0.0225, 129000, 6.07175e-4, 0.022),
            BUTANE: (10.0847, 0.124361, 992830, 1.88231, 0.0399983, 316400, 1.10132e-3, 0.034),
        },
    ),
    "bwr-starling": (
        "Starling 1973, from a transcription",
        {
            METHANE: (0.723251, 7520.29, 2.71092e8, 1.07737e10, 3.01122e10, 0.925404, 2574.89,
                      47489.1, 4.37222e8, 0.468828, 1.48640),
            ETHANE: (0.826059, 13439.3, 2.95195e9, 2.5747e11, 1.46819e13, 3.11206, 22404.5,
                     702189, 6.81826e9, 0.909681, 2.99656),
            ETHENE: (0.747945, 12133.9, 1.63203e9, 5.17563e10, 1.61706e10, 2.62914, 15988.1,
                     903550, 4.09725e9, 0.589158, 2.27971),
            PROPENE: (0.114457, 6051.36, 9.74762e9, 7.05921e11, 3.4125e13, 7.64114, 81880.4,
                      5.41935e6, 2.94141e10, 1.36532, 4.07919),
            PROPANE: (0.964762, 18634.7, 7.96178e9, 4.53708e11, 2.56053e13, 5.46248, 40066.4,
                      1.5052e7, 2.74461e10, 2.01402, 4.56182),
        },
    ),
}  # fmt: skip
LIGHT_HYDROCARBONS = (METHANE, ETHANE, ETHENE, PROPENE, PROPANE, BUTANE)

# Each BWR constant is R^i T^j V^k.
DIMENSIONS = {
    "B0": (0, 0, 1), "A0": (1, 1, 1), "C0": (1, 3, 1), "D0": (1, 4, 1), "E0": (1, 5, 1),
    "b": (0, 0, 2), "a": (1, 1, 2), "d": (1, 2, 2), "c": (1, 3, 2),
    "alpha": (0, 0, 3), "gamma": (0, 0, 2),
}  # fmt: skip
# The R that a set was fitted with, then its units of T and V in SI. Scaling by R/R_set carries the
# unit of pressure too.
LITRE_ATMOSPHERE = (0.08207, 1.0, 1e-3)
ENGINEERING = (10.7335, 1 / 1.8, 0.3048**3 / 453.59237)
UNITS = {
    "bwr": LITRE_ATMOSPHERE,
    "bwr-sood-haselden": LITRE_ATMOSPHERE,
    "bwr-starling": ENGINEERING,
}


def entry_name(equation: str) -> str:
    """The override that holds an equation's constants."""
    return f"{equation.replace('-', '_')}_constants"


def read_constants(text: str, names: Sequence[str] = ()) -> dict[str, float]:
    """'a=1.5, b=-2' as numbers. If `names` are given, it must hold exactly those."""
    found = {}
    for item in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", text))):
        name, _, digits = item.partition("=")
        try:
            found[name] = float(digits)
        except ValueError:
            found[name] = math.nan
        if not math.isfinite(found[name]):
            raise UsageError(f"{item!r} is no constant: write each as name=number")
    if not found or (names and set(found) != set(names)):
        raise UsageError(f"give the constants {', '.join(f'{name}=…' for name in names)}".strip())
    return found


def equation_choices(compound: PureCompound) -> Iterator[EquationChoice]:
    """First and second choices of each family, and any other equation that has constants."""
    choices = _choices(compound)
    for equation in ("virial-c", *BWR_FORMS, *CUBICS):
        source, table = SHIPPED.get(equation, ("", {}))
        if text := compound.overrides.get(entry_name(equation)):
            constants, source = read_constants(text), EVALUATOR
        elif values := table.get(compound.identity.key):
            constants = dict(zip(NAMES[equation], values, strict=True))
        else:
            constants, source = {}, "no constants of its own"
        if constants or equation in choices:
            choice = choices.get(equation, RESERVE)
            yield EquationChoice(equation, choice, _in_si(equation, constants), source)


def _choices(compound: PureCompound) -> dict[str, int]:
    """The defaults are ours; constants that the evaluator enters make their equation first."""
    key, entered = compound.identity.key, compound.overrides
    cubics = ["peng-robinson", "rk"] if "omega" in compound.constants else ["rk"]
    bwr_forms = ["bwr-starling", "bwr"] if key in SHIPPED["bwr"][1] else ["bwr-starling"]
    families = {
        "cubic": (CUBICS, cubics if {"Tc", "Pc"} <= set(compound.constants) else []),
        "bwr": (BWR_FORMS, bwr_forms if key in LIGHT_HYDROCARBONS else []),
    }
    choices = {"virial-c": 1} if entry_name("virial-c") in entered else {}
    for family, (members, defaults) in families.items():
        first, second = entered.get(f"first_{family}"), entered.get(f"second_{family}")
        if first == "none":
            continue
        ranked = [*(each for each in members if entry_name(each) in entered), *defaults]
        first = first or next((each for each in ranked if each != second), None)
        second = second or next((each for each in ranked if each != first), None)
        choices |= {each: n for n, each in ((2, second), (1, first)) if each and each in members}
    return choices


def _in_si(equation: str, constants: Mapping[str, float]) -> dict[str, float]:
    if equation not in UNITS:
        return dict(constants)
    r_set, degree, volume = UNITS[equation]
    return {
        name: value * (R / r_set) ** i * degree**j * volume**k
        for name, value in constants.items()
        for i, j, k in [DIMENSIONS[name]]
    }
