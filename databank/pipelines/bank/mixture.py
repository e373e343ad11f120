"""`Bank.mixture`, `Bank.azeotropes` and `Bank.simulator_parameters`."""

import warnings
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from databank.errors import InputError, NotEvaluable, UsageError
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.states import COLUMNS, States, azeotropes, states
from databank.mixture.simulator.parameters import SimulatorFit, simulator_fits
from databank.numerics.arrays import Floats
from databank.pipelines.bank.base import OpenBank, frame
from databank.quantities.units import si_magnitude
from databank.store.compounds import find_compound, find_system
from databank.store.loading import load_binaries
from databank.store.mdata import load_deviations, load_mixtures

if TYPE_CHECKING:
    import pandas as pd

TABLE = np.linspace(0, 1, 21).round(2)
NO_CORRELATION = "MDATA has no well-rated set of this binary: see v_mdata_sets, after databank run"


class MixtureProperties(OpenBank):
    def mixture(
        self,
        first: str,
        second: str,
        T: Any = None,
        x: Any = None,
        *,
        P: Any = None,
        y: Any = None,
        four_constant: bool = False,
    ) -> "pd.DataFrame":
        """MDATA's values, a row for each mole fraction `x` of the compound named first.

        With T or with P, the liquid is at its bubble point, or with `y` for `x` at the vapor's dew
        point. With both, it is the liquid alone. With no composition, a table in steps of 0.05.
        `u_` columns are standard uncertainties. `attrs["reasons"]` says why a value is NaN, and
        `attrs["warnings"]` holds the warnings, which are also issued.
        """
        found = self._mixture(first, second, four_constant)
        return _frame(states_at(found, T, P, x, y))

    def azeotropes(
        self, first: str, second: str, T: Any = None, *, P: Any = None, four_constant: bool = False
    ) -> "pd.DataFrame":
        """The azeotropes at T or at P, with the columns of `mixture`; no rows if there is none."""
        found = self._mixture(first, second, four_constant)
        try:
            return _frame(azeotropes_at(found, T, P))
        except NotEvaluable as reason:
            raise InputError(f"the azeotropes cannot be found: {reason}") from None

    def simulator_parameters(self, first: str, second: str) -> "pd.DataFrame":
        """NRTL, Wilson and UNIQUAC, a row each, fitted to the VLE and HE sets that MDATA uses."""
        rows = [asdict(each) for each in self._simulator_fits(first, second)]
        return frame(list(rows[0]), rows)

    def _simulator_fits(self, first: str, second: str) -> list[SimulatorFit]:
        mixture = self._mixture(first, second)
        with self._database.reading() as connection:
            system_ids = [find_system(connection, first, second)]
            binaries = load_binaries(connection, system_ids)
            deviations = load_deviations(connection, system_ids)
        used = [s for s in binaries[0].sets if s.set_id in deviations and deviations[s.set_id].used]
        try:
            if isinstance(mixture, str):
                raise NotEvaluable(mixture)
            return list(simulator_fits(mixture, used))
        except NotEvaluable as reason:
            raise InputError(f"no parameters for {first} + {second}: {reason}") from None

    def _mixture(self, first: str, second: str, four_constant: bool = False) -> Mixture | str:
        """The correlation with `first` as component 1, or why there is none."""
        with self._database.reading() as connection:
            system_id = find_system(connection, first, second)
            found = load_mixtures(connection, [system_id], four_constant=four_constant)
            key = find_compound(connection, first)[1].key
        if (mixture := found.get(system_id)) is None:
            return NO_CORRELATION
        return mixture if mixture.compounds[0].identity.key == key else mixture.reversed()


def states_at(mixture: Mixture | str, T: Any, P: Any, x: Any, y: Any) -> States:
    t, p = _conditions(T, P)
    if y is None:
        return states(mixture, t=t, p=p, x1=TABLE if x is None else _fractions(x))
    if x is not None:
        raise UsageError("give x for a bubble point or y for a dew point, not both")
    if t and p:
        raise UsageError("a dew point takes T or P, not both")
    return states(mixture, t=t, p=p, y1=_fractions(y))


def azeotropes_at(mixture: Mixture | str, T: Any, P: Any) -> States:
    t, p = _conditions(T, P)
    if t and p:
        raise UsageError("an azeotrope takes T or P, not both")
    if isinstance(mixture, str):
        raise NotEvaluable(mixture)
    return azeotropes(mixture, t=t, p=p)


def _conditions(T: Any, P: Any) -> tuple[float | None, float | None]:
    if T is None and P is None:
        raise UsageError("give a temperature, a pressure, or both")
    t = None if T is None else si_magnitude(T, "temperature")
    p = None if P is None else si_magnitude(P, "pressure")
    if any(each is not None and each.size != 1 for each in (t, p)):
        raise UsageError("give one temperature and one pressure at a time")
    return None if t is None else t.item(), None if p is None else p.item()


def _fractions(given: Any) -> Floats:
    try:
        values = np.ravel(np.asarray(given, dtype=np.float64))
    except (TypeError, ValueError):
        raise UsageError(f"{given!r} is not a mole fraction") from None
    if not values.size or not np.all((values >= 0) & (values <= 1)):
        raise UsageError(f"a mole fraction lies between 0 and 1, which {given} does not")
    return values


def _frame(found: States) -> "pd.DataFrame":
    table = frame(COLUMNS, np.array([found.columns[name] for name in COLUMNS]).T)
    table.attrs = {"reasons": dict(found.reasons), "warnings": list(found.warnings)}
    for text in found.warnings:
        warnings.warn(text, stacklevel=3)
    return table
