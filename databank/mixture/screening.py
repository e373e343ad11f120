"""What keeps any mixture set from being evaluated, whatever its kind."""

from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet
from databank.pure.scope import outside_scope


def require_in_scope(data: MixtureSet) -> None:
    reasons = (*(outside_scope(each.identity) for each in data.components), data.conditions.problem)
    if reason := next(filter(None, reasons), None):
        raise NotEvaluable(reason)
