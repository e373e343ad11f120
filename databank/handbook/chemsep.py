"""The ChemSep table (Kooijman and Taylor) that `chemicals` ships."""

import re
from collections.abc import Iterator
from functools import cache

from databank.handbook.tables import package_folder
from databank.pure.compound import Constant, Correlation, Property

SOURCE = "handbook: ChemSep"
DEBYE = 1e-21 / 299792458  # C m
# Our name for each constant: its tag, and the factor that gives our unit.
CONSTANTS = {
    "dipole": ("DipoleMoment", 1 / DEBYE),
    "uniquac_r": ("UniquacR", 1.0),
    "uniquac_q": ("UniquacQ", 1.0),
}
# The tag, DIPPR's number of the equation, the factor on A, and our estimate of the uncertainty.
CURVES: dict[Property, tuple[str, int, float, float]] = {
    "psat": ("VaporPressure", 101, 1.0, 0.012),
    "liquid_density": ("LiquidDensity", 105, 1e3, 0.005),
}


def constants(cas: str) -> Iterator[Constant]:
    for name, (tag, factor) in CONSTANTS.items():
        if (value := _number(cas, tag)) is not None:
            yield Constant(name, value * factor, SOURCE)


def correlations(cas: str) -> Iterator[Correlation]:
    for name, (tag, number, factor, uncertainty) in CURVES.items():
        text = record(cas).partition(f"<{tag} ")[2].partition(f"</{tag}>")[0]
        cells = {key: float(v) for key, v in re.findall(r'<(\w+) [^>]*value="([^"]+)"', text)}
        if cells.get("eqno") == number and {"A", "Tmin", "Tmax"} <= set(cells):
            terms = {key: cells.get(key, 0.0) for key in "ABCDE"}
            yield Correlation(
                property=name,
                equation=f"dippr-{number}",
                constants=terms | {"A": factor * cells["A"]},
                t_min_k=max(cells["Tmin"], _number(cas, "TriplePointTemperature") or 0.0),
                t_max_k=cells["Tmax"],
                source=SOURCE,
                uncertainty=uncertainty,
            )


def _number(cas: str, tag: str) -> float | None:
    found = re.search(rf'<{tag} [^>]*value="([^"]+)"', record(cas))
    return float(found[1]) if found else None


def record(cas: str) -> str:
    text, places = _table()
    if (at := places.get(cas)) is None:
        return ""
    return text[text.rfind("<compound>", 0, at) : text.find("</compound>", at)]


@cache
def _table() -> tuple[str, dict[str, int]]:
    # Searched as text: parsing all its megabytes would slow every `databank check`.
    text = (package_folder("chemicals") / "Misc/ChemSep8.32.xml").read_bytes().decode("latin-1")
    numbers = re.finditer(r'<CAS name="CAS number" +value="([^"]+)"', text)
    return text, {each[1]: each.start() for each in numbers}
