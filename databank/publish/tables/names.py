"""The bank's identifiers of models and sources, as a reader knows them."""

import re

MODELS = {
    "raoult": "Raoult's law",
    "ideal-gas": "ideal gas",
    "virial-b": "virial equation through B",
    "virial-c": "virial equation through C",
    "virial-pressure": "virial equation in P",
    "oconnell-prausnitz": "O'Connell-Prausnitz",
    "hayden-oconnell": "Hayden-O'Connell",
    "rk": "Redlich-Kwong",
    "rk-chueh-prausnitz": "Redlich-Kwong, after Chueh and Prausnitz",
    "rk-lu": "Redlich-Kwong, after Lu",
    "bwr": "Benedict-Webb-Rubin",
    "bwr-sood-haselden": "Benedict-Webb-Rubin, after Sood and Haselden",
    "bwr-starling": "Benedict-Webb-Rubin, after Starling",
    "extended-antoine": "extended Antoine",
    "dippr-101": "DIPPR 101",
    "dippr-105": "DIPPR 105",
    "ppds-density": "PPDS",
    "ln-polynomial": "polynomial",
    "volume-polynomial": "polynomial",
    "nrtl": "NRTL",
    "uniquac": "UNIQUAC",
    "none": "none",
}
# The `chemicals` package names its tables so.
SOURCES = {
    "ACENTRIC_DEFINITION": "from the vapor pressure at 0.7 Tc",
    "CCCBDB": "NIST Computational Chemistry Comparison and Benchmark Database",
    "CHEMSEP": "ChemSep",
    "COMMON_CHEMISTRY": "CAS Common Chemistry",
    "CRC": "CRC Handbook",
    "CRC_INORG": "CRC Handbook",
    "CRC_ORG": "CRC Handbook",
    "FEDORS": "Fedors's method",
    "HEOS": "the reference equation of state",
    "JOBACK": "Joback's method",
    "MATTHEWS": "Mathews's review",
    "MULLER": "Muller et al.",
    "OPEN_NTBKM": "Open Notebook melting points",
    "PD": "Passut and Danner",
    "PINAMARTINES": "Piña-Martinez et al.",
    "POLING": "Poling et al.",
    "PSI4_2022A": "a quantum-chemical calculation",
    "PSRK": "the PSRK tables of Horstmann et al.",
    "WEBBOOK": "NIST WebBook",
    "WIKIDATA": "Wikidata",
    "WILSON_JASPERSON": "Wilson and Jasperson's method",
    "YAWS": "Yaws's handbook",
}


def model_name(identifier: str) -> str:
    """Any that is not listed is named after its authors.

    >>> model_name("peng-robinson"), model_name("rk")
    ('Peng-Robinson', 'Redlich-Kwong')
    """
    return MODELS.get(identifier, identifier.title())


def source_name(source: str) -> str:
    return re.sub(r"(?<=: )[A-Z][A-Z0-9_]+$", lambda code: SOURCES.get(code[0], code[0]), source)
