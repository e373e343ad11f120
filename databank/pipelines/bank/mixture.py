"""`Bank.mixture`, `azeotropes`, `liquids` and `simulator_parameters`."""

import warnings
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import sqlalchemy as sa

from databank.errors import InputError, NotEvaluable, UsageError
from databank.mixture.answers.azeotropes import azeotropes
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.liquids import liquids
from databank.mixture.answers.prediction import with_prediction
from databank.mixture.answers.states import states, whole_range
from databank.mixture.answers.table import States
from databank.mixture.simulator.parameters import SimulatorFit, simulator_fits
from databank.mixture.simulator.span import Limits
from databank.numerics.arrays import Floats
from databank.pipelines.bank.base import OpenBank, frame
from databank.pipelines.bank.pure import from_handbook
from databank.pure.compound import Identity, PureCompound
from databank.quantities.units import si_magnitude
from databank.store.compounds import find_compound, find_system
from databank.store.correlations import load_correlations
from databank.store.decisions import stored_settings
from databank.store.loading import load_binaries
from databank.store.mdata import load_deviations
from databank.store.pure_data import load_evaluation

if TYPE_CHECKING:
    import pandas as pd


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
        predict: bool = False,
    ) -> "pd.DataFrame":
        """The recommended values, a row for each mole fraction `x` of the compound named first.

        With T or with P, the liquid is at its bubble point, or with `y` for `x` at the vapor's dew
        point. With both, it is the liquid alone. With no composition, a table in steps of 0.05.
        `u_` columns are standard uncertainties. `attrs["reasons"]` says why a value is NaN, and
        `attrs["warnings"]` holds the warnings, which are also issued. With `predict`, what no data
        support is predicted, and `attrs["predicted"]` names those columns.
        """
        binary = self._correlations(first, second, four_constant, predict, conditions(T, P))
        return _frame(states_at(binary, T, P, x, y))

    def azeotropes(
        self,
        first: str,
        second: str,
        T: Any = None,
        *,
        P: Any = None,
        four_constant: bool = False,
        predict: bool = False,
    ) -> "pd.DataFrame":
        """The azeotropes at T or at P, with the columns of `mixture`; no rows if there is none.

        `probability` says how sure each is, and `attrs["probability"]` that there is any.
        """
        t, p = conditions(T, P)
        binary = self._correlations(first, second, four_constant, predict, (t, p))
        if t and p:
            raise UsageError("an azeotrope takes T or P, not both")
        try:
            found = azeotropes(binary, t=t, p=p)
        except NotEvaluable as reason:
            raise InputError(f"the azeotropes cannot be found: {reason}") from None
        return _frame(found, probability=found.probability)

    def liquids(
        self,
        first: str,
        second: str,
        T: Any = None,
        *,
        P: Any = None,
        four_constant: bool = False,
        predict: bool = False,
    ) -> "pd.DataFrame":
        """The two liquids at T, or those that boil at P; no rows if the liquid is whole.

        `x1` and `x1_second` are the liquids, and `p_pa` and `y1` the vapor over both.
        """
        t, p = conditions(T, P)
        binary = self._correlations(first, second, four_constant, predict, (t, p))
        try:
            return _frame(liquids(binary, t=t, p=p))
        except NotEvaluable as reason:
            raise InputError(f"it cannot be told whether the liquid splits: {reason}") from None

    def simulator_parameters(
        self,
        first: str,
        second: str,
        *,
        T_range: Any = None,
        P_range: Any = None,
        predict: bool = False,
    ) -> "pd.DataFrame":
        """NRTL, Wilson and UNIQUAC, a row each, fitted to MDATA.

        A range is a pair such as ("300 K", "350 K"); by default it lies around the normal boiling
        range. A binary with supercritical VLE has a row for Peng-Robinson's k12.
        """
        binary = self._correlations(first, second, predict=predict, near=middles(T_range, P_range))
        rows = [asdict(each) for each in self._simulator_fits(binary, T_range, P_range)]
        return frame(list(rows[0]), rows)

    def _simulator_fits(
        self, binary: Correlations, T_range: Any, P_range: Any
    ) -> list[SimulatorFit]:
        (t, p), used = limits(T_range, P_range), []
        if binary.system_id is not None:
            with self._database.reading() as connection:
                (stored,) = load_binaries(connection, [binary.system_id], through="convert")
                fitted = load_deviations(connection, [binary.system_id])
            used = [s for s in stored.sets if s.set_id in fitted and fitted[s.set_id].used]
        try:
            return simulator_fits(binary, t=t, p=p, used=used)
        except NotEvaluable as reason:
            names = " + ".join(each.name for each in binary.compounds)
            raise InputError(f"no parameters for {names}: {reason}") from None

    def _correlations(
        self,
        first: str,
        second: str,
        four_constant: bool = False,
        predict: bool = False,
        near: tuple[float | None, float | None] = (None, None),
    ) -> Correlations:
        """With `first` as component 1. A prediction is made for use `near` a T or a P."""
        with self._database.reading() as connection:
            found = [find_compound(connection, name) for name in (first, second)]
            if found[0][1].key == found[1][1].key:
                raise InputError(f"{first} and {second} are one compound: a mixture takes two")
            try:
                system_id = find_system(connection, first, second)
            except InputError as lack:
                if not predict:
                    raise InputError(f"{lack}: --predict gives an estimate") from None
                binary = Correlations(
                    (_compound(connection, *found[0]), _compound(connection, *found[1]))
                )
            else:
                binary = load_correlations(connection, [system_id], four_constant=four_constant)[
                    system_id
                ]
        if binary.compounds[0].identity.key != found[0][1].key:
            binary = binary.reversed()
        return with_prediction(binary, t=near[0], p=near[1]) if predict else binary


