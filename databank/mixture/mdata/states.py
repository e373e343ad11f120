"""`answers.states` and `answers.azeotropes`, for a `Mixture` alone."""

from typing import Any

from databank.mixture.answers import azeotropes as _azeotropes
from databank.mixture.answers import states as _states
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.table import States
from databank.mixture.mdata.mixture import Mixture

__all__ = ["States", "azeotropes", "states"]


def states(mixture: Mixture, **conditions: Any) -> States:
    return _states.states(Correlations.of(mixture), **conditions)


def azeotropes(mixture: Mixture, **conditions: Any) -> States:
    return _azeotropes.azeotropes(Correlations.of(mixture), **conditions)
