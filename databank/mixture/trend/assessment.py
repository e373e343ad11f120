"""The tests of one binary's sets of one kind: smoothness, other papers, and other kinds of data."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import median, median_low

import numpy as np

from databank.mixture.records import MixtureSet, TestResult, Verdict
from databank.mixture.trend.curves import N_BRANCHES
from databank.mixture.trend.expected_error import expected_error
from databank.mixture.trend.faults import Slip, named_slip
from databank.mixture.trend.reduction import is_tested
from databank.mixture.trend.witnesses import (
    Difference,
    Subject,
    Witness,
    are_independent,
    differences,
    mutual_differences,
)
from databank.mixture.vote import Vote
from databank.numerics.arrays import Floats
from databank.records import Finding
from databank.settings.other_equilibria import TrendSettings

SMOOTHNESS, COMPARISON, AGAINST_VLE, AGAINST_HE = (
    "smoothness",
    "comparison",
    "against_vle",
    "against_he",
)
WORST_FIRST: tuple[Verdict, ...] = ("fail", "undecided", "pass")


@dataclass(frozen=True)
class Hearing:
    """All that bears on one binary's sets of one kind."""

    subjects: Sequence[Subject]
    faults: Mapping[int, Finding]  # by set_id: those that show in a set alone
    witnesses: Sequence[Witness]  # of other kinds
    slips: Sequence[Slip]
    measures: Mapping[int, str]  # what each branch's value is


def assess_hearing(hearing: Hearing, limits: TrendSettings) -> Iterator[TestResult | Finding]:
    """A set with a named fault is no witness on the others."""
    subjects = [each for each in hearing.subjects if each.data.set_id not in hearing.faults]
    heard = _hear(subjects, hearing.witnesses)
    findings = dict(hearing.faults)
    for subject in subjects:
        found = heard[subject.data.set_id]
        if any(abs(_distance(subject, each)) > limits.agreement for each in found):
            others = [each.witness for each in subjects if each.data.mrl != subject.data.mrl]
            others += hearing.witnesses
            if finding := named_slip(subject, others, hearing.slips, limits.agreement):
                findings[subject.data.set_id] = finding
    faulty = {each.set_id for each in findings.values() if each.cause != "disagrees_with_others"}

    for subject in hearing.subjects:
        set_id = subject.data.set_id
        found = _by_paper([d for d in heard[set_id] if d.witness.set_id not in faulty])
        alike = [each for each in found if each.witness.kind == subject.data.kind]
        unlike = [each for each in found if each.witness.kind != subject.data.kind]
        errors = {"errors": _errors(subject, found, limits.agreement)}
        comparison = _vote(subject, alike, COMPARISON, hearing.measures, limits, errors)
        against_vle = _vote(subject, unlike, AGAINST_VLE, hearing.measures, limits, {})
        yield from (_smoothness(subject.data, limits), comparison, against_vle)
        doubts = [each for each in (comparison, against_vle) if each.verdict in WORST_FIRST[:2]]
        if set_id in findings:
            yield findings[set_id]
        elif doubts:
            yield Finding(set_id, None, "disagrees_with_others", doubts[0].explanation)


def branch_errors(data: MixtureSet) -> Floats:
    """The expected error of each branch of an assessed set; NaN for one that it lacks."""
    return np.array(data.tests[COMPARISON].details["errors"], dtype=float)


def _hear(subjects: Sequence[Subject], witnesses: Sequence[Witness]) -> dict[int, list[Difference]]:
    heard: dict[int, list[Difference]] = defaultdict(list)
    for pair in combinations(subjects, 2):
        if pair[0].data.mrl != pair[1].data.mrl:
            for subject, found in zip(pair, mutual_differences(*pair), strict=True):
                heard[subject.data.set_id] += found
    for subject in subjects:
        for witness in witnesses:
            if (witness.data.mrl, witness.data.kind) != (subject.data.mrl, subject.data.kind):
                heard[subject.data.set_id] += differences(subject.values, witness)
    return heard


def _by_paper(found: Sequence[Difference]) -> list[Difference]:
    """A paper's sets of one kind speak as one, since they share their errors."""
    papers = defaultdict(list)
    for each in found:
        papers[each.witness.mrl, each.witness.kind, each.branch].append(each)
    return [
        Difference(
            group[0].witness,
            group[0].branch,
            median(each.size for each in group),
            median(each.error for each in group),
        )
        for group in papers.values()
    ]


def _distance(subject: Subject, difference: Difference) -> float:
    return float(difference.size / np.hypot(difference.error, subject.alone[difference.branch]))


def _errors(subject: Subject, found: Sequence[Difference], limit: float) -> Floats:
    """Its own authors can put a set in doubt, but cannot confirm it."""
    telling = [
        each
        for each in found
        if are_independent(subject.data, each.witness) or abs(_distance(subject, each)) > limit
    ]
    errors = np.full(N_BRANCHES, np.nan)
    for branch in subject.values.branches:
        own = [each for each in telling if each.branch == branch]
        sizes, spreads = [each.size for each in own], [each.error for each in own]
        errors[branch] = expected_error(subject.alone[branch], sizes, spreads)
    return errors


def _vote(
    subject: Subject,
    found: Sequence[Difference],
    test: str,
    measures: Mapping[int, str],
    limits: TrendSettings,
    details: Mapping[str, Floats],
) -> TestResult:
    """Each branch has its own vote, and the worst of them counts."""
    set_id, results = subject.data.set_id, []
    for branch in sorted({each.branch for each in found}):
        own = [each for each in found if each.branch == branch]
        distances = {each.witness.mrl: _distance(subject, each) for each in own}
        vote = Vote.by_side(distances, limits.agreement)
        words = vote.sentence(f"In {measures[branch]} it")
        words += f" The median difference is {median(abs(each.size) for each in own):.2g}."
        confirmed = any(
            each.witness.mrl in vote.agree and are_independent(subject.data, each.witness)
            for each in own
        )
        statistic = median_low(map(abs, distances.values()))
        more = {"agrees": vote.agree, "disagrees": vote.disagree, "independent": confirmed}
        results.append(
            TestResult(
                set_id, test, statistic, limits.agreement, vote.verdict, words, {**details, **more}
            )
        )
    if results:
        return min(results, key=_merit)
    who = "other paper" if test == COMPARISON else "VLE of the binary"
    why = f"No {who} speaks on these values at a like temperature and pressure."
    return TestResult(set_id, test, None, None, "not_applicable", why, details)


def _merit(result: TestResult) -> tuple[float, ...]:
    against = len(result.details["disagrees"])
    return WORST_FIRST.index(result.verdict), -against, -(result.statistic or 0)


def _smoothness(data: MixtureSet, limits: TrendSettings) -> TestResult:
    assert data.reduction
    scatter, limit = data.reduction.details["scatter"], limits.scatter_limit
    if not is_tested(data):
        why = "A smooth curve in T could pass through any set of so few points."
        return TestResult.not_applicable(data.set_id, SMOOTHNESS, why)
    words = f"The points scatter by {scatter:.2g} about a smooth curve in T."
    verdict: Verdict = "pass" if scatter <= limit else "fail"
    return TestResult(data.set_id, SMOOTHNESS, scatter, limit, verdict, words)
