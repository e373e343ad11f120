"""The letter of any set. Each kind has a table of rules, and the strictest rule decides."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from databank.records import LETTERS, Cause, Finding, Outcome

A, B, C, D, E = range(len(LETTERS))
Evidence = TypeVar("Evidence")
# Faults of a whole table, and the best letter with each. A wrong compound may be CDATA's fault.
GROSS: dict[Cause, int] = {"swapped_components": E, "wrong_unit": E, "wrong_compound": D}
JUST_OVER = 1.1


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


def rated_by_error(
    set_id: int,
    evidence: Evidence,
    rules: Sequence[Rule[Evidence]],
    error: float,
    why: str,
    grades: Sequence[float],
) -> Outcome:
    """The letter that an expected error earns. `why` says what gives most of that error.

    Where a rule holds the letter down, the error is raised just into that letter's range, so that
    a letter always means the same range of error.

    >>> grades = (0.01, 0.02, 0.08, 0.2)
    >>> rated_by_error(1, None, [], 0.015, "P scatters by 1 %", grades).reason
    'P scatters by 1 %; the expected error is 1.5 %'
    >>> held = rated_by_error(1, None, [lambda _: [Ceiling(C, "y is biased")]], 0.015, "", grades)
    >>> held.rating, round(held.expected_error, 3)
    ('C', 0.022)
    """
    ceilings = [each for rule in rules for each in rule(evidence)]
    earned, held = bisect_left(grades, error), max((each.grade for each in ceilings), default=A)
    if held > earned:
        own = Ceiling(earned, f"without that, the expected error would be {per_cent(error)}")
        error = JUST_OVER * grades[min(held, E) - 1]
    else:
        own = Ceiling(earned, f"{why}; the expected error is {per_cent(error)}")
    # A fault says more than the error that follows from it, and a gross one explains any error.
    faults = [
        Ceiling(max(each.grade, earned), each.reason) if each.grade >= D else each
        for each in ceilings
        if each.grade > A
    ]
    remarks = [each for each in ceilings if each.grade == A]
    return rated(set_id, [*faults, own, *remarks], [list], error)


def gross_faults(findings: Iterable[Finding]) -> Iterator[Ceiling]:
    for each in findings:
        if each.cause in GROSS and each.point_no is None:
            yield Ceiling(GROSS[each.cause], each.message.rstrip("."))


def per_cent(fraction: float) -> str:
    return f"{float(f'{100 * fraction:.2g}'):g} %"
