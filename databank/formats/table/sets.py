"""A table's rows as sets: one for each kind of data, system, paper and curve."""

from collections.abc import Iterator
from dataclasses import replace

from databank.errors import InputError
from databank.formats.records import Hints, ReportedSet
from databank.formats.table.grid import Row
from databank.formats.table.groups import Columns, Group
from databank.formats.table.header import Header, Stated, for_group, updated
from databank.formats.table.keys import Entry
from databank.formats.table.numbers import DITTO, decimal_marks, is_missing, is_number, printed
from databank.formats.table.parts import OF_A_LIQUID, QUANTITIES, parts_of, stacked
from databank.formats.table.points import Block, quantities_of
from databank.formats.table.readings import in_si, marks_of
from databank.formats.table.subjects import OF_COLUMN, ForeignTableError, subjects_of
from databank.formats.table.summary import how_read
from databank.formats.table.titles import title_of
from databank.numerics.curves import MIN_COMPOSITIONS, constant_temperature
from databank.quantities.temperature_scales import scale_named

MENDS = {
    "t": "no temperature is given: add a line such as 'T: 25 degC' or a column T/K, or use --T",
    "p": "no pressure is given: add a line such as 'P: 760 mmHg' or a column P/kPa, or use --P",
    "x": "no column gives the composition: title one x1 or w1, or name the columns with --columns",
    "value": "no column holds P, HE, VE, density or B: title it as in P/kPa, or use --columns",
}


def sets_of(
    sections: list[tuple[Stated, list[Row]]],
    columns: Columns,
    label: str,
    hints: Hints,
    warnings: list[str],
) -> list[ReportedSet]:
    rows = [row for _, own in sections for row in own]
    slots = {slot for group in columns.groups for slot in (*group.own, *group.shared)}
    marks = decimal_marks(row.cell(slot.index) for row in rows for slot in slots)
    marks = marks or (
        {","} if rows[0].separator == ";" and any("," in row.text for row in rows) else set()
    )
    by_column = {slot.index: marks_of(slot, rows, marks) for slot in slots}

    # Groups and sections that state the same are one table, folded to fit the page.
    parts: dict[object, list[ReportedSet]] = {}
    for stated, own in sections:
        for entries, members in _by_key_columns(own, columns):
            for group, chosen, filled in _by_group(updated(stated, entries), members, columns):
                block = Block(group, filled, Header(chosen, hints, marks, warnings), by_column)
                # Isopleths stay together, though each has its own subheading.
                facts = tuple(each for each in _facts(chosen) if not _is_composition(each[0]))
                for each in _sets(block, columns, label):
                    parts.setdefault(_whole_of(each, facts), []).append(each)
    return [curve for each in parts.values() for curve in _curves(_joined(each), warnings)]


def _whole_of(part: ReportedSet, facts: tuple[tuple[str, str], ...]) -> object:
    """What the parts of one set have in common. Some kinds run over T, one point at each."""
    units = tuple((name, each.unit, each.component) for name, each in part.columns.items())
    free = {"lle": ("t",), "gamma_infinite": ("t",), "azeotrope": ("t", "p")}.get(part.kind, ())
    end = part.columns["x"].values[0] if part.kind == "gamma_infinite" else None
    return tuple(each for each in facts if each[0] not in free), part.kind, part.variety, end, units


def _by_group(
    stated: Stated, rows: list[Row], columns: Columns
) -> Iterator[tuple[Group, dict[str, Entry], list[Row]]]:
    """Each group of columns, the keys that hold for it, and the rows that it has cells in."""
    seen: dict[object, Group] = {}
    for number, group in enumerate(columns.groups):
        titled = [
            Entry(key, value, f"the title of column {group.own[0].index + 1}")
            for key, value in group.conditions.items()
        ]
        chosen = for_group(updated(stated, titled), number, len(columns.groups))
        _check_apart(seen.setdefault(_facts(chosen), group), group)
        indices = [slot.index for slot in group.own]
        filled = [row for row in rows if not all(map(is_missing, map(row.cell, indices)))]
        if filled or not indices:
            yield group, chosen, filled or rows


def _facts(entries: dict[str, Entry]) -> tuple[tuple[str, str], ...]:
    facts = {key: each for key, each in entries.items() if key not in ("subject", "phase")}
    return tuple(sorted((key, each.value) for key, each in facts.items() if not each.is_note))


