"""Reported digits to SI units, mole fractions, IPTS-68 and ITS-90."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from databank.edit.conditions import conditions_of
from databank.edit.transcript import BY_EVALUATOR, Transcript
from databank.formats.records import VALUE_DIMENSION, Quantity
from databank.numerics.arrays import Floats, Ragged
from databank.quantities.composition import mass_density, mole_fraction
from databank.quantities.constants import ICE_POINT
from databank.quantities.temperature_scales import change_scale
from databank.quantities.units import unit
from databank.records import DataSet, Note, Points

__all__ = ["Transcript", "convert"]

# The field of `Points` that holds each quantity but T.
FIELDS = {"p": "p_pa", "x": "x1", "y": "y1", "value": "value", "x_second": "x1_second"}


def convert(sources: Sequence[Transcript]) -> Iterator[tuple[DataSet, list[Note]]]:
    """In the order given. Tables with the same columns and units are converted as one."""
    alike = defaultdict(list)
    for source in sources:
        columns = tuple((name, c.unit, c.component) for name, c in source.columns.items())
        alike[source.kind, source.t_scale, source.ice_point, columns].append(source)
    found = {each[0].set_id: each for group in alike.values() for each in _convert_alike(group)}
    return (found[source.set_id] for source in sources)


def _convert_alike(sources: Sequence[Transcript]) -> Iterator[tuple[DataSet, list[Note]]]:
    layout = Ragged.of([len(each.kept_points) for each in sources])
    si, u = _columns_in_si(sources, layout)
    scale = sources[0].t_scale
    t90 = change_scale(si["t"], scale or "ITS-90", "ITS-90")
    t68 = change_scale(si["t"], scale or "IPTS-68", "IPTS-68")
    off_table = layout.count(np.isfinite(si["t"]) & np.isnan(t90 + t68)).tolist()
    t90, t68 = (np.where(np.isnan(t), si["t"], t) for t in (t90, t68))

    dropped = np.concatenate([each.excluded_points for each in sources])
    dropped |= layout.spread(np.array([each.excluded for each in sources]))
    columns: dict[str, NDArray[Any]] = {
        "point_no": np.arange(1, len(t90) + 1) - layout.spread(layout.starts),
        "t_k": t90,
        "t68_k": t68,
        "u_t_k": u["t"],
        **{field: si[name] for name, field in FIELDS.items()},
        **{f"u_{field}": u[name] for name, field in FIELDS.items()},
        "usable": ~dropped,
        "flag": np.where(dropped, np.array(BY_EVALUATOR, dtype=object), np.array(None)),
        "kept": np.concatenate([each.kept_points for each in sources]) & ~dropped,
    }
    conditions = conditions_of(sources, Points(0, **columns), layout)
    for source, own, rows, off in zip(sources, conditions, layout.slices(), off_table, strict=True):
        converted = DataSet(
            set_id=source.set_id,
            mrl=source.mrl,
            digest=source.digest,
            kind=source.kind,
            conditions=own,
            points=Points(source.set_id, **{name: a[rows] for name, a in columns.items()}),
            year=source.year,
            authors=source.authors,
            saturated=source.saturated,
            variety=source.variety,
        )
        yield converted, [Note(source.set_id, text) for text in _assumptions(source, off)]


def _columns_in_si(
    sources: Sequence[Transcript], layout: Ragged
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The values, and their stated uncertainties, which go through the same conversion."""
    first, missing = sources[0], np.full(layout.counts.sum(), np.nan)
    si, u = (dict.fromkeys(get_args(Quantity), missing) for _ in range(2))
    masses = [[each.components[end].molar_mass for each in sources] for end in (0, -1)]
    molar_masses = layout.spread(np.array(masses, dtype=float))
    for name in filter(first.columns.__contains__, si):
        columns = [each.columns[name] for each in sources]
        reported = np.array([float(v) if v else np.nan for each in columns for v in each.values])
        stated = [v for each in columns for v in each.uncertainties or [None] * len(each.values)]
        with np.errstate(all="ignore"):
            si[name] = _in_si(first, name, reported, si["x"], molar_masses)
            if any(stated):
                moved = reported + np.array(stated, dtype=float)
                u[name] = np.abs(_in_si(first, name, moved, si["x"], molar_masses) - si[name])
    return si, u


def _in_si(
    source: Transcript, name: Quantity, values: Floats, x1: Floats, masses: Floats
) -> Floats:
    """`masses` are the molar masses of both components at each point."""
    column = source.columns[name]
    if name == "t":
        t = unit(column.unit, "temperature").to_si(values)
        return t + ICE_POINT - source.ice_point if source.ice_point and column.unit == "K" else t
    if name == "p":
        return unit(column.unit, "pressure").to_si(values)
    if name == "value":
        measure = unit(column.unit, VALUE_DIMENSION[source.kind])
        molar_mass = x1 * masses[0] + (1 - x1) * masses[1] if source.components[1:] else masses[0]
        return mass_density(measure.to_si(values), measure.basis, molar_mass)
    measure = unit(column.unit, "composition")
    own, other = masses[column.component - 1], masses[-column.component]
    fraction = mole_fraction(measure.to_si(values), measure.basis, own, other)
    # Rounded, so that 1 − x2 is the same number as a printed x1.
    return np.round(fraction if column.component == 1 else 1 - fraction, 14)


def _assumptions(source: Transcript, off_table: int) -> Iterator[str]:
    if (scale := source.t_scale) is None:
        yield "Published before 1928, on no international scale: temperatures are not corrected."
    elif source.scale is None:
        reason = f"from the year, {source.year}" if source.year else "as no year is given"
        yield f"The temperature scale is assumed to be {scale}, {reason}."
    if off_table:
        yield f"{off_table} temperatures lie outside the scale tables, and stay as given."
