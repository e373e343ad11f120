"""The table file: header lines, then a table whose columns are `quantity/unit`."""

import csv
import math
import re

from databank.errors import InputError
from databank.formats.records import (
    Citation,
    Column,
    Hints,
    Quantity,
    Reading,
    ReportedSet,
    Substance,
    bare_doi,
)
from databank.quantities.temperature_scales import scale_named
from databank.quantities.units import Dimension, spelling, split_measure
from databank.records import Kind

MEASURED: dict[str, tuple[Quantity, Dimension]] = {
    "t": ("t", "temperature"),
    "p": ("p", "pressure"),
    "he": ("value", "molar energy"),
    "ve": ("value", "molar volume"),
    "density": ("value", "density"),
    "b": ("value", "molar volume"),
}
KINDS: dict[tuple[int, str | None], Kind] = {
    (2, None): "vle",
    (2, "he"): "he",
    (2, "ve"): "ve",
    (2, "density"): "mixture_density",
    (1, None): "psat",
    (1, "density"): "liquid_density",
    (1, "b"): "virial",
}


def read_table(content: bytes, hints: Hints) -> Reading:
    try:
        lines = content.decode("utf-8-sig").splitlines()
    except UnicodeDecodeError as error:
        raise InputError("the file is not UTF-8 text") from error
    header: dict[str, str] = {}
    rows: list[tuple[int, list[str]]] = []
    for number, line in enumerate(lines, 1):
        if not rows and (entry := re.fullmatch(r"([A-Za-z][\w ]*):\s*(.*)", line)):
            header[entry[1].lower()] = entry[2].strip()
        elif line.strip():
            rows.append((number, next(csv.reader([line], delimiter="\t" if "\t" in line else ","))))
    if not rows:
        raise InputError("the file holds no table")
    titles = hints.columns.split(",") if hints.columns else rows.pop(0)[1]

    columns, measured = {}, None
    for index, title in enumerate(titles):
        symbol, _, unit = title.strip().partition("/")
        values = tuple(_number(number, cells, index) for number, cells in rows)
        if fraction := re.fullmatch(r"([xyw])([12])", symbol):
            basis = "mass fraction" if fraction[1] == "w" else "mole fraction"
            quantity: Quantity = "y" if fraction[1] == "y" else "x"
            columns[quantity] = Column(basis, values, component=int(fraction[2]))
        elif symbol.lower() in MEASURED:
            quantity, dimension = MEASURED[symbol.lower()]
            columns[quantity] = Column(spelling(unit, dimension), values)
            measured = symbol.lower() if quantity == "value" else measured
        else:
            raise InputError(f"column {title!r} is not known: name the columns with --columns")
    for key, given in (("t", hints.t), ("p", hints.p)):
        quantity, dimension = MEASURED[key]
        if quantity not in columns and (text := header.pop(key, given)):
            digits, unit = split_measure(text, dimension)
            columns[quantity] = Column(unit, (digits,) * len(rows))

    named = [
        re.sub(r"\s*\([12]\)$", "", name) for name in header.pop("components", "").split(" + ")
    ]
    components = tuple(Substance((name,)) for name in hints.components or named if name)
    if (len(components), measured) not in KINDS:
        raise InputError("name the components, as in 'components: ethanol(1) + water(2)'")
    year, mrl = (int(header.pop(key)) if key in header else None for key in ("year", "mrl"))
    scale = header.pop("temperature scale", None)
    table = ReportedSet(
        kind=KINDS[len(components), measured],
        citation=Citation(
            header.pop("reference", None), bare_doi(header.pop("doi", "")), year, mrl
        ),
        components=components,
        label="table",
        columns=columns,
        rows=tuple(f"row {number}" for number, _ in rows),
        scale=scale and scale_named(scale),
        psat=(_stated(header.pop("psat1", None)), _stated(header.pop("psat2", None))),
        notes=header,
    )
    return Reading(tuple(table.curves()))


def _number(row: int, cells: list[str], index: int) -> str | None:
    text = cells[index].strip() if index < len(cells) else ""
    try:
        if not text or math.isfinite(float(text)):
            return text or None
    except ValueError:
        pass
    raise InputError(f"row {row}, column {index + 1}: {text!r} is not a number")


def _stated(text: str | None) -> str | None:
    return " ".join(split_measure(text, "pressure")) if text else None
