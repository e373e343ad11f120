"""A block's properties, variables and constraints as the columns of a set."""

import math
from collections.abc import Mapping, Sequence

from databank.formats.records import Column, Quantity
from databank.formats.thermoml.blocks import Block, Field
from databank.formats.thermoml.vocabulary import (
    AZEOTROPIC,
    CONSOLUTE,
    FAULTY,
    NORMAL_BOILING,
    PARTIAL_PRESSURE,
    PRESSURE,
    STATES,
    VALUES,
    NotTaken,
    Phases,
)

Numbering = Mapping[str | None, int]  # a component's number in the set, by each of its own


def columns_of(
    block: Block, fields: Sequence[Field], kind: str, phases: Phases, number_of: Numbering
) -> dict[Quantity, Column]:
    """The first field is a property. Of two for one quantity, such as x1 and x2, the first wins."""
    columns: dict[Quantity, Column] = {}
    binary = 2 in number_of.values()
    for field in fields:
        component = 1
        if field.name in STATES:
            quantity, unit = STATES[field.name]
        elif field.name in VALUES and field.role == "Property":
            quantity, unit = "value", VALUES[field.name][1]
        else:
            raise NotTaken("a variable that cannot be converted", field.name)
        if quantity == "x":
            component = whose(field, number_of)
            if not binary:
                continue
            quantity = _composition(field, fields[0], kind, phases)
        elif binary and _is_partial(field, kind):
            if kind != "vle":
                raise NotTaken("a variable that cannot be converted", field.name)
            quantity, component = "value", whose(field, number_of)
        if quantity in columns:
            continue
        values = tuple(block.values(field))
        if not math.isfinite(sum(map(float, filter(None, values)))):
            raise NotTaken(FAULTY, f"{field.name} holds a value that is no number")
        if any(values):
            stated, digits = block.uncertainties(field), tuple(block.digits(field))
            columns[quantity] = Column(
                unit, values, tuple(stated) if stated else None, component, digits
            )
    if any(field.name == NORMAL_BOILING for field in fields):
        columns.setdefault("p", Column("kPa", ("101.325",) * block.n_rows))
    if kind == "vle" and "p" in columns:
        columns.pop("value", None)  # a partial pressure beside the total
    return columns


def whose(field: Field, number_of: Numbering) -> int:
    """The component that a field describes. In a binary, naming the solvent names the other."""
    if field.compound in number_of:
        return number_of[field.compound]
    solvents = {number_of.get(each) for each in field.solvents}
    if field.compound is None and 2 in number_of.values() and solvents in ({1}, {2}):
        return 2 if solvents == {1} else 1
    raise NotTaken(FAULTY, f"its {field.name.lower()} is of no component of the block")


def _is_partial(field: Field, kind: str) -> bool:
    """The archive marks a partial pressure only by naming its component."""
    named = kind == "vle" and field.name == PRESSURE and not field.of_the_phase
    return named or field.name == PARTIAL_PRESSURE


def _composition(field: Field, measured: Field, kind: str, phases: Phases) -> Quantity:
    if kind == "gamma_infinite" or measured.name in CONSOLUTE:
        return "x"
    if measured.name in AZEOTROPIC and len(phases.liquids) < 2:
        return "x"
    # A composition need not name its phase where the property is that of one phase.
    if field.phase is None and measured.name not in VALUES:
        raise NotTaken(FAULTY, "a composition names no phase")
    quantity = phases.composition(field.phase or measured.phase)
    if kind != "azeotrope":
        return quantity
    if quantity != "y" and field.name not in AZEOTROPIC:
        raise NotTaken("other phases", f"{measured.name}: one liquid of a heteroazeotrope")
    return "x"
