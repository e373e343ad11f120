"""The sequence in which stored equations are compared: Table 5 of Smith et al. 1982."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound
from databank.vapor.virial_models import is_polar, stored_b

Entry = tuple[int, str]  # first or second choice, and the stored equation

VIRIAL_C, STARLING, SOOD, BWR = "virial-c", "bwr-starling", "bwr-sood-haselden", "bwr"
LU, CHUEH, PENG, RK = "rk-lu", "rk-chueh-prausnitz", "peng-robinson", "rk"
PITZER, OCONNELL, TSONOPOULOS = "pitzer-curl", "oconnell-prausnitz", "tsonopoulos"
NOTHNAGEL, KREGLEWSKI = "nothnagel", "kreglewski"
OWN_B, IN_PRESSURE = "virial-b", "virial-pressure"
NONPOLAR, ANY_CUBIC, ANY_B = "nonpolar tsonopoulos", "any cubic", "any B correlation"


@dataclass(frozen=True)
class Row:
    number: str
    first: Entry
    second: Entry
    model: str
    footnote: str = ""


FOOTNOTES = {
    "a": "C is Chueh and Prausnitz's, and B is from the stored correlations",
    "b": "the original form enters with temperature coefficients of zero",
    "c": "the Chueh-Prausnitz form enters with its constant Ωa and Ωb",
    "d": "the stored cubics cannot be mixed, so both take the original Redlich-Kwong",
    "e": "both take O'Connell and Prausnitz's B",
    "f": "both take Tsonopoulos's B",
    "g": "Kreglewski's equation has no mixing rule, so B12 is from B11 and B22",
    "h": "each keeps its own B, and B12 is from B11 and B22",
}
HEAD = (
    Row("1", (1, VIRIAL_C), (1, VIRIAL_C), VIRIAL_C, "a"),
    Row("2", (1, STARLING), (1, STARLING), STARLING),
    Row("3", (1, SOOD), (1, SOOD), SOOD),
    Row("4", (1, SOOD), (1, BWR), SOOD, "b"),
    Row("5", (1, BWR), (1, SOOD), SOOD, "b"),
    Row("6", (1, BWR), (1, BWR), BWR),
    Row("7", (1, SOOD), (2, SOOD), SOOD),
    Row("8", (1, SOOD), (2, BWR), SOOD, "b"),
    Row("9", (1, BWR), (2, SOOD), SOOD, "b"),
    Row("10", (1, BWR), (2, BWR), BWR),
    Row("11", (2, SOOD), (1, SOOD), SOOD),
    Row("12", (2, SOOD), (1, BWR), SOOD, "b"),
    Row("13", (2, BWR), (1, SOOD), SOOD, "b"),
    Row("14", (2, BWR), (1, BWR), BWR),
    Row("15", (2, SOOD), (2, SOOD), SOOD),
    Row("16", (2, SOOD), (2, BWR), SOOD, "b"),
    Row("17", (2, BWR), (2, SOOD), SOOD, "b"),
    Row("18", (2, BWR), (2, BWR), BWR),
)
PATHS = {
    "A": (
        Row("19A", (1, LU), (1, LU), LU),
        Row("20A", (1, LU), (1, CHUEH), LU, "c"),
        Row("21A", (1, CHUEH), (1, LU), LU, "c"),
        Row("22A", (1, CHUEH), (1, CHUEH), CHUEH),
        Row("23A", (1, PENG), (1, PENG), PENG),
        Row("24A", (1, RK), (1, RK), RK),
        Row("25A", (1, LU), (2, CHUEH), LU, "c"),
        Row("26A", (1, CHUEH), (2, CHUEH), CHUEH),
        Row("27A", (1, PENG), (2, PENG), PENG),
        Row("28A", (1, RK), (2, RK), RK),
        Row("29A", (2, CHUEH), (1, LU), LU, "c"),
        Row("30A", (2, CHUEH), (1, CHUEH), CHUEH),
        Row("31A", (2, PENG), (1, PENG), PENG),
        Row("32A", (2, RK), (1, RK), RK),
        Row("33A", (2, CHUEH), (2, CHUEH), CHUEH),
        Row("34A", (2, PENG), (2, PENG), PENG),
        Row("35A", (2, RK), (2, RK), RK),
        Row("36A", (1, ANY_CUBIC), (1, ANY_CUBIC), RK, "d"),
    ),
    "B": (
        Row("19B", (1, PITZER), (1, PITZER), PITZER),
        Row("20B", (1, OCONNELL), (1, PITZER), OCONNELL, "e"),
        Row("21B", (1, PITZER), (1, OCONNELL), OCONNELL, "e"),
        Row("22B", (1, OCONNELL), (1, OCONNELL), OCONNELL),
        Row("23B", (1, NONPOLAR), (1, PITZER), TSONOPOULOS, "f"),
        Row("24B", (1, PITZER), (1, NONPOLAR), TSONOPOULOS, "f"),
        Row("25B", (1, NONPOLAR), (1, OCONNELL), TSONOPOULOS, "f"),
        Row("26B", (1, OCONNELL), (1, NONPOLAR), TSONOPOULOS, "f"),  # we read it as 25B's mirror
        Row("27B", (1, TSONOPOULOS), (1, TSONOPOULOS), TSONOPOULOS),
        Row("28B", (1, NOTHNAGEL), (1, NOTHNAGEL), NOTHNAGEL),
        Row("29B", (1, KREGLEWSKI), (1, KREGLEWSKI), KREGLEWSKI, "g"),
        Row("30B", (1, ANY_B), (1, ANY_B), OWN_B, "h"),
    ),
    "C": (
        Row("19C", (1, KREGLEWSKI), (1, KREGLEWSKI), KREGLEWSKI, "g"),
        Row("20C", (1, ANY_B), (1, ANY_B), OWN_B, "h"),
    ),
    "D": (
        Row("19D", (1, NOTHNAGEL), (1, NOTHNAGEL), NOTHNAGEL),
        Row("20D", (1, KREGLEWSKI), (1, KREGLEWSKI), KREGLEWSKI, "g"),
        Row("21D", (1, ANY_B), (1, ANY_B), OWN_B, "h"),
    ),
}
# Ours, for a set whose own path has no vapor root: any of these is nearer than the ideal gas.
RESCUE = Row("rescue", (1, ANY_B), (1, ANY_B), IN_PRESSURE)
AFTER_PATH = {"A": (RESCUE,), "B": (*PATHS["A"], RESCUE), "C": (RESCUE,), "D": (RESCUE,)}


def matching_rows(
    rows: Sequence[Row], compounds: Sequence[PureCompound], t: Floats
) -> Iterator[Row]:
    """The rows that fit, in order. The pair is sorted by key, since (1, 2) precedes (2, 1)."""
    first, second = (_entries(each, t) for each in in_order(compounds))
    return (row for row in rows if row.first in first and row.second in second)


def in_order(compounds: Sequence[PureCompound]) -> list[PureCompound]:
    return sorted(compounds, key=lambda each: each.identity.key)


def switch(compounds: Sequence[PureCompound], t: Floats, p: Floats, y1: Floats) -> tuple[str, str]:
    """The path after row 18, and why. One dense point sends the whole set down path A."""

    def known(*names: str) -> bool:
        return all(name in each.constants for each in compounds for name in names)

    if not known("Tc", "Pc"):
        if known("Tc", "Tb"):
            return "D", "Tc and Tb are known for both, but not Pc"
        return "C", "the critical constants are not known for both"
    tc, pc = (
        y1 * compounds[0].constants[name].value + (1 - y1) * compounds[1].constants[name].value
        for name in ("Tc", "Pc")
    )
    ratio = (p / t / (pc / (3 * tc))).max(initial=0.0)
    return "A" if ratio >= 1 else "B", f"P/T reaches {ratio:.2g} times Pc/(3Tc)"


def _entries(compound: PureCompound, t: Floats) -> set[Entry]:
    entries = {(each.choice, each.equation) for each in compound.equations_of_state}
    # The original Redlich-Kwong needs only Tc and Pc, so it serves even if no cubic is stored.
    entries.add((1, ANY_CUBIC))
    if b := stored_b(compound, t):
        entries |= {(1, b.equation), (1, ANY_B)}
        if b.equation == TSONOPOULOS and not is_polar(b.constants):
            entries.add((1, NONPOLAR))
    return entries