def _is_composition(key: str) -> bool:
    title = title_of(key)
    return title is not None and title.symbol == "x" and not title.uncertainty


def _by_key_columns(rows: list[Row], columns: Columns) -> list[tuple[list[Entry], list[Row]]]:
    """Rows by what their columns of keys say. A row that says nothing continues the one above."""
    found: dict[tuple[str, ...], tuple[list[Entry], list[Row]]] = {}
    last = ("",) * len(columns.keys)
    for row in rows:
        cells = tuple(" ".join(row.cell(index).split()) for index, _ in columns.keys.values())
        if any(cells):
            # A compound is often printed once for all of its sets.
            last = tuple(
                old if new in DITTO or (not new and key.startswith("component")) else new
                for key, old, new in zip(columns.keys, last, cells, strict=True)
            )
        # Spaces and capitals part no sets, but in a formula: Co is not CO.
        alike = tuple((cell.lower() if len(cell) > 4 else cell).replace(" ", "") for cell in last)
        if alike not in found:
            entries = [
                Entry(key, f"{cell} {unit}".strip(), row.where(index))
                for (key, (index, unit)), cell in zip(columns.keys.items(), last, strict=True)
                if not is_missing(cell) or cell in ("Na", "Nd")
            ]
            found[alike] = entries, []
        found[alike][1].append(row)
    return list(found.values())


def _check_apart(first: Group, group: Group) -> None:
    """Two columns of one quantity for the same points must be told apart."""
    symbols = {slot.title.symbol for slot in group.own}
    if first is not group and (
        len(symbols) < 2
        or symbols == {"x", "y"}
        or (any(slot.title.symbol in "xy" for slot in group.shared) and not symbols & {"t", "p"})
    ):
        one, other = first.own[0], group.own[0]
        raise InputError(
            f"columns {one.index + 1} and {other.index + 1} are both titled {other.title.text!r}: "
            "add its condition to each title, as in 'P/kPa at 298.15 K', or remove one"
        )


def _sets(block: Block, columns: Columns, label: str) -> Iterator[ReportedSet]:
    group, header = block.group, block.header
    symbols = {slot.title.symbol for slot in (*group.own, *group.shared)}
    is_mixture = bool(
        symbols & {"x", "y", "x_second", "gamma"}
        or any(map(_is_composition, header.entries))
        or any(slot.title.marked for slot in group.own)
        or header.text("kind") == "azeotrope"
    )
    if not is_mixture and {"he", "ve"} & symbols:
        raise _lacking("x", block, columns)
    components = header.components(1 + is_mixture)
    if len(components) == 2 and not is_mixture:
        raise _lacking("x", block, columns)
    read = quantities_of(block, components)
    subjects = subjects_of(block, columns, read, is_mixture=is_mixture)
    scale = next((slot.title.scale for slot in group.slots("t")), None)
    for found in subjects:
        if found.kind == "psat" and not symbols & {"t", "p"}:
            raise _lacking("value", block, columns)
        for subject, taken, rows in parts_of(found, block, columns, read, components):
            kind = subject.kind
            needed = QUANTITIES.get(kind, OF_A_LIQUID)[0]
            for name in ("t", "x") if subject.symbol == "partial" else needed:
                if name not in taken:
                    raise _lacking(name, block, columns)
            whole = ReportedSet(
                kind=kind,
                citation=header.citation(),
                components=components,
                label=", ".join(
                    filter(None, (label, header.text("set") and f"set {header.text('set')}"))
                ),
                columns=taken,
                rows=tuple(_place(row, group, len(columns.groups)) for row in block.rows),
                scale=scale_named(scale) if scale else header.scale(),
                ice_point=header.ice_point(),
                psat=(header.psat("psat1"), header.psat("psat2"))
                if kind == "vle"
                else (None, None),
                saturated=subject.saturated,
                y_calculated="y" in taken
                and (header.is_true("y calculated") or group.slots("y")[0].title.calculated),
                variety=subject.variety,
                uncertainty_by="authors"
                if any(each.uncertainties for each in taken.values())
                else None,
                method=header.text("method"),
                purity=header.text("purity"),
                notes=header.notes() | _remarks(block.rows, columns),
                read_as=how_read(subject, group, taken),
            )
            if points := _points(whole, block, rows, quiet=len(subjects) > 1):
                yield whole.take(points)


