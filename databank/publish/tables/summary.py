"""The lists of a binary's sets, with their tests and ratings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from databank.kinds import KINDS
from databank.mixture.records import MixtureSet
from databank.publish import wording
from databank.publish.description import Cell, Column, Table
from databank.publish.notation import Text, listed, mark
from databank.publish.presentation import X1, Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.publish.rounding import Number, decimals_for, fixed, significant
from databank.publish.selection import Entry
from databank.publish.tables.names import model_name
from databank.publish.tables.one_set import used_points
from databank.records import DataSet

# The statistics that the list of VLE sets shows: title and decimals.
STATISTICS = {
    "area": (mark("*D*/%"), 1),
    "point": (mark("|δ*y*|"), 4),
    "van_ness_direct": (mark("RMS"), 3),
    "end_point": (mark("End/%"), 2),
}
STATISTICS_NOTE = mark(
    "*D*: area test. |δ*y*|: mean residual of the point test. RMS: of δ ln(*γ*_{1}/*γ*_{2}) in Van "
    "Ness's direct test. End: the end-point test's departure from the compound's vapor pressure. "
    "A test that does not apply is blank."
)
FULL_TABLE = 10  # ours: points
VAGUE = 0.25  # ours: with a larger expected error, a sound set says little of the whole curve
COUNT_NOTE = mark("*N*: points reported; used: those that the evaluation kept.")


def summary_tables(subject: ReportData[MixtureSet], shown: Presentation) -> Iterator[Table]:
    """VLE sets apart from the others, whose tests differ."""
    files = {each.entry.set_id: each for each in subject.sets}
    name = wording.system_name(subject.components)
    for table, is_vle in (("vle", True), ("other", False)):
        entries = [each for each in in_order(subject.entries) if (each.kind == "vle") == is_vle]
        if not entries:
            continue
        found = [files.get(each.set_id) for each in entries]
        kinds = list(dict.fromkeys(each.kind for each in entries))
        types = [
            wording.data_type(file) if file else wording.KIND_SYMBOLS[entry.kind]
            for entry, file in zip(entries, found, strict=True)
        ]
        statistics = [
            Column(title, [_statistic(each, test, decimals) for each in found])
            for test, (title, decimals) in STATISTICS.items()
        ]
        statistics = [each for each in statistics if is_vle and any(each.cells)]
        ranges = [_temperatures(each, shown) if each else None for each in found]
        failed = [_failed(each) if each else None for each in found]
        yield Table.of(
            f"{table}-sets",
            f"The sets of {wording.in_words(wording.KINDS[each] for each in kinds)} of {name}.",
            *keys(subject, entries),
            Column("Type", types),
            Column(shown.t.title, [wording.temperature(each.t_k, shown.t) for each in entries]),
            Column(shown.t.titled("Range"), ranges),
            Column(shown.p.title, [wording.pressure(each.p_pa, shown.p) for each in entries]),
            Column(X1, [_range(subject, each) if each else None for each in found]),
            Column(mark("*N*"), [each.n_points for each in entries]),
            Column("Used", [_count_used(each) for each in found]),
            *statistics,
            Column("Tests failed", failed, prose=1, in_print=False),
            Column("Rating", [each.rating or "–" for each in entries]),
            error_column(entries),
            notes=[
                listed([COUNT_NOTE, error_note(kinds), STATISTICS_NOTE if statistics else ""], " ")
            ],
        )


def error_column(entries: Sequence[Entry]) -> Column:
    errors = (each.expected_error and 100 * each.expected_error for each in entries)
    return Column("Error/%", [significant(each, 2) for each in errors])


def error_note(kinds: Sequence[str]) -> str:
    measures = dict.fromkeys(KINDS[each].error_in for each in kinds)
    return (
        "Error: the standard error that we expect of the whole set, in per cent "
        f"{wording.in_words(measures, 'or')}."
    )


def merit(entry: Entry) -> tuple[bool, str, bool, float]:
    """The least is the best. Within a letter, a full table goes before a few points."""
    error = entry.expected_error or 0.0
    return error > VAGUE, entry.rating or "F", entry.n_points < FULL_TABLE, error or np.inf


def reasons_table(subject: ReportData[MixtureSet]) -> Table:
    entries = in_order(subject.entries)
    files = {each.entry.set_id: each for each in subject.sets}

    def grounds(entry: Entry) -> str:
        file = files.get(entry.set_id)
        said = [entry.reason, *(each.message for each in (file.findings if file else ()))]
        if (
            entry.rating
            and file
            and file.deviation
            and file.deviation.reason
            and not file.deviation.used
        ):
            said.append(f"Not in the correlation: {file.deviation.reason}")
        return " ".join(map(wording.for_print, filter(None, dict.fromkeys(said))))

    return Table.of(
        "ratings",
        "The grounds of each rating, and the faults that were found.",
        *keys(subject, entries),
        Column("Rating", [each.rating or "–" for each in entries]),
        Column("Grounds", [grounds(each) for each in entries], prose=4),
        notes=["Within a row, components are numbered as in the source, and units are SI."],
    )


def vapor_table(subject: ReportData[MixtureSet]) -> Table:
    matched = defaultdict(list)
    for file in subject.sets:
        if match := file.data.match:
            matched[match.vapor_model, match.table_row].append(match)
    return Table.of(
        "vapor-models",
        "The equation of state in each set's reduction.",
        Column("Model", [model_name(model) for model, _ in matched], prose=2),
        Column("Row", [row for _, row in matched]),
        Column(
            "Sets", [wording.numbers(m.set_id for m in each) for each in matched.values()], prose=2
        ),
        Column(
            "Why, for the first of them",
            [
                wording.for_print(each[0].explanation.partition(". ")[0])
                for each in matched.values()
            ],
            prose=5,
        ),
        notes=["Row: of the matching sequence, Table 5 of Smith et al. (1982)."]
        * any(row for _, row in matched),
    )


def in_order(entries: Sequence[Entry]) -> list[Entry]:
    """By property; isotherms by temperature, then isobars by pressure."""
    kinds = list(wording.KINDS)
    return sorted(
        entries,
        key=lambda e: (kinds.index(e.kind), round(e.t_k or 1e9, 1), e.p_pa or 0, e.mrl, e.set_id),
    )


def keys(subject: ReportData[DataSet], entries: Sequence[Entry]) -> tuple[Column, ...]:
    return (
        Column("MRL", [each.mrl for each in entries]),
        Column("Paper", [subject.paper(each.mrl) for each in entries], prose=1),
        Column("Set", [each.set_id for each in entries]),
    )


def _range(subject: ReportData[MixtureSet], file: SetFile[MixtureSet]) -> Text | None:
    points = file.data.points
    x1 = subject.fraction(file, np.append(points.x1, points.x1_second))
    x1 = x1[np.isfinite(x1)]
    return "–".join(dict.fromkeys(map(_fraction, (x1.min(), x1.max())))) if x1.size else None


def _fraction(x1: float) -> str:
    """With the decimals that tell a dilute liquid from a pure one."""
    minor = min(abs(x1), abs(1 - x1))
    return f"{x1:.{min(6, max(2, decimals_for(minor, 1))) if minor else 2}f}"


def _temperatures(file: SetFile[MixtureSet], shown: Presentation) -> str | None:
    """Of a set that is neither an isotherm nor a boiling isobar."""
    entry, t = file.entry, shown.t(file.data.points.t_k)
    if entry.t_k or (entry.p_pa and KINDS[entry.kind].boils) or np.isnan(t).all():
        return None
    dash = "–" if np.nanmin(t) > 0 else " to "
    return f"{np.nanmin(t):.0f}{dash}{np.nanmax(t):.0f}".replace("-", "−")


def _count_used(file: SetFile[MixtureSet] | None) -> Cell:
    return int(used_points(file).sum()) if file and file.data.reduced else None


def _statistic(file: SetFile[MixtureSet] | None, test: str, decimals: int) -> Number | None:
    result = file.data.tests.get(test) if file else None
    return fixed(result.statistic, decimals) if result else None


def _failed(file: SetFile[MixtureSet]) -> str:
    verdicts = {name: file.data.tests[name].verdict for name in file.data.tests}
    if not set(verdicts.values()) - {"not_applicable"}:
        return "not tested"

    def named(verdict: str) -> str:
        return ", ".join(wording.name_of_test(n) for n, each in verdicts.items() if each == verdict)

    return (named("fail") or "none") + (
        named("undecided") and f" (undecided: {named('undecided')})"
    )
