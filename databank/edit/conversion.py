"""Reported digits to SI units, mole fractions, IPTS-68 and ITS-90."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import get_args

import numpy as np

from databank.formats.records import VALUE_DIMENSION, Column, Quantity
from databank.kinds import KINDS
from databank.numerics.arrays import Flags, Floats
from databank.numerics.curves import (
    constant_pressure,
    constant_temperature,
    mode_of,
)
from databank.pure.compound import Identity
from databank.quantities.composition import mass_density, mole_fraction
from databank.quantities.constants import ICE_POINT
from databank.quantities.temperature_scales import change_scale, scale_of_year
from databank.quantities.units import si_magnitude, unit
from databank.records import Conditions, DataSet, Note, Points

BY_EVALUATOR = "excluded by the evaluator"


@dataclass(frozen=True, kw_only=True)
class Transcript:
    """A set as reported, with the evaluator's corrections and exclusions applied."""

    set_id: int
    mrl: int
    digest: str
    kind: str
    year: int | None
    authors: tuple[str, ...]
    components: tuple[Identity, ...]
    columns: Mapping[Quantity, Column]
    scale: str | None
    ice_point: float | None
    psat: tuple[str | None, str | None]
    saturated: bool
    variety: str | None = None
    excluded: bool
    excluded_points: Flags
    kept_points: Flags


def convert(source: Transcript) -> tuple[DataSet, list[Note]]:
    n_points = len(source.kept_points)
    scale = source.scale or scale_of_year(source.year)
    si: dict[str, Floats] = {}
    u: dict[str, Floats] = {}
    # A stated uncertainty goes through the same conversion as its value, by a difference.
    with np.errstate(all="ignore"):
        reported = {name: column.numbers() for name, column in source.columns.items()}
        for name in get_args(Quantity):
            si[name] = u[name] = np.full(n_points, np.nan)
            if column := source.columns.get(name):
                si[name] = _in_si(source, name, reported[name], si.get("x"))
                if column.uncertainties:
                    stated = np.array(column.uncertainties, dtype=float)
                    u[name] = np.abs(
                        _in_si(
                            source,
                            name,
                            reported[name] + stated,
                            si["x"] if name == "value" else None,
                        )
                        - si[name]
                    )

    t90 = change_scale(si["t"], scale or "ITS-90", "ITS-90")
    t68 = change_scale(si["t"], scale or "IPTS-68", "IPTS-68")
    off_table = np.isfinite(si["t"]) & np.isnan(t90 + t68)
    t90, t68 = (np.where(np.isnan(t), si["t"], t) for t in (t90, t68))

    dropped = source.excluded_points | source.excluded
    points = Points(
        source.set_id,
        np.arange(1, n_points + 1),
        *(t90, t68, si["p"], si["x"], si["y"], si["value"]),
        *(u["t"], u["p"], u["x"], u["y"], u["value"]),
        usable=~dropped,
        flag=np.where(dropped, np.array(BY_EVALUATOR, dtype=object), np.array(None)),
        kept=source.kept_points & ~dropped,
        x1_second=si["x_second"],
        u_x1_second=u["x_second"],
    )
    converted = DataSet(
        set_id=source.set_id,
        mrl=source.mrl,
        digest=source.digest,
        kind=source.kind,
        conditions=_conditions(source, points, scale),
        points=points,
        year=source.year,
        authors=source.authors,
        saturated=source.saturated,
        variety=source.variety,
    )
    return converted, [Note(source.set_id, text) for text in _assumptions(source, scale, off_table)]


def _in_si(source: Transcript, name: Quantity, values: Floats, x1: Floats | None) -> Floats:
    column = source.columns[name]
    masses = [each.molar_mass or np.nan for each in source.components]
    if name == "t":
        t = unit(column.unit, "temperature").to_si(values)
        return t + ICE_POINT - source.ice_point if source.ice_point and column.unit == "K" else t
    if name == "p":
        return unit(column.unit, "pressure").to_si(values)
    if name == "value":
        measure = unit(column.unit, VALUE_DIMENSION[source.kind])
        first = x1 if len(masses) == 2 and x1 is not None else np.ones(len(values))
        molar_mass = first * masses[0] + (1 - first) * masses[-1]
        return mass_density(measure.to_si(values), measure.basis, molar_mass)
    measure = unit(column.unit, "composition")
    own, other = masses[column.component - 1], masses[-column.component]
    fraction = mole_fraction(measure.to_si(values), measure.basis, own, other)
    # Rounded, so that 1 − x2 is the same number as a printed x1.
    return np.round(fraction if column.component == 1 else 1 - fraction, 14)


def _conditions(source: Transcript, points: Points, scale: str | None) -> Conditions:
    shown = points.take(points.usable) if points.usable.any() else points
    t = constant_temperature(shown.t_k)
    kind = KINDS[source.kind]
    p = constant_pressure(shown.p_pa, kind.pressure_drift)
    composition = shown.x1 if "x" in source.columns else shown.y1
    mode = mode_of(shown.t_k, shown.p_pa, composition)
    if kind.boils and kind.split:  # one of the two is held, and the other measured
        t, p = (t if mode == "isothermal" else None), (p if mode == "isobaric" else None)
    # A stated value opens with its digits, and a stated equation with its name.
    equations = [text if text and text[0].isalpha() else None for text in source.psat]
    psat1, psat2 = (
        None if equation or not text else float(si_magnitude(text, "pressure"))
        for text, equation in zip(source.psat, equations, strict=True)
    )
    partial = source.columns.get("value") if kind.dimension == "pressure" else None
    return Conditions(
        source.set_id,
        mode,
        t,
        p,
        scale,
        source.scale is None,
        psat1,
        psat2,
        _problem(source),
        source.columns["p"].unit if "p" in source.columns else None,
        partial.component if partial else None,
        *equations,
    )


def _problem(source: Transcript) -> str | None:
    if source.excluded:
        return f"{BY_EVALUATOR}; `databank restore` takes it back"
    if not source.columns.keys() & KINDS[source.kind].fixed_by:
        return "no temperature is given for these points"
    if KINDS[source.kind].boils and not {"p", "value"} & source.columns.keys():
        return "no pressure is given for these points"
    unknown = [each.name for each in source.components if each.molar_mass is None]
    by_mass = any(
        unit(source.columns[name].unit, "composition").basis not in ("mole", "mole ratio")
        for name in ("x", "y", "x_second")
        if name in source.columns
    )
    if unknown and by_mass:
        return (
            f"the molar mass of {unknown[0]} is not known: give mole fractions, or its CAS number"
        )
    return None


def _assumptions(source: Transcript, scale: str | None, off_table: Flags) -> Iterator[str]:
    if scale is None:
        yield "Published before 1928, on no international scale: temperatures are not corrected."
    elif source.scale is None:
        reason = f"from the year, {source.year}" if source.year else "as no year is given"
        yield f"The temperature scale is assumed to be {scale}, {reason}."
    if off_table.any():
        yield f"{off_table.sum()} temperatures lie outside the scale tables, and stay as given."
