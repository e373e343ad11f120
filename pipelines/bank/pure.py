"""`Bank.pure`."""

from typing import TYPE_CHECKING, Any

import numpy as np

from databank.quantities.units import si_magnitude
from databank.store.compounds import find_system
from databank.store.loading import load_compounds
from pipelines.bank.base import OpenBank, frame

if TYPE_CHECKING:
    import pandas as pd


class PureProperties(OpenBank):
    def pure(self, name: str, T: Any) -> "pd.DataFrame":
        """CDATA's values at each temperature."""
        t = np.atleast_1d(si_magnitude(T, "temperature"))
        with self._database.reading() as connection:
            (compound,) = load_compounds(connection, [find_system(connection, name)]).values()
        values = [
            compound.estimate(each, t).values for each in ("psat", "liquid_density", "virial")
        ]
        return frame(["t_k", "psat_pa", "density_kg_m3", "b_m3_mol"], np.array([t, *values]).T)
