"""A compound's handbook constants and correlations, as records that the bank keeps."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from itertools import islice
from typing import Any, Self

from databank.handbook import chemsep, tables
from databank.handbook.identities import known_identity, stereoisomers
from databank.handbook.inchi import stereo_layers
from databank.handbook.mending import geometry
from databank.handbook.name_tables import crc_names
from databank.pure.compound import ESTIMATED, REFERENCE, Constant, Correlation, Identity, Property

# Raise it when the look-up itself is mended or widened: banks then look their compounds up anew.
EDITION = 2

# The tables of constants, by the names that `chemicals` gives them.
TABLES = {
    "HEOS": "Misc/heos_constants.tsv",
    "IUPAC": "Critical Properties/IUPACOrganicCriticalProps.tsv",
    "MATTHEWS": "Critical Properties/Mathews1972InorganicCriticalProps.tsv",
    "CRC": "Critical Properties/CRCCriticalOrganics.tsv",
    "PSRK": "Critical Properties/Appendix to PSRK Revision 4.tsv",
    "PD": "Critical Properties/PassutDanner1973.tsv",
    "PINAMARTINES": "Critical Properties/DIPPRPinaMartines.tsv",
    "YAWS": "Critical Properties/Yaws Collection.tsv",
    "YAWS Tb": "Phase Change/Yaws Boiling Points.tsv",
    "WILSON_JASPERSON": "Critical Properties/wilson_jasperson_Tc_Pc_predictions.tsv",
    "FEDORS": "Critical Properties/fedors_Vc_predictions.tsv",
    "ACENTRIC_DEFINITION": "Critical Properties/omega_Psat_Tc_predictions.tsv",
    "OPEN_NTBKM": "Phase Change/OpenNotebook Melting Points.tsv",
    "CRC_ORG": "Misc/Physical Constants of Organic Compounds.csv",
    "CRC_INORG": "Misc/Physical Constants of Inorganic Compounds.csv",
    "COMMON_CHEMISTRY": "Misc/common_chemistry_data.tsv",
    "WEBBOOK": "Misc/webbook_constants.tsv",
    "WIKIDATA": "Misc/wikidata_properties.tsv",
    "JOBACK": "Misc/joback_predictions.tsv",
    "CCCBDB": "Misc/cccbdb.nist.gov Dipoles.csv",
    "MULLER": "Misc/Muller Supporting Info Dipoles.csv",
    "POLING": "Misc/Poling Dipole.csv",
    "PSI4_2022A dipole_moment": "Misc/psi4_dipoles.tsv",
    "PSI4_2022A RG": "Misc/psi4_radius_of_gyrations.tsv",
    "CHEMSEP": "Misc/chemsep_radius_of_gyrations.tsv",
}
_CRITICAL = "HEOS IUPAC MATTHEWS CRC PSRK PD WEBBOOK PINAMARTINES YAWS JOBACK WILSON_JASPERSON"
# Our name for each constant: its column, and its tables as `chemicals` ranks them.
CONSTANTS = {
    "Tm": ("Tm", "OPEN_NTBKM CRC_INORG CRC_ORG COMMON_CHEMISTRY WEBBOOK WIKIDATA JOBACK"),
    "Tb": ("Tb", "HEOS CRC_ORG CRC_INORG COMMON_CHEMISTRY WEBBOOK YAWS WIKIDATA JOBACK"),
    "Tc": ("Tc", _CRITICAL),
    "Pc": ("Pc", _CRITICAL),
    "Vc": ("Vc", "HEOS IUPAC MATTHEWS CRC PSRK WEBBOOK PINAMARTINES YAWS JOBACK FEDORS"),
    "omega": ("omega", "HEOS PSRK PD YAWS ACENTRIC_DEFINITION"),
    "dipole": ("dipole_moment", "CCCBDB MULLER POLING PSI4_2022A"),
    "gyration_radius": ("RG", "PSI4_2022A CHEMSEP"),
}
ESTIMATES = ("JOBACK", "WILSON_JASPERSON", "FEDORS", "PSI4_2022A")
KEPT = ("property", "equation", "constants", "t_min_k", "t_max_k", "source", "uncertainty")
OF_AN_ISOMER = {"psat": 0.15, "liquid_density": 0.02}  # our estimate of the uncertainty
LN_10 = math.log(10)


@dataclass(frozen=True)
class HandbookEntry:
    library: str
    cas: str | None
    constants: tuple[Constant, ...]
    correlations: tuple[Correlation, ...]  # best first
    edition: int = EDITION

    def as_json(self) -> dict[str, Any]:
        constants = [vars(each) for each in self.constants]
        correlations = [{name: getattr(c, name) for name in KEPT} for c in self.correlations]
        return {**vars(self), "constants": constants, "correlations": correlations}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        constants = tuple(Constant(**each) for each in stored["constants"])
        correlations = tuple(
            Correlation(**{name: v for name, v in each.items() if not isinstance(v, list)})
            for each in stored["correlations"]
        )
        edition = stored.get("edition", 1)
        return cls(stored["library"], stored["cas"], constants, correlations, edition)


@dataclass(frozen=True)
class Source:
    """One table of `chemicals`, and how its columns become our constants and range."""

    title: str
    property: Property
    equation: str
    table: str
    constants: Callable[[Any], dict[str, float]]
    limits: Callable[[Any], tuple[float, float]]
    uncertainty: float  # our estimate


def _wagner(row: Any) -> dict[str, float]:
    return {name: row[name] for name in ("A", "B", "C", "D", "Tc", "Pc")}


def _dippr(row: Any) -> dict[str, float]:
    return {name: row[f"C{k}"] for k, name in enumerate("ABCDE", 1) if k < 5 or "C5" in row}


def _stated(row: Any) -> tuple[float, float]:
    return row["Tmin"], row["Tmax"]


# In the order in which `thermo` ranks them.
SOURCES = (
    Source(
        "McGarry 1983", "psat", "wagner-3-6",
        "Vapor Pressure/Wagner Original McGarry.tsv",
        _wagner, lambda row: (row["Tmin"], row["Tc"]), 0.005,
    ),
    Source(
        "Poling et al. 2000, Wagner", "psat", "wagner-2.5-5",
        "Vapor Pressure/Wagner Collection Poling.tsv",
        _wagner, _stated, 0.005,
    ),
    Source(
        "Perry's Handbook, 8th edition", "psat", "dippr-101",
        "Vapor Pressure/Table 2-8 Vapor Pressure of Inorganic and Organic Liquids.tsv",
        _dippr, _stated, 0.01,
    ),
    Source(
        "VDI Heat Atlas", "psat", "wagner-2.5-5",
        "Vapor Pressure/VDI PPDS Boiling temperatures at different pressures.tsv",
        _wagner, lambda row: (row["Tm"], row["Tc"]), 0.01,
    ),
    Source(
        "Poling et al. 2000, Antoine", "psat", "antoine",
        "Vapor Pressure/Antoine Collection Poling.tsv",
        lambda row: {"A": row["A"] * LN_10, "B": row["B"] * LN_10, "C": row["C"]}, _stated, 0.01,
    ),
    Source(
        "Landolt-Börnstein", "psat", "antoine",
        "Vapor Pressure/Landolt_antoine_V20.tsv",
        lambda row: {name: row[name] for name in "ABC"}, _stated, 0.03,
    ),
    Source(
        "NIST WebBook", "psat", "antoine",
        "Misc/webbook_constants.tsv",
        lambda row: {name: row[f"Antoine{name}"] for name in "ABC"},
        lambda row: (row["AntoineTmin"], row["AntoineTmax"]), 0.03,
    ),
    Source(
        "Perry's Handbook, 8th edition", "liquid_density", "dippr-105",
        "Density/Perry Parameters 105.tsv",
        _dippr, _stated, 0.003,
    ),
    Source(
        "VDI Heat Atlas", "liquid_density", "ppds-density",
        "Density/VDI PPDS Density of Saturated Liquids.tsv",
        lambda row: {**{name: row[name] for name in ("A", "B", "C", "D", "Tc")}, "dc": row["rhoc"]},
        lambda row: (0.3 * row["Tc"], row["Tc"]), 0.003,
    ),
)  # fmt: skip
REFERENCE_FITS: tuple[tuple[str, Property, str, float], ...] = (
    ("VaporPressure", "psat", "ln-polynomial", 0.002),
    ("VolumeLiquid", "liquid_density", "volume-polynomial", 0.001),
)


def look_up(compound: Identity) -> HandbookEntry:
    """What the handbooks hold on a compound, or else on a stereoisomer; perhaps nothing."""
    cas = compound.cas
    # A bank of the first release may hold one isomer's number beside the structure of neither.
    is_doubtful = cas is None or geometry(crc_names().get(cas, ""))
    if is_doubtful and compound.inchikey and (known := known_identity(compound.inchikey)):
        cas = known.cas
    entry = _entry(cas, compound) if cas else HandbookEntry(_library(), None, (), ())
    # Estimates are to be had for any number; a racemate's data may stand under one of its forms.
    is_bare = not entry.correlations and all(each.is_estimate for each in entry.constants)
    has_stereo = cas is None or "/t" in (compound.inchi or "")
    if is_bare and has_stereo and compound.inchikey and "/i" not in (compound.inchi or ""):
        return _of_stereoisomer(compound, compound.inchikey, entry) or entry
    return entry


def _of_stereoisomer(compound: Identity, key: str, own: HandbookEntry) -> HandbookEntry | None:
    """A mirror image or the racemate has the same liquid; another isomer has a similar one."""
    isomers = [each for each in stereoisomers(key) if each.cas != own.cas]
    if not isomers:
        return None
    named, layers = known_identity(compound.name), stereo_layers(compound.inchi or "")
    found = []
    for each in isomers:
        entry, theirs = _entry(each.cas or "", compound), stereo_layers(each.inchi or "")
        is_named = named is not None and named.key == each.key and not theirs
        is_same = is_named or (theirs == layers and compound.inchi is not None)
        measured = len(entry.correlations) + sum(not c.is_estimate for c in entry.constants)
        if measured or (entry.constants and not own.constants):
            found.append(((bool(measured), is_same, not theirs, measured), entry))
    if not found:
        return None
    (_, is_same, *_), entry = max(found, key=lambda each: each[0])

    def labelled(source: str) -> str:
        return source.replace(":", f", of the stereoisomer CAS {entry.cas}:", 1)

    return replace(
        entry,
        cas=own.cas,
        # A crystal is another matter: a racemate may melt tens of kelvins from its parts.
        constants=tuple(
            replace(each, source=labelled(each.source))
            for each in entry.constants
            if each.name != "Tm"
        ),
        correlations=tuple(
            replace(
                each,
                source=labelled(each.source),
                uncertainty=each.uncertainty if is_same else OF_AN_ISOMER[each.property],
            )
            for each in entry.correlations
        ),
    )


def _entry(cas: str, compound: Identity) -> HandbookEntry:
    correlations = []
    for found in (*_reference_fits(cas), *_tabulated(cas), *chemsep.correlations(cas)):
        if found.property == "psat":
            correlations.append(found)
        elif compound.molar_mass:
            correlations.append(
                replace(found, constants={**found.constants, "M": compound.molar_mass})
            )
    return HandbookEntry(_library(), cas, tuple(_constants(cas)), tuple(correlations))


def _constants(cas: str) -> Iterator[Constant]:
    """Of each constant, every table's value in order of rank; an estimate only for want of one."""
    from_chemsep = list(chemsep.constants(cas))
    for name, (column, methods) in CONSTANTS.items():
        measured = [each for each in methods.split() if each not in ESTIMATES]
        found = list(_listed(cas, name, column, measured))
        found += [each for each in from_chemsep if each.name == name]
        estimated = [each for each in methods.split() if each in ESTIMATES]
        yield from found or islice(_listed(cas, name, column, estimated), 1)
    yield from (each for each in from_chemsep if each.name not in CONSTANTS)


