"""The first page of a binary's report: the verdict, the key values, the best sets, the gaps."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from databank.kinds import KINDS
from databank.mixture.answers.diagram import infinite_dilution
from databank.mixture.answers.properties import PROPERTIES
from databank.mixture.records import MixtureSet
from databank.publish import wording
from databank.publish.conditions import Condition, Recommended, used_temperatures
from databank.publish.description import Column, Paragraph, Table
from databank.publish.notation import Text, counted, join, listed, mark
from databank.publish.presentation import X1, Presentation
from databank.publish.report_data import ReportData
from databank.publish.selection import Entry
from databank.publish.tables import summary
from databank.publish.tables.landmarks import consolute_points, estimates, landmarks
from databank.publish.tables.recommended import DILUTIONS, cautioned, compositions
from databank.records import LETTERS

Subject = ReportData[MixtureSet]
Row = tuple[Text, Text, Text]  # what, where, and its value

# Ours.
SOUND = "C"  # this letter or better counts as a measurement
MOST_BEST, MOST_NAMED = 10, 3
UNCOVERED = 0.25  # so wide a stretch of x1 without a point is named
WANTED = (*PROPERTIES, "gamma_infinite")  # every pair of liquids has these


def verdict(subject: Subject) -> Paragraph:
    entries, used = subject.entries, [each.entry for each in subject.sets if each.is_correlated]
    counts = Counter(each.verdict for each in entries)
    order = (*LETTERS, "not evaluated")
    letters = [f"{counts[e]} {'rated ' * (e in LETTERS)}{e}" for e in order if counts[e]]
    only = f" {subject.filters}" * bool(subject.filters)
    parts = [
        f"The bank holds {counted(len(entries), 'set')}{only}"
        f" from {_papers(entries)}" + (f": {wording.in_words(letters)}." if letters else "."),
        "The ratings run from A (best) to E.",
        f"The recommended values rest on {counted(len(used), 'set')} from {_papers(used)}."
        if used
        else "None of them supports a correlation of the mixture's properties.",
    ]
    at_odds = sorted(
        {
            s.entry.mrl
            for s in subject.sets
            for f in s.findings
            if f.cause == "disagrees_with_others"
        }
    )
    if at_odds:
        more = [counted(len(at_odds) - MOST_NAMED, "more paper")] * (len(at_odds) > MOST_NAMED)
        named = wording.in_words([*map(subject.cited, at_odds[:MOST_NAMED]), *more])
        parts.append(f"Sets of {named} disagree with other papers.")
    return Paragraph(" ".join(parts))


def leading(at: Recommended) -> list[Condition]:
    """The first isobar, and the first isotherm of each model."""
    by_model: dict[bool, Condition] = {}
    for each in at.isotherms:
        by_model.setdefault(each.is_phi_phi, each)
    return [*at.isobars[:1], *by_model.values()]


def key_values(subject: Subject, at: Recommended, shown: Presentation) -> Table:
    rows: list[Row] = []
    said: list[str] = []
    for condition in (*leading(at), *(each[0] for each in at.excess.values())):
        held, x1 = wording.amounts(condition.t, condition.p, shown), compositions(condition)
        middle = 0.5 if 0.5 in x1 else x1[len(x1) // 2]
        found = condition.at(np.array([middle]))
        names = [condition.column, *["y1"] * (condition.family == "vle")]
        what = "bubble point" if condition.family == "vle" else wording.KINDS[condition.family]
        where = join(held, ", ", X1, f" = {middle:.12g}")
        rows.append((what.capitalize(), where, estimates(found.rows()[0], names, shown)))
        said += found.warnings
        if condition.family == "vle":
            rows += [(name, held, value) for name, value in landmarks(condition, shown)]
            said += condition.curve.warnings
    binary = subject.correlations
    assert binary
    if binary.cloud_curve:
        rows += [(name, "", value) for name, value in consolute_points(binary.cloud_curve, shown)]
    if t := _dilution_temperature(subject, at):
        ends = infinite_dilution(binary, t)
        (row,) = ends.rows()
        values = listed(
            join(axis.symbol, " = ", axis.estimate(row[name], row[f"u_{name}"]))
            for name, axis in DILUTIONS.items()
            if row[name] is not None
        )
        rows.append(("Infinite dilution", wording.amounts(t, None, shown), values))
        said += ends.warnings
    rows = [each for each in rows if str(each[2])]
    return Table.of(
        "key-values",
        f"Key values. ± is one standard uncertainty, and temperatures are on {shown.scale}.",
        Column("Quantity", [row[0] for row in rows], prose=3),
        Column("At", [row[1] for row in rows]),
        Column("Value", [row[2] for row in rows], prose=6),
        notes=[cautioned(said)],
    )


def best_sets(subject: Subject, shown: Presentation) -> Table:
    """Of each property the best of a few papers."""
    by_family = []
    for family in subject.families:
        sound = [e for e in subject.of_family(family).entries if (e.rating or "F") <= SOUND]
        by_paper = {e.mrl: e for e in sorted(sound, key=summary.merit, reverse=True)}
        by_family += [sorted(by_paper.values(), key=summary.merit)] * bool(sound)
    share = max(1, min(MOST_NAMED, MOST_BEST // max(1, len(by_family))))
    entries = [entry for each in by_family for entry in each[:share]]
    return Table.of(
        "best-sets",
        "The best sets of each property, each with its expected error.",
        Column("Data", [wording.description(each, shown) for each in entries]),
        *summary.keys(subject, entries),
        Column(mark("*N*"), [each.n_points for each in entries]),
        Column("Rating", [each.rating for each in entries]),
        summary.error_column(entries),
    )


def unmeasured(subject: Subject, shown: Presentation) -> Iterator[Paragraph]:
    """Nothing if the sets were chosen, since what is not listed may have been measured."""
    if subject.filters:
        return
    parts, lacking, unsound = list[Text](), list[str](), list[str]()
    is_gas = 2 * sum(each.data.is_phi_phi for each in subject.sets) > len(subject.sets)
    for family in PROPERTIES if is_gas else WANTED:
        own, words = subject.of_family(family), KINDS[family].words
        sound = [each for each in own.sets if (each.entry.rating or "F") <= SOUND]
        if not sound:
            (unsound if own.entries else lacking).append(words)
            continue
        t = np.concatenate([used_temperatures(each.data) for each in sound])
        alone = ", from one paper only" * (len({each.entry.mrl for each in sound}) == 1)
        where = shown.t.amount(wording.span(t, shown.t).replace(" ", "\N{NO-BREAK SPACE}"))
        hole = "" if KINDS[family].along_t or is_gas else _uncovered(own)
        parts.append(join(wording.KIND_SYMBOLS[family], " at ", where, alone, hole))
    sentences: list[Text] = []
    if lacking:
        sentences.append(f"The bank holds no {wording.in_words(lacking, 'or')}.")
    if unsound:
        sentences.append(f"No set of {wording.in_words(unsound, 'or')} is rated {SOUND} or better.")
    if parts:
        sentences.append(
            join(f"Sets rated {SOUND} or better cover only ", listed(parts, "; "), ".")
        )
    yield Paragraph(join(mark("*Still to be measured.* "), listed(sentences, " ")))


def _uncovered(subject: Subject) -> Text:
    found = (
        subject.fraction(each, each.data.points.x1)
        for each in subject.sets
        if (each.entry.rating or "F") <= SOUND
    )
    x1 = np.unique(np.concatenate([[0.0, 1.0], *found]))
    x1 = x1[(x1 >= 0) & (x1 <= 1)]
    widest = np.diff(x1).argmax()
    low, high = x1[widest : widest + 2]
    if high - low <= UNCOVERED or len(x1) == 2:
        return ""
    return join(", with no point from ", X1, f" = {low:.2f} to {high:.2f}")


def _dilution_temperature(subject: Subject, at: Recommended) -> float | None:
    """That of the first isotherm, or else the middle of the first isobar."""
    assert subject.correlations
    found = [each.t for each in at.isotherms if not each.is_phi_phi]
    found += [round(float(np.nanmedian(each.curve.columns["t_k"]))) + 0.15 for each in at.isobars]
    t = next(iter(found), None)
    return t if t and t < subject.correlations.lowest_tc else None


def _papers(entries: Sequence[Entry]) -> str:
    return counted(len({each.mrl for each in entries}), "paper")
