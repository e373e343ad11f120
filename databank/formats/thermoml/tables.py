"""One block as a table for each kind of data among its properties."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from databank.formats.records import AUTHORS, COMPILER, Citation, ReportedSet, Skipped
from databank.formats.thermoml.blocks import Block, Cells, Field
from databank.formats.thermoml.columns import columns_of, whose
from databank.formats.thermoml.compounds import Compounds
from databank.formats.thermoml.equilibria import as_two_liquids, at_infinite_dilution
from databank.formats.thermoml.vocabulary import (
    FAULTY,
    STATES,
    NotTaken,
    Phases,
    is_calculated,
    kind_of,
)


def tables_of(
    block: Block, label: str, citation: Citation, compounds: Compounds
) -> Iterator[ReportedSet | Skipped]:
    members = block.elements("Component")
    if len(members) > 2:
        raise NotTaken("three or more components")
    phases = Phases.of(block.phases())
    properties = block.fields("Property")
    if not properties or not members:
        raise NotTaken(FAULTY, "it names no property or no component")
    measured: dict[tuple[str, str | None], list[Field]] = defaultdict(list)
    for field in properties:
        try:
            measured[kind_of(field, phases, len(members))].append(field)
        except NotTaken as reason:
            yield Skipped(label, *reason.args)
    if not measured:
        return

    mixture = compounds.mixture(members)
    states = [field for fields in measured.values() for field in fields if field.name in STATES]
    states += block.fields("Variable") + block.fields("Constraint")
    for (kind, variety), fields in measured.items():
        # The temperatures, pressures and compositions of an equilibrium make one table.
        for own in [fields] if fields[0].name in STATES else [[field] for field in fields]:
            block.evaluators.clear()
            columns = columns_of(block, [*own, *states], kind, phases, mixture.number_of)
            is_located = variety or kind == "azeotrope" or "x" in columns or "y" in columns
            if len(members) == 2 and not is_located:
                raise NotTaken("no composition", fields[0].name)
            table = ReportedSet(
                kind=kind,
                citation=citation,
                components=mixture.substances,
                label=label,
                columns=columns,
                rows=tuple([f"{label} row {row}" for row in range(1, block.n_rows + 1)]),
                saturated=phases.gas and bool(phases.liquids),
                variety=variety,
                y_calculated=any(map(is_calculated, fields)),
                uncertainty_by=_whose_uncertainty(block.evaluators),
                method=own[0].method,
                purity=mixture.purity,
            )
            if kind == "lle":
                table = as_two_liquids(table, own[0])
            for each in _measured_rows(table, [block.values(field) for field in own]):
                if kind == "gamma_infinite" and isinstance(each, ReportedSet):
                    yield from at_infinite_dilution(each, whose(own[0], mixture.number_of))
                else:
                    yield each


def _whose_uncertainty(evaluators: set[str]) -> str | None:
    """The authors are credited only with a set in which every one is theirs."""
    return COMPILER if COMPILER in evaluators else AUTHORS if evaluators else None


def _measured_rows(table: ReportedSet, values: Sequence[Cells]) -> Iterator[ReportedSet | Skipped]:
    """A row may give only a limit for its property, or only another property."""
    if table.rows and all(values[0]):
        yield table
        return
    rows = [row for row, cells in enumerate(zip(*values, strict=True)) if any(cells)]
    if rows:
        yield table.take(rows)
    if len(rows) < len(table.rows) or not rows:
        yield Skipped(
            table.label, "rows with no value", f"{len(table.rows) - len(rows)} of {len(table.rows)}"
        )
