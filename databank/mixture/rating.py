"""The letter of any set. Each kind has a table of rules, and the strictest rule decides."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from databank.records import LETTERS, Outcome

A, B, C, D, E = range(len(LETTERS))
Evidence = TypeVar("Evidence")


@dataclass(frozen=True)
class Ceiling:
    """The best letter that one rule allows, and why."""

    grade: int
    reason: str


# A kind's typed record of what is known of a set, to what the rule makes of it.
Rule = Callable[[Evidence], Iterable[Ceiling]]


def rated(
    set_id: int,
    evidence: Evidence,
    rules: Sequence[Rule[Evidence]],
    expected_error: float | None = None,
) -> Outcome:
    """The reason opens with what decided the letter. Of equal ones, the earlier rule leads."""
    ceilings = sorted((each for rule in rules for each in rule(evidence)), key=lambda c: -c.grade)
    reason = "; ".join(each.reason for each in ceilings)
    return Outcome(set_id, "rated", LETTERS[min(ceilings[0].grade, E)], reason, expected_error)