def _points(whole: ReportedSet, block: Block, rows: list[int], *, quiet: bool) -> list[int]:
    """The rows that hold a measurement. Those that lack something are named."""
    own = {
        "value" if slot.title.symbol in (*OF_COLUMN, "partial") else slot.title.symbol
        for slot in (*block.group.own, *block.group.shared)
    }
    optional = ("y", "x_second", *(("p",) if "value" in whole.columns else ()))
    needed = [name for name in whole.columns if name in own and name not in optional]
    least = 2 if whole.kind in ("lle", "azeotrope") else 1 + len(whole.components)
    points = []
    for row in rows:
        has = {name for name, column in whole.columns.items() if column.values[row]}
        is_point = "value" in has if "value" in whole.columns else len(has) >= least
        is_point = is_point and (whole.kind != "lle" or "x" in has)
        lacks = " or ".join(
            {"t": "T", "p": "P"}.get(name, name) for name in needed if name not in has
        )
        if is_point:
            points.append(row)
        if lacks and (is_point or not quiet):
            block.header.warnings.append(
                f"{block.rows[row].place} has no {lacks}{'' if is_point else ', and is left out'}"
            )
    return points


def _place(row: Row, group: Group, n_groups: int) -> str:
    return row.where(group.own[0].index) if n_groups > 1 else row.place


def _remarks(rows: list[Row], columns: Columns) -> dict[str, str]:
    """The text of the columns that are not read."""
    notes = {}
    for index, title in columns.ignored.items():
        texts = {
            row.number: cell for row in rows if (cell := row.cell(index)) and not is_number(cell)
        }
        if len(texts) == len(rows) and len(set(texts.values())) == 1:
            notes[title or f"column {index + 1}"] = rows[0].cell(index)
        elif texts:
            notes[title or f"column {index + 1}"] = "; ".join(
                f"row {number}: {text}" for number, text in texts.items()
            )
    return notes


def _lacking(what: str, block: Block, columns: Columns) -> InputError:
    numeric = [
        title
        for index, title in columns.ignored.items()
        if title and printed(block.rows[0].cell(index))
    ]
    unread = f" (not understood: {', '.join(map(repr, numeric))[:200]})" if numeric else ""
    error = ForeignTableError if unread and what != "t" else InputError
    return error(f"from {block.rows[0].place} on, {MENDS[what]}{unread}")


def _joined(parts: list[ReportedSet]) -> ReportedSet:
    columns = {name: stacked([part.columns[name] for part in parts]) for name in parts[0].columns}
    notes = {key: text for part in parts for key, text in part.notes.items()}
    return replace(
        parts[0],
        columns=columns,
        rows=tuple(row for part in parts for row in part.rows),
        notes=notes,
        uncertainty_by=next(filter(None, (part.uncertainty_by for part in parts)), None),
    )


def _curves(whole: ReportedSet, warnings: list[str]) -> list[ReportedSet]:
    names = set(whole.columns)
    if whole.kind in ("vle", "psat") and not ("t" in names and names & {"p", "value"}):
        raise InputError(f"from {whole.rows[0]} on, {MENDS['p' if 't' in whole.columns else 't']}")
    curves = whole.curves()
    for curve in curves:
        steady = all(
            len(set(curve.columns[name].values)) == 1
            for name in ("t", "p", "value")
            if name in curve.columns
        )
        mixtures = set(curve.columns["x"].values) if "x" in curve.columns else set()
        if curve.kind == "vle" and steady and len(mixtures) > MIN_COMPOSITIONS:
            raise ForeignTableError(
                f"from {curve.rows[0]} on, T and P are both constant, so nothing that the bank "
                "takes was measured: title that column as in P/kPa, T/K, HE/(J/mol), VE/(cm3/mol) "
                "or density/(kg/m3), or use --columns"
            )
    values = {no: text for no, text in enumerate(whole.psat, 1) if text and not text[0].isalpha()}
    if values and constant_temperature(in_si(whole.columns["t"], "t")) is None:
        warnings.append(
            f"psat1 and psat2 hold at one temperature, but T varies from {whole.rows[0]} on: "
            "they are kept as notes"
        )
        notes = {**whole.notes, **{f"psat{no}": text for no, text in values.items()}}
        first, second = (None if no in values else text for no, text in enumerate(whole.psat, 1))
        return [replace(curve, psat=(first, second), notes=notes) for curve in curves]
    return curves
