"""Names, CAS numbers and InChIKeys to one identity."""

import re
from functools import cache
from typing import Any

from databank.pure.compound import Identity

INCHIKEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
CAS = re.compile(r"\d{2,7}-\d\d-\d")


@cache
def known_identity(text: str) -> Identity | None:
    """The handbook's compound for a name, a CAS number or an InChIKey."""
    from chemicals.identifiers import search_chemical

    try:
        found = search_chemical(f"InChIKey={text}" if INCHIKEY.fullmatch(text) else text)
    except ValueError:
        return None
    return _identity(found)


@cache
def molar_mass(formula: str) -> float | None:
    """kg/mol, or None for a formula that cannot be read."""
    from chemicals.elements import molecular_weight, nested_formula_parser

    try:
        return float(molecular_weight(nested_formula_parser(formula))) / 1000 or None
    except (ValueError, KeyError, IndexError):
        return None


def _identity(found: Any) -> Identity:
    inchikey = found.InChI_key if INCHIKEY.fullmatch(found.InChI_key or "") else None
    return Identity(
        key=inchikey or found.CASs,
        name=found.common_name,
        inchikey=inchikey,
        cas=found.CASs,
        formula=found.formula,
        inchi=f"InChI=1S/{found.InChI}" if found.InChI else None,
        molar_mass=molar_mass(found.formula),
    )