def _listed(cas: str, name: str, column: str, methods: list[str]) -> Iterator[Constant]:
    for method in methods:
        row = tables.row(TABLES.get(f"{method} {column}") or TABLES[method], cas)
        if column in row:
            kind = f"handbook {ESTIMATED}" if method in ESTIMATES else "handbook"
            yield Constant(name, row[column], f"{kind}: {method}")


def _tabulated(cas: str) -> Iterator[Correlation]:
    for source in SOURCES:
        row = tables.row(source.table, cas)
        try:
            constants, (t_min, t_max) = source.constants(row), source.limits(row)
        except KeyError:  # no row, or one with gaps
            continue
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
        for form in tables.reference_fits(cas).get(title, {}).values():
            fit = form["HEOS_FIT"]
            terms = {f"c{k}": value for k, value in enumerate(reversed(fit["coeffs"]))}
            limits = {"Tmin": fit["Tmin"], "Tmax": fit["Tmax"], "degree": len(terms) - 1}
            yield Correlation(
                property=name,
                equation=equation,
                constants=terms | limits,
                t_min_k=fit["Tmin"],
                t_max_k=fit["Tmax"],
                source=REFERENCE,
                uncertainty=uncertainty,
            )


@cache
def _library() -> str:
    return f"chemicals {version('chemicals')}, thermo {version('thermo')}"
