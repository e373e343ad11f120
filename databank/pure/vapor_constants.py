"""A compound's second virial correlation and its equations of state."""

from collections.abc import Iterator, Sequence

from databank.pure.compound import Correlation, PureCompound
from databank.records import DataSet, Outcome
from databank.settings import Settings


def vapor_constants(
    compound: PureCompound, virial_sets: Sequence[DataSet], settings: Settings
) -> Iterator[object]:
    """Correlation, EquationChoice and Constant records; and an Outcome for each virial set."""
    tc, pc, omega = map(compound.constant, ("Tc", "Pc", "omega"))
    if tc and pc and omega is not None:
        yield Correlation(
            property="virial",
            equation="tsonopoulos",
            constants={"Tc": tc, "Pc": pc, "omega": omega, "a": 0.0, "b": 0.0},
            t_min_k=0.4 * tc,
            t_max_k=3 * tc,
            source="Tsonopoulos's correlation, without polar terms",
        )
    for data in virial_sets:
        yield Outcome(data.set_id, "not_used", None, "CDATA holds the default correlation")
