"""A compound's second virial correlation and its equations of state."""

from collections.abc import Iterator, Sequence

from databank.pure.compound import PureCompound
from databank.pure.equation_constants import equation_choices
from databank.pure.virial_defaults import class_default
from databank.records import DataSet, Outcome
from databank.settings import Settings


def vapor_constants(
    compound: PureCompound, virial_sets: Sequence[DataSet], settings: Settings
) -> Iterator[object]:
    """Correlation and EquationChoice records; and an Outcome for each virial set."""
    yield from equation_choices(compound)
    if default := class_default(compound):
        yield default
    for data in virial_sets:
        yield Outcome(data.set_id, "not_used", None, "CDATA holds the default correlation")