def _compound(
    connection: sa.Connection, compound_id: int | None, identity: Identity
) -> PureCompound:
    stored = None if compound_id is None else load_evaluation(connection, compound_id)
    return (stored or from_handbook(identity, stored_settings(connection))).compound


def states_at(binary: Correlations, T: Any, P: Any, x: Any, y: Any) -> States:
    t, p = conditions(T, P)
    if x is None and y is None:
        return whole_range(binary, t=t, p=p)
    if y is None:
        return states(binary, t=t, p=p, x1=_fractions(x))
    if x is not None:
        raise UsageError("give x for a bubble point or y for a dew point, not both")
    if t and p:
        raise UsageError("a dew point takes T or P, not both")
    return states(binary, t=t, p=p, y1=_fractions(y))


def conditions(T: Any, P: Any) -> tuple[float | None, float | None]:
    """In K and Pa."""
    if T is None and P is None:
        raise UsageError("give a temperature, a pressure, or both")
    t = None if T is None else si_magnitude(T, "temperature")
    p = None if P is None else si_magnitude(P, "pressure")
    if any(each is not None and each.size != 1 for each in (t, p)):
        raise UsageError("give one temperature and one pressure at a time")
    return None if t is None else t.item(), None if p is None else p.item()


def limits(T_range: Any, P_range: Any) -> tuple[Limits | None, Limits | None]:
    """In K and Pa."""
    if T_range is not None and P_range is not None:
        raise UsageError("give a range of temperature or one of pressure, not both")
    return _ends(T_range, "temperature"), _ends(P_range, "pressure")


def middles(T_range: Any, P_range: Any) -> tuple[float | None, float | None]:
    t, p = limits(T_range, P_range)
    return (sum(t) / 2 if t else None), (sum(p) / 2 if p else None)


def _ends(given: Any, quantity: Any) -> Limits | None:
    if given is None:
        return None
    try:
        ends = [] if isinstance(given, str) else list(given)
    except TypeError:
        ends = []
    if len(ends) != 2:
        raise UsageError(f"a range of {quantity} is its two ends, each with its unit")
    low, high = sorted(si_magnitude(each, quantity).item() for each in ends)
    return low, high


def _fractions(given: Any) -> Floats:
    try:
        values = np.ravel(np.asarray(given, dtype=np.float64))
    except (TypeError, ValueError):
        raise UsageError(f"{given!r} is not a mole fraction") from None
    if not values.size or not np.all((values >= 0) & (values <= 1)):
        raise UsageError(f"a mole fraction lies between 0 and 1, which {given} does not")
    return values


def _frame(found: States, **more: Any) -> "pd.DataFrame":
    table = frame(list(found.columns), found.columns)
    table.attrs.update((found.about() | more).items())
    for text in found.warnings:
        warnings.warn(text, stacklevel=3)
    return table
