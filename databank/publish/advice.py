"""What an evaluator can do about a set, and which of its tests to read first."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

# The tests that say most come first. Any other follows these, and those of no weight come last.
LEADING_TESTS = (
    "comparison",
    "correlation",
    "joint_fit",
    "point",
    "van_ness_direct",
    "end_point",
    "scatter",
)
WEIGHTLESS_TESTS = (
    "herington",
    "wisniak_herington",
    "wisniak_lw",
    "q_vle",
    "herington_as_printed",
    "wisniak_as_printed",
)
VERDICTS = ("fail", "undecided", "pass", "not_applicable")
CORRECT = "databank correct {set_id}"
STEPS = {
    "wrong_unit": f"Check the units in the source, and mend a slip with `{CORRECT} p_unit=UNIT`.",
    "swapped_components": "Check whose mole fraction the source gives, and mend a slip with "
    f"`{CORRECT} x_component=2`, and likewise y_component.",
    "wrong_compound": "Check the compounds in the source, and ingest the mended file.",
    "exchanged_phases": "Check which liquid is which in the source, and ingest the mended file.",
    "outlier": f"Check point {{point_no}} in the source. `{CORRECT} --point {{point_no}}` mends a "
    "misprint, and `databank restore {set_id} --point {point_no}` vouches for the point.",
    "psat_mismatch": "Compare the authors' vapor pressures with those of `databank pure`, and look "
    "at the purity of their samples.",
    "vapor_composition_bias": "Trust P and x more than y, and read how the vapor was analysed.",
    "disagrees_with_others": "See the papers side by side with `databank plot --system A B`, and "
    "exclude the one that you judge wrong.",
    "duplicate": "If the points were measured anew, keep them with `databank restore {set_id}`.",
    "phase_split": "Check in the source whether the liquid had two phases there.",
    "vapor_model_sensitive": "Enter k12 or a measured B12 with `databank override --system A B`.",
    "understated_uncertainty": "Quote the expected error, not the stated uncertainty.",
}


def by_importance(tests: Iterable[Any]) -> list[Any]:
    """Failures first. Each has a `test` and a `verdict`."""

    def place(each: Any) -> tuple[bool, bool, int, int, str]:
        leading = (
            LEADING_TESTS.index(each.test) if each.test in LEADING_TESTS else len(LEADING_TESTS)
        )
        idle = each.verdict == "not_applicable", each.test in WEIGHTLESS_TESTS
        return *idle, VERDICTS.index(each.verdict), leading, each.test

    return sorted(tests, key=place)


def that_mattered(tests: Iterable[Any]) -> list[Any]:
    """Those that did not pass, and the leading ones that did."""
    return [
        each
        for each in by_importance(tests)
        if each.verdict != "not_applicable"
        and each.test not in WEIGHTLESS_TESTS
        and (each.verdict != "pass" or each.test in LEADING_TESTS)
    ]


def next_steps(set_id: int, findings: Sequence[Any]) -> Iterator[str]:
    """One for each cause, the gravest first. Each finding has a `cause` and a `point_no`."""
    first = {each.cause: each for each in reversed(findings)}
    for cause, step in STEPS.items():
        if cause in first:
            yield step.format(set_id=set_id, point_no=first[cause].point_no)
