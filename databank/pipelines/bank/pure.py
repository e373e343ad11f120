"""`Bank.pure`."""

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from databank.handbook.entries import look_up
from databank.pipelines.bank.base import OpenBank, frame
from databank.pure.answers import Answers, answers
from databank.pure.compound import Correlation, Identity
from databank.pure.evaluation import Evaluation, evaluate
from databank.pure.vapor_phase.vapor_constants import vapor_constants
from databank.quantities.units import si_magnitude
from databank.settings import Settings
from databank.store.compounds import find_compound
from databank.store.decisions import stored_settings
from databank.store.pure_data import load_evaluation

if TYPE_CHECKING:
    import pandas as pd


class PureProperties(OpenBank):
    def pure(self, name: str, T: Any) -> "pd.DataFrame":
        """CDATA's vapor pressure, saturated liquid density and B, a row for each temperature.

        Beside each value stand its source, equation and relative standard uncertainty, whether it
        is extrapolated, and the reason if it is NaN. `attrs["warnings"]` holds the warnings, which
        are also issued, and `attrs["remarks"]` what CDATA noted of the compound.
        """
        found, table = self._pure(name, T)
        result = frame(list(table.columns), table.columns)
        result.attrs = {
            "warnings": list(table.warnings),
            "remarks": [each.text for each in found.remarks],
        }
        for text in table.warnings:
            warnings.warn(text, stacklevel=2)
        return result

    def _pure(self, name: str, T: Any) -> tuple[Evaluation, Answers]:
        t = np.ravel(si_magnitude(T, "temperature"))
        with self._database.reading() as connection:
            compound_id, identity = find_compound(connection, name)
            found = None if compound_id is None else load_evaluation(connection, compound_id)
            if found:
                return found, answers(found.compound, t)
            found = from_handbook(identity, stored_settings(connection))
        why = "no data on" if compound_id is None else "not yet been run for"
        table = answers(found.compound, t)
        said = f"the bank has {why} {identity.name}: these values are from the handbook alone"
        return found, replace(table, warnings=(said, *table.warnings))


def from_handbook(identity: Identity, settings: Settings) -> Evaluation:
    entry = look_up(identity)
    found = evaluate(identity, (), entry.constants, entry.correlations, {}, settings.cdata)
    compound = found.compound
    virial = [c for c in vapor_constants(compound, (), settings) if isinstance(c, Correlation)]
    return replace(
        found, compound=replace(compound, correlations=(*compound.correlations, *virial))
    )
