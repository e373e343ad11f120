"""A compound's handbook constants and correlations, as records that the bank keeps."""

import json
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cache
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Self

from databank.handbook.identities import known_identity
from databank.pure.compound import Constant, Correlation, Identity, Property

# Our name for each constant, and the `chemicals` function that gives it.
CONSTANTS = {
    "Tm": "Tm",
    "Tb": "Tb",
    "Tc": "Tc",
    "Pc": "Pc",
    "Vc": "Vc",
    "omega": "omega",
    "dipole": "dipole_moment",
    "gyration_radius": "RG",
}
ESTIMATES = ("JOBACK", "WILSON_JASPERSON", "FEDORS", "PSI4_2022A")
LN_10 = math.log(10)


@dataclass(frozen=True)
class HandbookEntry:
    library: str
    cas: str | None
    constants: tuple[Constant, ...]
    correlations: tuple[Correlation, ...]  # best first

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        constants = tuple(Constant(**each) for each in stored["constants"])
        correlations = tuple(
            Correlation(**{**each, "used_mrl": (), "not_used_mrl": ()})
            for each in stored["correlations"]
        )
        return cls(stored["library"], stored["cas"], constants, correlations)


@dataclass(frozen=True)
class Source:
    """One table of `chemicals`, and how its columns become our constants and range."""

    title: str
    table: str
    property: Property
    equation: str
    constants: Callable[[Any], dict[str, float]]
    limits: Callable[[Any], tuple[float, float]]
    uncertainty: float  # our estimate


def _wagner(row: Any) -> dict[str, float]:
    return {name: row[name] for name in ("A", "B", "C", "D", "Tc", "Pc")}


def _dippr(row: Any) -> dict[str, float]:
    return {name: row[f"C{k}"] for k, name in enumerate("ABCDE", 1) if f"C{k}" in row}


def _stated(row: Any) -> tuple[float, float]:
    return row["Tmin"], row["Tmax"]


# In the order in which `thermo` ranks them.
SOURCES = (
    Source(
        "McGarry 1983", "vapor_pressure.Psat_data_WagnerMcGarry", "psat", "wagner-3-6",
        _wagner, lambda row: (row["Tmin"], row["Tc"]), 0.005,
    ),
    Source(
        "Poling et al. 2000, Wagner", "vapor_pressure.Psat_data_WagnerPoling", "psat",
        "wagner-2.5-5", _wagner, _stated, 0.005,
    ),
    Source(
        "Perry's Handbook, 8th edition", "vapor_pressure.Psat_data_Perrys2_8", "psat",
        "dippr-101", _dippr, _stated, 0.01,
    ),
    Source(
        "VDI Heat Atlas", "vapor_pressure.Psat_data_VDI_PPDS_3", "psat", "wagner-2.5-5",
        _wagner, lambda row: (row["Tm"], row["Tc"]), 0.01,
    ),
    Source(
        "Poling et al. 2000, Antoine", "vapor_pressure.Psat_data_AntoinePoling", "psat", "antoine",
        lambda row: {"A": row["A"] * LN_10, "B": row["B"] * LN_10, "C": row["C"]}, _stated, 0.01,
    ),
    Source(
        "Landolt-Börnstein", "vapor_pressure.Psat_data_Landolt_Antoine", "psat", "antoine",
        lambda row: {name: row[name] for name in "ABC"}, _stated, 0.03,
    ),
    Source(
        "NIST WebBook", "miscdata.webbook_data", "psat", "antoine",
        lambda row: {name: row[f"Antoine{name}"] for name in "ABC"},
        lambda row: (row["AntoineTmin"], row["AntoineTmax"]), 0.03,
    ),
    Source(
        "Perry's Handbook, 8th edition", "volume.rho_data_Perry_8E_105_l", "liquid_density",
        "dippr-105", _dippr, _stated, 0.003,
    ),
    Source(
        "VDI Heat Atlas", "volume.rho_data_VDI_PPDS_2", "liquid_density", "ppds-density",
        lambda row: {**{name: row[name] for name in ("A", "B", "C", "D", "Tc")}, "dc": row["rhoc"]},
        lambda row: (0.3 * row["Tc"], row["Tc"]), 0.003,
    ),
)  # fmt: skip
REFERENCE_FITS: tuple[tuple[str, Property, str, float], ...] = (
    ("VaporPressure", "psat", "ln-polynomial", 0.002),
    ("VolumeLiquid", "liquid_density", "volume-polynomial", 0.001),
)


def look_up(compound: Identity) -> HandbookEntry:
    """What the handbooks hold on a compound: nothing, if they do not know it."""
    known = known_identity(compound.inchikey) if compound.inchikey else None
    cas = compound.cas or (known.cas if known else None)
    if cas is None:
        return HandbookEntry(_library(), None, (), ())
    correlations = []
    for found in (*_reference_fits(cas), *_tabulated(cas)):
        if found.property == "psat":
            correlations.append(found)
        elif compound.molar_mass:
            correlations.append(
                replace(found, constants={**found.constants, "M": compound.molar_mass})
            )
    return HandbookEntry(_library(), cas, tuple(_constants(cas)), tuple(correlations))


def _constants(cas: str) -> Iterator[Constant]:
    import chemicals

    for name, function in CONSTANTS.items():
        if methods := getattr(chemicals, f"{function}_methods")(cas):
            value = getattr(chemicals, function)(cas, method=methods[0])
            kind = "handbook estimate" if methods[0] in ESTIMATES else "handbook"
            if value is not None:
                yield Constant(name, float(value), f"{kind}: {methods[0]}")


def _tabulated(cas: str) -> Iterator[Correlation]:
    for source in SOURCES:
        module, name = source.table.split(".")
        table = getattr(import_module(f"chemicals.{module}"), name)
        key = int(cas.replace("-", "")) if table.index.dtype.kind == "i" else cas
        if key not in table.index:
            continue
        row = table.loc[[key]].iloc[0]
        constants = {name: float(value) for name, value in source.constants(row).items()}
        t_min, t_max = map(float, source.limits(row))
        if all(map(math.isfinite, (t_min, t_max, *constants.values()))):
            yield Correlation(
                property=source.property,
                equation=source.equation,
                constants=constants,
                t_min_k=t_min,
                t_max_k=t_max,
                source=f"handbook: {source.title}",
                uncertainty=source.uncertainty,
            )


def _reference_fits(cas: str) -> Iterator[Correlation]:
    for title, name, equation, uncertainty in REFERENCE_FITS:
        for form in _reference_file().get(cas, {}).get(title, {}).values():
            fit = form["HEOS_FIT"]
            terms = {f"c{k}": value for k, value in enumerate(reversed(fit["coeffs"]))}
            limits = {"Tmin": fit["Tmin"], "Tmax": fit["Tmax"], "degree": len(terms) - 1}
            yield Correlation(
                property=name,
                equation=equation,
                constants=terms | limits,
                t_min_k=fit["Tmin"],
                t_max_k=fit["Tmax"],
                source="handbook: thermo's fit to the reference equation of state",
                uncertainty=uncertainty,
            )


@cache
def _reference_file() -> Any:
    # Read as data: thermo's own classes answer differently where CoolProp is installed.
    package = find_spec("thermo")
    assert package and package.origin
    return json.loads((Path(package.origin).parent / "Misc/refprop_correlations.json").read_bytes())


@cache
def _library() -> str:
    return f"chemicals {version('chemicals')}, thermo {version('thermo')}"
